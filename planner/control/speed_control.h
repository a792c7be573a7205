// How fast to drive, and how fast to turn on the spot.
//
// A vehicle with a first-order lag has a point, the lag times its speed ahead of it, that moves
// exactly as it is commanded to. That point is what is driven along the trajectory's speeds and
// stopped at its stops, which inverts the lag. Each command follows from the last one and not from
// the measured speed, so neither noise nor a weak motor feeds back into it.
#pragma once

#include "fairway/planner/control/estimate.h"
#include "fairway/planner/control/path_cursor.h"

namespace fairway {

// Limits on the speed beyond the trajectory's own, by how hard the vehicle may brake to keep them.
struct SpeedCaps {
  double gentle = kInfinity;  // within the deceleration and the jerk
  double firm = kInfinity;    // within the deceleration
  double urgent = kInfinity;  // at once

  double least() const { return std::min({gentle, firm, urgent}); }
};

// The speed to command, without its sign, at `distance` on `run`. The run's end is approached at
// `braking` m/s^2. The result is zero, or beyond the dead band.
double ChooseSpeed(const Estimate& estimate, const Move& run, double distance, double braking,
                   const SpeedCaps& caps);

// The same, with its sign, for a vehicle that has only to stop. `caps` must have a zero.
double ChooseBrakingSpeed(const Estimate& estimate, const SpeedCaps& caps);

// What will be left of a turn on the spot, with `turn_left` to go, if it is told to stop now.
double TurnLeftAtRest(const Estimate& estimate, double turn_left);

// The yaw rate to command for the rest of a turn on the spot.
double ChooseSpinRate(const Estimate& estimate, double turn_left);

}  // namespace fairway
