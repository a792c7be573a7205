#include "fairway/planner/control/steering_control.h"

#include <Eigen/Core>

#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

constexpr int kSteps = SteeringChoice::kSteps;

// The settling length is at least the way driven in this many seconds.
constexpr double kSettlingTime = 0.25;
// With no lock to restrain it, it is also this share of the body's reach, so that correcting a
// small offset does not swing a long nose by much more.
constexpr double kSettlingReach = 1.0 / 3;
// The noise of the estimate may move the yaw rate by about this many rad/s, and the lateral
// acceleration by this share of its limit.
constexpr double kYawJitter = 0.025;
constexpr double kLateralJitter = 0.1;
// The settling time grows by this share of the lag, which would otherwise be fought all the time.
constexpr double kLagShare = 0.3;
// From far off, the path is approached at no more than about this many radians.
constexpr double kSteepestApproach = 0.6;
// A correction may take the lateral acceleration to this many times its limit, and no further.
constexpr double kLateralOverdraft = 1.5;
// The look ahead needs some speed: this share of the vehicle's pace.
constexpr double kSlowest = 0.02;
// An input that is held at its bound weighs this many times as much.
constexpr double kPinnedWeight = 100;
constexpr int kMostPasses = 3;

// One step ahead. Its input and its turning are a yaw rate for a differential drive, and otherwise
// the curvature of the way of travel.
struct Stage {
  double distance, length, seconds, speed;
  double per_turning;      // radians turned for each unit of turning
  double bend;             // radians that the path turns
  double kept, mean_kept;  // of the lag's gap, at the end and on average
  double feed_forward, low, high;
  double weight = 1;
  Eigen::RowVector3d gain;
  double constant;
};
using Stages = std::array<Stage, kSteps>;

// Converts between commands and the stages' inputs.
class Drive {
 public:
  Drive(const Estimate& e, double gear) : e_(e), gear_(gear) {}

  bool is_steered() const { return !e_.profile().turns_on_spot(); }
  double Turning(double speed) const {
    return is_steered() ? gear_ * e_.ahead.curvature * e_.dynamics.Grip(speed) : e_.ahead.yaw_rate;
  }
  double InputOf(double command, double speed) const {
    const double target =
        e_.dynamics.TurnTarget({.yaw_rate = command, .curvature = command}, gear_ * speed);
    return is_steered() ? gear_ * target * e_.dynamics.Grip(speed) : target;
  }
  double CommandOf(double input, double speed) const {
    const double straight = InputOf(0, speed);
    return (input - straight) / (InputOf(1, speed) - straight);
  }

 private:
  const Estimate& e_;
  double gear_;
};

