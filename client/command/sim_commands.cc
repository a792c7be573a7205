// fairway sim and fairway replay.

#include <cstring>
#include <fstream>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "fairway/client/command/commands.h"
#include "fairway/client/command/inputs.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/command/profile_flags.h"
#include "fairway/client/command/progress.h"
#include "fairway/client/command/run_report.h"
#include "fairway/client/command/scenario_flags.h"
#include "fairway/client/drawing/fleet_picture.h"
#include "fairway/client/drawing/pictures.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/writers.h"
#include "fairway/client/sim/enrolment.h"
#include "fairway/client/sim/recording.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {
namespace {

constexpr int kMaxVehicles = 2000;  // each has a thread
constexpr size_t kMostDifferencesShown = 10;
constexpr double kDefaultReplayTolerance = 1e-6;

// For each vehicle. The first is written to `record`, if that is open.
std::vector<sim::RunOptions> OptionsOfEach(const Arguments& arguments,
                                           const std::vector<std::string>& ids,
                                           std::optional<Progress>& progress,
                                           std::ofstream& record) {
  std::vector<sim::RunOptions> all(ids.size());
  for (size_t i = 0; i < ids.size(); ++i) {
    all[i] = {.vehicle_id = ids[i],
              .seed_offset = i,
              .real_time = arguments.Has("real-time"),
              .loop = arguments.Has("loop"),
              .keeps_perception = i == 0 && arguments.Has("svg"),
              .stop = &CatchInterrupt()};
    all[i].on_update = [&, i](const sim::VehicleState& state, const v1::DriveRequest& request,
                              const v1::DriveResponse* response) {
      if (progress) progress->Update(i, state, response);
      if (i == 0 && record.is_open()) record << sim::UpdateLine(request, response);
    };
  }
  return all;
}

// Drives each vehicle on a thread of its own.
absl::StatusOr<std::vector<sim::Run>> DriveCopies(const Arguments& arguments,
                                                  const client::Client& client,
                                                  const sim::Scenario& scenario,
                                                  const sim::World& world,
                                                  const std::vector<sim::RunOptions>& options) {
  ASSIGN_OR_RETURN(const auto stagger, arguments.Number("stagger"));
  std::vector<absl::StatusOr<sim::Run>> results(options.size());
  const auto drive = [&](size_t i) {
    const absl::Time start = absl::Now() + absl::Seconds(i * stagger.value_or(0));
    while (absl::Now() < start && !*options[i].stop) absl::SleepFor(absl::Milliseconds(20));
    results[i] = sim::Drive(client, scenario, world, options[i]);
  };
  std::vector<std::jthread> threads;
  threads.reserve(options.size());
  for (size_t i = 0; i < options.size(); ++i) threads.emplace_back(drive, i);
  threads.clear();

  std::vector<sim::Run> runs;
  for (absl::StatusOr<sim::Run>& result : results) {
    ASSIGN_OR_RETURN(runs.emplace_back(), std::move(result));
  }
  return runs;
}

absl::Status CannotRecord(const Arguments& arguments) {
  return ExitWith(Exit::kFile, absl::StrCat(arguments.Text("record"),
                                            ": cannot write it: ", std::strerror(errno)));
}

// A stored map then becomes the scenario's own.
absl::Status Enrol(const Arguments& arguments, const client::Client& client, Setup& setup,
                   sim::Enrolment& enrolment) {
  v1::PlanRequest& request = setup.scenario.request;
  ASSIGN_OR_RETURN(const auto count, arguments.Whole("vehicles", 1, kMaxVehicles));
  v1::GetMapResponse stored;
  if (request.has_map_id()) {
    ASSIGN_OR_RETURN(stored, client.GetMap(request.map_id()));
    if (stored.map().traffic_control() && setup.fleet.empty() && count > 1)
      return UsageError(
          "on a map with traffic control, copies of a vehicle would start in each other");
    if (!stored.map().traffic_control() && !setup.fleet.empty())
      Warn("the stored map has no traffic control, so the vehicles ignore each other");
  }
  const std::string name = arguments.Text("id", sim::FreshName("sim"));
  RETURN_IF_ERROR(setup.fleet.empty()
                      ? enrolment.Enrol(request, name, count.value_or(1))
                      : enrolment.EnrolFleet(request, name, setup.fleet,
                                             arguments.Has("id") ? "" : name + "-"));
  if (arguments.Has("keep")) enrolment.Keep();
  if (request.has_map_id()) *request.mutable_map() = std::move(*stored.mutable_map());
  return absl::OkStatus();
}

absl::Status Sim(const Arguments& arguments) {
  if (arguments.Has("json") && arguments.Text("svg") == "-")
    return UsageError("only one output can go to standard output");
  if (arguments.Text("record") == "-") return arguments.Wrong("record", "a file");
  if (arguments.Has("loop") && (arguments.Has("svg") || arguments.Has("record"))) {
    return UsageError("--loop keeps no history, so it goes with neither --svg nor --record");
  }
  ASSIGN_OR_RETURN(Setup setup, ReadScenario(arguments));
  sim::Scenario& scenario = setup.scenario;
  const std::vector<sim::Member>& fleet = setup.fleet;
  if (!fleet.empty() && arguments.Has("record"))
    return UsageError("a vehicle of a fleet cannot be replayed alone, so --record takes no fleet");
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  sim::Enrolment enrolment(client);
  RETURN_IF_ERROR(Enrol(arguments, client, setup, enrolment));

  std::ofstream record;
  if (arguments.Has("record")) {
    record.open(arguments.Text("record"));
    if (!(record << sim::SetupLine(scenario.request))) return CannotRecord(arguments);
  }
  const sim::World world(scenario);
  std::optional<Progress> progress;
  if (!arguments.Has("quiet")) progress.emplace(enrolment.vehicle_ids().size());
  const auto options = OptionsOfEach(arguments, enrolment.vehicle_ids(), progress, record);
  ASSIGN_OR_RETURN(const auto runs, fleet.empty()
                                        ? DriveCopies(arguments, client, scenario, world, options)
                                        : sim::DriveFleet(client, fleet, world, options));
  progress.reset();

  if (arguments.Has("json")) {
    for (const sim::Run& run : runs)
      RETURN_IF_ERROR(Print(formats::ToJson(run.summary, {.one_line = true, .zeros = true})));
  } else if (arguments.Text("svg") != "-") {
    RETURN_IF_ERROR(Print(fleet.empty() ? RunReport(runs) : FleetReport(fleet, runs)));
  }
  if (arguments.Has("svg")) {
    RETURN_IF_ERROR(AboutFile(formats::WriteFile(
        arguments.Text("svg"),
        fleet.empty() ? drawing::RunPicture(scenario, world, runs, Headline(runs[0]))
                      : drawing::FleetPicture(scenario, world, fleet, runs, FleetHeadline(runs)))));
  }
  if (record.is_open() && !record.flush()) return CannotRecord(arguments);
  const Exit exit = ExitFor(runs);
  return exit == Exit::kOk || (exit == Exit::kInterrupted && arguments.Has("loop"))
             ? absl::OkStatus()
             : ExitWith(exit);
}

absl::Status Replay(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const auto tolerance, arguments.Number("tolerance"));
  const auto recording = sim::ReadRecording(arguments.operand(0));
  RETURN_IF_ERROR(AboutFile(recording.status()));
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  ASSIGN_OR_RETURN(const auto found,
                   sim::Replay(client, *recording, tolerance.value_or(kDefaultReplayTolerance),
                               CatchInterrupt()));

