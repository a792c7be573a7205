#include "fairway/planner/methods/give_way.h"

#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/motion/moving_obstacles.h"

namespace fairway {
namespace {

constexpr int kMostDetours = 3;

// The ground that an obstacle covers around the time of an encounter, as a convex polygon that
// leaves the vehicle's own start and goal free.
std::optional<Obstacle> Shadow(const Encounter& encounter, const Query& query) {
  constexpr int kSides = 12;
  const Obstacle& obstacle = *encounter.obstacle;
  std::vector<Feature> features;
  AppendFeatures(obstacle.shape, nullptr, features);
  const Body body(query.profile.footprint);
  for (const double share : {1.0, 0.5, 0.2}) {
    const double growth =
        1.1 * std::max(share, 0.5) * MovingObstacles::Uncertainty(obstacle, encounter.time + 1);
    std::vector<Vec2> points;
    for (const double time : {std::max(encounter.time - share, 0.0), encounter.time + 3 * share}) {
      for (const Feature& feature : features) {
        for (int i = 0; i < kSides; ++i) {
          const Vec2 offset = time * obstacle.velocity + (feature.radius + growth) /
                                                             std::cos(kPi / kSides) *
                                                             Direction(2 * kPi * i / kSides);
          points.insert(points.end(), {feature.core.a + offset, feature.core.b + offset});
        }
      }
    }
    Obstacle shadow{obstacle.id, Polygon{ConvexHull(std::move(points))}};
    const World alone = World::Of({shadow});
    const auto is_clear = [&](const Endpoint& end) {
      return body.StandingAt(alone, {end.position, end.heading.value_or(0)},
                             query.profile.safety_margin)
                 .obstacle == nullptr;
    };
    if (is_clear(query.start) && is_clear(query.mission.goal)) return shadow;
  }
  return std::nullopt;
}

// Puts the speeds of a simulated run on the trajectory's path.
void Retime(std::vector<TrajectoryPoint> points, Trajectory& trajectory) {
  std::optional<MeasuredPath> path;
  if (!trajectory.segments.empty()) path.emplace(trajectory.segments);
  for (TrajectoryPoint& point : points) {
    const Pose pose = path ? path->PoseAt(point.distance) : Pose{trajectory.points[0].position};
    point.position = pose.position;
    point.curvature = path ? path->CurvatureAt(point.distance) : 0;
    // Where the plan stands, the run says when the vehicle turns on the spot and when it waits.
    const auto planned =
        std::ranges::equal_range(trajectory.points, point.distance, {}, &TrajectoryPoint::distance);
    if (planned.empty()) point.heading = pose.heading;
  }
  points.back().position = trajectory.points.back().position;
  trajectory.duration = points.back().time;
  trajectory.points = std::move(points);
}

}  // namespace

double LiveHorizon(const VehicleProfile& profile) {
  constexpr double kUsualHorizon = 8;  // s; predictions are worth little beyond
  // A ponderous vehicle must look further, or it would brake until it has no room to go round.
  const double stopping = profile.max_speed / profile.max_deceleration;
  const double swerving = 1 / (profile.CurvatureLimit() * profile.max_speed);
  return std::clamp(stopping + 2 * swerving, kUsualHorizon, MovingObstacles::kLongestHorizon);
}

PlanResult GiveWay(Trajectory trajectory, const World& world, const Query& query,
                   const SolveOptions& options, const Deadline& deadline,
                   absl::FunctionRef<PlanResult(const World&)> plan_in) {
  const MovingObstacles movers(world.moving(), query.profile);
  const double horizon = options.is_live ? LiveHorizon(query.profile) : kInfinity;
  const auto rollout = [&](const Trajectory& t) {
    return Rollout(t.points, query.profile, 0, std::abs(query.start_speed));
  };
  std::optional<Encounter> encounter =
      movers.FirstEncounter(rollout(trajectory), horizon, deadline);
  if (!encounter && deadline.Expired())
    return {Outcome::kNotFound, "the time ran out while what moves was checked"};
  if (!encounter) return {Outcome::kFound, {}, std::move(trajectory)};
  const std::string first_name = NameOf(*encounter->obstacle);

  MovingObstacles::Simulation best = movers.Simulate(rollout(trajectory), horizon, deadline);
  std::vector<Obstacle> shadows;
  for (int i = 0; i < kMostDetours && encounter && best.Cost() > kWorthwhileSaving; ++i) {
    auto shadow = Shadow(*encounter, query);
    if (!shadow) break;
    shadows.push_back(*std::move(shadow));
    std::optional<Trajectory> detour = plan_in(world.With(shadows)).trajectory;
    if (!detour) break;
    encounter = movers.FirstEncounter(rollout(*detour), horizon, deadline);
    MovingObstacles::Simulation run = movers.Simulate(rollout(*detour), horizon, deadline);
    if (detour->duration + run.Cost() + kWorthwhileSaving < trajectory.duration + best.Cost()) {
      trajectory = *std::move(detour);
      best = std::move(run);
    }
  }
  if (options.is_live) return {Outcome::kFound, {}, std::move(trajectory)};
  if (!best.is_safe)
    return {Outcome::kNotFound, "no safe way past " + first_name + ", which moves, was found"};
  Retime(std::move(best.points), trajectory);
  return {Outcome::kFound,
          best.is_struck ? "something that moves is predicted to come at the vehicle, which cannot "
                           "get out of its way"
                         : "",
          std::move(trajectory)};
}

}  // namespace fairway
