// The one model of a vehicle's motion, behind prediction, control and every stopping distance.
#pragma once

#include <cstdint>

#include "fairway/planner/control/vehicle_model.h"
#include "fairway/planner/motion/command.h"
#include "fairway/planner/motion/vehicle_state.h"
#include "fairway/planner/safety/vehicle_profile.h"

namespace fairway {

// A quantity over one step of time.
struct Response {
  double end = 0;
  double mean = 0;
};

// Makes for `target` with a first-order `lag`, at no more than `rate`, for `seconds` > 0. The lag
// may be zero and the rate infinite. The result is exact.
Response Follow(double value, double target, double lag, double rate, double seconds);

// Equal for two profiles if what was learnt under one holds under the other. It is stored, so it
// never changes for a given profile.
uint64_t MotorSignature(const VehicleProfile& profile);

struct Dynamics {
  const VehicleProfile* profile = nullptr;
  VehicleModel model;
  // How much longer than the model's the response times may be, in seconds.
  double speed_lag_doubt = 0;
  double turn_lag_doubt = 0;
  double spin_lag_doubt = 0;  // of stopping a turn at the full rate, with its ramp

  // What is turned by a command: the yaw rate of a differential drive, or else the curvature.
  double TurningOf(const VehicleState& state) const {
    return profile->turns_on_spot() ? state.yaw_rate : state.curvature;
  }
  // Where the speed and the turning settle under `command`.
  double SpeedTarget(const Command& command) const;
  double TurnTarget(const Command& command, double speed) const;
  // Tyres take longer to build up their force the faster they roll.
  double TurnLag(double speed) const {
    return model.turn_response_time + model.side_slip * std::abs(speed);
  }
  // A turning that has far to go is slowed by its ramp, as if the lag were this much longer.
  double RampLag(double gap) const { return model.turn_ramp_time * std::abs(gap) / FullTurning(); }
  double FullTurning() const;
  // The most that the turning has been seen to change in a second, or is stated to.
  double ReachableTurnRate() const {
    return std::min(TurnRate(), FullTurning() / model.turn_ramp_time);
  }
  // The most that the speed and the turning are stated to change in a second.
  double SpeedRate(double speed, double target) const;
  double TurnRate() const;
  // The share of the steered curvature that is driven.
  double Grip(double speed) const { return 1 / (1 + model.understeer * Square(speed)); }

  // One step under `command`, which is exact for short steps.
  struct Step {
    VehicleState end;
    double speed, turning, yaw_rate;  // means
    double course;                    // the direction in which it moves forwards
  };
  // Each motor may be that many times as strong as the profile states.
  struct Strength {
    double speed, turning;
  };
  Step Advance(const VehicleState& state, const Command& command, double seconds,
               Strength strength = {1, 1}) const;

  // Stops are made as if the lag were this long, so an unknown vehicle stops as a slow one must.
  double StoppingLag() const { return model.speed_response_time + speed_lag_doubt; }
  // The way from `speed` to rest, once a command to stop acts. It has no sign.
  double StoppingDistance(double speed) const;
  // The speed that is kept for `hold` seconds and then stopped from, all in `way`.
  double SpeedThatStopsIn(double way, double hold) const;
  // The highest speed that may be asked, for `hold` seconds, of a vehicle that is now at `speed`
  // and must then stop within `room`.
  double SpeedWithin(double room, double speed, double hold) const;
  // The reverse: the room in which a vehicle may keep `speed`.
  double RoomFor(double speed, double hold) const;
  // Where the lags carry a vehicle that is all but at rest.
  Pose RestingPose(const VehicleState& state) const;
};

// The highest speed that is worth a thought: a huge limit means "no limit".
inline double Pace(const VehicleProfile& profile) { return std::min(profile.max_speed, 1.0); }

inline double SpinRate(const VehicleProfile& profile) {
  return profile.max_yaw_rate.value_or(VehicleProfile::kDefaultSpinRate);
}

// The widest dead bands that are believed; a vehicle that ignores more does not respond.
double WidestSpeedBand(const VehicleProfile& profile);
double WidestYawBand(const VehicleProfile& profile);

}  // namespace fairway
