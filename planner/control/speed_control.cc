#include "fairway/planner/control/speed_control.h"

#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

// A lower speed is commanded this many lags early, so that the vehicle has settled on it in time.
constexpr double kSettlingLags = 1.5;
// The command of a lagging vehicle may rise this many times as fast as the vehicle is to.
constexpr double kLeadRate = 3;
// The command stays near a vehicle that delivers less than this share of what the model expects.
constexpr double kLeash = 0.8;
// The share of the yaw rate that a weak drive may use in a bend; the rest is for corrections.
constexpr double kYawShare = 0.92;
// A lag of this many seconds leaves half of the steering's rate for the path; the rest inverts it.
constexpr double kLeadTime = 0.35;
// A cap under this share of the vehicle's pace is a stop, and one under the second is not worth
// setting off for.
constexpr double kLeastCap = 0.01;
constexpr double kStartingCap = 0.04;
// A command must be this many times the dead band to be sure of passing it.
constexpr double kBandMargin = 1.02;
// The share of the limits on jerk and on yaw acceleration with which a stop is foreseen.
constexpr double kForeseenShare = 0.8;
// The speed rises only to where it can stay for this many seconds before a stop. So the vehicle
// does not surge after a goal that keeps moving on, nor after noise.
constexpr double kShortestHold = 0.35;
// A lag that is in doubt by less than this many seconds is given only half of that doubt.
constexpr double kSmallDoubt = 0.15;
// Without a limit, a turn on the spot takes this many seconds to reach its rate.
constexpr double kSpinUpTime = 0.25;

// The speed at which the vehicle can follow the bend at `distance`, however weak or slow its
// turning.
double TurningSpeed(const Estimate& e, const Move& run, double distance) {
  const VehicleProfile& profile = e.profile();
  // A change of curvature may be spread over this length at no cost in clearance.
  const double blur = std::max(profile.Scale(), 0.2 / profile.CurvatureLimit());
  const double before = run.BendAt(distance - blur).curvature;
  const double after = run.BendAt(distance + blur).curvature;
  const double change = std::abs(after - before) / (2 * blur);
  const double lag = e.model().turn_response_time + e.dynamics.turn_lag_doubt + e.period;
  const double rate = e.dynamics.ReachableTurnRate() / (1 + lag / kLeadTime);
  if (!profile.turns_on_spot()) return rate / change;
  const double yaw_rate =
      kYawShare * e.model().turn_gain * profile.max_yaw_rate.value_or(kInfinity);
  return std::min(std::sqrt(rate / change), yaw_rate / std::abs(run.BendAt(distance).curvature));
}

// The speed that the trajectory asks of the point that leads the vehicle.
double PlannedSpeed(const Estimate& e, const Move& run, double distance, double speed,
                    double braking) {
  const VehicleProfile& profile = e.profile();
  const SpeedCurve& limits = run.speeds;
  const double lag = e.model().speed_response_time;
  // However quick the vehicle is, it must not look past a slow place to the speeds beyond.
  const double quickest =
      std::min(speed + profile.max_acceleration * e.period, std::max(limits.At(distance), speed));
  const double step = std::min((speed + quickest) / 2 * e.period, (run.to - distance) / 2);
  const double here = limits.At(distance + step);
  const double lead = distance + step + lag * speed;
  const double rise = std::max(here - limits.At(distance), 0.0) / e.period;
  double planned = here + lag * std::min(rise, profile.max_acceleration);

  const double top =
      std::min(planned, speed + profile.max_acceleration * (e.period + 2 * lag) + Pace(profile));
  const double reach = lead + (kSettlingLags * lag + top / (2 * braking)) * top;
  const auto slow_for = [&](double place, double low) {
    const double room = place - lead - kSettlingLags * lag * low;
    if (low < planned)
      planned = std::min(planned, std::sqrt(Square(low) + 2 * braking * std::max(room, 0.0)));
  };
  limits.ForEachTrough(distance, reach, slow_for);
  slow_for(distance, TurningSpeed(e, run, distance));
  for (size_t i = run.PointBefore(distance) + 1;
       i + 1 < run.points.size() && run.points[i].distance <= reach; ++i) {
    slow_for(run.points[i].distance, TurningSpeed(e, run, run.points[i].distance));
  }
  // The stop at the end has a rule of its own.
  return std::min(planned, limits.At(std::min(lead, (distance + run.to + lag * speed) / 2)));
}

