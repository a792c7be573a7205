// The tracking controller: from a vehicle's state to the command that keeps it on a trajectory.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/motion/command.h"
#include "fairway/planner/motion/predictor.h"
#include "fairway/planner/motion/trajectory.h"

namespace fairway {

// How the stops of a trajectory are made.
struct StopStyle {
  // A stop is reached this many metres short of it, and a last heading this many radians.
  double reach = 0.004;
  double heading_reach = 0.012;
  // The share of the deceleration with which a stop is approached.
  double braking = 0.85;
};

// Steering is the path's curvature plus a PID on the signed cross-track error e of a point ahead,
// after Choi, Curry and Elkaim:
//
//   curvature = path curvature + e / L^2 + 2 e' / L + (integral of e) / (10 L^3)
//
// The point ahead is where the vehicle will be when the command acts. Derivative and integral are
// by distance, and e' is read from the heading rather than differenced, which keeps noise out. The
// error then dies away, critically damped, over the length L, which grows with speed and delay; so
// one law serves every speed. The law is positional: adding it to the last command, as the papers
// print it, is unstable.
//
// Progress slides along the path from where it was, one driving direction at a time, so it cannot
// jump to another branch or skip a short leg.
class Tracker {
 public:
  // `trajectory` must outlive the tracker.
  Tracker(const Trajectory& trajectory, VehicleProfile profile, StopStyle stops = {});

  // Finds the vehicle on the trajectory, `elapsed` seconds after the last call.
  void Locate(const VehicleState& state, double elapsed);

  // The command for the next `period` seconds, at no more than `speed_limit`. With a limit of zero
  // the vehicle brakes along the path, and does not turn on the spot.
  Command Steer(const VehicleState& state, double period, double speed_limit);

  double distance() const { return distance_; }
  // Positive when the path is to the left of the body.
  double cross_track_error() const { return cross_track_error_; }
  // From the body's heading to the path's; zero while turning on the spot.
  double heading_error() const { return phase_ == Phase::kDriving ? heading_error_ : 0; }
  // How far the vehicle is beyond an end of the part that it is driving.
  double overshoot() const { return overshoot_; }
  bool is_driving() const { return phase_ == Phase::kDriving; }
  bool is_done() const { return phase_ == Phase::kDone; }
  // Whether a turn on the spot at the start is still to be finished.
  bool is_turning_out() const { return phase_ == Phase::kTurningOut; }
  // Whether the vehicle has reached the end, and has only its last heading to take.
  bool is_turning_in() const { return phase_ == Phase::kTurningIn; }
  double gear() const { return runs_.empty() ? 1 : runs_[run_].gear; }
  // Null for a trajectory with no segments.
  const MeasuredPath* path() const { return path_ ? &*path_ : nullptr; }
  // The place on the path, never in the next direction's part.
  PathPlace place() const;

 private:
  enum class Phase { kTurningOut, kDriving, kTurningIn, kDone };
  // A part that is driven in one direction.
  struct Run {
    double from, to;
    double gear;
  };

  double Within(double distance) const;
  Command Spin(double error, double planned_turn, double period) const;
  double ChooseSpeed(double speed, double period, double speed_limit) const;
  double ChooseCurvature(double speed, double travel, double period);
  void Advance(const VehicleState& state, double period);

  const Trajectory& trajectory_;
  VehicleProfile profile_;
  StopStyle stops_;
  std::optional<MeasuredPath> path_;
  std::vector<Run> runs_;

  Phase phase_;
  size_t run_ = 0;
  bool is_run_over_ = false;
  Vec2 position_ = trajectory_.points.front().position;  // when it was last located
  double distance_ = 0;
  double cross_track_error_ = 0;
  double heading_error_ = 0;
  double overshoot_ = 0;
  double integral_ = 0;
};

// Brakes on the present curvature.
Command StopCommand(const VehicleProfile& profile, double curvature);
// Brakes from `speed` on an arc, for the next `period` seconds.
Command BrakeCommand(const VehicleProfile& profile, double speed, double curvature, double period);

}  // namespace fairway
