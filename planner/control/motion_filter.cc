#include "fairway/planner/control/motion_filter.h"

#include <Eigen/Core>
#include <utility>

namespace fairway {
namespace {

enum Index {
  kX,
  kY,
  kHeading,
  kSpeed,
  kTurning,
  kSpeedGain,
  kSpeedLag,
  kTurnGain,
  kTurnLag,
  kTurnRamp,
  kOffset,
  kUndersteer,
  kSlip
};

constexpr int kMotion = MotionFilter::kMotion;
constexpr int kParameters = MotionFilter::kParameters;
constexpr int kSize = MotionFilter::kSize;
using Vector = Eigen::Matrix<double, kSize, 1>;
using Row = Eigen::Matrix<double, 1, kSize>;
using Covariance = Eigen::Map<Eigen::Matrix<double, kSize, kSize>>;
using ParameterCovariance = Eigen::Matrix<double, kParameters, kParameters>;

// A reading is a jump from this many standard deviations on.
constexpr double kJumpDeviations = 4;
// A lag may be this many standard deviations longer than its estimate.
constexpr double kDoubtDeviations = 2;
// A response time is known once it is in doubt by less than this many seconds.
constexpr double kKnownDoubt = 0.1;
// A lag's variance grows by this many times the square of each correction.
constexpr double kRestlessness = 0.7;
// What is remembered of a known parameter is this share as uncertain as a first guess.
constexpr double kRememberedShare = 0.2;
// While it is exercised, a parameter may drift by its first uncertainty in this many seconds.
constexpr double kDriftTime = 400;
// A shorter lag, in seconds, would show in no reading, and an estimate could never leave it.
constexpr double kShortestVisibleLag = 0.02;
// Commands under this share of the widest dead band may be ignored, so they teach nothing.
constexpr double kDoubtfulBand = 0.6;
// A turning that is this share of its range from its command shows how quickly it answers.
constexpr double kTellingGap = 0.2;

struct Prior {
  double mean, deviation, least, most;
};

Prior LagPrior(std::optional<double> stated) {
  if (stated) return {*stated, 0.04 + 0.1 * *stated, 0, 2 + 2 * *stated};
  return {0.1, 0.2, 0, 2};
}

// In the order of Index. Tyres slip only under a vehicle that is steered.
std::array<Prior, kParameters> PriorsOf(const VehicleProfile& profile) {
  const double tyres = profile.turns_on_spot() ? 0 : 1;
  const double offset =
      profile.max_curvature ? 0.06 * *profile.max_curvature : 0.01 / std::max(profile.Scale(), 0.2);
  const bool has_stated_ramp = profile.turns_on_spot() && profile.max_yaw_acceleration;
  const double understeer = tyres * std::min(0.005, 0.6 / Square(profile.max_speed));
  return {Prior{1, 0.06, 0.6, 1.4},
          LagPrior(profile.speed_response_time),
          Prior{1, profile.turns_on_spot() ? 0.2 : 0.1, 0.35, 1.6},
          LagPrior(profile.turn_response_time),
          Prior{0, has_stated_ramp ? 0.05 : 0.3, 0, 6},
          Prior{0, offset, -4 * offset, 4 * offset},
          Prior{0, understeer, -understeer / 2, 6 * understeer},
          Prior{0, tyres * 0.01, 0, tyres * 0.06}};
}

// How the end and the mean of one lag's step depend on the states.
struct Sensitivity {
  Row end = Row::Zero();
  Row mean = Row::Zero();
  double noise = 0;  // the variance that the step adds
};

// `ramp` is the part of `lag` that grows with `gap`. `teaches` is false where the command may not
// be what drives the motor.
Sensitivity LagSensitivity(Index state, Index lag_index, const Row& by_target, double gap,
                           double lag, double ramp, double seconds, bool teaches) {
  lag = std::max(lag, kShortestVisibleLag);
  const double kept = std::exp(-seconds / lag);
  const double mean_kept = (1 - kept) * lag / seconds;
  const double kept_by_lag = kept * seconds / Square(lag);
  const double mean_kept_by_lag = (mean_kept - kept) / lag;
  Sensitivity result;
  result.end[state] = kept + ramp * kept_by_lag;
  result.mean[state] = mean_kept + ramp * mean_kept_by_lag;
  if (teaches) {
    result.end += (1 - result.end[state]) * by_target;
    result.mean += (1 - result.mean[state]) * by_target;
    result.end[lag_index] = -gap * kept_by_lag;
    result.mean[lag_index] = -gap * mean_kept_by_lag;
  }
  // No motor is quite a first-order lag, which shows while it is catching up.
  result.noise = Square((teaches ? 0.15 : 1) * gap) * (1 - kept) * std::min(4 * (1 - kept), 1.0);
  return result;
}

// Brings each parameter that has left its bounds back, and with it those that moved because of it.
void Constrain(const std::array<Prior, kParameters>& priors, const Covariance& covariance,
               Vector& values) {
  for (int i = kMotion; i < kSize; ++i) {
    const double excess =
        values[i] - std::clamp(values[i], priors[i - kMotion].least, priors[i - kMotion].most);
    if (excess != 0 && covariance(i, i) > 0)
      values -= covariance.col(i) * (excess / covariance(i, i));
  }
}

// Takes in one reading, which depends on the states by `row`. A jump is laid to the state `own`.
void Update(const Row& row, Index own, double innovation, double variance, Vector& values,
            Covariance& covariance) {
  Vector spread = covariance * row.transpose();
  double expected = row.dot(spread) + variance;
  if (Square(innovation) > Square(kJumpDeviations) * expected && row[own] != 0) {
    const double more = Square(innovation / row[own]);
    covariance(own, own) += more;
    spread[own] += more * row[own];
    expected += Square(innovation);
  }
  values += spread * (innovation / expected);
  covariance.noalias() -= spread * (spread.transpose() / expected);
}

}  // namespace

void NoiseMeter::Note(double innovation) {
  constexpr double kLeastWeight = 0.02;
  constexpr double kLargestRatio = 16;  // of variances; a jump is not noise
  constexpr double kGuessWeight = 0.3;  // of one reading
  const double step = innovation - residual_;
  if (run_ >= 2) {
    count_ = std::min(count_ + 1, static_cast<int>(1 / kLeastWeight));
    const double most = kLargestRatio * std::max(variance_, Square(least_));
    variance_ += (std::min(Square(step - step_) / 6, most) - variance_) / (count_ + kGuessWeight);
    // One jump must not pass for a habit.
    const double bounded = std::clamp(step, -std::sqrt(2 * most), std::sqrt(2 * most));
    squared_step_ += (Square(bounded) - squared_step_) / count_;
    step_product_ += (std::clamp(step * step_, -most, most) - step_product_) / count_;
  }
  // Successive steps of pure noise have a correlation of -0.5, give or take 0.1.
  constexpr double kNoisy = -0.15;
  missing_ += kLeastWeight / 2 * ((step_product_ > kNoisy * squared_step_ ? 1 : 0) - missing_);
  step_ = step;
  run_ = std::min(run_ + 1, 2);
}

// A model that is still being learnt misses motion too, but not for long.
double NoiseMeter::RealShare() const { return std::clamp(2 * missing_ - 1, 0.0, 0.95); }

MotionFilter::MotionFilter(const VehicleProfile& profile, const std::optional<VehicleModel>& learnt)
    : dynamics_{&profile, learnt.value_or(VehicleModel{})} {
  Values values = Pack();
  Covariance covariance(covariance_.data());
  const auto priors = PriorsOf(profile);
  for (int i = kMotion; i < kSize; ++i) {
    const Prior& prior = priors[i - kMotion];
    if (!learnt || !std::isfinite(values[i])) values[i] = prior.mean;
    const bool is_known =
        learnt && (i <= kSpeedLag ? learnt->speed_is_known : learnt->turn_is_known);
    covariance(i, i) = Square((is_known ? kRememberedShare : 1) * prior.deviation);
  }
  Unpack(values);
}

MotionFilter::Values MotionFilter::Pack() const {
  const VehicleModel& model = dynamics_.model;
  return {state_.pose.position.x,
          state_.pose.position.y,
          state_.pose.heading,
          state_.speed,
          dynamics_.TurningOf(state_),
          model.speed_gain,
          model.speed_response_time,
          model.turn_gain,
          model.turn_response_time,
          model.turn_ramp_time,
          model.steering_offset,
          model.understeer,
          model.side_slip};
}

void MotionFilter::Unpack(const Values& values) {
  const auto priors = PriorsOf(*dynamics_.profile);
  const auto bounded = [&](Index i) {
    return std::clamp(values[i], priors[i - kMotion].least, priors[i - kMotion].most);
  };
  const Covariance covariance(covariance_.data());
  dynamics_.speed_lag_doubt = kDoubtDeviations * std::sqrt(covariance(kSpeedLag, kSpeedLag));
  dynamics_.turn_lag_doubt = kDoubtDeviations * std::sqrt(covariance(kTurnLag, kTurnLag));
  dynamics_.spin_lag_doubt =
      kDoubtDeviations *
      std::sqrt(std::max(covariance(kTurnLag, kTurnLag) + covariance(kTurnLag, kTurnRamp) +
                             covariance(kTurnRamp, kTurnRamp) / 4,
                         0.0));
  dynamics_.model = {.speed_response_time = bounded(kSpeedLag),
                     .turn_response_time = bounded(kTurnLag),
                     .turn_ramp_time = bounded(kTurnRamp),
                     .speed_gain = bounded(kSpeedGain),
                     .turn_gain = bounded(kTurnGain),
                     .steering_offset = bounded(kOffset),
                     .understeer = bounded(kUndersteer),
                     .side_slip = bounded(kSlip),
                     .position_noise = std::sqrt((x_noise_.variance() + y_noise_.variance()) / 2),
                     .heading_noise = std::sqrt(heading_noise_.variance()),
                     .speed_is_known = dynamics_.speed_lag_doubt < kKnownDoubt,
                     .turn_is_known = dynamics_.turn_lag_doubt < kKnownDoubt};
  state_.pose = {{values[kX], values[kY]}, WrapAngle(values[kHeading])};
  state_.speed = values[kSpeed];
  if (dynamics_.profile->turns_on_spot()) {
    state_.yaw_rate = values[kTurning];
  } else {
    state_.curvature = values[kTurning];
    state_.yaw_rate = state_.curvature * state_.speed * dynamics_.Grip(state_.speed);
  }
}

void MotionFilter::Restart(const Report& report, double curvature) {
  const VehicleProfile& profile = *dynamics_.profile;
  state_ = {report.pose, report.speed, curvature,
            report.yaw_rate.value_or(curvature * report.speed)};
  state_.pose.heading = WrapAngle(state_.pose.heading);
  modelled_ = state_;
  Covariance covariance(covariance_.data());
  covariance.topRows<kMotion>().setZero();
  covariance.leftCols<kMotion>().setZero();
  covariance.diagonal().head<kMotion>() << x_noise_.variance(), y_noise_.variance(),
      heading_noise_.variance(), speed_noise_.variance(),
      Square(0.1 * (profile.turns_on_spot() ? report.speed : *profile.max_curvature));
  for (NoiseMeter* meter : {&x_noise_, &y_noise_, &heading_noise_, &speed_noise_, &yaw_rate_noise_})
    meter->Interrupt();
}

void MotionFilter::Predict(const Command& command, double seconds, double period, bool obeys) {
  const VehicleProfile& profile = *dynamics_.profile;
  const VehicleModel& model = dynamics_.model;
  const bool is_steered = !profile.turns_on_spot();
  const auto is_doubtful = [](double size, double band) {
    return size != 0 && std::abs(size) < kDoubtfulBand * band;
  };
  // Well past its rate limit, a motor shows its strength and not its lag.
  const auto is_saturated = [&](double gap, double rate, double lag) {
    return std::abs(gap) > 1.5 * rate * (lag + period);
  };
  const double speed_target = dynamics_.SpeedTarget(command);
  const double speed_gap = speed_target - state_.speed;
  const bool is_rolling =
      state_.speed * speed_gap >= 0 &&
      std::abs(state_.speed) > std::max(3 * speed_noise(), 0.1 * std::abs(speed_target));
  const bool teaches_speed =
      obeys && (is_rolling || !is_doubtful(command.speed, WidestSpeedBand(profile))) &&
      !is_saturated(speed_gap, dynamics_.SpeedRate(state_.speed, speed_target),
                    dynamics_.StoppingLag());
  const double turn_target = dynamics_.TurnTarget(command, state_.speed);
  const double turn_gap = turn_target - dynamics_.TurningOf(state_);
  const bool may_stick = !is_steered && std::abs(command.speed) < WidestSpeedBand(profile) &&
                         is_doubtful(command.yaw_rate, WidestYawBand(profile));
  const bool teaches_turn = obeys && !may_stick &&
                            !is_saturated(turn_gap, dynamics_.TurnRate(),
                                          model.turn_response_time + dynamics_.turn_lag_doubt);
  // A rate limit in the prediction would hide a lag that is too short.
  const Dynamics::Strength strength{teaches_speed ? kInfinity : 1, teaches_turn ? kInfinity : 1};
  const Dynamics::Step step = dynamics_.Advance(state_, command, seconds, strength);

  const Sensitivity speed =
      LagSensitivity(kSpeed, kSpeedLag, command.speed * Row::Unit(kSpeedGain),
                     teaches_speed ? speed_target - modelled_.speed : speed_gap,
                     model.speed_response_time, 0, seconds, teaches_speed);
  const double gap = teaches_turn ? turn_target - dynamics_.TurningOf(modelled_) : turn_gap;
  const Row by_turn_target =
      (is_steered ? command.curvature : command.yaw_rate) * Row::Unit(kTurnGain) +
      (is_steered ? 1 : step.speed) * Row::Unit(kOffset);
  const double ramp = dynamics_.RampLag(gap);
  Sensitivity turning =
      LagSensitivity(kTurning, kTurnLag, by_turn_target, gap, dynamics_.TurnLag(step.speed) + ramp,
                     ramp, seconds, teaches_turn);
  for (Row* row : {&turning.end, &turning.mean})
    (*row)[kTurnRamp] = (*row)[kTurnLag] * std::abs(gap) / dynamics_.FullTurning();

  Row yaw_rate = turning.mean;
  if (is_steered) {
    const double grip = dynamics_.Grip(step.speed);
    yaw_rate = grip * (step.speed * turning.mean + step.turning * speed.mean);
    if (obeys) yaw_rate[kUndersteer] = -step.yaw_rate * grip * Square(step.speed);
  }
  Row course =
      Row::Unit(kHeading) + (seconds / 2 - model.side_slip * std::abs(step.speed)) * yaw_rate;
  if (obeys) course[kSlip] = -std::abs(step.speed) * step.yaw_rate;
  const Vec2 along = seconds * Direction(step.course);
  Eigen::Matrix<double, kMotion, kSize> jacobian;
  jacobian << Row::Unit(kX) + along.x * speed.mean - along.y * step.speed * course,
      Row::Unit(kY) + along.y * speed.mean + along.x * step.speed * course,
      Row::Unit(kHeading) + seconds * yaw_rate, speed.end, turning.end;

  Covariance covariance(covariance_.data());
  const Eigen::Matrix<double, kMotion, kSize> moved = jacobian.lazyProduct(covariance);
  const Eigen::Matrix<double, kMotion, kMotion> corner = moved.lazyProduct(jacobian.transpose());
  covariance.topRows<kMotion>() = moved;
  covariance.leftCols<kMotion>() = moved.transpose();
  covariance.topLeftCorner<kMotion, kMotion>() = (corner + corner.transpose()) / 2;

  // What the model leaves out, as variances a second. A pose drifts by about its own noise, wheels
  // slip by a few per cent, and a command that may be ignored is uncertain by its whole size.
  const double drift = Square(model.position_noise) + Square(0.004 * step.speed);
  const Eigen::Vector2d slipping = 0.015 * step.speed / seconds * Eigen::Vector2d(along.x, along.y);
  const double speed_doubt = teaches_speed ? 0.01 * std::abs(step.speed) : 2 * command.speed;
  const double turn_doubt = !obeys || may_stick ? step.yaw_rate : 0.02 * step.yaw_rate;
  const double wander = 0.003 * std::min(std::abs(step.speed) / Pace(profile), 1.0);
  covariance.topLeftCorner<2, 2>() +=
      seconds * (drift * Eigen::Matrix2d::Identity() + slipping * slipping.transpose());
  covariance(kHeading, kHeading) +=
      (Square(0.1 * model.heading_noise) + Square(wander) + 0.2 * Square(turn_doubt)) * seconds;
  covariance(kSpeed, kSpeed) +=
      speed.noise +
      (Square(0.01 * std::min(Pace(profile), 0.2 * Pace(profile) + std::abs(step.speed))) +
       Square(speed_doubt)) *
          seconds;
  covariance(kTurning, kTurning) +=
      turning.noise + Square((is_steered ? 0.03 : 0.1) * step.turning) * seconds;
  if (obeys && (command.speed != 0 || command.yaw_rate != 0)) {
    const auto priors = PriorsOf(profile);
    for (int i = kMotion; i < kSize; ++i) {
      const double first = Square(priors[i - kMotion].deviation);
      if (covariance(i, i) < Square(kRememberedShare) * first)
        covariance(i, i) += first * seconds / kDriftTime;
    }
  }
  modelled_ = dynamics_.Advance(modelled_, command, seconds, strength).end;
  if (teaches_turn && std::abs(turn_gap) > kTellingGap * dynamics_.FullTurning())
    foreseen_turn_ += dynamics_.TurningOf(step.end) - dynamics_.TurningOf(state_);
  state_ = step.end;
  if (!teaches_speed) modelled_.speed = state_.speed;
  if (!teaches_turn) modelled_ = {{}, modelled_.speed, state_.curvature, state_.yaw_rate};
}

// A lag that is taken for far too long makes the steering swing from lock to lock. The filter then
// sees only outliers, which teach it nothing, so this is tested apart.
bool MotionFilter::IsFarQuickerThanModelled(double correction) {
  constexpr double kWeight = 0.1;
  constexpr double kLargestExcess = 3;
  constexpr double kTellingExcess = 1.2;
  const double foreseen = std::exchange(foreseen_turn_, 0);
  if (foreseen == 0) return false;
  turn_excess_ = std::lerp(
      turn_excess_, std::clamp(correction / foreseen, -kLargestExcess, kLargestExcess), kWeight);
  return turn_excess_ > kTellingExcess && std::exchange(turn_excess_, kTellingExcess / 2) > 0;
}

double MotionFilter::Correct(const Report& report) {
  Values packed = Pack();
  Vector values = Eigen::Map<Vector>(packed.data());
  Covariance covariance(covariance_.data());
  const double heading =
      state_.pose.heading + WrapAngle(WrapAngle(report.pose.heading) - state_.pose.heading);
  struct Reading {
    Index state;
    double value;
    NoiseMeter& meter;
  };
  const std::array<Reading, 4> readings = {{{kSpeed, report.speed, speed_noise_},
                                            {kHeading, heading, heading_noise_},
                                            {kX, report.pose.position.x, x_noise_},
                                            {kY, report.pose.position.y, y_noise_}}};
  for (const auto& [state, value, meter] : readings) {
    meter.Note(value - values[state]);
    if (state != kSpeed) covariance(state, state) += meter.missed();
  }
  if (report.yaw_rate) {
    const double per_turning =
        dynamics_.profile->turns_on_spot() ? 1 : state_.speed * dynamics_.Grip(state_.speed);
    yaw_rate_noise_.Note(*report.yaw_rate - state_.yaw_rate);
    Update(per_turning * Row::Unit(kTurning), kTurning, *report.yaw_rate - state_.yaw_rate,
           yaw_rate_noise_.variance() + Square(0.02 * *report.yaw_rate) + Square(0.005), values,
           covariance);
  }
  const double position_variance = (x_noise_.variance() + y_noise_.variance()) / 2;
  double jumped = 0;
  for (const auto& [state, value, meter] : readings) {
    if (state == kX) {  // a position jumps as a whole
      const double jump = Square(value - values[kX]) + Square(report.pose.position.y - values[kY]);
      const double expected = (covariance(kX, kX) + covariance(kY, kY)) / 2 + position_variance;
      if (jump > Square(kJumpDeviations + 0.5) * expected) {
        covariance.diagonal().head<2>().array() += jump;
        jumped = std::sqrt(jump);
      }
    }
    Update(Row::Unit(state), state, value - values[state],
           state <= kY ? position_variance : meter.variance(), values, covariance);
  }
  Constrain(PriorsOf(*dynamics_.profile), covariance, values);
  if (IsFarQuickerThanModelled(values[kTurning] - packed[kTurning])) {
    values[kTurnLag] /= 2;
    values[kTurnRamp] /= 2;
    values[kTurnGain] = std::max(values[kTurnGain], (values[kTurnGain] + 1) / 2);
  }
  // A lag acts far from linearly, so an estimate that is still moving is not yet to be believed.
  for (const Index i : {kSpeedLag, kTurnLag, kTurnRamp})
    covariance(i, i) += kRestlessness * Square(values[i] - packed[i]);
  for (const Reading& reading : readings)
    reading.meter.Settle(reading.value - values[reading.state]);
  Eigen::Map<Vector>(packed.data()) = values;
  Unpack(packed);
  if (report.yaw_rate) yaw_rate_noise_.Settle(*report.yaw_rate - state_.yaw_rate);
  return jumped;
}

double MotionFilter::position_error() const {
  const Eigen::Vector2d across(-std::sin(state_.pose.heading), std::cos(state_.pose.heading));
  const Eigen::Map<const Covariance::PlainObject> covariance(covariance_.data());
  return std::sqrt(across.dot(covariance.topLeftCorner<2, 2>() * across));
}

double MotionFilter::heading_error() const {
  return std::sqrt(covariance_[kHeading * (kSize + 1)]);
}

MotionFilter::Knowledge MotionFilter::knowledge() const {
  Knowledge knowledge{dynamics_, {}};
  Eigen::Map<ParameterCovariance>(knowledge.covariance.data()) =
      Eigen::Map<const Covariance::PlainObject>(covariance_.data())
          .bottomRightCorner<kParameters, kParameters>();
  return knowledge;
}

void MotionFilter::Recall(const Knowledge& knowledge) {
  dynamics_ = knowledge.dynamics;
  Covariance covariance(covariance_.data());
  covariance.topRightCorner<kMotion, kParameters>().setZero();
  covariance.bottomLeftCorner<kParameters, kMotion>().setZero();
  covariance.bottomRightCorner<kParameters, kParameters>() =
      Eigen::Map<const ParameterCovariance>(knowledge.covariance.data());
}

}  // namespace fairway
