// Text on its way in from files and out to terminals.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fairway::formats {

// Twice the largest message that a server takes by default.
inline constexpr size_t kMaxFileBytes = size_t{256} << 20;

// The bytes of a file, or of standard input for "-". A file past kMaxFileBytes is refused.
absl::StatusOr<std::string> ReadFile(const std::string& path);

// Writes to standard output for "-". An existing file is replaced only once the new one is whole.
absl::Status WriteFile(const std::string& path, absl::string_view content);

// A text file being read, which words the errors and collects the warnings about it.
class Source {
 public:
  // Converts `bytes` to UTF-8 with \n line ends. It knows UTF-8, UTF-16 and UTF-32, and takes
  // anything else as Windows-1252, with a warning. Binary data is refused.
  static absl::StatusOr<Source> Decode(std::string name, std::string bytes);

  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  // INVALID_ARGUMENT, as "name:line: cause". Lines count from 1, and 0 means the whole file.
  absl::Status Error(int line, absl::string_view cause) const;
  void Warn(int line, absl::string_view cause);

 private:
  std::string name_;
  std::string text_;
  std::vector<std::string> warnings_;
};

// Without the white space round it, no-break and zero-width spaces included.
absl::string_view Trim(absl::string_view text);

// Lower case, without spaces, hyphens and underscores: the form in which names are compared.
std::string FoldName(absl::string_view name);

// The finite number that `text` spells with `decimal_mark`, which is '.' or ','. Digits may be
// grouped in threes by the other mark, a space or an apostrophe.
std::optional<double> ParseNumber(absl::string_view text, char decimal_mark);

// In radians, from "1.57", "90deg" or "90°".
std::optional<double> ParseAngle(absl::string_view text);

// The shortest text that reads back as `value`.
std::string ExactNumber(double value);

// With control characters and broken UTF-8 written as \xNN, so that a terminal or an XML parser
// takes it as text.
std::string Printable(absl::string_view text);

// In quotes and cut short, for an error message.
std::string Quoted(absl::string_view text);

// "1 plan", "3 plans".
std::string Counted(size_t count, absl::string_view noun);

}  // namespace fairway::formats