// The way ahead in steps that grow, with the speeds that the vehicle is expected to have on them.
Stages LayOut(const Estimate& e, const PathCursor& cursor, const Drive& drive, double commanded,
              double cap, double settling) {
  const VehicleProfile& profile = e.profile();
  const Move& run = cursor.move();
  const double slowest = kSlowest * Pace(profile);
  const double now = std::max(run.gear * e.ahead.speed, 0.0);
  const double target = e.model().speed_gain * commanded;
  const Response first = Follow(now, target, e.model().speed_response_time,
                                e.dynamics.SpeedRate(now, target), e.period);
  const double reach = 3 * settling + 2 * e.dynamics.TurnLag(now) * now;

  Stages stages;
  double distance = cursor.distance();
  double speed = now;
  Move::Bend bend = run.BendAt(distance);
  for (int k = 0; k < kSteps; ++k) {
    Stage& stage = stages[k];
    double next = first.end;
    if (k == 0) {
      stage.speed = std::max(first.mean, slowest);
      stage.length = stage.speed * e.period;
    } else {
      stage.length =
          std::max(speed * std::min(e.period, 0.05), reach * k / (kSteps * (kSteps - 1) / 2.0));
      const double wanted =
          std::min(cap, std::max(run.speeds.At(distance + stage.length), slowest));
      const double braked = Square(speed) - 2 * profile.max_deceleration * stage.length;
      next = std::sqrt(std::clamp(Square(wanted), braked,
                                  Square(speed) + 2 * profile.max_acceleration * stage.length));
      stage.speed = std::max((speed + next) / 2, slowest);
    }
    stage.distance = distance + stage.length;
    stage.seconds = stage.length / stage.speed;
    stage.per_turning = drive.is_steered() ? stage.length : stage.seconds;

    // A vehicle that slides outwards must point further into the bend than its path does.
    const Move::Bend after = run.BendAt(stage.distance);
    const double sliding = Square(next) * after.curvature - Square(speed) * bend.curvature;
    stage.bend = WrapAngle(after.heading - bend.heading) + e.model().side_slip * sliding;

    const double lag = e.dynamics.TurnLag(stage.speed);
    stage.kept = lag > 0 ? std::exp(-stage.seconds / lag) : 0;
    stage.mean_kept = (1 - stage.kept) * lag / stage.seconds;
    const double middle = distance + stage.length / 2;
    const double half = std::max(stage.length / 2, lag * stage.speed / 3);
    double change = (run.BendAt(middle + half).curvature - run.BendAt(middle - half).curvature) /
                    (2 * half) * stage.speed;
    if (!drive.is_steered())
      change = change * stage.speed + after.curvature * (next - speed) / stage.seconds;
    const double steady = stage.bend / stage.per_turning;

    const double grip = kLateralOverdraft * profile.max_lateral_acceleration / Square(stage.speed);
    const double sharpest =
        std::min(grip, 4 * profile.CurvatureLimit()) * stage.length / stage.per_turning;
    const double most =
        std::max(sharpest, kLateralOverdraft * std::abs(steady) + std::abs(lag * change));
    const double lock = profile.max_curvature.value_or(profile.max_yaw_rate.value_or(kInfinity));
    const auto [low, high] =
        std::minmax({drive.InputOf(-lock, stage.speed), drive.InputOf(lock, stage.speed)});
    stage.low = std::clamp(-most, low, high);
    stage.high = std::clamp(most, low, high);
    stage.feed_forward = std::clamp(steady + lag * change, stage.low, stage.high);
    distance = stage.distance;
    speed = next;
    bend = after;
  }
  return stages;
}

// The state after a stage is `a * state + b * input + c`.
struct Transition {
  explicit Transition(const Stage& stage) {
    const double turn = stage.per_turning;
    const double half = stage.length / 2;
    a << 1, stage.length, half * turn * stage.mean_kept, 0, 1, turn * stage.mean_kept, 0, 0,
        stage.kept;
    b << half * turn * (1 - stage.mean_kept), turn * (1 - stage.mean_kept), 1 - stage.kept;
    c << -half * stage.bend, -stage.bend, 0;
  }

  Eigen::Vector3d After(const Eigen::Vector3d& state, double input) const {
    return a.lazyProduct(state) + b * input + c;
  }

  Eigen::Matrix3d a;
  Eigen::Vector3d b, c;
};

// Gives each stage the input `gain * state + constant` that is best from there on.
void SolveBackwards(Stages& stages, double settling) {
  Eigen::Matrix3d quadratic = Eigen::Matrix3d::Zero();
  Eigen::Vector3d linear = Eigen::Vector3d::Zero();
  for (int k = kSteps; k-- > 0;) {
    Stage& stage = stages[k];
    const double span = k + 1 < kSteps ? (stage.length + stages[k + 1].length) / 2 : settling;
    quadratic(0, 0) += span / Square(Square(settling));
    quadratic(1, 1) += 2 * span / Square(settling);
    const Transition next(stage);
    const double effort = stage.weight * Square(stage.per_turning) / stage.length;
    const Eigen::Vector3d pulled = quadratic.lazyProduct(next.b);
    const Eigen::Vector3d drift = quadratic.lazyProduct(next.c) + linear;
    const double stiffness = effort + next.b.dot(pulled);
    const Eigen::Vector3d coupling = next.a.transpose().lazyProduct(pulled);
    stage.gain = -coupling.transpose() / stiffness;
    stage.constant = (effort * stage.feed_forward - next.b.dot(drift)) / stiffness;
    linear = next.a.transpose().lazyProduct(drift) + coupling * stage.constant;
    const Eigen::Matrix3d moved = quadratic.lazyProduct(next.a);
    quadratic = next.a.transpose().lazyProduct(moved) + coupling.lazyProduct(stage.gain);
  }
}

