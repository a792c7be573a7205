// How a command ends, and how it talks to the terminal.
#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace fairway::command {

// Scripts depend on these numbers.
enum class Exit {
  kOk = 0,
  kFailure = 1,
  kUsage = 2,
  kFile = 3,
  kNoServer = 4,
  kRefused = 5,
  kNotFound = 6,
  kDenied = 7,
  kNoRoute = 8,
  kCollision = 9,
  kNotArrived = 10,
  kDiffers = 11,
  kBrokeARule = 12,
  kInterrupted = 130,
};

// An error that ends the program with `exit`. An empty message means that all has been said.
absl::Status ExitWith(Exit exit, absl::string_view message = "");
inline absl::Status UsageError(absl::string_view message) {
  return ExitWith(Exit::kUsage, message);
}
// Marks an error as being about a file, not from the server. OK stays OK.
absl::Status AboutFile(const absl::Status& status);

// Explains `status` on standard error. One that has no exit of its own came from `server`.
Exit Report(const absl::Status& status, const std::string& server);

// One line on standard error, with any control characters made harmless.
void Note(absl::string_view text);

inline void Warn(const std::string& text) { Note("warning: " + text); }

// To standard output.
absl::Status Print(absl::string_view text);

// Rows in aligned columns, with any control characters made harmless.
std::string Columns(const std::vector<std::vector<std::string>>& rows);

// From now on the first SIGINT or SIGTERM sets the result, in place of ending the program.
const std::atomic<bool>& CatchInterrupt();

}  // namespace fairway::command
