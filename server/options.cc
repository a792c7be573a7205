#include "fairway/server/options.h"

#include <sched.h>

#include <limits>

#include "absl/flags/flag.h"
#include "absl/flags/reflection.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "fairway/planner/faults.h"

namespace {
constexpr fairway::server::Limits kLimits;
constexpr fairway::server::DriveOptions kDrive;
constexpr fairway::server::StoreSyncOptions kStoreSync;
}  // namespace

ABSL_FLAG(std::string, listen, "127.0.0.1:50051", "HOST:PORT for gRPC; port 0 takes a free one");
ABSL_FLAG(std::string, advertise, "",
          "HOST:PORT at which other replicas reach --listen; empty: that address, or this host's "
          "name if it listens on all");
ABSL_FLAG(std::string, http, "127.0.0.1:8080",
          "HOST:PORT for the live view, metrics and health, or off");
ABSL_FLAG(std::string, http_hosts, "",
          "Names by which browsers may reach the live view, with commas between; localhost and "
          "IP addresses always may");
ABSL_FLAG(std::string, store, "",
          "A SQLite file or a postgresql:// address; empty: fairway/state.db in $XDG_STATE_HOME "
          "or ~/.local/state");
ABSL_FLAG(double, store_interval, kStoreSync.store_interval,
          "Seconds between batches of detections");
ABSL_FLAG(double, idle_time, kStoreSync.idle_seconds,
          "Seconds that a vehicle with no stream stays in memory");

ABSL_FLAG(std::string, tls_cert, "", "The server's certificate chain, in PEM; turns TLS on");
ABSL_FLAG(std::string, tls_key, "", "Its private key, in PEM");
ABSL_FLAG(std::string, tls_client_ca, "", "Clients need a certificate from this authority");
ABSL_FLAG(std::string, token_file, "",
          "Bearer tokens, one a line: TOKEN operator, TOKEN read-only or TOKEN vehicle ID");
ABSL_FLAG(bool, allow_anonymous, false, "Listen beyond loopback with no tokens and no mutual TLS");

ABSL_FLAG(std::string, log_format, "text", "text or json");
ABSL_FLAG(std::string, log_level, "info", "debug, info, warning or error");
ABSL_FLAG(double, drain_delay, 0, "Seconds to go on serving after SIGTERM, while not ready");
ABSL_FLAG(double, keepalive, 10, "Seconds between pings to a peer, and for it to answer");
ABSL_FLAG(bool, probe, false, "Ask the server at --http whether it is healthy, and exit 0 if so");

ABSL_FLAG(int64_t, threads, 0, "Planning threads in each pool; 0: one for each core");
ABSL_FLAG(double, plan_wait, kDrive.plan_wait, "Seconds that a Drive response waits for a plan");
ABSL_FLAG(double, replan_time_limit, kDrive.replan_time_limit, "Seconds that a replan may take");

ABSL_FLAG(int64_t, max_message_bytes, kLimits.max_message_bytes, "Of one request");
ABSL_FLAG(int64_t, max_vertices, kLimits.max_vertices, "In a map, or in one update");
ABSL_FLAG(int64_t, max_crossings, kLimits.max_crossings,
          "Of the edges in a map, or the legs of a corridor");
ABSL_FLAG(int64_t, max_detections, kLimits.max_detections, "In one update");
ABSL_FLAG(int64_t, max_scans, kLimits.max_scans, "In one update");
ABSL_FLAG(int64_t, max_beams, kLimits.max_beams, "Of all scans in one update");
ABSL_FLAG(int64_t, max_obstacles, kLimits.max_obstacles, "Live detections of one vehicle");
ABSL_FLAG(int64_t, max_waypoints, kLimits.max_waypoints, "In a corridor; also via points");
ABSL_FLAG(int64_t, max_response_points, kLimits.max_response_points, "In one trajectory");
ABSL_FLAG(int64_t, max_maps, kLimits.max_maps, "In the store");
ABSL_FLAG(int64_t, max_vehicles, kLimits.max_vehicles, "In the store");
ABSL_FLAG(int64_t, max_floor_vehicles, kLimits.max_floor_vehicles,
          "On one map with traffic control");
