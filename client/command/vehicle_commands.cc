// fairway vehicle, fairway mission and fairway watch.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "fairway/client/command/commands.h"
#include "fairway/client/command/inputs.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/command/profile_flags.h"
#include "fairway/client/drawing/pictures.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {
namespace {

using absl::StrFormat;

constexpr double kDefaultWatchInterval = 0.5;  // s; about what a person can read

std::string StateName(const v1::VehicleStatus& status) {
  return formats::EnumWords(*v1::DriveState_descriptor(), status.state());
}

std::string Describe(const v1::Pose& pose) {
  return StrFormat("(%.2f, %.2f)", pose.x(), pose.y()) +
         (pose.has_heading()
              ? StrFormat(" %.0f deg", plane::WrapAngle(pose.heading()) / plane::kDegree)
              : "");
}

std::string Whereabouts(const v1::VehicleStatus& status) {
  return status.has_pose() ? StrFormat("%s, %.2f m/s", Describe(status.pose()), status.speed())
                           : "-";
}

std::string Describe(const v1::Mission& mission) {
  std::string text = mission.has_goal() ? "to " + Describe(mission.goal()) : "to the end";
  if (!mission.via().empty()) text += ", by " + formats::Counted(mission.via_size(), "via point");
  if (mission.has_corridor())
    text += ", along " + formats::Counted(mission.corridor().waypoints_size(), "waypoint");
  return text;
}

std::string WaitingFor(const v1::VehicleStatus& status) {
  return absl::StrJoin(status.waiting_for(), ", ");
}

std::string OrDash(const std::string& text) { return text.empty() ? "-" : text; }

bool HasBody(const v1::VehicleProfile& profile) {
  return profile.radius() > 0 || profile.has_outline();
}

absl::Status Put(const Arguments& arguments) {
  v1::Vehicle vehicle;
  vehicle.set_id(arguments.operand(0));
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  // Changing one limit must not turn the body into a point, or take the map away.
  if (!arguments.Has("replace")) {
    const absl::StatusOr<v1::GetVehicleResponse> stored = client.GetVehicle(vehicle.id());
    if (!absl::IsNotFound(stored.status())) RETURN_IF_ERROR(stored.status());
    if (stored.ok()) vehicle = stored->vehicle();
  }
  vehicle.set_map_id(arguments.Text("map-id", vehicle.map_id()));
  ASSIGN_OR_RETURN(const auto makes_way, arguments.YesOrNo("makes-way"));
  vehicle.set_makes_way(makes_way.value_or(vehicle.makes_way()));
  const bool had_body = HasBody(vehicle.profile());
  if (arguments.Has("profile")) {
    RETURN_IF_ERROR(
        ReplaceProfile(arguments, /*has_another_use=*/false, *vehicle.mutable_profile()));
  }
  RETURN_IF_ERROR(ApplyProfileFlags(arguments, *vehicle.mutable_profile()));
  if (had_body && !HasBody(vehicle.profile())) {
    return UsageError(
        "this would turn the vehicle into a point; --profile gives the whole profile. "
        "Give its body too, or --replace");
  }
  return client.PutVehicle(std::move(vehicle));
}

using Rows = std::vector<std::vector<std::string>>;

void AddModel(const v1::VehicleModel& model, Rows& rows) {
  const auto response = [](double time, double gain, double least, const char* unit, bool known) {
    return StrFormat("%.2f s, delivers %.0f%%, ignores under %.3f %s%s", time, 100 * gain, least,
                     unit, known ? "" : " (still learning)");
  };
  rows.push_back({"speed response", response(model.speed_response_time(), model.speed_gain(),
                                             model.min_speed(), "m/s", model.speed_is_known())});
  rows.push_back({"turn response", response(model.turn_response_time(), model.turn_gain(),
                                            model.min_yaw_rate(), "rad/s", model.turn_is_known())});
  rows.push_back({"steering", StrFormat("offset %.4f 1/m, %.2f s from straight to its limit",
                                        model.steering_offset(), model.turn_ramp_time())});
  rows.push_back({"tyres", StrFormat("understeer %.4f s^2/m^2, side slip %.4f s^2/m",
                                     model.understeer(), model.side_slip())});
  rows.push_back(
      {"pose noise", StrFormat("%.3f m, %.3f rad", model.position_noise(), model.heading_noise())});
}

std::string VehicleReport(const v1::GetVehicleResponse& known) {
  const v1::VehicleStatus& status = known.status();
  const v1::Trajectory& plan = known.trajectory();
  Rows rows = {
      {"vehicle", known.vehicle().id()},
      {"map", OrDash(known.vehicle().map_id())},
      {"body", DescribeBody(known.vehicle().profile())},
      {"connected", status.connected() ? "yes" : "no"},
      {"state", StateName(status) + (status.message().empty() ? "" : ": " + status.message())},
      {"pose", Whereabouts(status)},
      {"mission", known.has_mission() ? Describe(known.mission()) : "-"},
      {"plan", known.has_trajectory() ? StrFormat("%d: %.2f m in %.1f s", status.plan_id(),
                                                  plan.length(), plan.duration())
                                      : "-"},
      {"detections", absl::StrCat(known.obstacles_size())}};
  if (known.vehicle().makes_way()) rows.push_back({"makes way", "yes"});
  if (!status.waiting_for().empty()) rows.push_back({"waiting for", WaitingFor(status)});
  if (status.has_grant()) {
    const plane::Points grant = plane::AllAt(status.grant().points());
    double length = 0;
    for (size_t i = 1; i < grant.size(); ++i) length += plane::Length(grant[i] - grant[i - 1]);
    rows.push_back({"granted", StrFormat("%.2f m", length)});
  }
  if (known.has_perception()) {
    rows.push_back(
        {"scanned", StrFormat("%d standing, %d moving", known.perception().standing_size(),
                              known.perception().moving_size())});
  }
  if (status.has_model()) AddModel(status.model(), rows);
  return Columns(rows);
}

absl::Status Get(const Arguments& arguments) {
  if (arguments.Has("json") && arguments.Text("svg") == "-")
    return UsageError("only one output can go to standard output");
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  ASSIGN_OR_RETURN(const v1::GetVehicleResponse known, client.GetVehicle(arguments.operand(0)));
  if (arguments.Has("svg")) {
    v1::GetMapResponse stored;
    if (!known.vehicle().map_id().empty()) {
      ASSIGN_OR_RETURN(stored, client.GetMap(known.vehicle().map_id()));
    }
    const std::string subtitle = StateName(known.status()) + " · " + Whereabouts(known.status());
    RETURN_IF_ERROR(AboutFile(formats::WriteFile(
        arguments.Text("svg"), drawing::VehiclePicture(stored.map(), known, subtitle))));
  }
  if (arguments.Text("svg") == "-") return absl::OkStatus();
  return Print(arguments.Has("json") ? formats::ToJson(known, {.zeros = true})
                                     : VehicleReport(known));
}

absl::Status ForgetScans(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  return client.ForgetScans(arguments.operand(0));
}

absl::Status List(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  ASSIGN_OR_RETURN(const std::vector<v1::VehicleSummary> vehicles, client.ListVehicles());
  if (arguments.Has("json")) return Print(JsonLines(vehicles));
  std::vector<std::vector<std::string>> rows = {
      {"VEHICLE", "MAP", "BODY", "CONNECTED", "STATE", "POSE", "DETECTIONS"}};
  for (const v1::VehicleSummary& one : vehicles) {
    const v1::VehicleStatus& status = one.status();
    rows.push_back({one.vehicle().id(), OrDash(one.vehicle().map_id()),
                    DescribeBody(one.vehicle().profile()), status.connected() ? "yes" : "no",
                    StateName(status), Whereabouts(status), absl::StrCat(status.obstacle_count())});
  }
  if (vehicles.empty())
    Note("There are no vehicles. Add one with: fairway vehicle put ID --radius 0.3");
  return vehicles.empty() ? absl::OkStatus() : Print(Columns(rows));
}

absl::Status Delete(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  return client.DeleteVehicle(arguments.operand(0));
}

absl::Status SetMission(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  ASSIGN_OR_RETURN(const v1::GetVehicleResponse known, client.GetVehicle(arguments.operand(0)));
  Inputs inputs(arguments, known.vehicle().map_id());
  RETURN_IF_ERROR(inputs.ReadFiles(arguments.operand(1), formats::Purpose::kCourse));
  RETURN_IF_ERROR(inputs.ApplyFlags());
  // A vehicle's frame is not for a goal or a course to choose.
  if (inputs.request().map().has_geodetic_origin() && !arguments.Has("origin")) {
    return UsageError(
        "the mission is in latitude and longitude, but the vehicle has no map; --origin says where "
        "its (0, 0) is");
  }
  v1::Mission mission = inputs.request().mission();
  if (!mission.has_goal() && !mission.has_corridor())
    return UsageError("a mission needs --to, or a course");
  // The vehicle starts where it is, so the first of a list of points is one to pass.
  if (inputs.starts_on_course() && !arguments.Has("via")) {
    plane::Put(plane::At(inputs.request().start()), mission.add_via());
    std::rotate(mission.mutable_via()->begin(), mission.mutable_via()->end() - 1,
                mission.mutable_via()->end());
  }
  return client.SetMission(arguments.operand(0), std::move(mission));
}

absl::Status CancelMission(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  return client.CancelMission(arguments.operand(0));
}

std::string WatchLine(const v1::WatchResponse& change) {
  const v1::VehicleStatus& status = change.status();
  std::string line = StrFormat("%-16s  ", change.vehicle().id());
  if (change.deleted()) {
    line += "deleted";
  } else {
    absl::StrAppendFormat(&line, "%9.2f s  %-8s  %s%s", status.time(), StateName(status),
                          Whereabouts(status), status.connected() ? "" : "  not connected");
    if (!status.waiting_for().empty()) line += "  waiting for " + WaitingFor(status);
    if (change.has_mission()) line += "  mission " + Describe(change.mission());
    if (change.has_trajectory())
      absl::StrAppendFormat(&line, "  plan of %.1f m", change.trajectory().length());
    if (!status.message().empty() &&
        (change.has_trajectory() || status.state() == v1::DRIVE_STATE_BLOCKED))
      line += ": " + status.message();
  }
  return formats::Printable(line) + "\n";
}

absl::Status Watch(const Arguments& arguments) {
  v1::WatchRequest request;
  for (const std::string& id : arguments.operands()) request.add_vehicle_ids(id);
  ASSIGN_OR_RETURN(const auto interval, arguments.Number("interval"));
  ASSIGN_OR_RETURN(const auto count, arguments.Whole("count", 1, 1e15));
  request.set_interval(interval.value_or(kDefaultWatchInterval));
  request.set_include_obstacles(arguments.Has("detections"));
  request.set_include_perception(arguments.Has("perception"));
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  absl::Status printed;
  int64_t shown = 0;
  RETURN_IF_ERROR(client.Watch(request, [&](const v1::WatchResponse& change) {
    printed =
        Print(arguments.Has("json") ? JsonLines<v1::WatchResponse>({change}) : WatchLine(change));
    return printed.ok() && ++shown != count;
  }));
  return printed;
}

}  // namespace

