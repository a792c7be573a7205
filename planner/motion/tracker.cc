#include "fairway/planner/motion/tracker.h"

#include "fairway/planner/motion/rollout.h"
#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

// The settling length is at least the way driven in this many seconds, and in this many delays.
constexpr double kSettlingTime = 0.22;
constexpr double kSettlingDelays = 2.2;
// With no lock to restrain it, it is also this share of the body's reach, so that correcting a
// small offset does not swing a long nose by much more.
constexpr double kSettlingReach = 1.0 / 3;
// From far off, the path is approached at no more than this many radians.
constexpr double kSteepestApproach = 0.6;
// A correction may take the lateral acceleration to this many times its limit, and no further.
constexpr double kLateralOverdraft = 1.5;
// A vehicle sets off once it faces its path this well, in radians. A body must do better than a
// disc.
constexpr double kDiscAlignment = 0.08;
constexpr double kBodyAlignment = 0.02;

// The way between two poses is at most this many times the line between them.
constexpr double kLongestDetour = 2;

constexpr double kStandstill = 0.01;  // m/s
// The steering is where it should be when it is within this share of its lock.
constexpr double kWoundShare = 0.05;

Command CommandOf(const VehicleProfile& profile, double speed, double yaw_rate, double curvature) {
  return {.speed = speed,
          .yaw_rate = yaw_rate,
          .curvature = curvature,
          .steering_angle = std::atan(profile.wheelbase * curvature)};
}

// Over `period` seconds in which the vehicle makes for `wanted`. Speeds here have no sign.
double MeanSpeed(const VehicleProfile& profile, double speed, double wanted, double period) {
  const double rate = wanted > speed ? profile.max_acceleration : profile.max_deceleration;
  const double ramp = std::min(std::abs(wanted - speed) / rate, period);
  return speed + std::copysign(rate * ramp, wanted - speed) * (1 - ramp / (2 * period));
}

}  // namespace

Command StopCommand(const VehicleProfile& profile, double curvature) {
  return CommandOf(profile, 0, 0, profile.turns_on_spot() ? 0 : curvature);
}

Command BrakeCommand(const VehicleProfile& profile, double speed, double curvature, double period) {
  const double mean = std::copysign(MeanSpeed(profile, std::abs(speed), 0, period), speed);
  return CommandOf(profile, 0, mean * curvature, curvature);
}

Tracker::Tracker(const Trajectory& trajectory, VehicleProfile profile, StopStyle stops)
    : trajectory_(trajectory),
      profile_(std::move(profile)),
      stops_(stops),
      phase_(Phase::kTurningIn) {
  if (trajectory.segments.empty()) return;
  path_.emplace(trajectory.segments);
  for (int i = 0; i < std::ssize(trajectory.segments); ++i) {
    const double gear = trajectory.segments[i].sign();
    if (runs_.empty() || runs_.back().gear != gear) runs_.push_back({path_->StartOf(i), 0, gear});
    runs_.back().to = path_->StartOf(i + 1);
  }
  const bool from_rest = trajectory.points.front().speed == 0;
  phase_ = profile_.turns_on_spot() && from_rest ? Phase::kTurningOut : Phase::kDriving;
}

double Tracker::Within(double distance) const {
  const Run& run = runs_[run_];
  return std::clamp(distance, run.from, run.to - 1e-9 * (run.to - run.from));
}

PathPlace Tracker::place() const { return path_ ? path_->PlaceAt(Within(distance_)) : PathPlace{}; }

void Tracker::Locate(const VehicleState& state, double elapsed) {
  Pose on_path{trajectory_.points.back().position, trajectory_.points.back().heading};
  if (path_) {
    // A clock that jumps is no reason to look far along the path.
    const double most = kLongestDetour * Distance(state.pose.position, position_);
    const double expected = std::clamp(gear() * state.speed * elapsed, 0.0, most);
    const double slack = std::min(profile_.max_speed * elapsed, most) + profile_.Scale();
    position_ = state.pose.position;
    const double before = distance_;
    distance_ = path_->Project(state.pose.position, distance_ + expected,
                               Within(distance_ - slack / 4), Within(distance_ + expected + slack));
    on_path = path_->PoseAt(distance_);
    integral_ += cross_track_error_ * (distance_ - before);
  }
  const Vec2 offset = Unrotated(on_path.position - state.pose.position, Direction(on_path.heading));
  cross_track_error_ = offset.y;
  overshoot_ = std::abs(offset.x);
  heading_error_ = WrapAngle(on_path.heading - state.pose.heading);
}

void Tracker::Advance(const VehicleState& state, double period) {
  const bool is_at_rest =
      IsAtRest(profile_, state.speed) ||
      std::abs(state.speed) <= std::max(0.5 * profile_.max_deceleration * period, kStandstill);
  if (phase_ == Phase::kTurningOut &&
      std::abs(heading_error_) <=
          (profile_.footprint.is_disc() ? kDiscAlignment : kBodyAlignment)) {
    phase_ = Phase::kDriving;
  }
  if (phase_ == Phase::kDriving) {
    is_run_over_ |= runs_[run_].to - distance_ <= stops_.reach;
    if (is_run_over_ && is_at_rest) {
      if (run_ + 1 == runs_.size()) {
        phase_ = Phase::kTurningIn;
      } else {
        distance_ = runs_[++run_].from;
        is_run_over_ = false;
        integral_ = 0;
        Locate(state, 0);
      }
    }
  }
  if (phase_ == Phase::kTurningIn) {
    const double error = WrapAngle(trajectory_.points.back().heading - state.pose.heading);
    if (!profile_.turns_on_spot() || std::abs(error) <= stops_.heading_reach) phase_ = Phase::kDone;
  }
}

