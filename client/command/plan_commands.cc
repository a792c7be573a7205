// fairway plan and fairway convert.

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "fairway/client/command/commands.h"
#include "fairway/client/command/inputs.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/command/profile_flags.h"
#include "fairway/client/drawing/pictures.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/formats/sampling.h"
#include "fairway/client/formats/writers.h"
#include "fairway/client/sim/enrolment.h"
#include "fairway/client/support/status_macros.h"
#include "fairway/client/vda5050/order.h"

namespace fairway::command {
namespace {

using formats::Counted;

// A certificate says nothing of clearances beyond this many metres.
constexpr double kFarthestClearance = 1000;

std::string OutcomeName(const v1::PlanResponse& response) {
  return std::string(absl::StripPrefix(v1::Outcome_Name(response.outcome()), "OUTCOME_"));
}

std::string Summary(const v1::PlanResponse& response) {
  const v1::Trajectory& trajectory = response.trajectory();
  const v1::Certificate& proof = trajectory.certificate();
  double top_speed = 0;
  for (const v1::TrajectoryPoint& point : trajectory.points())
    top_speed = std::max(top_speed, std::abs(point.speed()));
  int reversals = 0;
  for (int i = 1; i < trajectory.segments_size(); ++i) {
    reversals += trajectory.segments(i).reverse() != trajectory.segments(i - 1).reverse();
  }
  int turns = 0;
  for (int i = 1; i < trajectory.points_size(); ++i) {
    const v1::TrajectoryPoint& point = trajectory.points(i);
    // A long turn may take several points.
    turns +=
        formats::IsTurnOnTheSpot(trajectory.points(i - 1), point) &&
        (i == 1 || !formats::IsTurnOnTheSpot(trajectory.points(i - 2), trajectory.points(i - 1)));
  }
  std::string shape = Counted(trajectory.segments_size(), "Bezier segment");
  if (reversals > 0)
    absl::StrAppend(&shape, " with ", Counted(reversals, "change"), " of direction");
  if (turns > 0)
    absl::StrAppend(&shape, reversals > 0 ? " and " : " with ", Counted(turns, "turn"),
                    " on the spot");
  return absl::StrFormat("Found a route in %.1f ms.\n", 1e3 * response.planning_time()) +
         Columns(
             {{"  length", absl::StrFormat("%.2f m, in %s", trajectory.length(), shape)},
              {"  duration",
               absl::StrFormat("%.2f s, at up to %.2f m/s", trajectory.duration(), top_speed)},
              // Rounding must not claim more than was proved.
              {"  clearance", proof.min_clearance() >= kFarthestClearance
                                  ? "nothing is near"
                                  : absl::StrFormat("at least %.3f m, proved",
                                                    std::floor(proof.min_clearance() * 1e3) / 1e3)},
              {"  curvature", absl::StrFormat("at most %.3f 1/m, proved",
                                              std::ceil(proof.max_curvature() * 1e3) / 1e3)}});
}

absl::Status Draw(const Arguments& arguments, const v1::PlanRequest& request,
                  const v1::PlanResponse& response) {
  const v1::Trajectory& trajectory = response.trajectory();
  std::string title =
      "No route: " + formats::EnumWords(*v1::Outcome_descriptor(), response.outcome());
  std::string subtitle = response.message();
  if (response.outcome() == v1::OUTCOME_FOUND) {
    title = absl::StrFormat("A route of %.1f m", trajectory.length());
    subtitle = absl::StrFormat("%.1f s to drive · %s · planned in %.1f ms", trajectory.duration(),
                               Counted(trajectory.segments_size(), "Bezier segment"),
                               1e3 * response.planning_time());
  }
  return AboutFile(formats::WriteFile(arguments.Text("svg"),
                                      drawing::PlanPicture(request, trajectory, title, subtitle)));
}

absl::StatusOr<vda5050::OrderOptions> OrderOptionsFor(const Arguments& arguments,
                                                      const v1::PlanRequest& request) {
  for (const std::string flag : {"vda5050-version", "vda5050-chords"}) {
    if (arguments.Has(flag) && !arguments.Has("vda5050"))
      return UsageError("--" + flag + " goes with --vda5050");
  }
  const std::vector<std::string> agv =
      absl::StrSplit(arguments.Text("vda5050-agv", "fairway/vehicle"), '/', absl::SkipEmpty());
  if (agv.size() != 2) return arguments.Wrong("vda5050-agv", "MANUFACTURER/SERIAL");
  const std::string& map_id = request.has_map_id() ? request.map_id() : request.map().id();
  vda5050::OrderOptions options{agv[0], agv[1], sim::FreshName("order"),
                                arguments.Text("vda5050-map", map_id.empty() ? "map" : map_id),
                                absl::Now()};
  const std::string version = arguments.Text("vda5050-version", "2.1");
  if (version == "2.0") options.version = vda5050::Version::k2Point0;
  if (version == "3.0") options.version = vda5050::Version::k3Point0;
  if (version != "2.0" && version != "2.1" && version != "3.0")
    return arguments.Wrong("vda5050-version", "2.0, 2.1 or 3.0");
  ASSIGN_OR_RETURN(const auto chord_error, arguments.Number("vda5050-chords", 0.001));
  options.chord_error = chord_error.value_or(0);
  return options;
}

absl::Status Plan(const Arguments& arguments) {
  int to_terminal = arguments.Has("json");
  for (const char* output : {"svg", "csv", "geojson", "vda5050"})
    to_terminal += arguments.Text(output) == "-";
  if (to_terminal > 1) return UsageError("only one output can go to standard output");

  Inputs inputs(arguments);
  RETURN_IF_ERROR(inputs.ReadFiles(arguments.operand(0)));
  RETURN_IF_ERROR(inputs.ApplyFlags());
  v1::PlanRequest& request = inputs.request();
  ASSIGN_OR_RETURN(const auto time_limit, arguments.Number("time-limit"));
  if (time_limit) request.set_time_limit(*time_limit);
  if (!request.mission().has_corridor() && !(request.has_start() && request.mission().has_goal())) {
    return UsageError(
        "a plan needs a start and a goal; give --from and --to, a course, or a request");
  }
  if (!inputs.simulation().obstacles().empty())
    Note("warning: the plan knows nothing of simulation.obstacles");
  ASSIGN_OR_RETURN(const vda5050::OrderOptions order, OrderOptionsFor(arguments, request));
  if (order.chord_error > 0 && request.profile().safety_margin() >= 0) {
    // What the chords cut off is planned in, so that they keep the margin too.
    request.mutable_profile()->set_safety_margin(request.profile().safety_margin() +
                                                 order.chord_error);
  }
  std::optional<formats::LatLon> origin;
  if (arguments.Has("csv") || arguments.Has("geojson")) {
    ASSIGN_OR_RETURN(origin, inputs.Origin());
  }
  if (arguments.Has("geojson") && !origin) {
    return UsageError(
        "GeoJSON is in longitude and latitude, but the map is not tied to the Earth; --origin says "
        "where its (0, 0) is");
  }

  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  ASSIGN_OR_RETURN(const v1::PlanResponse response, client.Plan(request));
  const bool found = response.outcome() == v1::OUTCOME_FOUND;
  if (arguments.Has("json")) RETURN_IF_ERROR(Print(formats::ToJson(response, {.zeros = true})));
  if (found && to_terminal == 0) RETURN_IF_ERROR(Print(Summary(response)));
  if (request.has_map_id() && (arguments.Has("svg") || arguments.Has("vda5050"))) {
    ASSIGN_OR_RETURN(v1::GetMapResponse stored, client.GetMap(request.map_id()));
    *request.mutable_map() = std::move(*stored.mutable_map());
  }
  if (arguments.Has("svg")) RETURN_IF_ERROR(Draw(arguments, request, response));
  if (!found)
    return ExitWith(Exit::kNoRoute,
                    absl::StrCat("no route: ", OutcomeName(response), ": ", response.message()));

  const v1::Trajectory& trajectory = response.trajectory();
  const auto save = [&](const char* flag, const std::string& content) {
    return AboutFile(formats::WriteFile(arguments.Text(flag), content));
  };
  if (arguments.Has("csv"))
    RETURN_IF_ERROR(save("csv", formats::TrajectoryCsv(trajectory, origin)));
  if (arguments.Has("geojson") && origin)
    RETURN_IF_ERROR(save("geojson", formats::TrajectoryGeoJson(trajectory, *origin)));
  if (arguments.Has("vda5050"))
    RETURN_IF_ERROR(save("vda5050", vda5050::Order(request, trajectory, order)));
  return absl::OkStatus();
}

absl::Status Convert(const Arguments& arguments) {
  Inputs inputs(arguments);
  RETURN_IF_ERROR(inputs.ReadFiles(arguments.operand(0)));
  RETURN_IF_ERROR(inputs.ApplyFlags());
  const std::string file =
      arguments.operand(0).empty() ? inputs.first_file() : arguments.operand(0);
  if (file.empty() && !arguments.Has("profile"))
    return UsageError("convert needs a FILE; see fairway convert --help");
  if (inputs.simulation().ByteSizeLong() > 0)
    Note("warning: the simulation section is no part of a request, and is left out");
  if (arguments.Has("svg")) {
    const std::string title = file.substr(file.rfind('/') + 1);
    RETURN_IF_ERROR(AboutFile(formats::WriteFile(
        arguments.Text("svg"), drawing::PlanPicture(inputs.request(), {}, title, ""))));
  }
  return arguments.Text("svg") == "-" ? absl::OkStatus() : Print(formats::ToJson(inputs.request()));
}

}  // namespace

std::vector<Command> PlanCommands() {
  const FlagGroup outputs = {
      "Planning and output (- is standard output)",
      {{"time-limit", "SECONDS", "for the search; default 5"},
       {"json", "", "print the whole response"},
       {"svg", "FILE", "draw it, also when there is no route"},
       {"csv", "FILE", "the speed profile, a point on each row"},
       {"geojson", "FILE", "the path in longitude and latitude"},
       {"vda5050", "FILE", "a VDA 5050 order with the exact curves"},
       {"vda5050-version", "2.0|2.1|3.0", "default 2.1"},
       {"vda5050-chords", "M",
        "straight edges within this of the path, which keeps that much more margin"},
       {"vda5050-agv", "MAKER/SERIAL", "whom the order is for"},
       {"vda5050-map", "ID", "its mapId; default: the map's id"}}};
  return {{"plan",
           "[FILE]",
           "Plan one route, from a request or from a map and flags.",
           {SiteFlags(), StartFlags(), MissionFlags(), ProfileFlags(), outputs, FileFlags(),
            ServerFlags()},
           {"plan request.json --json",
            "plan --map depot.yaml --radius 0.3 --from 2,2 --to 25,12 --svg out.svg",
            "plan route.rddf --radius 1 --max-speed 10 --geojson out.geojson"},
           Plan},
          {"convert",
           "[FILE]",
           "Print a map or a course as a request in JSON. It needs no server.",
           {{"Output", {{"svg", "FILE", "draw what was read"}}},
            MapFlags(),
            FileFlags(),
            StartFlags(),
            MissionFlags(),
            ProfileFlags(),
            ServerFlags()},
           {"convert depot.yaml > depot.json",
            "convert campus.geojson --where building --svg campus.svg"},
           Convert}};
}

}  // namespace fairway::command
