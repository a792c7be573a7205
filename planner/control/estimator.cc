#include "fairway/planner/control/estimator.h"

#include <utility>

#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

// All in seconds. After a longer silence, the motion is taken from the next report alone.
constexpr double kLongestGap = 2.5;
// After a longer one, what was still on probation is dropped.
constexpr double kLongestLapse = 0.6;
constexpr double kLongestStep = 0.05;
constexpr int kMostStepsAhead = 32;
constexpr double kProbation = 1.5;
// Learning resumes once the vehicle has obeyed for this long.
constexpr double kSuspension = 1;
constexpr double kSmoothing = 0.15;
// A command may outlast its successor's due time by this much, or by the latency if that is more.
constexpr double kGrace = 0.15;

// A vehicle is not turning under this many rad/s, plus this many times its heading's error.
constexpr double kRestingYawRate = 0.04;
constexpr double kRestingYawErrors = 6;

}  // namespace

Estimator::Estimator(const VehicleProfile& profile)
    : profile_(profile), signature_(MotorSignature(profile)), filter_(profile, std::nullopt) {
  Reset(std::nullopt);
}

void Estimator::Reset(const std::optional<VehicleModel>& learnt) {
  filter_ = MotionFilter(profile_, learnt);
  trusted_ = on_probation_ = filter_.knowledge();
  const VehicleModel model = learnt.value_or(VehicleModel{});
  speed_band_ = {profile_.min_speed.value_or(0), model.min_speed, WidestSpeedBand(profile_)};
  yaw_band_ = {profile_.min_yaw_rate.value_or(0), model.min_yaw_rate, WidestYawBand(profile_)};
  has_model_ |= learnt.has_value();
  is_tracking_ = false;
  estimate_.dynamics = filter_.dynamics();
}

void Estimator::OnProfileChanged() {
  const uint64_t before = std::exchange(signature_, MotorSignature(profile_));
  Reset(before == signature_ ? learnt() : std::nullopt);
}

void Estimator::RestartClock() {
  commands_.Clear();
  cadence_.Restart();
  is_tracking_ = false;
}

std::optional<VehicleModel> Estimator::learnt() const {
  if (!has_model_) return std::nullopt;
  VehicleModel model = trusted_.dynamics.model;
  model.min_speed = speed_band_.learnt();
  model.min_yaw_rate = yaw_band_.learnt();
  return model;
}

const Estimate& Estimator::Update(double time, const Report& report) {
  const double elapsed = cadence_.NotePose(time);
  estimate_.jump = 0;
  // The reports that would have shown that the vehicle was being held may be the missing ones.
  if (is_tracking_ && elapsed > std::max(kLongestLapse, 2 * estimate_.most_validity)) Distrust();
  if (!is_tracking_ || elapsed > kLongestGap) {
    filter_.Restart(report, commands_.last() != nullptr ? commands_.last()->command.curvature : 0);
    envelope_.Restart(report.speed);
    seen_yaw_rate_ = filter_.state().yaw_rate;
    is_tracking_ = has_model_ = true;
  } else {
    Vet(Filter(report, time_, time), elapsed);
  }
  time_ = time;
  report_ = report;
  jumps_.Note(elapsed, estimate_.jump);
  estimate_.usual_jump = jumps_.usual();
  estimate_.elapsed = elapsed;
  LookAhead();
  return estimate_;
}

bool Estimator::Filter(const Report& report, double from, double to) {
  const Dynamics& trusted = trusted_.dynamics;
  const double heading = filter_.state().pose.heading;
  const double latest = commands_.last() != nullptr ? commands_.last()->command.speed : 0;
  commands_.ForEachStep(from, to, kLongestStep, [&](const auto& acting, double seconds) {
    const VehicleState& state = filter_.state();
    const Command command = acting.value_or(Command{state.speed, state.yaw_rate, state.curvature});
    filter_.Predict(command, seconds, cadence_.period(), acting && suspension_ <= 0);
    envelope_.Advance(command.speed, acting ? latest : command.speed, seconds, trusted);
    speed_band_.Ask(acting ? command.speed : 0, seconds);
    yaw_band_.Ask(acting && profile_.turns_on_spot() && command.speed == 0 ? command.yaw_rate : 0,
                  seconds);
  });
  estimate_.jump = filter_.Correct(report);

  const double elapsed = to - from;
  if (elapsed <= 0) return suspension_ < kSuspension;
  seen_yaw_rate_ =
      Follow(seen_yaw_rate_, WrapAngle(filter_.state().pose.heading - heading) / elapsed,
             kSmoothing, kInfinity, elapsed)
          .end;
  const VehicleModel& model = filter_.dynamics().model;
  speed_band_.See((report.speed + report_.speed) / 2 * elapsed,
                  filter_.speed_noise() * std::sqrt(kSmoothing * elapsed), trusted.StoppingLag());
  yaw_band_.See(WrapAngle(report.pose.heading - report_.pose.heading), 2 * model.heading_noise,
                trusted.model.turn_response_time + trusted.spin_lag_doubt);
  const double slack = 0.05 * Pace(profile_) + 4 * filter_.speed_noise();
  return envelope_.Holds(report.speed, slack) && !speed_band_.is_ignored() &&
         !yaw_band_.is_ignored();
}

