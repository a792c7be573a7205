// A vehicle that is imagined to run along a trajectory, at or below its speeds.
#pragma once

#include <span>

#include "fairway/planner/geometry/pose.h"
#include "fairway/planner/motion/trajectory.h"
#include "fairway/planner/safety/vehicle_profile.h"

namespace fairway {

// Cheap to copy, so that a copy can try out what would happen. Speeds here have no sign.
class Rollout {
 public:
  // At time zero. Both `points` and `profile` must outlive the rollout.
  Rollout(std::span<const TrajectoryPoint> points, const VehicleProfile& profile, double distance,
          double speed);

  double time() const { return time_; }
  double distance() const { return distance_; }
  double speed() const { return speed_; }
  double length() const { return points_.back().distance; }
  bool is_done() const { return next_ == points_.size(); }
  // 1 forwards and -1 in reverse.
  double gear() const;
  // The trajectory's own speed and time here.
  double planned_speed() const { return PlannedSpeedAt(distance_); }
  double planned_time() const;
  // The speed that the trajectory rises to from here, before it levels off or falls.
  double NextPeakSpeed() const;
  // Interpolated between the trajectory's points.
  Pose pose() const;

  // Makes for `target` speed at a constant acceleration, for about `seconds` or until the
  // trajectory's next point. A turn on the spot is one step.
  void Step(double target, double seconds);

 private:
  double ShareAt(double distance) const;
  double PlannedSpeedAt(double distance) const;

  std::span<const TrajectoryPoint> points_;
  const VehicleProfile* profile_;
  size_t next_;
  double time_ = 0;
  double distance_;
  double speed_;
};

}  // namespace fairway
