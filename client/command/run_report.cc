#include "fairway/client/command/run_report.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fairway/client/formats/messages.h"

namespace fairway::command {
namespace {

using absl::StrFormat;
using formats::Counted;
using formats::RunSummary;

std::string EndingName(const RunSummary& summary) {
  return formats::EnumWords(*formats::Ending_descriptor(), summary.ending());
}

std::string Verdict(const RunSummary& summary) {
  std::string verdict = StrFormat("%s after %.2f s and %.2f m", EndingName(summary), summary.time(),
                                  summary.distance());
  verdict[0] = absl::ascii_toupper(verdict[0]);
  return verdict;
}

std::string Clearance(const RunSummary& summary) {
  return summary.has_min_clearance() ? StrFormat("%.3f m", summary.min_clearance()) : "over 10 m";
}

std::string GoalError(const RunSummary& summary) {
  return StrFormat("%.3f m", summary.position_error()) +
         (summary.has_heading_error()
              ? StrFormat(", %.2f deg", summary.heading_error() / plane::kDegree)
              : "");
}

std::string Details(const sim::Run& run) {
  const RunSummary& summary = run.summary;
  std::vector<std::vector<std::string>> rows = {
      {"  from the goal", GoalError(summary)},
      {"  least clearance", Clearance(summary)},
      {"  cross-track error", StrFormat("at most %.3f m", summary.max_cross_track_error())},
      {"  top speed", StrFormat("%.2f m/s", summary.top_speed())},
      {"  plans", absl::StrCat(summary.plans())}};
  if (summary.reversals() > 0)
    rows.push_back({"  changes of direction", absl::StrCat(summary.reversals())});
  if (!run.seen.empty())
    rows.push_back(
        {"  obstacles seen", absl::StrCat(summary.obstacles_seen(), " of ", run.seen.size())});
  if (summary.bumps() > 0)
    rows.push_back({"  bumped into by", Counted(summary.bumps(), "moving obstacle")});
  if (summary.round_trip_median() > 0) {
    rows.push_back({"  round trips",
                    StrFormat("%d, median %.2f ms, 99th percentile %.2f ms",
                              summary.updates() - summary.unanswered(),
                              1e3 * summary.round_trip_median(), 1e3 * summary.round_trip_p99())});
  }
  if (summary.unanswered() + summary.reconnections() > 0) {
    rows.push_back(
        {"  unanswered", absl::StrCat(Counted(summary.unanswered(), "update"), ", with ",
                                      Counted(summary.reconnections(), "reconnection"))});
  }
  return absl::StrCat(Verdict(summary), summary.message().empty() ? "." : ": ",
                      formats::Printable(summary.message()), "\n", Columns(rows));
}

size_t CountEndings(const std::vector<sim::Run>& runs, formats::Ending ending) {
  return std::ranges::count(runs, ending, [](const sim::Run& run) { return run.summary.ending(); });
}

}  // namespace

std::string Headline(const sim::Run& run) {
  const RunSummary& summary = run.summary;
  return absl::StrCat(Verdict(summary), " · ", Counted(summary.plans(), "plan"),
                      " · least clearance ", Clearance(summary), " · ", GoalError(summary),
                      " from the goal");
}

std::string RunReport(const std::vector<sim::Run>& runs) {
  if (runs.size() == 1) return Details(runs[0]);
  std::vector<std::vector<std::string>> rows = {
      {"VEHICLE", "ENDING", "TIME", "DISTANCE", "FROM GOAL", "CLEARANCE", "PLANS", "P99 TRIP"}};
  for (const sim::Run& run : runs) {
    const RunSummary& summary = run.summary;
    rows.push_back({summary.vehicle_id(), EndingName(summary), StrFormat("%.2f s", summary.time()),
                    StrFormat("%.2f m", summary.distance()), GoalError(summary), Clearance(summary),
                    absl::StrCat(summary.plans()),
                    StrFormat("%.2f ms", 1e3 * summary.round_trip_p99()), summary.message()});
  }
  return Columns(rows) + StrFormat("%d of %d arrived, and %d collided.\n",
                                   CountEndings(runs, formats::ENDING_ARRIVED), runs.size(),
                                   CountEndings(runs, formats::ENDING_COLLIDED));
}

std::string FleetHeadline(const std::vector<sim::Run>& runs) {
  size_t missions = 0;
  RunSummary least;
  double time = 0;
  for (const sim::Run& run : runs) {
    const RunSummary& summary = run.summary;
    missions += summary.missions();
    time = std::max(time, run.track.back().time);
    if (summary.has_min_clearance() &&
        (!least.has_min_clearance() || summary.min_clearance() < least.min_clearance()))
      least = summary;
  }
  const size_t collided = CountEndings(runs, formats::ENDING_COLLIDED);
  return StrFormat(
      "%d of %d arrived · %s in %.1f s · %s", CountEndings(runs, formats::ENDING_ARRIVED),
      runs.size(), Counted(missions, "mission"), time,
      collided > 0 ? absl::StrCat(collided, " collided") : "least clearance " + Clearance(least));
}

std::string FleetReport(const std::vector<sim::Member>& fleet, const std::vector<sim::Run>& runs) {
  std::vector<std::vector<std::string>> rows = {
      {"VEHICLE", "ENDING", "MISSIONS", "TIME", "WAITED", "DISTANCE", "CLEARANCE", "PLANS"}};
  for (size_t i = 0; i < runs.size(); ++i) {
    const RunSummary& summary = runs[i].summary;
    rows.push_back({fleet[i].id, EndingName(summary), absl::StrCat(summary.missions()),
                    StrFormat("%.2f s", summary.time()), StrFormat("%.2f s", summary.waited()),
                    StrFormat("%.2f m", summary.distance()), Clearance(summary),
                    absl::StrCat(summary.plans()), summary.message()});
  }
  return Columns(rows) + FleetHeadline(runs) + "\n";
}

Exit ExitFor(const std::vector<sim::Run>& runs) {
  if (CountEndings(runs, formats::ENDING_COLLIDED) > 0) return Exit::kCollision;
  if (CountEndings(runs, formats::ENDING_BROKE_A_RULE) > 0) return Exit::kBrokeARule;
  const size_t interrupted = CountEndings(runs, formats::ENDING_INTERRUPTED);
  if (CountEndings(runs, formats::ENDING_ARRIVED) + interrupted < runs.size())
    return Exit::kNotArrived;
  return interrupted > 0 ? Exit::kInterrupted : Exit::kOk;
}

}  // namespace fairway::command
