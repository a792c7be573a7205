#include "fairway/client/command/outcome.h"

#include <algorithm>
#include <csignal>
#include <cstdio>

#include "absl/strings/cord.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/text.h"

namespace fairway::command {
namespace {

constexpr char kExitPayload[] = "fairway/exit";

std::atomic<bool> interrupted = false;

Exit ExitFor(absl::StatusCode code) {
  using enum absl::StatusCode;
  switch (code) {
    case kUnavailable:
    case kDeadlineExceeded:
      return Exit::kNoServer;
    case kInvalidArgument:
    case kFailedPrecondition:
    case kResourceExhausted:
    case kAlreadyExists:
    case kOutOfRange:
      return Exit::kRefused;
    case kNotFound:
      return Exit::kNotFound;
    case kUnauthenticated:
    case kPermissionDenied:
      return Exit::kDenied;
    default:
      return interrupted ? Exit::kInterrupted : Exit::kFailure;
  }
}

// In columns of a terminal, counting one for each character.
size_t Width(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

absl::Status ExitWith(Exit exit, absl::string_view message) {
  absl::Status status = absl::UnknownError(message);
  // Not a temporary: Clang and GCC give Cord's constructor for those different names.
  const std::string number = absl::StrCat(static_cast<int>(exit));
  status.SetPayload(kExitPayload, absl::Cord(number));
  return status;
}

absl::Status AboutFile(const absl::Status& status) {
  return status.ok() ? status : ExitWith(Exit::kFile, status.message());
}

Exit Report(const absl::Status& status, const std::string& server) {
  if (status.ok()) return Exit::kOk;
  const absl::string_view message = status.message();
  if (const auto exit = status.GetPayload(kExitPayload)) {
    if (!message.empty()) Note(absl::StrCat("fairway: ", message));
    return static_cast<Exit>(std::stoi(std::string(*exit)));
  }
  const auto says = [&](const char* words) {
    return absl::IsUnavailable(status) && absl::StrContains(message, words);
  };
  // In gRPC's words. The server's own say what it has done meanwhile.
  const bool has_timed_out =
      absl::IsDeadlineExceeded(status) && absl::EqualsIgnoreCase(message, "deadline exceeded");
  if (says("Connection refused") || says("DNS resolution failed")) {
    Note(absl::StrCat(
        "fairway: no server answers at ", server, says("DNS") ? " (unknown host)" : "",
        ". Start one with fairway-server, or name another with --server or FAIRWAY_SERVER."));
  } else if (says("failed to connect")) {
    Note(absl::StrCat("fairway: cannot talk to ", server,
                      ". Is it a Fairway server, and do the --tls flags match it? (", message,
                      ")"));
  } else if (has_timed_out) {
    Note(absl::StrCat("fairway: ", server, " did not answer in time; --timeout allows longer."));
  } else {
    Note(absl::StrCat("fairway: ", absl::StatusCodeToString(status.code()), ": ", message,
                      absl::IsUnauthenticated(status) ? " (see --token and --token-file)" : ""));
  }
  return ExitFor(status.code());
}

void Note(absl::string_view text) {
  std::fprintf(stderr, "%s\n", formats::Printable(text).c_str());
}

absl::Status Print(absl::string_view text) { return AboutFile(formats::WriteFile("-", text)); }

std::string Columns(const std::vector<std::vector<std::string>>& rows) {
  std::vector<size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], Width(formats::Printable(row[i])));
  }
  std::string text;
  for (const auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string cell = formats::Printable(row[i]);
      text += cell + std::string(widths[i] - Width(cell) + 2, ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

const std::atomic<bool>& CatchInterrupt() {
  struct sigaction action = {};
  action.sa_handler = [](int) { interrupted = true; };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  return interrupted;
}

}  // namespace fairway::command
