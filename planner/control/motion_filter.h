// An extended Kalman filter over a vehicle's motion and the parameters of its model.
#pragma once

#include <array>
#include <optional>

#include "fairway/planner/control/dynamics.h"

namespace fairway {

// What a vehicle says of itself.
struct Report {
  Pose pose;
  double speed = 0;
  std::optional<double> yaw_rate;
};

// Learns the standard deviation of a sensor from the second differences of its errors, which a
// wrong model hardly touches. Noise takes each step back at the next reading; steps that are not
// taken back are real motion that the model misses, as when someone else is steering.
class NoiseMeter {
 public:
  NoiseMeter(double guess, double least) : variance_(guess * guess), least_(least) {}

  // `innovation` is the reading less its prediction.
  void Note(double innovation);
  // `residual` is the same reading less the corrected estimate.
  void Settle(double residual) { residual_ = residual; }
  void Interrupt() { run_ = 0; }

  double variance() const { return std::max((1 - RealShare()) * variance_, least_ * least_); }
  // The variance of the motion that the model misses between two readings.
  double missed() const { return RealShare() * squared_step_; }

 private:
  double RealShare() const;

  double squared_step_ = 0;  // means, of a step times itself and times the last
  double step_product_ = 0;
  double missing_ = 0;  // the share of recent readings at which those showed real motion
  double variance_;
  double least_;
  double residual_ = 0;
  double step_ = 0;
  int run_ = 0;
  int count_ = 0;
};

// Five states are the motion: the pose, the speed and the turning. Eight are parameters: two gains,
// two lags, the ramp, the offset, understeer and side slip, each held within bounds. The noise of
// each sensor is measured, so there is nothing to tune.
//
// A reading that is far from its prediction is believed, but as a jump of that state alone. So a
// pose that is corrected, or a vehicle that is pushed, is followed at once and teaches nothing.
class MotionFilter {
 public:
  static constexpr int kMotion = 5;
  static constexpr int kParameters = 8;
  static constexpr int kSize = kMotion + kParameters;

  // The parameters with their covariance, to go back to.
  struct Knowledge {
    Dynamics dynamics;
    std::array<double, kParameters * kParameters> covariance;
  };

  // `profile` must outlive the filter. `learnt` is from an earlier run, and need not be in bounds.
  MotionFilter(const VehicleProfile& profile, const std::optional<VehicleModel>& learnt);

  // Takes the motion from `report` alone, with the steering at `curvature`.
  void Restart(const Report& report, double curvature);
  // Runs on under `command`. Unless the vehicle `obeys`, the motion is left to the next report and
  // nothing is learnt. A command changes about every `period` seconds.
  void Predict(const Command& command, double seconds, double period, bool obeys);
  // Returns the metres by which the position has jumped, or zero.
  double Correct(const Report& report);

  const VehicleState& state() const { return state_; }
  const Dynamics& dynamics() const { return dynamics_; }
  // The standard deviations of the estimate; that of the position is across the vehicle.
  double position_error() const;
  double heading_error() const;
  double speed_noise() const { return std::sqrt(speed_noise_.variance()); }

  Knowledge knowledge() const;
  void Recall(const Knowledge& knowledge);

 private:
  using Values = std::array<double, kSize>;

  bool IsFarQuickerThanModelled(double correction);
  Values Pack() const;
  // Also holds the parameters within their bounds.
  void Unpack(const Values& values);

  Dynamics dynamics_;
  VehicleState state_;
  // The speed and the turning by the model alone. The lags are learnt from how these trail their
  // commands, since the noise in the estimate would make them seem short.
  VehicleState modelled_;
  std::array<double, kSize * kSize> covariance_{};
  // The first guesses are those of poor localisation; the least are there for the arithmetic.
  NoiseMeter x_noise_{0.015, 1e-5};
  NoiseMeter y_noise_{0.015, 1e-5};
  NoiseMeter heading_noise_{0.015, 1e-5};
  NoiseMeter speed_noise_{0.01, 0.002};
  NoiseMeter yaw_rate_noise_{0.02, 0.005};
  // The change of turning that was predicted since the last reading, and the share by which
  // readings have lately exceeded that.
  double foreseen_turn_ = 0;
  double turn_excess_ = 0;
};

}  // namespace fairway