ABSL_FLAG(int64_t, max_streams, kLimits.max_streams, "Open Drive streams");
ABSL_FLAG(int64_t, max_watches, kLimits.max_watches, "Open Watch streams");
ABSL_FLAG(int64_t, max_queued_plans, kLimits.max_queued_plans, "Plan calls waiting or running");
ABSL_FLAG(int64_t, max_queued_calls, kLimits.max_queued_calls, "Other calls waiting or running");
ABSL_FLAG(int64_t, max_queued_bytes, kLimits.max_queued_bytes, "Of all those calls' requests");
ABSL_FLAG(double, max_time_limit, kLimits.max_time_limit, "Seconds that a Plan call may ask for");

namespace fairway::server {
namespace {

constexpr double kDay = 86'400;  // seconds
constexpr double kMostThreads = 256;
constexpr double kMostCount = 1e15;

using Flags = std::map<std::string, absl::CommandLineFlag*>;

std::string Spelling(absl::string_view name) {
  return "--" + absl::StrReplaceAll(name, {{"_", "-"}});
}

// Abseil's own parser knows neither hyphens nor variables, and would offer gRPC's flags too.
Flags OwnFlags() {
  const std::string file = absl::GetFlagReflectionHandle(FLAGS_listen).Filename();
  Flags flags;
  for (const auto& [name, flag] : absl::GetAllFlags()) {
    if (flag->Filename() == file) flags[Spelling(name)] = flag;
  }
  return flags;
}

// Sets the flags, and returns the names of those that were given.
absl::StatusOr<std::set<std::string>> Parse(std::span<char* const> arguments) {
  std::set<std::string> given;
  const auto set = [&](absl::CommandLineFlag& flag, const std::string& source,
                       const std::string& value) {
    given.insert(Spelling(flag.Name()));
    std::string error;
    if (flag.ParseFrom(value, &error)) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrCat(source, " is ", Quoted(value), "; it must be ",
                                                   flag.IsOfType<bool>()     ? "true or false"
                                                   : flag.IsOfType<double>() ? "a number"
                                                                             : "a whole number"));
  };
  const Flags flags = OwnFlags();
  for (const auto& [spelling, flag] : flags) {
    const std::string variable = "FAIRWAY_" + absl::AsciiStrToUpper(flag->Name());
    const char* value = std::getenv(variable.c_str());
    if (value != nullptr && *value != '\0') FAIRWAY_RETURN_IF_ERROR(set(*flag, variable, value));
  }
  for (size_t i = 0; i < arguments.size(); ++i) {
    const std::string argument = arguments[i];
    const size_t equals = argument.find('=');
    const std::string name = absl::StrReplaceAll(argument.substr(0, equals), {{"_", "-"}});
    if (name == "--help" || name == "-h" || name == "--version") return std::set{name};
    const auto found = flags.find(name);
    if (found == flags.end()) {
      // What is not a flag may be a misplaced secret, and is not repeated.
      return absl::InvalidArgumentError(
          name.starts_with('-') ? absl::StrCat("there is no flag ", Quoted(name), "; see --help")
                                : absl::StrCat("argument ", i + 1, " is not a flag; see --help"));
    }
    std::string value = "true";
    if (equals != std::string::npos) {
      value = argument.substr(equals + 1);
    } else if (!found->second->IsOfType<bool>()) {
      if (++i == arguments.size()) return absl::InvalidArgumentError(name + " needs a value");
      value = arguments[i];
    }
    FAIRWAY_RETURN_IF_ERROR(set(*found->second, name, value));
  }
  return given;
}

absl::StatusOr<std::string> DefaultStore() {
  if (const char* state = std::getenv("XDG_STATE_HOME"); state != nullptr && *state == '/') {
    return absl::StrCat(state, "/fairway/state.db");
  }
  if (const char* home = std::getenv("HOME"); home != nullptr && *home != '\0') {
    return absl::StrCat(home, "/.local/state/fairway/state.db");
  }
  return absl::InvalidArgumentError("there is no home folder for the store; give --store");
}

int Cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

absl::Status ReadNumbers(Options& options) {
  absl::Status status;
  const auto read = [&](const auto& flag, double least = 1, double most = kMostCount) {
    const auto value = absl::GetFlag(flag);
    status.Update(
        ValidateRange(Spelling(absl::GetFlagReflectionHandle(flag).Name()), value, least, most));
    return value;
  };
  options.limits = {
      .max_message_bytes = read(FLAGS_max_message_bytes, 1, std::numeric_limits<int>::max()),
      .max_vertices = read(FLAGS_max_vertices),
      .max_crossings = read(FLAGS_max_crossings),
      .max_detections = read(FLAGS_max_detections),
      .max_scans = read(FLAGS_max_scans),
      .max_beams = read(FLAGS_max_beams),
      .max_obstacles = read(FLAGS_max_obstacles),
      .max_waypoints = read(FLAGS_max_waypoints),
      .max_response_points = read(FLAGS_max_response_points),
      .max_maps = read(FLAGS_max_maps),
      .max_vehicles = read(FLAGS_max_vehicles),
      .max_floor_vehicles = read(FLAGS_max_floor_vehicles),
      .max_streams = read(FLAGS_max_streams),
      .max_watches = read(FLAGS_max_watches),
      .max_queued_plans = read(FLAGS_max_queued_plans),
      .max_queued_calls = read(FLAGS_max_queued_calls),
      .max_queued_bytes = read(FLAGS_max_queued_bytes),
      .max_time_limit = read(FLAGS_max_time_limit, 1e-3, kDay)};
  const int threads = static_cast<int>(read(FLAGS_threads, 0, kMostThreads));
  options.drive = {.threads = threads > 0 ? threads : Cores(),
                   .plan_wait = read(FLAGS_plan_wait, 0, kDay),
                   .replan_time_limit = read(FLAGS_replan_time_limit, 1e-3, kDay)};
  options.store_sync = {.store_interval = read(FLAGS_store_interval, 1e-3, kDay),
                        .idle_seconds = read(FLAGS_idle_time, 0, kDay)};
  options.drain_delay = read(FLAGS_drain_delay, 0, kDay);
  options.grpc.keepalive = read(FLAGS_keepalive, 0.1, kDay);
  options.grpc.plan_threads = options.drive.threads;
  return status;
}

}  // namespace