void Estimator::Distrust() {
  filter_.Recall(trusted_);
  on_probation_ = trusted_;
  probation_ = 0;
}

void Estimator::Vet(bool has_obeyed, double elapsed) {
  estimate_.disobeyed_for = has_obeyed ? 0 : estimate_.disobeyed_for + elapsed;
  suspension_ = has_obeyed ? suspension_ - elapsed : kSuspension;
  if (!has_obeyed) return Distrust();
  probation_ += elapsed;
  // The faster it goes, the longer an emergency stop takes to show.
  const double showing = std::abs(filter_.state().speed) / profile_.max_deceleration / 2;
  if (probation_ < std::max(kProbation, showing)) return;
  trusted_ = std::exchange(on_probation_, filter_.knowledge());
  probation_ = 0;
}

void Estimator::LookAhead() {
  Estimate& e = estimate_;
  e.dynamics = filter_.dynamics();
  e.dynamics.model.min_speed = speed_band_.least();
  e.dynamics.model.min_yaw_rate = yaw_band_.least();
  e.position_error = filter_.position_error();
  e.heading_error = filter_.heading_error();
  e.period = cadence_.period();

  const double latency = profile_.command_latency;
  e.ahead = e.now = filter_.state();
  commands_.ForEachStep(
      time_, time_ + latency, std::max(kLongestStep, latency / kMostStepsAhead),
      [&](const auto& acting, double seconds) {
        const Command as_it_is{e.ahead.speed, e.ahead.yaw_rate, e.ahead.curvature};
        e.ahead = e.dynamics.Advance(e.ahead, acting.value_or(as_it_is), seconds).end;
      });

  const double still = kRestingYawRate * std::min(SpinRate(profile_), 1.0);
  e.is_at_rest = IsAtRest(profile_, e.now.speed) && IsAtRest(profile_, e.ahead.speed) &&
                 std::abs(e.ahead.yaw_rate) <= still &&
                 std::abs(seen_yaw_rate_) <= still + kRestingYawErrors * e.heading_error;

  // Slowness that both motors share, and that the profile does not state, may be the link's.
  const double grace = std::max(kGrace, latency);
  const double lateness =
      std::min(e.dynamics.StoppingLag() - profile_.speed_response_time.value_or(0),
               e.model().turn_response_time + e.dynamics.turn_lag_doubt -
                   profile_.turn_response_time.value_or(0));
  e.least_validity = cadence_.validity() + std::clamp(lateness, 0.0, grace);
  e.most_validity = cadence_.validity() + grace;

  const CommandHistory::Last* last = commands_.last();
  if (last != nullptr && time_ + latency <= last->command.valid_until) {
    e.last = last->command;
    e.last_acceleration = last->acceleration;
    e.since_last = time_ + latency - last->acts_at;
  } else {
    e.last = {IsAtRest(profile_, e.ahead.speed) ? 0 : e.ahead.speed / e.model().speed_gain,
              e.ahead.yaw_rate / e.model().turn_gain,
              last != nullptr ? last->command.curvature : 0};
    e.last_acceleration = 0;
    e.since_last = e.period;
  }
}

void Estimator::Record(const Command& command) {
  commands_.Record(time_, profile_.command_latency, command);
  // A vehicle that has come to rest when it was told to has nothing left to prove.
  if (estimate_.is_at_rest && suspension_ <= 0 && command.speed == 0 && command.yaw_rate == 0 &&
      estimate_.last.speed == 0 && estimate_.last.yaw_rate == 0) {
    trusted_ = on_probation_ = filter_.knowledge();
  }
}

}  // namespace fairway
