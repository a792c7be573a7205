#include "fairway/planner/navigation/replan.h"

#include <new>

#include "fairway/planner/methods/give_way.h"
#include "fairway/planner/methods/obstruction.h"
#include "fairway/planner/methods/refusal.h"
#include "fairway/planner/methods/solve.h"
#include "fairway/planner/motion/moving_obstacles.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/navigation/splice.h"
#include "fairway/planner/route/arc.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// The shares of the limits that are left for correcting errors.
constexpr double kSpeedReserve = 0.12;
constexpr double kSteeringReserve = 0.07;
// The share of the mission's tolerances that an end other than the goal may use up.
constexpr double kToleranceShare = 0.7;
// The same for a vehicle that cannot stop sooner, and for a goal on which something stands.
constexpr double kOvershootShare = 0.95;
constexpr double kFreeGoalShare = 0.85;
// Each eighth of the steering must bring an end nearer by this share of the tolerances.
constexpr double kSwerveMiss = 0.005;
// Rolling on by this share of the vehicle's scale is within what a controller corrects.
constexpr double kNegligibleRoll = 0.1;

// The one arc whose end comes nearest to the goal, if that is within the tolerances. It is long
// enough to stop on.
std::optional<Arc> ArcToNearGoal(const Query& query) {
  const Mission& mission = query.mission;
  const VehicleProfile& profile = query.profile;
  const double speed = query.start_speed;
  const Pose start{query.start.position, *query.start.heading};
  const Vec2 goal = Unrotated(mission.goal.position - start.position, Direction(start.heading));
  const double gear = std::copysign(1.0, speed != 0 ? speed : goal.x);
  const double stopping = 1.01 * Square(speed) / (2 * profile.max_deceleration);
  if ((gear < 0 && !profile.can_reverse) ||
      (profile.turns_on_spot() && Norm(goal) > 2 * stopping + mission.goal_tolerance)) {
    return std::nullopt;
  }
  std::optional<Arc> best;
  double least = gear * goal.x < stopping ? kOvershootShare : kToleranceShare;
  for (const int i : {0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7, 8, -8}) {
    const double curvature = 0.8 * SharpestCurvature(profile, speed) * i / 8;
    const double abreast =
        i == 0 ? goal.x : std::atan2(goal.x * curvature, 1 - goal.y * curvature) / curvature;
    const Arc arc{start, curvature, gear * std::max(gear * abreast, stopping)};
    const Pose end = arc.End();
    double miss = Distance(end.position, mission.goal.position) / mission.goal_tolerance;
    if (mission.goal.heading && !profile.turns_on_spot()) {
      miss = std::max(miss, std::abs(WrapAngle(end.heading - *mission.goal.heading)) /
                                mission.heading_tolerance);
    }
    // An overshoot is not worth a swerve that gains little.
    if (miss + kSwerveMiss * std::abs(i) < least && arc.length != 0) {
      least = miss + kSwerveMiss * std::abs(i);
      best = arc;
    }
  }
  return best;
}

// Moves a goal at which the vehicle does not fit to a place within its tolerance where it does.
void FreeGoal(const World& world, Query& query) {
  const VehicleProfile& profile = query.profile;
  Endpoint& goal = query.mission.goal;
  const Body body(goal.heading ? profile.footprint : Footprint{profile.footprint.InnerRadius()});
  const Pose pose{goal.position, goal.heading.value_or(0)};
  const double needed = std::max(profile.safety_margin - kMarginTolerance / 2, kMarginTolerance);
  if (body.StandingAt(world, pose, needed).obstacle == nullptr) return;
  for (const double spare : {profile.PreferredClearance(), 0.02 * profile.Scale()}) {
    const auto place = FreePlaceNear(world, body, pose, profile.safety_margin + spare,
                                     kFreeGoalShare * query.mission.goal_tolerance,
                                     query.start.position - goal.position);
    if (!place) continue;
    goal.position = *place;
    return;
  }
}