absl::StatusOr<Options> ReadOptions(std::span<char* const> arguments) {
  FAIRWAY_ASSIGN_OR_RETURN(const std::set<std::string> given, Parse(arguments));
  if (given.contains("--help") || given.contains("-h")) return Options{Options::Task::kHelp};
  if (given.contains("--version")) return Options{Options::Task::kVersion};

  Options options{
      .task = absl::GetFlag(FLAGS_probe) ? Options::Task::kProbe : Options::Task::kServe,
      .web_is_default = !given.contains("--http"),
      .store = absl::GetFlag(FLAGS_store),
      .token_file = absl::GetFlag(FLAGS_token_file),
      .allow_anonymous = absl::GetFlag(FLAGS_allow_anonymous),
      .log_format = absl::GetFlag(FLAGS_log_format),
      .log_level = absl::GetFlag(FLAGS_log_level)};
  FAIRWAY_RETURN_IF_ERROR(ReadNumbers(options));
  if (options.store.empty()) {
    FAIRWAY_ASSIGN_OR_RETURN(options.store, DefaultStore());
  }
  FAIRWAY_ASSIGN_OR_RETURN(options.grpc.address,
                           Address::Parse("--listen", absl::GetFlag(FLAGS_listen)));
  if (const std::string address = absl::GetFlag(FLAGS_advertise); !address.empty()) {
    FAIRWAY_ASSIGN_OR_RETURN(options.grpc.advertise, Address::Parse("--advertise", address));
  }
  options.grpc.tls = {absl::GetFlag(FLAGS_tls_cert), absl::GetFlag(FLAGS_tls_key),
                      absl::GetFlag(FLAGS_tls_client_ca)};
  if (const std::string http = absl::GetFlag(FLAGS_http); http != "off") {
    WebOptions& web = options.web.emplace();
    FAIRWAY_ASSIGN_OR_RETURN(web.address, Address::Parse("--http", http));
    web.tls = options.grpc.tls;
    web.hosts = absl::StrSplit(absl::AsciiStrToLower(absl::GetFlag(FLAGS_http_hosts)),
                               absl::ByAnyChar(", "), absl::SkipEmpty());
  }
  return options;
}

std::string Help() {
  std::string text =
      "Plans and steers ground vehicles, over gRPC.\n\n"
      "Usage: fairway-server [--FLAG=VALUE ...] | --help | --version\n\n"
      "A variable may stand in for any flag, as FAIRWAY_TOKEN_FILE does for --token-file.\n\n";
  for (const auto& [spelling, flag] : OwnFlags()) {
    absl::StrAppend(&text, "  ", spelling, flag->IsOfType<bool>() ? "" : "=" + flag->DefaultValue(),
                    "\n      ", flag->Help(), "\n");
  }
  return text;
}

}  // namespace fairway::server
