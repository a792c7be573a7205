// fairway-ros2. docs/ros2.md is its manual.

#include <cstdlib>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "fairway/client/command/commands.h"
#include "fairway/client/command/inputs.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/command/profile_flags.h"
#include "fairway/client/ros2/bridge.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::ros2 {
namespace {

using command::Arguments;
using command::UsageError;

constexpr uint32_t kLastDomain = 232;  // beyond it, DDS's ports do not exist

std::string Namespace(const Arguments& arguments) {
  return std::string(absl::StripSuffix(absl::StripPrefix(arguments.Text("namespace"), "/"), "/"));
}

// A name without a slash first is within the namespace.
absl::StatusOr<std::string> TopicName(const Arguments& arguments, const std::string& given) {
  const std::string space = Namespace(arguments);
  std::string name =
      given.starts_with('/') ? given : absl::StrCat("/", space, space.empty() ? "" : "/", given);
  const bool is_valid =
      !name.ends_with('/') && name.find("//") == name.npos && std::ranges::all_of(name, [](char c) {
        return absl::ascii_isalnum(c) || c == '_' || c == '/';
      });
  if (is_valid) return name;
  return UsageError(formats::Quoted(name) +
                    " is not the name of a topic; that has letters, digits, _ and /");
}

absl::Status ReadTopics(const Arguments& arguments, Settings& settings) {
  for (const auto& [flag, usual, topic] :
       {std::tuple("map-topic", "map", &settings.map_topic),
        {"tf-topic", "tf", &settings.tf_topic},
        {"tf-static-topic", "tf_static", &settings.tf_static_topic},
        {"odom-topic", "odom", &settings.odom_topic},
        {"goal-topic", "goal_pose", &settings.goal_topic},
        {"cmd-vel-topic", "cmd_vel", &settings.cmd_vel_topic},
        {"plan-topic", "plan", &settings.plan_topic}}) {
    ASSIGN_OR_RETURN(*topic, TopicName(arguments, arguments.Text(flag, usual)));
  }
  if (arguments.Has("map-topic") + arguments.Has("map-id") + arguments.Has("no-map") > 1)
    return UsageError("give only one of --map-topic, --map-id and --no-map");
  if (arguments.Has("map-id") || arguments.Has("no-map")) settings.map_topic.clear();
  for (const std::string& given : arguments.Has("scan-topic") ? arguments.All("scan-topic")
                                                              : std::vector<std::string>{"scan"}) {
    ASSIGN_OR_RETURN(settings.scan_topics.emplace_back(), TopicName(arguments, given));
  }
  return absl::OkStatus();
}

absl::StatusOr<Settings> ReadSettings(const Arguments& arguments) {
  Settings settings{
      .uses_clock_topic = arguments.Has("use-sim-time"),
      .stamps_commands = arguments.Has("stamped"),
      .map_frame = std::string(absl::StripPrefix(arguments.Text("map-frame", "map"), "/")),
      .base_frame = std::string(absl::StripPrefix(arguments.Text("base-frame", "base_link"), "/")),
      .unknown_is_free = arguments.Has("unknown-is-free")};
  RETURN_IF_ERROR(ReadTopics(arguments, settings));
  if (settings.map_frame == settings.base_frame)
    return UsageError("--map-frame and --base-frame are the same");
  ASSIGN_OR_RETURN(const auto domain, arguments.Whole("domain", 0, kLastDomain));
  const char* variable = std::getenv("ROS_DOMAIN_ID");
  if (domain) {
    settings.domain = *domain;
  } else if (variable != nullptr && *variable != '\0' &&
             !(absl::SimpleAtoi(variable, &settings.domain) && settings.domain <= kLastDomain)) {
    return UsageError(absl::StrCat("ROS_DOMAIN_ID is ", formats::Quoted(variable),
                                   "; it must be from 0 to ", kLastDomain));
  }
  ASSIGN_OR_RETURN(const auto rate, arguments.Number("rate", 2, 200));
  if (rate) settings.period = 1 / *rate;
  ASSIGN_OR_RETURN(const auto timeout, arguments.Number("transform-timeout", 0.01));
  settings.transform_timeout = timeout.value_or(settings.transform_timeout);

  command::Inputs mission(arguments);
  RETURN_IF_ERROR(mission.ApplyFlags());
  settings.mission = mission.request().mission();
  return settings;
}

absl::Status Run(const Arguments& arguments) {
  ASSIGN_OR_RETURN(Settings settings, ReadSettings(arguments));
  v1::Vehicle vehicle;
  vehicle.set_id(
      arguments.Text("id", Namespace(arguments).empty() ? "robot" : Namespace(arguments)));
  vehicle.set_map_id(settings.map_topic.empty() ? arguments.Text("map-id") : vehicle.id() + "-map");
  vehicle.set_makes_way(arguments.Has("makes-way"));
  v1::VehicleProfile& profile = *vehicle.mutable_profile();
  if (arguments.Has("profile"))
    RETURN_IF_ERROR(command::ReplaceProfile(arguments, /*has_another_use=*/false, profile));
  RETURN_IF_ERROR(command::ApplyProfileFlags(arguments, profile));
  if (profile.radius() == 0 && !profile.has_outline())
    return UsageError(
        "the robot needs a body: give --radius, --box, or --profile with Nav2's parameter file");
  if (profile.has_scan_timeout()) settings.scan_timeout = profile.scan_timeout();
  ASSIGN_OR_RETURN(const client::Client client, command::Connect(arguments));
  return RunBridge(settings, client, vehicle, arguments.Has("keep-mission"),
                   command::CatchInterrupt());
}

command::Command Describe() {
  const command::FlagGroup ros = {
      "ROS 2",
      {{"namespace", "NAME", "of the topics that do not start with a slash"},
       {"domain", "N", "default: ROS_DOMAIN_ID, or 0"},
       {"use-sim-time", "", "take the time from /clock"},
       {"stamped", "", "send TwistStamped in place of Twist"},
       {"map-topic", "NAME", "default map"},
       {"scan-topic", "NAME...", "default scan"},
       {"odom-topic", "NAME", "default odom"},
       {"tf-topic", "NAME", "default tf"},
       {"tf-static-topic", "NAME", "default tf_static"},
       {"goal-topic", "NAME", "default goal_pose"},
       {"cmd-vel-topic", "NAME", "default cmd_vel"},
       {"plan-topic", "NAME", "default plan"},
       {"map-frame", "NAME", "default map"},
       {"base-frame", "NAME", "default base_link"},
       {"rate", "HZ", "of commands; default 20"},
       {"transform-timeout", "SECONDS", "an older transform or odometry stops it; default 0.5"}}};
  command::FlagGroup site = {
      "Its map and missions",
      {{"id", "NAME", "of the vehicle on the server; default: the namespace, or robot"},
       {"map-id", "ID", "a map that the server has, in place of the topic"},
       {"makes-way", "", "if that has traffic control: it may be driven aside when idle"},
       {"no-map", "", "drive by the scans alone"},
       {"unknown-is-free", "", "drive into the topic's unknown cells, as while mapping"},
       {"keep-mission", "", "go on with the stored mission; default: cancel it"}}};
  for (const command::Flag& flag : command::MissionFlags().flags) {
    if (flag.name == "goal-tolerance" || flag.name == "heading-tolerance" ||
        flag.name == "approach-distance")
      site.flags.push_back(flag);
  }
  return {
      .summary = "Drive a ROS 2 robot to the goals that are set in RViz, by its map and its scans.",
      .groups = {ros, site, command::ProfileFlags(), command::ServerFlags()},
      .examples = {"--radius 0.22 --safety-margin 0.05 --max-speed 0.3",
                   "--profile nav2_params.yaml --use-sim-time --stamped"},
      .run = Run,
      .program = "fairway-ros2"};
}

command::Exit Main(const std::vector<std::string>& words) {
  if (words == std::vector<std::string>{"--version"})
    return command::Report(command::Print("fairway-ros2 " FAIRWAY_VERSION "\n"), "");
  const std::vector<command::Command> commands = {Describe()};
  const absl::StatusOr<Arguments> arguments = Arguments::Parse(words, commands);
  if (!arguments.ok()) return command::Report(arguments.status(), "");
  return command::Report(
      arguments->Has("help") ? command::Print(Help(commands[0])) : Run(*arguments),
      command::ServerAddress(*arguments));
}

}  // namespace
}  // namespace fairway::ros2

int main(int argc, char** argv) {
  return static_cast<int>(fairway::ros2::Main({argv + 1, argv + argc}));
}
