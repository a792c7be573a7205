#include "fairway/server/runtime/log.h"

#include <atomic>
#include <map>
#include <mutex>

#include "nlohmann/json.hpp"
#include "spdlog/async.h"
#include "spdlog/sinks/stdout_sinks.h"

namespace fairway::server {
namespace {

constexpr size_t kQueuedLines = 1024;

struct Logging {
  std::mutex mutex;
  bool json = false;
  std::shared_ptr<spdlog::details::thread_pool> thread;
  spdlog::sink_ptr sink = std::make_shared<spdlog::sinks::stderr_sink_mt>();
  std::shared_ptr<spdlog::logger> logger = std::make_shared<spdlog::logger>("", sink);
};

// Never destroyed, because gRPC's threads may log while the program exits.
Logging& State() {
  static auto* const state = new Logging;
  return *state;
}

std::string OneLine(std::string text) {
  for (char& letter : text) {
    if (std::iscntrl(static_cast<unsigned char>(letter))) letter = ' ';
  }
  return text;
}

}  // namespace

absl::Status StartLogging(const std::string& format, const std::string& level) {
  const std::map<std::string, spdlog::level::level_enum> levels = {{"debug", spdlog::level::debug},
                                                                   {"info", spdlog::level::info},
                                                                   {"warning", spdlog::level::warn},
                                                                   {"error", spdlog::level::err}};
  if (!levels.contains(level)) {
    return absl::InvalidArgumentError(absl::StrCat("--log-level is ", Quoted(level),
                                                   "; it must be debug, info, warning or error"));
  }
  if (format != "text" && format != "json") {
    return absl::InvalidArgumentError(
        absl::StrCat("--log-format is ", Quoted(format), "; it must be text or json"));
  }
  Logging& state = State();
  const std::lock_guard lock(state.mutex);
  state.json = format == "json";
  state.thread = std::make_shared<spdlog::details::thread_pool>(kQueuedLines, 1);
  state.logger = std::make_shared<spdlog::async_logger>(
      "", state.sink, state.thread, spdlog::async_overflow_policy::overrun_oldest);
  state.logger->set_level(levels.at(level));
  state.logger->set_pattern(state.json
                                ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l","message":%v})"
                                : "%Y-%m-%dT%H:%M:%S.%eZ %l %v",
                            spdlog::pattern_time_type::utc);
  return absl::OkStatus();
}

void StopLogging() {
  Logging& state = State();
  const std::lock_guard lock(state.mutex);
  const auto level = state.logger->level();
  state.logger = std::make_shared<spdlog::logger>("", state.sink);
  state.logger->set_level(level);
  state.thread.reset();
}

void WriteLog(LogLevel level, const std::string& message) {
  constexpr spdlog::level::level_enum kLevels[] = {spdlog::level::debug, spdlog::level::info,
                                                   spdlog::level::warn, spdlog::level::err};
  const auto severity = kLevels[static_cast<int>(level)];
  Logging& state = State();
  const std::lock_guard lock(state.mutex);
  if (!state.logger->should_log(severity)) return;
  const std::string text =
      state.json
          ? nlohmann::json(message).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)
          : OneLine(message);
  state.logger->log(severity, spdlog::string_view_t(text));
}

}  // namespace fairway::server
