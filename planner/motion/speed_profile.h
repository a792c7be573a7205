// Speeds along a path.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/motion/trajectory.h"
#include "fairway/planner/safety/vehicle_profile.h"
#include "fairway/planner/safety/zone_rules.h"
#include "fairway/planner/world/course.h"

namespace fairway {

// The limits of the legs that `path` takes, each reaching a little into its neighbours.
std::vector<SpeedZone> SpeedZones(const Path& path, const Course& course, double from_station);

struct SpeedRequest {
  double start_speed = 0;
  // Where these differ from the path's own, the vehicle turns on the spot.
  std::optional<double> start_heading;
  std::optional<double> goal_heading;
  std::vector<SpeedZone> zones;
  // The share of the limits on braking and turning that is left for a controller to correct with.
  double reserve = 0;
};

// The fastest speeds, by a backward and a forward pass, that keep all of the profile's limits at
// every point of the path: the curvature between two points is bounded, not sampled. The vehicle
// is at rest at the end, and wherever it changes direction or turns on the spot; there it waits for
// slow steering. If it starts faster than a zone, its sensor, its gear or its yaw acceleration
// allows, it brakes at once.
//
// None if it cannot slow down in time for a bend or a stop. `path` must be certified, and not
// empty.
std::optional<std::vector<TrajectoryPoint>> AssignSpeeds(const Path& path,
                                                         const VehicleProfile& profile,
                                                         const SpeedRequest& request);

// The speed from which a vehicle stops within `distance`, if it begins to brake after `delay`.
inline double StoppingSpeed(double distance, double deceleration, double delay) {
  const double lost = deceleration * delay;
  return std::sqrt(Square(lost) + 2 * deceleration * std::max(distance, 0.0)) - lost;
}

// The speed from which the vehicle stops short of something that appears at the edge of its
// sensor's range, if it keeps its speed for `delay` beyond its latency.
double SensorSpeed(const VehicleProfile& profile, double delay);

// The speed on a clear straight: the gear's top speed, or what the sensor allows.
double CruiseSpeed(const VehicleProfile& profile, bool reverse);

// Whether `speed` is so low that it is taken for the noise of a vehicle that stands.
bool IsAtRest(const VehicleProfile& profile, double speed);

// The speed at which a bend is at the limit of lateral acceleration or of yaw rate.
double BendSpeed(const VehicleProfile& profile, double curvature);

// The sharpest bend that can be driven at `speed`.
double SharpestCurvature(const VehicleProfile& profile, double speed);

// How fast the curvature can change, in 1/m a second: as fast as it must at top speed.
inline double WindingSpeed(const VehicleProfile& profile) {
  return profile.max_curvature_rate.value_or(kInfinity) * profile.max_speed;
}

// Seconds for a turn on the spot, the shorter way, from rest to rest.
double SpinTime(const VehicleProfile& profile, double from_heading, double to_heading);

}  // namespace fairway
