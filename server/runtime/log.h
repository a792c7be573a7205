// The server's log, on standard error: one line an event, whatever text users have sent.
#pragma once

#include <string>

#include "fairway/server/runtime/status.h"

namespace fairway::server {

enum class LogLevel { kDebug, kInfo, kWarning, kError };

// `format` is "text" or "json"; `level` is "debug", "info", "warning" or "error". From then on a
// thread of its own does the writing, so a blocked terminal loses old lines and delays nobody.
absl::Status StartLogging(const std::string& format, const std::string& level);
// Writes what is queued. Later lines are written directly.
void StopLogging();

void WriteLog(LogLevel level, const std::string& message);

template <typename... Parts>
void Log(LogLevel level, const Parts&... parts) {
  WriteLog(level, absl::StrCat(parts...));
}

}  // namespace fairway::server
