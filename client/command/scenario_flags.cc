#include "fairway/client/command/scenario_flags.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "fairway/client/command/inputs.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/sim/flaws.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {
namespace {

// A list of queries has hundreds, of which a benchmark drives the first few.
constexpr int kDefaultQueries = 10;

absl::Status ApplyFlaw(const std::string& text, formats::Flaws& flaws) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(text, absl::MaxSplits('=', 1));
  const auto* field = formats::FindField(*flaws.GetDescriptor(), parts.first);
  const std::optional<double> value = formats::ParseNumber(parts.second, '.');
  if (field == nullptr || !value || parts.second.find(',') != std::string::npos) {
    return UsageError(absl::StrCat("--flaw is ", formats::Quoted(text),
                                   "; it must be NAME=NUMBER, with one of ",
                                   formats::FieldNames(*flaws.GetDescriptor())));
  }
  flaws.GetReflection()->SetDouble(&flaws, field, *value);
  return absl::OkStatus();
}

absl::Status ApplySimulationFlags(const Arguments& arguments, sim::Scenario& scenario) {
  formats::Simulation& simulation = scenario.simulation;
  if (arguments.Has("flaws") &&
      !sim::AddFlaws(formats::FoldName(arguments.Text("flaws")), scenario))
    return arguments.Wrong("flaws", "mild or harsh; --flaw NAME=NUMBER sets a single one");
  for (const std::string& flaw : arguments.All("flaw"))
    RETURN_IF_ERROR(ApplyFlaw(flaw, *simulation.mutable_flaws()));
  ASSIGN_OR_RETURN(const auto latency, arguments.Number("latency"));
  ASSIGN_OR_RETURN(const auto max_time, arguments.Number("max-time"));
  ASSIGN_OR_RETURN(const auto noise, arguments.Number("noise"));
  ASSIGN_OR_RETURN(const auto seed, arguments.Whole("seed", 0, 1e15));
  if (latency) simulation.set_latency(*latency);
  if (max_time) simulation.set_max_time(*max_time);
  if (seed) simulation.set_seed(*seed);
  if (noise) {
    simulation.mutable_noise()->set_position(*noise);
    simulation.mutable_noise()->set_heading(*noise);
  }
  if (arguments.Has("lidar")) sim::AddLidar(scenario);
  return absl::OkStatus();
}

absl::Status Hide(const Arguments& arguments, sim::Scenario& scenario) {
  if (scenario.request.has_map_id()) {
    return UsageError(
        "the server knows a stored map's obstacles; --hide-obstacles needs the map as a file");
  }
  sim::HideObstacles(scenario);
  if (arguments.Has("hide-obstacles") && scenario.request.map().has_grid())
    Note("warning: the server is still told of the grid; only --lidar can find its walls");
  return absl::OkStatus();
}

// --vehicles, --stagger and traffic control.
absl::Status ApplyFleetFlags(const Arguments& arguments, formats::Format format,
                             sim::Scenario& scenario) {
  auto& vehicles = *scenario.simulation.mutable_vehicles();
  ASSIGN_OR_RETURN(auto count, arguments.Whole("vehicles", 1, vehicles.size()));
  if (!count && format == formats::Format::kQueryList && vehicles.size() > kDefaultQueries) {
    count = kDefaultQueries;
    Note(absl::StrCat("note: driving the first ", *count, " of its ", vehicles.size(),
                      " queries; --vehicles says otherwise"));
  }
  if (count) vehicles.DeleteSubrange(*count, vehicles.size() - *count);
  ASSIGN_OR_RETURN(const auto stagger, arguments.Number("stagger"));
  for (int i = 0; stagger && i < vehicles.size(); ++i)
    vehicles[i].set_sets_off(vehicles[i].sets_off() + i * *stagger);
  if (!scenario.request.has_map_id())
    scenario.request.mutable_map()->set_traffic_control(!arguments.Has("no-traffic-control"));
  return absl::OkStatus();
}

}  // namespace

FlagGroup ScenarioFlags() {
  return {"The true world and vehicle",
          {{"lidar", "", "send laser scans in place of detections"},
           {"hide-obstacles", "", "leave the map's obstacles for the sensor to find"},
           {"flaws", "mild|harsh", "lag, slip, dead bands, noise and a poor link"},
           {"flaw", "NAME=NUMBER...", "one of them, such as speed_response_time=0.4"},
           {"no-traffic-control", "", "let a fleet's vehicles ignore each other"},
           {"latency", "SECONDS", "the true one; default: the profile's"},
           {"noise", "M", "of the pose, in metres and radians; default 0.003"},
           {"seed", "N", "of the noise"},
           {"max-time", "SECONDS", "give up after this much simulated time"}}};
}

absl::StatusOr<Setup> ReadScenario(const Arguments& arguments) {
  Inputs inputs(arguments);
  RETURN_IF_ERROR(inputs.ReadFiles(arguments.operand(0)));
  sim::Scenario scenario{inputs.request(), inputs.simulation()};
  const std::string file = inputs.first_file();
  const bool discs = inputs.has_only_discs();
  const bool has_own_ends = arguments.Has("from") && arguments.Has("to");
  if (file.empty() && !arguments.Has("map-id") && !arguments.Has("speed-mask") && !has_own_ends) {
    scenario = sim::BuiltInScenario();
    if (arguments.Has("from") || arguments.Has("to"))
      Note("note: this is the built-in scenario; with both --from and --to the plane is empty");
  } else if (discs && scenario.simulation.vehicles().empty() && !scenario.request.has_mission() &&
             !has_own_ends) {
    if (sim::AddBarnCourse(scenario))
      Note("note: using the walls, start, goal and robot of the BARN benchmark");
  }
  if (arguments.Has("profile")) *scenario.request.mutable_profile() = inputs.request().profile();
  inputs.request() = std::move(scenario.request);
  RETURN_IF_ERROR(inputs.ApplyFlags());
  scenario.request = std::move(inputs.request());
  RETURN_IF_ERROR(ApplySimulationFlags(arguments, scenario));

  if (arguments.Has("hide-obstacles") || discs) RETURN_IF_ERROR(Hide(arguments, scenario));
  if (scenario.simulation.title().empty()) {
    scenario.simulation.set_title(file.empty() ? arguments.Text("map-id", "An empty plane")
                                               : file.substr(file.rfind('/') + 1));
  }
  const bool is_fleet = !scenario.simulation.vehicles().empty();
  if (arguments.Has("no-traffic-control") && (!is_fleet || scenario.request.has_map_id()))
    return UsageError("--no-traffic-control is for a fleet whose map is not a stored one");
  if (is_fleet) {
    RETURN_IF_ERROR(ApplyFleetFlags(arguments, inputs.format(), scenario));
    absl::StatusOr<std::vector<sim::Member>> fleet = sim::CompleteFleet(scenario);
    if (fleet.ok()) return Setup{std::move(scenario), *std::move(fleet)};
    return ExitWith(Exit::kFile, absl::StrCat(file, ": ", fleet.status().message()));
  }
  // Copies of one vehicle would start in each other.
  if (scenario.request.has_map() && arguments.Has("vehicles"))
    scenario.request.mutable_map()->clear_traffic_control();
  const absl::Status status = sim::Complete(scenario);
  if (status.ok()) return Setup{std::move(scenario)};
  if (file.empty() || !scenario.request.has_start() || !scenario.request.mission().has_goal())
    return UsageError(status.message());
  return ExitWith(Exit::kFile, absl::StrCat(file, ": ", status.message()));
}

}  // namespace fairway::command