// Turns the way that was proved clear, even where noise makes the other way look shorter.
Command Tracker::Spin(double error, double planned_turn, double period) const {
  if (std::abs(error) > kPi / 2 && std::abs(planned_turn) > kPi / 2)
    error = std::copysign(error, planned_turn);
  const double fastest = profile_.max_yaw_rate.value_or(VehicleProfile::kDefaultSpinRate);
  return CommandOf(profile_, 0, std::clamp(error / std::max(2 * period, 0.1), -fastest, fastest),
                   0);
}

// The speed to have at the end of the period.
double Tracker::ChooseSpeed(double speed, double period, double speed_limit) const {
  if (is_run_over_) return 0;
  const double remaining = runs_[run_].to - distance_;
  const auto ahead = [&](double way) {
    return Rollout(trajectory_.points, profile_, distance_ + std::min(way, remaining / 2), speed);
  };
  // However quick the vehicle is, it must not look past a slow place to the speeds beyond.
  const double peak = ahead(stops_.reach).NextPeakSpeed();
  const double quickest = speed + profile_.max_acceleration * period;
  double planned = ahead((speed + std::min(quickest, peak)) / 2 * period).planned_speed();
  // A vehicle that reaches its commands only slowly is still asked for enough to get it going.
  const double creep =
      std::min(profile_.max_acceleration * std::max(period, 0.1), profile_.max_speed);
  const double run_up = Square(std::min(creep, peak)) / profile_.max_acceleration;
  if (distance_ - runs_[run_].from < run_up)
    planned = std::max(planned, std::min(creep, ahead(run_up).planned_speed()));
  // A higher speed may be reached at once, and so be driven at for the whole period.
  const double braking = stops_.braking * profile_.max_deceleration;
  return std::min({planned, std::max(quickest, speed + creep), speed_limit,
                   StoppingSpeed(remaining - speed * period / 2, braking, period / 2),
                   StoppingSpeed(remaining, braking, period)});
}

double Tracker::ChooseCurvature(double speed, double travel, double period) {
  const double from = Within(distance_);
  const double to = Within(distance_ + travel);
  // The mean over the way to be driven, which a sample would miss where the curvature changes fast.
  const double feed_forward =
      to - from > 1e-4
          ? gear() * WrapAngle(path_->PoseAt(to).heading - path_->PoseAt(from).heading) /
                (to - from)
          : path_->CurvatureAt(from);

  double length = std::max(
      profile_.Scale() / 2,
      speed * std::max(kSettlingTime, kSettlingDelays * (period + profile_.command_latency)));
  if (profile_.turns_on_spot())
    length = std::max(length, kSettlingReach * profile_.footprint.OuterRadius());
  if (profile_.max_curvature) length = std::max(length, 0.2 / *profile_.max_curvature);
  if (profile_.max_curvature_rate)
    length = std::max(length, std::cbrt(0.2 * profile_.Scale() / *profile_.max_curvature_rate));
  const double most_integral = 0.3 * Square(length);
  integral_ = std::clamp(integral_, -most_integral, most_integral);
  const double pull = cross_track_error_ / (2 * length) + integral_ / (20 * Square(length));
  const double approach = std::clamp(pull, -kSteepestApproach, kSteepestApproach);
  const double correction = 2 / length * (gear() * heading_error_ + approach);
  const double grip = kLateralOverdraft * profile_.max_lateral_acceleration / Square(speed);
  const double limit = std::min(profile_.max_curvature.value_or(4 * profile_.CurvatureLimit()),
                                std::max(grip, kLateralOverdraft * std::abs(feed_forward)));
  return std::clamp(feed_forward + correction, -limit, limit);
}

Command Tracker::Steer(const VehicleState& state, double period, double speed_limit) {
  Advance(state, period);
  const auto& points = trajectory_.points;
  if (phase_ == Phase::kDone) return StopCommand(profile_, points.back().curvature);
  if (phase_ != Phase::kDriving) {
    if (speed_limit <= 0) return StopCommand(profile_, 0);
    const size_t last = phase_ == Phase::kTurningOut ? 1 : points.size() - 1;
    const double error = phase_ == Phase::kTurningOut
                             ? heading_error_
                             : WrapAngle(points.back().heading - state.pose.heading);
    return Spin(error, WrapAngle(points[last].heading - points[last - 1].heading), period);
  }

  const double speed = std::max(gear() * state.speed, 0.0);
  double wanted = gear() * state.speed < -profile_.max_deceleration * period
                      ? 0
                      : ChooseSpeed(speed, period, speed_limit);
  const auto mean_speed = [&] { return MeanSpeed(profile_, speed, wanted, period); };
  const double curvature = ChooseCurvature(speed, mean_speed() * period, period);
  wanted = std::min(wanted, BendSpeed(profile_, curvature));
  // Slow steering is wound to where the path needs it before the vehicle sets off.
  if (speed <= kStandstill && !profile_.turns_on_spot() &&
      std::abs(curvature - state.curvature) >
          WindingSpeed(profile_) * period + kWoundShare * *profile_.max_curvature) {
    wanted = 0;
  }
  const double fastest = profile_.max_yaw_rate.value_or(kInfinity);
  const double yaw_rate = std::clamp(gear() * mean_speed() * curvature, -fastest, fastest);
  return CommandOf(profile_, wanted > 0 ? gear() * wanted : 0, yaw_rate, curvature);
}

}  // namespace fairway