// The commanded speed and its rate of change, under a limit on jerk.
class JerkLimiter {
 public:
  JerkLimiter(const Estimate& e, double gear)
      : e_(e),
        jerk_(*e.profile().max_jerk),
        step_(e.since_last),
        speed_(std::max(gear * e.last.speed, 0.0)) {
    const VehicleProfile& profile = e.profile();
    // Braking for a conflict, or a dead band, may have left a rate from which no limit can be kept.
    const double rate = std::clamp(
        gear * e.last_acceleration,
        -std::min(profile.max_deceleration, std::sqrt(2 * jerk_ * speed_) + jerk_ * step_),
        std::min(profile.max_acceleration,
                 std::sqrt(2 * jerk_ * std::max(speed_ - kBandMargin * e.model().min_speed, 0.0)) +
                     jerk_ * step_));
    least_ = std::max(rate - jerk_ * step_, std::min(Towards(0, jerk_), rate + jerk_ * step_));
    most_ = rate + jerk_ * step_;
  }

  // The next speed on the way to `target`.
  double Approach(double target) const { return After(RateFor(target)); }

  // The same, but no faster than still lets it keep the speeds of `run`.
  double Along(double target, const Move& run, double distance, double braking) const {
    constexpr int kHalvings = 10;
    const SpeedCurve& limits = run.speeds;
    double low = least_;
    double high = RateFor(target);
    if (CanKeep(high, limits, distance, braking)) return After(high);
    for (int i = 0; i < kHalvings; ++i) {
      const double middle = (low + high) / 2;
      (CanKeep(middle, limits, distance, braking) ? low : high) = middle;
    }
    return After(low);
  }

 private:
  double After(double rate) const {
    const double speed = speed_ + rate * step_;
    return speed > 1e-9 ? speed : 0;
  }

  // The rate from which the speed can level off at `target`.
  double Towards(double target, double jerk) const {
    const double gap = std::abs(target - speed_);
    const double rate = std::min(StoppingSpeed(gap, jerk, step_ / 2), gap / step_);
    return target > speed_ ? std::min(rate, e_.profile().max_acceleration)
                           : -std::min(rate, e_.profile().max_deceleration);
  }

  double RateFor(double target) const {
    return std::clamp(Towards(target, kForeseenShare * jerk_), least_, most_);
  }

  // Whether, after one command at `rate`, easing into a stop stays under `limits` all the way.
  bool CanKeep(double rate, const SpeedCurve& limits, double distance, double braking) const {
    constexpr int kSteps = 48;
    const double jerk = kForeseenShare * jerk_;
    const double gain = e_.model().speed_gain;
    const double lag = e_.model().speed_response_time;
    double speed = After(rate);
    const double peak = speed + Square(std::max(rate, 0.0)) / (2 * jerk);
    const double step = (std::max(rate, 0.0) / jerk + peak / braking +
                         2 * std::min(braking / jerk, std::sqrt(peak / jerk))) /
                        kSteps;
    distance += gain * speed * e_.period;
    for (int i = 0; i < 2 * kSteps && speed > 0; ++i) {
      if (gain * speed >
          (1 + 1e-6) * std::min(limits.At(distance), limits.At(distance + lag * speed)))
        return false;
      const double next = std::max({rate - jerk * step, -braking, -std::sqrt(2 * jerk * speed)});
      const double change = (std::max(rate, next) + next) / 2 * step;
      distance += gain * std::max(speed + change / 2, 0.0) * step;
      speed += change;
      rate = next;
    }
    return true;
  }

  const Estimate& e_;
  double jerk_;
  double step_;
  double speed_;
  double least_;
  double most_;
};

// The lowest command that brakes no harder than the profile allows.
double LowestCommand(const Estimate& e, double gear) {
  const double braking = e.profile().max_deceleration;
  const double lead = braking * (e.period + e.model().speed_response_time);
  return std::max(std::min(gear * e.last.speed - braking * e.since_last,
                           (gear * e.ahead.speed - lead) / e.model().speed_gain),
                  0.0);
}

// The highest command that accelerates no harder than it allows.
double HighestCommand(const Estimate& e, double gear) {
  const VehicleModel& model = e.model();
  const double last = std::max(gear * e.last.speed, 0.0);
  const double speed = std::max(gear * e.ahead.speed, 0.0);
  const double acceleration = e.profile().max_acceleration / model.speed_gain;
  const double step = acceleration * std::min(e.since_last, 2 * e.period);
  const double sure_lag = std::max(model.speed_response_time - e.dynamics.speed_lag_doubt, 0.0);
  const double led =
      std::min(last + kLeadRate * step, speed / model.speed_gain + acceleration * sure_lag);
  // A vehicle that is held back must not be met by a large command when it is let go.
  const double leash =
      speed / (kLeash * model.speed_gain) + 1.2 * WidestSpeedBand(e.profile()) +
      (e.disobeyed_for > 0 ? 0 : acceleration * (e.dynamics.StoppingLag() + e.period));
  return std::min(std::max(last + step, e.profile().max_jerk ? 0 : led), leash);
}