std::vector<Command> VehicleCommands() {
  const FlagGroup placing = {
      "Its place",
      {{"map-id", "ID", "a map that the server has; default: an empty plane"},
       {"makes-way", "", "under traffic control, it may be driven aside when idle"},
       {"no-makes-way", "", "it never moves without a mission; the default"},
       {"replace", "", "start from the defaults, not from what is stored"}}};
  const FlagGroup watching = {
      "Output",
      {{"interval", "SECONDS", "between lines about one vehicle; default 0.5"},
       {"count", "N", "stop after this many lines"},
       {"json", "", "print each change as a line of JSON"},
       {"detections", "", "with --json, include them"},
       {"perception", "", "with --json, include what is made of scans"}}};
  return {{"vehicle put",
           "ID",
           "Create a vehicle, or change what the flags give.",
           {placing, ProfileFlags(), ServerFlags()},
           {"vehicle put cart-1 --map-id depot --radius 0.3 --safety-margin 0.05",
            "vehicle put cart-1 --max-speed 0.5"},
           Put},
          {"vehicle get",
           "ID",
           "Show a vehicle's state, mission and plan, and what has been learnt of it.",
           {{"Output",
             {{"json", "", "print all that the server knows"},
              {"svg", "FILE", "draw it, with its plan and what it has scanned"}}},
            ServerFlags()},
           {"vehicle get cart-1"},
           Get},
          {"vehicle list",
           "",
           "List the vehicles.",
           {JsonLinesFlag(), ServerFlags()},
           {"vehicle list"},
           List},
          {"vehicle delete",
           "ID",
           "Delete a vehicle, with its mission and detections.",
           {ServerFlags()},
           {"vehicle delete cart-1"},
           Delete},
          {"vehicle forget-scans",
           "ID",
           "Make a vehicle forget all that it has scanned.",
           {ServerFlags()},
           {"vehicle forget-scans cart-1"},
           ForgetScans},
          {"mission set",
           "VEHICLE [FILE]",
           "Send a vehicle to a goal, or along a course.",
           {MissionFlags(), FileFlags(), ServerFlags()},
           {"mission set cart-1 --to 25,12,90deg", "mission set rover-1 route.geojson --width 4"},
           SetMission},
          {"mission cancel",
           "VEHICLE",
           "Cancel a vehicle's mission, so that it stops.",
           {ServerFlags()},
           {"mission cancel cart-1"},
           CancelMission},
          {"watch",
           "[VEHICLE...]",
           "Print vehicles as they change, until interrupted.",
           {watching, ServerFlags()},
           {"watch", "watch cart-1 --json --detections"},
           Watch}};
}

}  // namespace fairway::command
