// The tracking controller: from a vehicle's state to the command that keeps it on a trajectory.
#pragma once

#include <span>

#include "fairway/planner/control/speed_control.h"
#include "fairway/planner/control/steering_control.h"

namespace fairway {

// How the stops of a trajectory are made.
struct StopStyle {
  // A vehicle that has stopped this near the end, in metres and in radians, stays there.
  double slack = 0.05;
  double heading_slack = 0.05;
  // The share of the deceleration with which a stop is approached.
  double braking = 0.88;
};

// Takes the trajectory's moves one by one. speed_control.h and steering_control.h give the laws.
class Tracker {
 public:
  // `trajectory` must outlive the tracker.
  Tracker(const Trajectory& trajectory, const VehicleProfile& profile, StopStyle stops = {});

  // Finds the vehicle on the trajectory, `elapsed` seconds after the last call, and goes on to the
  // next move if it has finished one.
  void Locate(const Estimate& estimate, double elapsed);

  // The command for the next period. Under a cap of zero the vehicle brakes along the path, and
  // does not turn on the spot. `valid_until` is relative to when the command acts.
  Command Steer(const Estimate& estimate, const SpeedCaps& caps);

  const PathCursor& cursor() const { return cursor_; }
  // How the last command expected the vehicle to stray; empty unless it was on a run.
  std::span<const Deviation> forecast() const {
    return std::span(steering_.forecast).first(has_forecast_ ? SteeringChoice::kSteps : 0);
  }

 private:
  bool IsLastMove() const;
  // Whether the present move needs no more commands, though the vehicle may still be coasting.
  bool IsRunOver(const Estimate& estimate) const;
  bool IsSpinOver(const Estimate& estimate) const;
  bool HasFinishedMove(const Estimate& estimate) const;
  Command Run(const Estimate& estimate, SpeedCaps caps);
  double ValidityOf(const Estimate& estimate, double speed) const;

  PathCursor cursor_;
  StopStyle stops_;
  double clearance_;
  double bias_ = 0;  // makes up for an error that the model cannot explain
  SteeringChoice steering_;
  bool has_forecast_ = false;
};

// Brakes on an arc of `curvature`, as hard as `caps` ask, which must have a zero.
Command BrakeCommand(const Estimate& estimate, double curvature, const SpeedCaps& caps);

}  // namespace fairway
