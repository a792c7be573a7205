#include "fairway/planner/navigation/active_path.h"

#include "absl/strings/str_cat.h"
#include "fairway/planner/geometry/text.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/safety/certifier.h"
#include "fairway/planner/safety/clearance.h"
#include "fairway/planner/safety/departure.h"

namespace fairway {
namespace {

// A turn on the spot with less than this many radians to go is as good as made.
constexpr double kNearlyTurned = 0.15;
// A late plan may be joined this many updates' worth of braking above its speed.
constexpr double kJoiningPeriods = 2;

// Stops that use half of what the plan's own end leaves of the tolerances.
StopStyle StopStyleFor(const Trajectory& trajectory, const Mission& mission, int misses,
                       double most_slack) {
  constexpr int kMostHalvings = 3;  // of the braking; beyond that, braking is not the trouble
  const TrajectoryPoint& end = trajectory.points.back();
  const auto half_left = [](double tolerance, double used) {
    return (used < tolerance ? tolerance - used : tolerance) / 2;
  };
  const Endpoint& goal = mission.goal;
  return {.slack = std::min(
              half_left(mission.goal_tolerance, Distance(end.position, goal.position)), most_slack),
          .heading_slack = goal.heading
                               ? half_left(mission.heading_tolerance,
                                           std::abs(WrapAngle(end.heading - *goal.heading)))
                               : kInfinity,
          .braking = std::ldexp(StopStyle().braking, -std::min(misses, kMostHalvings))};
}

}  // namespace

ActivePath::ActivePath(std::shared_ptr<const ActivePlan> plan, const VehicleProfile& profile,
                       const Mission& mission, std::span<const Vec2> via, int misses,
                       double most_slack)
    : plan_(std::move(plan)),
      profile_(profile),
      body_(profile.footprint),
      tracker_(plan_->trajectory, profile,
               StopStyleFor(plan_->trajectory, mission, misses, most_slack)) {
  const double tolerance =
      std::max(mission.via_tolerance.value_or(0), kViaTolerance * profile.Scale());
  PathPlace place;
  for (const Vec2 point : via) {
    if (const auto pass = FirstPass(trajectory().segments, point, tolerance, place)) {
      place = *pass;
      via_distances_.push_back(cursor().path()->DistanceAt(place));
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
  const double reached =
      cursor().is_done() ? kInfinity : cursor().distance() + profile_.Scale() / 2;
  while (next_via_ < via_distances_.size() && via_distances_[next_via_] <= reached) ++next_via_;
  return static_cast<int>(next_via_ - before);
}

double ActivePath::WayToVia() const {
  return next_via_ < via_distances_.size() ? via_distances_[next_via_] - cursor().distance()
                                           : kInfinity;
}

std::optional<std::string> ActivePath::CheckAgainst(const World& world, double slack) {
  const MeasuredPath* path = cursor().path();
  const Pose& here = cursor().on_path();
  ClearanceRule rule{.margin = profile_.safety_margin - std::min(slack, profile_.safety_margin / 3),
                     .may_start_overlapped = true};
  const Body::Standing standing = body_.StandingAt(world, here, rule.margin + kMarginTolerance);
  if (standing.clearance > 0 && standing.clearance < rule.margin)
    rule.escape_clearance = standing.clearance;

  std::optional<Conflict> conflict;
  double distance = cursor().distance();
  if (standing.obstacle != nullptr && standing.clearance <= 0 &&
      !IsSlightlyOverlapped(body_, here, world)) {
    conflict = Conflict{{}, here.position, standing.obstacle};
  }
  if (!conflict && path != nullptr && !cursor().is_done()) {
    conflict = ProveClearance(path->path(), body_, world, rule, cursor().place()).conflict;
    if (conflict) distance = path->DistanceAt(conflict->place);
  }
  for (const Move& move : body_.is_disc() ? std::span<const Move>() : cursor().moves()) {
    if (conflict && move.from > distance) break;
    if (!move.is_spin()) continue;
    const bool has_begun = &move == &cursor().move();
    if (!has_begun && move.turn == 0) continue;
    const Pose from = has_begun ? here : Pose{move.points[0].position, move.points[0].heading};
    const double turn = has_begun ? cursor().turn_left() : move.turn;
    if (auto found = ProveSpin(from, turn, body_, world, nullptr, rule).conflict) {
      conflict = found;
      distance = move.from;
      break;
    }
  }
  if (!conflict) return std::nullopt;
  conflict_distance_ = std::min(conflict_distance_.value_or(kInfinity), distance);
  return absl::StrCat(conflict->obstacle == nullptr ? "an obstacle" : NameOf(*conflict->obstacle),
                      " is in the way at ", PlaceText(conflict->position));
}

std::optional<std::string> ActivePath::CheckRoom(const World& world, double slack) const {
  // The plan's own tightest place sets the standard, so noise in a narrow aisle causes no replans.
  const double room = std::min(profile_.PreferredClearance(),
                               trajectory().certificate.min_clearance - profile_.safety_margin);
  if (room <= 2 * slack || cursor().path() == nullptr) return std::nullopt;
  const auto conflict =
      ProveClearance(trajectory().segments, body_, world,
                     {.margin = profile_.safety_margin + room / 2 - slack}, cursor().place())
          .conflict;
  if (!conflict) return std::nullopt;
  return absl::StrCat(NameOf(*conflict->obstacle), " is close to the way at ",
                      PlaceText(conflict->position));
}

double ActivePath::Displacement() const {
  return std::hypot(cursor().cross_track_error(), cursor().overshoot()) +
         body_.lever() * std::abs(cursor().heading_error());
}

Rollout ActivePath::RolloutAt(double speed) const {
  // A rollout at distance zero has all of the first turn on the spot before it.
  const bool has_to_turn = cursor().is_spinning() && std::abs(cursor().turn_left()) > kNearlyTurned;
  return {trajectory().points, profile_, std::max(cursor().distance(), has_to_turn ? 0 : 1e-9),
          std::abs(speed)};
}

bool ActivePath::SuitsSpeed(const Estimate& e) const {
  if (cursor().path() == nullptr) return false;
  const double speed = std::abs(e.ahead.speed);
  const bool must_stand = !cursor().is_running() || cursor().move().gear * e.ahead.speed < 0;
  const double planned = must_stand ? 0 : RolloutAt(speed).planned_speed();
  return speed <= planned + kJoiningPeriods * e.period * profile_.max_deceleration &&
         e.dynamics.StoppingDistance(speed) <=
             conflict_distance_.value_or(kInfinity) - cursor().distance();
}

bool ActivePath::IsOnPath() const {
  return use_ != Use::kLeft && cursor().is_running() && std::abs(cursor().heading_error()) < 0.1 &&
         Displacement() <= std::max(kPoseNoise, profile_.safety_margin / 2);
}

VehicleState ActivePath::OnPath(double speed) const {
  const auto [segment, t] = cursor().place();
  const PathSegment& on = trajectory().segments[segment];
  return {{on.curve.At(t), on.HeadingAt(t)}, speed, on.SteeredCurvatureAt(t)};
}

bool ActivePath::IsAtEnd() const {
  return cursor().path() != nullptr &&
         cursor().distance() >= cursor().path()->length() - kPoseNoise;
}

}  // namespace fairway