// A vehicle that is on its approach, or nearly, corrects its errors on the first part of what is
// left rather than go round again.
void ShortenApproach(Query& query) {
  constexpr double kUsualHeadingError = 0.15;  // radians
  Mission& mission = query.mission;
  if (mission.approach_distance == 0 || !mission.via.empty()) return;
  const VehicleProfile& profile = query.profile;
  const Vec2 offset =
      Unrotated(mission.goal.position - query.start.position, Direction(*mission.goal.heading));
  const double askew = std::abs(WrapAngle(*query.start.heading - *mission.goal.heading));
  const double along = profile.can_reverse ? std::abs(offset.x) : offset.x;
  if (along < -mission.goal_tolerance ||
      std::abs(offset.y) > std::max(mission.goal_tolerance, profile.safety_margin) ||
      askew > std::max(mission.heading_tolerance, kUsualHeadingError)) {
    return;
  }
  const double radius =
      std::max(1 / SharpestCurvature(profile, query.start_speed), profile.footprint.OuterRadius());
  const double correcting =
      3 * (std::sqrt(radius * std::abs(offset.y)) + radius * askew) + profile.Scale() / 4 +
      std::abs(query.start.curvature.value_or(0)) / profile.max_curvature_rate.value_or(kInfinity);
  mission.approach_distance = std::clamp(along - correcting, 0.0, mission.approach_distance);
}

bool StopsOnTheWay(const Path& path) {
  const auto stops = [](const PathSegment& before, const PathSegment& after) {
    return before.reverse != after.reverse || TurnBetween(before, after) != 0;
  };
  return std::ranges::adjacent_find(path, stops) != path.end();
}

// Whether a path must begin with the curvature that the vehicle has.
bool IsBoundToCurvature(const Query& query) {
  return query.start_speed != 0 &&
         (query.profile.max_curvature_rate || query.profile.max_yaw_acceleration);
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
  if (!IsBoundToCurvature(query)) bold.start.curvature.reset();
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
      is_last_stretch && query.mission.approach_distance == 0 ? ArcToNearGoal(query) : std::nullopt;
  PlanResult exact = SolveWithReserve(world, query, options, deadline);
  if (!arc) return exact;
  const double loop = std::abs(arc->length) + 1 / query.profile.CurvatureLimit();
  if (exact.trajectory && exact.trajectory->length < loop &&
      !StopsOnTheWay(exact.trajectory->segments))
    return exact;
  Query near = query;
  near.mission.goal = {arc->End().position, query.profile.turns_on_spot()
                                                ? query.mission.goal.heading
                                                : arc->End().heading};
  if (!query.profile.max_curvature_rate && !IsBoundToCurvature(query)) near.start.curvature.reset();
  PlanResult direct = Solve(world, near, options, deadline);
  return direct.trajectory && direct.trajectory->length < loop ? direct : exact;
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

PlanResult ReplanFor(ReplanRequest request, const Deadline& deadline) {
  FreeGoal(request.world, request.query);
  ShortenApproach(request.query);
  const Query& query = request.query;
  const SolveOptions options{
      .start_station = request.station,
      .speed_reserve = kSpeedReserve,
      .is_hurried = query.start_speed != 0 || request.is_optional || request.is_hurried,
      .is_live = true,
      .via_passed = request.via_passed,
      .given = request.given};
  if (request.given != nullptr) return Solve(request.world, query, options, deadline);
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
  return SolveToGoal(request.world, query, options, deadline);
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
  if (IsBoundToCurvature(query) ||
      (!profile.turns_on_spot() && (speed != 0 || profile.max_curvature_rate))) {
    const double most = 0.98 * SharpestCurvature(profile, speed);
    query.start.curvature = std::clamp(state.curvature, -most, most);
  }
}

PlanResult Replan(const ReplanRequest& request, const Deadline& deadline) {
  try {
    return ReplanFor(request, deadline);
  } catch (const std::bad_alloc&) {
    return {Outcome::kNotFound, kOutOfMemory};
  }
}

}  // namespace fairway
