// Steering: a short linear-quadratic look ahead along the path.
//
// The states are the cross-track error e, the heading error and the lagging turn of the vehicle,
// all at the time when the command acts. Over some three settling lengths L the controller
// minimises
//
//   integral of  e^2 / L^4  +  2 (heading error)^2 / L^2  +  (curvature - feed-forward)^2
//
// by distance, with one Riccati pass. The feed-forward is the path's curvature with the lag
// inverted. Without lag, an error dies away critically damped over L, as under the law of Choi,
// Curry and Elkaim; with it, the vehicle turns in early, and earlier still where the steering would
// run out. L grows with speed, delay, noise and doubt, so one law serves every vehicle.
#pragma once

#include <array>

#include "fairway/planner/control/estimate.h"
#include "fairway/planner/control/path_cursor.h"

namespace fairway {

// Where the vehicle is expected to be, relative to the path at `distance`.
struct Deviation {
  double distance = 0;
  double offset = 0;  // to the left of the way of travel
  double heading = 0;
  double speed = 0;
};

struct SteeringChoice {
  static constexpr int kSteps = 14;

  // What to command. A differential drive follows the yaw rate, and any other the curvature.
  double yaw_rate = 0;
  double curvature = 0;
  std::array<Deviation, kSteps> forecast;
};

// The length over which an error is removed at `speed`.
double SettlingLength(const Estimate& estimate, double speed);

// For a vehicle on a run, whose speed is commanded to be `speed`, without its sign, and will stay
// under `cap`. It aims `bias` metres to the left of the path.
SteeringChoice ChooseSteering(const Estimate& estimate, const PathCursor& cursor, double speed,
                              double cap, double bias);

}  // namespace fairway
