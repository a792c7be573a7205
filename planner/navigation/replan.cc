#include "fairway/planner/navigation/replan.h"

#include "fairway/planner/methods/give_way.h"
#include "fairway/planner/methods/refusal.h"
#include "fairway/planner/methods/solve.h"
#include "fairway/planner/motion/moving_obstacles.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/navigation/splice.h"
#include "fairway/planner/route/arc.h"

namespace fairway {
namespace {

// The shares of the limits that are left for correcting errors.
constexpr double kSpeedReserve = 0.12;
constexpr double kSteeringReserve = 0.07;
// The share of the mission's tolerances that an end other than the goal may use up.
constexpr double kToleranceShare = 0.7;
// Rolling on by this share of the vehicle's scale is within what a controller corrects.
constexpr double kNegligibleRoll = 0.1;

// The end of the one arc that comes nearest to the goal, if that is within the tolerances.
std::optional<Arc> ArcToNearGoal(const Query& query) {
  const Mission& mission = query.mission;
  const Pose start{query.start.position, *query.start.heading};
  const Vec2 goal = Unrotated(mission.goal.position - start.position, Direction(start.heading));
  if ((goal.x < 0 && !query.profile.can_reverse) || goal.x * query.start_speed < 0)
    return std::nullopt;
  std::optional<Arc> best;
  double least = kToleranceShare;
  for (int i = -8; i <= 8; ++i) {
    const double curvature = 0.8 * *query.profile.max_curvature * i / 8;
    const double length =
        i == 0 ? goal.x : std::atan2(goal.x * curvature, 1 - goal.y * curvature) / curvature;
    const Arc arc{start, curvature, length};
    const Pose end = arc.End();
    double miss = Distance(end.position, mission.goal.position) / mission.goal_tolerance;
    if (mission.goal.heading) {
      miss = std::max(miss, std::abs(WrapAngle(end.heading - *mission.goal.heading)) /
                                mission.heading_tolerance);
    }
    if (miss < least && length * goal.x > 0) {
      least = miss;
      best = arc;
    }
  }
  return best;
}

// For a vehicle that steers.
Query WithSteeringReserve(Query query) {
  VehicleProfile& profile = query.profile;
  const double given = std::max(std::abs(query.start.curvature.value_or(0)),
                                std::abs(query.mission.goal.curvature.value_or(0)));
  profile.max_curvature = std::max(*profile.max_curvature * (1 - kSteeringReserve), given);
  if (profile.max_curvature_rate) *profile.max_curvature_rate *= 1 - 2 * kSteeringReserve;
  return query;
}

PlanResult SpliceWithReserve(const ReplanRequest& request, const SolveOptions& options,
                             const Deadline& deadline) {
  if (!request.query.profile.turns_on_spot()) {
    ReplanRequest gentle = request;
    gentle.query = WithSteeringReserve(request.query);
    if (PlanResult result = Splice(gentle, options, deadline); result.trajectory) return result;
  }
  return Splice(request, options, deadline);
}

PlanResult SolveWithReserve(const World& world, const Query& query, const SolveOptions& options,
                            const Deadline& deadline) {
  if (query.profile.turns_on_spot()) return Solve(world, query, options, deadline);
  SolveOptions hurried = options;
  hurried.is_hurried = true;
  PlanResult result = Solve(world, WithSteeringReserve(query), hurried, deadline);
  if (result.outcome != Outcome::kNotFound) return result;
  // Steering that has no rate limit, or is worked while standing, need not start where it is.
  Query bold = query;
  if (!query.profile.max_curvature_rate || query.start_speed == 0) bold.start.curvature.reset();
  return Solve(world, bold, options, deadline);
}

PlanResult SolveToGoal(const World& world, const Query& query, const SolveOptions& options,
                       const Deadline& deadline) {
  const bool is_last_stretch = query.mission.via.empty() && query.mission.corridor.empty();
  if (is_last_stretch && query.profile.turns_on_spot() && query.start_speed == 0 &&
      Distance(query.start.position, query.mission.goal.position) <=
          kToleranceShare * query.mission.goal_tolerance) {
    Query in_place = query;
    in_place.mission.goal.position = query.start.position;
    PlanResult turn = Solve(world, in_place, options, deadline);
    if (turn.trajectory && turn.trajectory->segments.empty()) return turn;
  }
  const auto arc =
      is_last_stretch && !query.profile.turns_on_spot() ? ArcToNearGoal(query) : std::nullopt;
  if (!arc) return SolveWithReserve(world, query, options, deadline);
  PlanResult exact = SolveWithReserve(world, query, options, deadline);
  const double loop = std::abs(arc->length) + 1 / *query.profile.max_curvature;
  const auto changes_gear = [](const Trajectory& t) {
    return std::ranges::any_of(
        t.segments, [&](const PathSegment& s) { return s.reverse != t.segments[0].reverse; });
  };
  if (exact.trajectory && exact.trajectory->length < loop && !changes_gear(*exact.trajectory))
    return exact;
  Query near = query;
  near.mission.goal = {arc->End().position, arc->End().heading};
  if (!query.profile.max_curvature_rate) near.start.curvature.reset();
  PlanResult direct = Solve(world, near, options, deadline);
  return direct.trajectory && direct.trajectory->length < loop ? direct : exact;
}

// A path has no corners, so a via point in a dead end must be the end of one plan and the start of
// the next.
PlanResult SolveInStages(const World& world, const Query& query, const SolveOptions& options,
                         const Deadline& deadline) {
  SolveOptions hurried = options;
  hurried.is_hurried = true;
  PlanResult whole = Solve(world, query, hurried, deadline);
  if (whole.outcome != Outcome::kNotFound) return whole;
  Query stage = query;
  stage.mission.goal = {query.mission.via.front()};
  stage.mission.via.clear();
  return Solve(world, stage, options, deadline);
}

// Seconds to the end of `trajectory`, with what giving way will add.
double TimeToGo(const Trajectory& trajectory, double distance, const ReplanRequest& request,
                const Deadline& deadline, double* added = nullptr) {
  const VehicleProfile& profile = request.query.profile;
  const Rollout rollout(trajectory.points, profile, distance, std::abs(request.query.start_speed));
  const double cost = MovingObstacles(request.world.moving(), profile)
                          .Simulate(rollout, LiveHorizon(profile), deadline)
                          .Cost();
  if (added != nullptr) *added = cost;
  return trajectory.duration - rollout.planned_time() + cost;
}

}  // namespace

void StartFrom(const VehicleState& state, double period, Query& query) {
  const VehicleProfile& profile = query.profile;
  double speed =
      std::clamp(state.speed, profile.can_reverse ? -profile.max_speed : 0, profile.max_speed);
  // A vehicle that can turn on the spot, and stops at once and in place, is freer from rest.
  const double negligible =
      std::min(profile.max_deceleration * period,
               StoppingSpeed(kNegligibleRoll * profile.Scale(), profile.max_deceleration, 0));
  if (IsAtRest(profile, speed) || (profile.turns_on_spot() && std::abs(speed) <= negligible))
    speed = 0;
  query.start = {state.pose.position, state.pose.heading};
  query.start_speed = speed;
  if (!ControlsCurvature(query.mission.method)) return;
  if (profile.max_curvature_rate ? speed != 0 || !profile.turns_on_spot()
                                 : speed != 0 && !profile.turns_on_spot()) {
    const double most = 0.98 * SharpestCurvature(profile, speed);
    query.start.curvature = std::clamp(state.curvature, -most, most);
  }
}

PlanResult Replan(const ReplanRequest& request, const Deadline& deadline) {
  const Query& query = request.query;
  const SolveOptions options{.start_station = request.station,
                             .speed_reserve = kSpeedReserve,
                             .is_hurried = query.start_speed != 0 || request.is_optional,
                             .is_live = true,
                             .via_passed = request.via_passed};
  if (request.is_optional) {
    double added = 0;
    const double staying =
        TimeToGo(request.current->trajectory, request.distance, request, deadline, &added);
    if (added <= kWorthwhileSaving) return {};
    PlanResult result = SolveWithReserve(request.world, query, options, deadline);
    const bool is_better =
        result.trajectory &&
        TimeToGo(*result.trajectory, 0, request, deadline) + kWorthwhileSaving < staying;
    return is_better ? result : PlanResult{};
  }
  if (request.current != nullptr && request.station && query.mission.method == Method::kDefault) {
    PlanResult spliced = SpliceWithReserve(request, options, deadline);
    if (spliced.trajectory) return spliced;
  }
  if (query.profile.turns_on_spot() && query.start_speed == 0 && !query.mission.via.empty() &&
      query.mission.corridor.empty() && query.mission.method == Method::kDefault) {
    return SolveInStages(request.world, query, options, deadline);
  }
  return SolveToGoal(request.world, query, options, deadline);
}

}  // namespace fairway
