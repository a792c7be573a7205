#include "fairway/planner/methods/default/ends.h"

#include "fairway/planner/methods/obstruction.h"
#include "fairway/planner/safety/clearance.h"
#include "fairway/planner/safety/departure.h"

namespace fairway {
namespace {

// The way out of an overlap is sought in steps of this share of the vehicle's size, and this many.
constexpr double kDepartureStep = 1.0 / 8;
constexpr int kMostDepartureSteps = 32;

// Lengthens the passage's lead by the arcs on which the steering goes from `curvature` to straight,
// and has room to wind on again: away from a start (`sense` 1) or into a goal (-1). Leaves it as it
// is if they are blocked.
void Unwind(const SearchSetup& setup, const FreeSpace& space, int caution,
            std::optional<double> curvature, int sense, Passage& passage) {
  SearchEnd& end = passage.end;
  if (!setup.Unwinds(caution) || !curvature || !end.heading) return;
  const VehicleProfile& profile = setup.task().query.profile;
  const PoseProblem problem = setup.ProblemFor(caution);
  const double unwinding = setup.WindingLength(*curvature);
  const double winding =
      problem.cost.easing > 0 ? 0 : setup.WindingLength(problem.levels[0].limits.max_curvature);
  for (const int gear : {1, -1}) {
    if (gear * end.gear < 0 || (gear < 0 && !profile.can_reverse)) continue;
    Route arcs;
    Pose pose{end.position, *end.heading};
    for (const auto& [share, length] :
         {std::pair(0.75, unwinding / 2), {0.25, unwinding / 2}, {0.0, winding / 2}}) {
      if (length > 0)
        pose = arcs.emplace_back(Arc{pose, share * *curvature, sense * gear * length}).End();
    }
    if (!space.Allows(arcs, profile.safety_margin)) continue;
    for (const Arc& arc : arcs) {
      passage.lead.insert(sense > 0 ? passage.lead.end() : passage.lead.begin(),
                          sense > 0 ? arc : arc.Undone());
    }
    end = {pose.position, pose.heading, gear};
    return;
  }
}

// The shortest line from `from` in `gear` that is proved to lead out of the overlap and the margin.
std::optional<Arc> WayOut(const SearchSetup& setup, const FreeSpace& space, const Pose& from,
                          int gear) {
  const Task& task = setup.task();
  const double margin = task.query.profile.safety_margin;
  for (int steps = 1; steps <= kMostDepartureSteps; ++steps) {
    const Arc line{from, 0, gear * steps * kDepartureStep * setup.size()};
    if (!space.Fits(line.End(), margin + setup.spare())) continue;
    if (!ProveDeparture({from.position, line.End().position}, Direction(from.heading), setup.body(),
                        task.world, margin)) {
      break;
    }
    return line;
  }
  return std::nullopt;
}

std::vector<Passage> WaysOut(const SearchSetup& setup, const FreeSpace& space,
                             const SearchEnd& start) {
  const Task& task = setup.task();
  const Pose pose{start.position, start.heading.value_or(0)};
  std::vector<double> turns = {0};
  if (start.may_spin && setup.body().is_disc()) {
    for (int i = 1; i < 8; ++i) turns.push_back(WrapAngle(i * kPi / 4));
  }
  std::vector<Passage> ways;
  for (const double turn : turns) {
    for (const int gear : {1, -1}) {
      if (gear * start.gear < 0 || (gear < 0 && !task.query.profile.can_reverse)) continue;
      const auto line = WayOut(setup, space, {pose.position, pose.heading + turn}, gear);
      if (!line) continue;
      ways.push_back(
          {{line->End().position, line->start.heading, gear, task.may_stop_to_turn()}, {*line}});
      if (turn != 0)
        ways.back().lead.insert(ways.back().lead.begin(), {.start = pose, .spin = turn});
    }
  }
  return ways;
}

}  // namespace

std::vector<Passage> Departures(const SearchSetup& setup, const FreeSpace& space, int caution) {
  const Query& query = setup.task().query;
  const double speed = query.start_speed;
  Passage passage{{query.start.position, query.start.heading, (speed > 0) - (speed < 0),
                   query.profile.turns_on_spot() && speed == 0}};
  if (StartsOverlapped(setup.task(), setup.body())) return WaysOut(setup, space, passage.end);
  Unwind(setup, space, caution, query.start.curvature, 1, passage);
  return {passage};
}

std::vector<Passage> Arrivals(const SearchSetup& setup, const FreeSpace& space, int caution) {
  const Task& task = setup.task();
  const VehicleProfile& profile = task.query.profile;
  const Endpoint& goal = task.query.mission.goal;
  const double approach = task.query.mission.approach_distance;
  if (approach == 0) {
    Passage passage{{goal.position, goal.heading, 0, profile.turns_on_spot()}};
    Unwind(setup, space, caution, goal.curvature, -1, passage);
    return {passage};
  }
  std::vector<Passage> arrivals;
  for (const int gear : {1, -1}) {
    const Arc line = Arc{{goal.position, *goal.heading}, 0, -gear * approach}.Undone();
    if ((gear < 0 && !profile.can_reverse) ||
        !space.Allows({&line, 1}, profile.safety_margin - kMarginTolerance / 2, -1) ||
        setup.zones().WrongWay({&line, 1})) {
      continue;
    }
    arrivals.push_back(
        {{line.start.position, goal.heading, gear, task.may_stop_to_turn()}, {line}});
    Unwind(setup, space, caution, 0.0, -1, arrivals.back());
  }
  return arrivals;
}

}  // namespace fairway