// `speed` is within the gentle cap, as far as braking allows.
double WithinHarderCaps(const Estimate& e, double gear, double speed, const SpeedCaps& caps) {
  const double gain = e.model().speed_gain;
  speed = std::min({speed, std::max(caps.firm / gain, LowestCommand(e, gear)), caps.urgent / gain});
  const double least = std::min(kBandMargin * e.model().min_speed, e.profile().TopSpeed(gear < 0));
  // A cap that only tends to zero would leave the vehicle creeping for ever.
  if (caps.least() < (e.last.speed == 0 ? kStartingCap : kLeastCap) * Pace(e.profile()) &&
      speed <= caps.least() / gain)
    return 0;
  if (speed <= 0 || speed >= least) return speed;
  return std::min(caps.gentle > 0 ? caps.firm : 0, caps.urgent) >= gain * least ? least : 0;
}

}  // namespace

double ChooseSpeed(const Estimate& e, const Move& run, double distance, double braking,
                   const SpeedCaps& caps) {
  const double gain = e.model().speed_gain;
  const double speed = std::max(run.gear * e.ahead.speed, 0.0);
  const double lead = e.dynamics.StoppingLag() * speed;
  const double room = run.to - distance - lead;
  double wanted = std::min({e.profile().TopSpeed(run.gear < 0), caps.gentle / gain,
                            PlannedSpeed(e, run, distance, speed, braking) / gain,
                            HighestCommand(e, run.gear)});
  if (e.profile().max_jerk) {
    if (e.since_last <= 0)
      return WithinHarderCaps(e, run.gear, std::max(run.gear * e.last.speed, 0.0), caps);
    const double leash = HighestCommand(e, run.gear);
    const double held = leash < run.gear * e.last.speed ? leash : kInfinity;
    const double target = std::min({e.profile().TopSpeed(run.gear < 0), caps.gentle / gain, held,
                                    PlannedSpeed(e, run, distance, speed, braking) / gain +
                                        e.profile().max_acceleration * e.period});
    wanted = JerkLimiter(e, run.gear).Along(target, run, distance + lead, braking);
  } else {
    // A higher speed may be reached at once, and so be driven at for the whole period.
    const double stopping =
        std::min(StoppingSpeed(room - speed * e.period / 2, braking, e.period / 2),
                 StoppingSpeed(room, braking, e.period));
    const double worthwhile =
        std::max(run.gear * e.last.speed, StoppingSpeed(room, braking, kShortestHold) / gain);
    wanted = std::min({std::max(wanted, LowestCommand(e, run.gear)), stopping / gain, worthwhile});
  }
  return WithinHarderCaps(e, run.gear, wanted, caps);
}

double ChooseBrakingSpeed(const Estimate& e, const SpeedCaps& caps) {
  const double gear = e.last.speed < 0 ? -1 : 1;
  const double speed = e.profile().max_jerk && e.since_last > 0 ? JerkLimiter(e, gear).Approach(0)
                                                                : LowestCommand(e, gear);
  const double size = WithinHarderCaps(e, gear, speed, caps);
  return size > 0 ? gear * size : 0;
}

double TurnLeftAtRest(const Estimate& e, double turn_left) {
  const double lag =
      e.model().turn_response_time + e.dynamics.RampLag(e.ahead.yaw_rate) / 2 +
      e.dynamics.spin_lag_doubt * (e.dynamics.spin_lag_doubt > kSmallDoubt ? 1 : 0.5) +
      (e.profile().max_yaw_acceleration ? e.period / 2 : 0);
  return turn_left - lag * e.ahead.yaw_rate;
}

double ChooseSpinRate(const Estimate& e, double turn_left) {
  const VehicleProfile& profile = e.profile();
  const double top = SpinRate(profile);
  const double acceleration = profile.max_yaw_acceleration.value_or(top / kSpinUpTime);
  const double left = TurnLeftAtRest(e, turn_left);
  const double way = std::copysign(1.0, left);
  // Turning back for an overshoot that is only feared would rock a quick vehicle for ever.
  if (way * turn_left < 0 && e.dynamics.spin_lag_doubt > kSmallDoubt) return 0;
  const double settling = std::max(1.5 * e.period, 0.08) + e.dynamics.spin_lag_doubt / 2;
  const double wanted =
      std::min(StoppingSpeed(std::abs(left), kForeseenShare * acceleration, e.period / 2),
               std::abs(left) / settling) /
      e.model().turn_gain;
  const double ramp =
      std::max(way * e.last.yaw_rate, 0.0) + acceleration * std::max(e.since_last, 1e-3);
  return way *
         std::min(top, std::max(std::min(wanted, ramp), kBandMargin * e.model().min_yaw_rate));
}

}  // namespace fairway