  std::string report;
  if (arguments.Has("json")) {
    for (const sim::Divergence& one : found) {
      absl::StrAppendFormat(&report, "{\"update\":%d,\"time\":%s,\"difference\":%s}\n", one.update,
                            formats::ExactNumber(one.time), formats::JsonString(one.difference));
    }
  } else {
    report = absl::StrCat("Replayed ", formats::Counted(recording->size() - 1, "update"), ": ",
                          found.empty() ? "every answer is the same"
                                        : absl::StrCat("the answer differs in ", found.size()),
                          ".\n");
    std::vector<std::vector<std::string>> rows = {{"UPDATE", "TIME", "DIFFERENCE"}};
    for (size_t i = 0; i < std::min(found.size(), kMostDifferencesShown); ++i) {
      rows.push_back({absl::StrCat(found[i].update), absl::StrFormat("%.2f s", found[i].time),
                      found[i].difference});
    }
    if (found.size() > kMostDifferencesShown) rows.push_back({"...", "", "--json lists them all"});
    if (!found.empty()) report += Columns(rows);
  }
  RETURN_IF_ERROR(Print(report));
  return found.empty() ? absl::OkStatus() : ExitWith(Exit::kDiffers);
}

}  // namespace

std::vector<Command> SimCommands() {
  const FlagGroup running = {
      "The simulation",
      {{"svg", "FILE", "draw the run; a fleet as a moving picture"},
       {"json", "", "print each vehicle's summary as a line of JSON"},
       {"record", "FILE", "save the first vehicle's stream, for fairway replay"},
       {"quiet", "", "show no progress"},
       {"real-time", "", "default: as fast as the server answers"},
       {"vehicles", "N", "the first N of a fleet; else copies, each in its own world"},
       {"stagger", "SECONDS", "between their starts"},
       {"loop", "", "drive to and fro until interrupted"},
       {"id", "NAME", "of the vehicle and map on the server; default: a new one"},
       {"keep", "", "leave them on the server afterwards"}}};
  const FlagGroup comparing = {"The comparison",
                               {{"tolerance", "X", "for commands and control points; default 1e-6"},
                                {"json", "", "print each difference as a line of JSON"}}};
  return {
      {"sim",
       "[FILE]",
       "Drive a simulated vehicle or a fleet through a scenario, or the built-in one.",
       {running, ScenarioFlags(), SiteFlags(), StartFlags(), MissionFlags(), ProfileFlags(),
        FileFlags(), ServerFlags()},
       {"sim --svg run.svg", "sim examples/scenarios/parallel_parking.yaml --real-time",
        "sim depot.yaml --radius 0.3 --safety-margin 0.05 --from 2,2 --to 25,12",
        "sim depot.yaml --radius 0.3 --from 2,2 --to 25,12 --lidar --hide-obstacles --flaws mild",
        "sim examples/scenarios/warehouse.yaml --svg fleet.svg", "sim --vehicles 50 --json"},
       Sim},
      {"replay",
       "FILE",
       "Send a recorded stream again, and report where the answers differ.",
       {comparing, ServerFlags()},
       {"sim --record run.jsonl", "replay run.jsonl"},
       Replay}};
}

}  // namespace fairway::command
