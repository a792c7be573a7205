#include "fairway/planner/methods/solve.h"

#include "absl/strings/str_cat.h"
#include "fairway/planner/methods/composite/composite_bezier.h"
#include "fairway/planner/methods/corridor/corridor_methods.h"
#include "fairway/planner/methods/default/default_planner.h"
#include "fairway/planner/methods/give_way.h"
#include "fairway/planner/methods/obstruction.h"
#include "fairway/planner/methods/refusal.h"
#include "fairway/planner/methods/roadmap/g3_roadmap.h"
#include "fairway/planner/methods/voronoi/voronoi_bezier.h"
#include "fairway/planner/route/disc_router.h"

namespace fairway {
namespace {

MethodFunction FunctionOf(Method method) {
  switch (method) {
    case Method::kVoronoiBezier:
      return PlanByVoronoiBezier;
    case Method::kCompositeBezier:
      return PlanByCompositeBezier;
    case Method::kG3Roadmap:
      return PlanByG3Roadmap;
    case Method::kCorridorSegments:
      return PlanByCorridorSegments;
    case Method::kCorridorCorners:
      return PlanByCorridorCorners;
    case Method::kDefault:
      break;
  }
  return PlanByDefault;
}

}  // namespace

PlanResult SolveWith(absl::FunctionRef<std::optional<Failure>(const Task&, Gate&)> method,
                     const World& world, const Query& query, const SolveOptions& options,
                     const Deadline& deadline) {
  const auto failed = [](Failure failure) {
    return PlanResult{failure.outcome, std::move(failure.message)};
  };
  Task task{world, query, options, deadline};
  std::optional<Course> course;
  if (!query.mission.corridor.empty()) {
    if (auto failure = PlaceOnCourse(course.emplace(query.mission.corridor), task))
      return failed(*failure);
  }
  if (auto failure = FindBlockedPlace(task)) return failed(*failure);

  Gate gate(task);
  std::optional<Failure> failure;
  const bool may_stay = !course || task.course->to_station - task.course->from_station <= 1e-6;
  const bool stays =
      may_stay && Distance(query.start.position, query.mission.goal.position) <= 1e-6;
  try {
    if (!stays || !gate.Offer({})) failure = method(task, gate);
  } catch (const WorkStopped& stop) {
    failure = {.message =
                   absl::StrCat("the detections ", stop.what(), " to plan among; the limit is ",
                                kMostDetectedCrossings, " crossings")};
  }
  if (!failure && gate.has_trajectory()) return {Outcome::kFound, {}, gate.TakeTrajectory()};
  if (!failure) failure = Failure{.message = "no path was found"};
  if (failure->outcome == Outcome::kNotFound && deadline.Expired()) {
    failure->message = kOutOfTime;
  } else if (failure->outcome == Outcome::kNotFound && !gate.objection().empty() && !stays) {
    absl::StrAppend(&failure->message, "; the last candidate was refused because ",
                    gate.objection());
  }
  return failed(*failure);
}

PlanResult Solve(const World& world, const Query& query, const SolveOptions& options,
                 const Deadline& deadline) {
  // A navigator's profile or map may have changed since its mission was checked.
  std::string refusal = RefusalOf(query);
  if (refusal.empty()) refusal = RefusalOf(query.mission.method, world.map().zones());
  if (!refusal.empty()) return {Outcome::kNotFound, std::move(refusal)};
  const auto plan_in = [&](const World& seen) {
    return SolveWith(FunctionOf(query.mission.method), seen, query, options, deadline);
  };
  PlanResult result = plan_in(world);
  if (!result.trajectory || world.moving().empty()) return result;
  return GiveWay(*std::move(result.trajectory), world, query, options, deadline, plan_in);
}

}  // namespace fairway
