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

// Drives each vehicle on a thread of its own. The first is written to `record`, if that is open.
absl::StatusOr<std::vector<sim::Run>> DriveAll(
    const Arguments& arguments, const client::Client& client, const sim::Scenario& scenario,
    const sim::World& world, const std::vector<std::string>& ids, std::ofstream& record) {
  ASSIGN_OR_RETURN(const auto stagger, arguments.Number("stagger"));
  const std::atomic<bool>& stop = CatchInterrupt();
  std::optional<Progress> progress;
  if (!arguments.Has("quiet")) progress.emplace(ids.size());

  std::vector<absl::StatusOr<sim::Run>> results(ids.size());
  const auto drive = [&](size_t i) {
    const absl::Time start = absl::Now() + absl::Seconds(i * stagger.value_or(0));
    while (absl::Now() < start && !stop) absl::SleepFor(absl::Milliseconds(20));
    sim::RunOptions options{.vehicle_id = ids[i],
                            .seed_offset = i,
                            .real_time = arguments.Has("real-time"),
                            .loop = arguments.Has("loop"),
                            .keeps_perception = i == 0 && arguments.Has("svg"),
                            .stop = &stop};
    options.on_update = [&](const sim::VehicleState& state, const v1::DriveRequest& request,
                            const v1::DriveResponse* response) {
      if (progress) progress->Update(i, state, response);
      if (i == 0 && record.is_open()) record << sim::UpdateLine(request, response);
    };
    results[i] = sim::Drive(client, scenario, world, options);
  };
  std::vector<std::jthread> threads;
  threads.reserve(ids.size());
  for (size_t i = 0; i < ids.size(); ++i) threads.emplace_back(drive, i);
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

absl::Status Sim(const Arguments& arguments) {
  if (arguments.Has("json") && arguments.Text("svg") == "-")
    return UsageError("only one output can go to standard output");
  if (arguments.Text("record") == "-") return arguments.Wrong("record", "a file");
  if (arguments.Has("loop") && (arguments.Has("svg") || arguments.Has("record"))) {
    return UsageError("--loop keeps no history, so it goes with neither --svg nor --record");
  }
  ASSIGN_OR_RETURN(const auto count, arguments.Whole("vehicles", 1, kMaxVehicles));
  ASSIGN_OR_RETURN(sim::Scenario scenario, ReadScenario(arguments));
  ASSIGN_OR_RETURN(const client::Client client, Connect(arguments));
  sim::Enrolment enrolment(client);
  RETURN_IF_ERROR(enrolment.Enrol(scenario.request, arguments.Text("id", sim::FreshName("sim")),
                                  count.value_or(1)));
  if (arguments.Has("keep")) enrolment.Keep();
  if (scenario.request.has_map_id()) {
    ASSIGN_OR_RETURN(v1::GetMapResponse stored, client.GetMap(scenario.request.map_id()));
    *scenario.request.mutable_map() = std::move(*stored.mutable_map());
  }

  std::ofstream record;
  if (arguments.Has("record")) {
    record.open(arguments.Text("record"));
    if (!(record << sim::SetupLine(scenario.request))) return CannotRecord(arguments);
  }
  const sim::World world(scenario);
  ASSIGN_OR_RETURN(const auto runs,
                   DriveAll(arguments, client, scenario, world, enrolment.vehicle_ids(), record));

  if (arguments.Has("json")) {
    for (const sim::Run& run : runs)
      RETURN_IF_ERROR(Print(formats::ToJson(run.summary, {.one_line = true, .zeros = true})));
  } else if (arguments.Text("svg") != "-") {
    RETURN_IF_ERROR(Print(RunReport(runs)));
  }
  if (arguments.Has("svg")) {
    RETURN_IF_ERROR(AboutFile(formats::WriteFile(
        arguments.Text("svg"), drawing::RunPicture(scenario, world, runs, Headline(runs[0])))));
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
      {{"svg", "FILE", "draw the run"},
       {"json", "", "print each vehicle's summary as a line of JSON"},
       {"record", "FILE", "save the first vehicle's stream, for fairway replay"},
       {"quiet", "", "show no progress"},
       {"real-time", "", "default: as fast as the server answers"},
       {"vehicles", "N", "each in a copy of the world, with its own noise"},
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
       "Drive a simulated vehicle through a scenario, or the built-in one.",
       {running, ScenarioFlags(), SiteFlags(), StartFlags(), MissionFlags(), ProfileFlags(),
        FileFlags(), ServerFlags()},
       {"sim --svg run.svg", "sim examples/scenarios/parallel_parking.yaml --real-time",
        "sim depot.yaml --radius 0.3 --safety-margin 0.05 --from 2,2 --to 25,12",
        "sim depot.yaml --radius 0.3 --from 2,2 --to 25,12 --lidar --hide-obstacles --flaws mild",
        "sim --vehicles 50 --json"},
       Sim},
      {"replay",
       "FILE",
       "Send a recorded stream again, and report where the answers differ.",
       {comparing, ServerFlags()},
       {"sim --record run.jsonl", "replay run.jsonl"},
       Replay}};
}

}  // namespace fairway::command
