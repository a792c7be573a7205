#include "fairway/planner/navigation/active_path.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fairway/planner/geometry/text.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/safety/certifier.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// Errors under this many metres are taken for the noise of a pose, however near an obstacle is.
constexpr double kPoseNoise = 0.012;
// In the open a vehicle may stray by its scale, plus what it drives in this many seconds.
constexpr double kStrayingTime = 0.05;
constexpr double kLargestHeadingError = 0.7;  // rad
// The share of the clearance ahead that straying may use up.
constexpr double kClearanceShare = 0.85;
// A turn on the spot with less than this many radians to go is as good as made.
constexpr double kNearlyTurned = 0.15;
// A late plan may be joined this many updates' worth of braking above its speed.
constexpr double kJoiningPeriods = 2;

}  // namespace

ActivePath::ActivePath(std::shared_ptr<const ActivePlan> plan, const VehicleProfile& profile,
                       std::span<const Vec2> via, StopStyle stops)
    : plan_(std::move(plan)),
      profile_(profile),
      body_(profile.footprint),
      tracker_(plan_->trajectory, profile, stops) {
  PathPlace place;
  for (const Vec2 point : via) {
    const double tolerance = kViaTolerance * profile.Scale();
    if (const auto pass = FirstPass(trajectory().segments, point, tolerance, place)) {
      place = *pass;
      via_distances_.push_back(tracker_.path()->DistanceAt(place));
    } else if (Distance(point, trajectory().points.back().position) <= tolerance) {
      via_distances_.push_back(trajectory().length);
    } else {
      break;
    }
  }
}

int ActivePath::TakePassedVia() {
  const size_t before = next_via_;
  // One that is this near is as good as passed, and a replan through it would have to loop.
  const double reached = tracker_.distance() + profile_.Scale() / 2;
  while (next_via_ < via_distances_.size() && via_distances_[next_via_] <= reached) ++next_via_;
  return static_cast<int>(next_via_ - before);
}

std::optional<std::string> ActivePath::CheckAgainst(const World& world) {
  const auto& points = trajectory().points;
  const MeasuredPath* path = tracker_.path();
  const Pose here = path == nullptr || tracker_.is_turning_out()
                        ? Pose{points.front().position, points.front().heading}
                        : path->PoseAt(tracker_.distance());
  ClearanceRule rule{.margin = profile_.safety_margin};
  const Body::Standing standing = body_.StandingAt(world, here, rule.margin + kMarginTolerance);
  if (standing.clearance < rule.margin) rule.escape_clearance = standing.clearance;

  std::optional<Conflict> conflict;
  double distance = tracker_.distance();
  const auto check_spin = [&](const TrajectoryPoint& from, const TrajectoryPoint& to) {
    if (conflict || body_.is_disc() || from.distance != to.distance) return;
    conflict = ProveSpin({from.position, from.heading}, WrapAngle(to.heading - from.heading), body_,
                         world, nullptr, rule)
                   .conflict;
    distance = to.distance;
  };
  if (standing.obstacle != nullptr && standing.clearance <= 0)
    conflict = Conflict{{}, here.position, standing.obstacle};
  if (tracker_.is_turning_out()) check_spin(points[0], points[1]);
  if (!conflict && path != nullptr) {
    conflict = ProveClearance(path->path(), body_, world, rule, tracker_.place()).conflict;
    if (conflict) distance = path->DistanceAt(conflict->place);
  }
  check_spin(points.end()[-2], points.back());
  if (!conflict) return std::nullopt;
  conflict_distance_ = std::min(conflict_distance_.value_or(kInfinity), distance);
  return absl::StrCat(conflict->obstacle == nullptr ? "an obstacle" : NameOf(*conflict->obstacle),
                      " is in the way at ", PlaceText(conflict->position));
}

std::optional<std::string> ActivePath::CheckRoom(const World& world) const {
  // The plan's own tightest place sets the standard, so noise in a narrow aisle causes no replans.
  const double room = std::min(profile_.PreferredClearance(),
                               trajectory().certificate.min_clearance - profile_.safety_margin);
  if (room <= 0 || tracker_.path() == nullptr) return std::nullopt;
  const auto conflict =
      ProveClearance(trajectory().segments, body_, world,
                     {.margin = profile_.safety_margin + room / 2}, tracker_.place())
          .conflict;
  if (!conflict) return std::nullopt;
  return absl::StrCat(NameOf(*conflict->obstacle), " is close to the way at ",
                      PlaceText(conflict->position));
}

double ActivePath::Displacement() const {
  return std::hypot(tracker_.cross_track_error(), tracker_.overshoot()) +
         body_.lever() * std::abs(tracker_.heading_error());
}

Rollout ActivePath::RolloutAt(const VehicleState& state) const {
  const auto& points = trajectory().points;
  // A rollout at distance zero has all of the first turn on the spot before it.
  const bool has_to_turn =
      tracker_.is_turning_out() &&
      std::abs(WrapAngle(points[1].heading - state.pose.heading)) > kNearlyTurned;
  return {points, profile_, std::max(tracker_.distance(), has_to_turn ? 0 : 1e-9),
          std::abs(state.speed)};
}