// Holds each later input that would pass its bound at that bound. Returns whether any was new.
bool PinSaturated(Stages& stages, Eigen::Vector3d state) {
  bool has_pinned = false;
  for (int k = 0; k < kSteps; ++k) {
    Stage& stage = stages[k];
    const double wanted = stage.gain.dot(state) + stage.constant;
    const double input = std::clamp(wanted, stage.low, stage.high);
    if (k > 0 && input != wanted && stage.weight == 1) {
      stage.feed_forward = input;
      stage.weight = kPinnedWeight;
      has_pinned = true;
    }
    const Transition next(stage);
    state = next.After(state, input);
  }
  return has_pinned;
}

}  // namespace

double SettlingLength(const Estimate& e, double speed) {
  const VehicleProfile& profile = e.profile();
  const double sluggish = std::max(kSettlingTime, 1.5 * e.period + 0.7 * profile.command_latency) +
                          e.dynamics.turn_lag_doubt / 4 + kLagShare * e.dynamics.TurnLag(speed);
  const double jitter =
      std::min(kYawJitter, kLateralJitter * profile.max_lateral_acceleration / speed);
  double length =
      std::max({profile.Scale() / 2, speed * sluggish, speed * 1.5 * e.heading_error / jitter,
                std::sqrt(speed * e.position_error / jitter)});
  if (profile.turns_on_spot())
    length = std::max(length, kSettlingReach * profile.footprint.OuterRadius());
  if (profile.max_curvature) length = std::max(length, 0.2 / *profile.max_curvature);
  if (profile.max_curvature_rate)
    length = std::max(length, std::cbrt(0.2 * profile.Scale() / *profile.max_curvature_rate));
  return length;
}

SteeringChoice ChooseSteering(const Estimate& e, const PathCursor& cursor, double speed, double cap,
                              double bias) {
  const Move& run = cursor.move();
  const Drive drive(e, run.gear);
  const double now = std::max(run.gear * e.ahead.speed, 0.0);
  const double offset = -run.gear * cursor.cross_track_error();
  double settling = SettlingLength(e, now);
  // Steering that is slow to wind must not be asked for more than it can take back in time.
  const double winding =
      e.dynamics.ReachableTurnRate() / (drive.is_steered() ? 1 : std::max(now, 1e-3));
  settling = std::max({settling, std::cbrt(2 * std::abs(offset) * now / winding),
                       std::sqrt(2 * std::abs(cursor.heading_error()) * now / winding)});

  Stages stages = LayOut(e, cursor, drive, speed, cap, settling);
  const double sliding =
      e.model().side_slip * Square(now) * run.BendAt(cursor.distance()).curvature;
  const double farthest = 2 * kSteepestApproach * settling;
  const double seen = std::clamp(offset - bias, -farthest, farthest);
  Eigen::Vector3d state(seen, -cursor.heading_error() - sliding, drive.Turning(stages[0].speed));
  SolveBackwards(stages, settling);
  for (int pass = 1; pass < kMostPasses && PinSaturated(stages, state); ++pass)
    SolveBackwards(stages, settling);

  SteeringChoice choice;
  double input =
      drive.InputOf(drive.is_steered() ? e.last.curvature : e.last.yaw_rate, stages[0].speed);
  for (int k = 0; k < kSteps; ++k) {
    const Stage& stage = stages[k];
    const double wanted = std::clamp(stage.gain.dot(state) + stage.constant, stage.low, stage.high);
    if (k == 0) {
      const double command = drive.CommandOf(wanted, stage.speed);
      const double signed_speed = run.gear * stage.speed;
      choice.curvature = drive.is_steered() ? command : command / signed_speed;
      choice.yaw_rate = drive.is_steered() ? command * signed_speed : command;
    }
    const double most = e.dynamics.ReachableTurnRate() * stage.seconds;
    input = std::clamp(wanted, input - most, input + most);
    const Transition next(stage);
    state = next.After(state, input);
    choice.forecast[k] = {stage.distance, state[0] + offset - seen, state[1], stage.speed};
  }
  return choice;
}

}  // namespace fairway