double ActivePath::GiveWayTo(const MovingObstacles& movers, const VehicleState& state,
                             double hold) const {
  const double limit = movers.Choose(RolloutAt(state), hold);
  if (body_.is_disc() || !(tracker_.is_turning_out() || tracker_.is_turning_in())) return limit;
  // A rollout knows nothing of a turn on the spot that is partly made.
  const auto& points = trajectory().points;
  const double heading = (tracker_.is_turning_out() ? points[1] : points.back()).heading;
  const std::array<TrajectoryPoint, 2> turn = {
      {{.position = state.pose.position, .heading = state.pose.heading},
       {.time = SpinTime(profile_, state.pose.heading, heading),
        .position = state.pose.position,
        .heading = heading}}};
  return std::min(limit, movers.Choose(Rollout(turn, profile_, 0, 0), hold));
}

bool ActivePath::CanBeJoined(const VehicleState& state, double period,
                             absl::FunctionRef<World()> world) const {
  if (tracker_.path() == nullptr || CheckStraying(state, world)) return false;
  const double distance = tracker_.distance();
  const double speed = std::abs(state.speed);
  const bool must_stand =
      tracker_.gear() * state.speed < 0 ||
      (tracker_.is_turning_out() && std::abs(WrapAngle(tracker_.path()->PoseAt(distance).heading -
                                                       state.pose.heading)) > kNearlyTurned);
  const double planned = must_stand ? 0 : RolloutAt(state).planned_speed();
  const double room = conflict_distance_.value_or(kInfinity) - distance;
  return speed <= planned + kJoiningPeriods * period * profile_.max_deceleration &&
         speed <= StoppingSpeed(room, profile_.max_deceleration, 0);
}

bool ActivePath::IsOnPath() const {
  return tracker_.path() != nullptr && tracker_.is_driving() &&
         std::abs(tracker_.heading_error()) < 0.1 &&
         Displacement() <= std::max(kPoseNoise, profile_.safety_margin / 2);
}

VehicleState ActivePath::OnPath(double speed) const {
  const auto [segment, t] = tracker_.place();
  const PathSegment& on = trajectory().segments[segment];
  return {{on.curve.At(t), on.HeadingAt(t)}, speed, on.SteeredCurvatureAt(t)};
}

bool ActivePath::IsAtEnd() const {
  return tracker_.path() != nullptr &&
         tracker_.distance() >= tracker_.path()->length() - StopStyle{}.reach;
}

std::optional<std::string> ActivePath::CheckStraying(const VehicleState& state,
                                                     absl::FunctionRef<World()> world) const {
  const double speed = std::abs(state.speed);
  const double off = std::hypot(tracker_.cross_track_error(), tracker_.overshoot());
  const auto too_far = [&] {
    return absl::StrCat("the vehicle is ", LengthText(off), " off its path");
  };
  if (off > std::max(profile_.Scale(), body_.inner_radius() / 2) + kStrayingTime * speed)
    return too_far();
  if (std::abs(tracker_.heading_error()) > kLargestHeadingError) {
    return absl::StrFormat("the vehicle points %.2f rad away from its path",
                           std::abs(tracker_.heading_error()));
  }
  if (tracker_.path() == nullptr) return std::nullopt;

  // A heading error becomes an offset before the controller has removed it.
  const double settling = std::max(profile_.Scale() / 2, speed / 4);
  const double displacement = Displacement() + 0.4 * settling * std::abs(tracker_.heading_error());
  if (displacement <=
      std::max(kPoseNoise, kClearanceShare * trajectory().certificate.min_clearance))
    return std::nullopt;
  const MeasuredPath& path = *tracker_.path();
  const double ahead =
      tracker_.distance() + Square(speed) / (2 * profile_.max_deceleration) + settling;
  const Path near = Part(path.path(), tracker_.place(),
                         path.PlaceAt(std::min(ahead, conflict_distance_.value_or(kInfinity))));
  // Only what lies on the side that the vehicle has strayed to is in danger.
  Path shifted;
  const Vec2 offset = state.pose.position - path.PoseAt(tracker_.distance()).position;
  for (const PathSegment& segment : near)
    shifted.push_back({segment.curve.Translated(offset), segment.reverse});
  const ClearanceRule rule{.margin = (displacement / kClearanceShare - off)};
  if (ProveClearance(shifted, body_, world(), rule).conflict)
    return too_far() + ", near an obstacle";
  return std::nullopt;
}

StopStyle StopStyleFor(const Mission& mission, int misses) {
  constexpr int kMostHalvings = 3;  // of the braking; beyond that, braking is not the trouble
  const StopStyle usual;
  return {.reach = std::min(usual.reach, mission.goal_tolerance / 2),
          .heading_reach = std::min(usual.heading_reach, mission.heading_tolerance / 2),
          .braking = std::ldexp(usual.braking, -std::min(misses, kMostHalvings))};
}

}  // namespace fairway
