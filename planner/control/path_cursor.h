// A trajectory as a list of moves, and where a vehicle is on it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fairway/planner/control/speed_curve.h"
#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/motion/trajectory.h"
#include "fairway/planner/motion/vehicle_state.h"
#include "fairway/planner/safety/vehicle_profile.h"

namespace fairway {

// What is done between two stops: a run in one gear, or a turn on the spot.
struct Move {
  double gear = 0;  // 1 forwards, -1 in reverse, and 0 for a turn on the spot
  double from = 0;  // distances along the path
  double to = 0;
  std::span<const TrajectoryPoint> points;  // at least one, and two for a run
  double turn = 0;                          // of a turn on the spot, in radians
  SpeedCurve speeds;                        // of a run

  bool is_spin() const { return gear == 0; }
  // The heading and the curvature of a run, interpolated between its points and continued past its
  // ends. The heading is right to within whole turns; the curvature is that of the way of travel.
  struct Bend {
    double heading, curvature;
  };
  Bend BendAt(double distance) const;
  // The index of the last point at or before `distance`, but not of the run's last point.
  size_t PointBefore(double distance) const;
};

// Progress slides along the path from where it was, one move at a time, so it cannot jump to
// another branch or skip a short leg.
class PathCursor {
 public:
  // `trajectory` must outlive the cursor.
  PathCursor(const Trajectory& trajectory, const VehicleProfile& profile);

  // Finds the vehicle on the present move, `elapsed` seconds after the last call.
  void Locate(const VehicleState& state, double elapsed);
  // Goes on to the next move, with the vehicle in `state`.
  void Next(const VehicleState& state);

  bool is_done() const { return index_ == moves_.size(); }
  // The present move and those after it.
  std::span<const Move> moves() const { return std::span(moves_).subspan(index_); }
  int index() const { return static_cast<int>(index_); }
  // The last one when all are done.
  const Move& move() const { return moves_[std::min(index_, moves_.size() - 1)]; }
  bool is_running() const { return !is_done() && !move().is_spin(); }
  bool is_spinning() const { return !is_done() && move().is_spin(); }

  double distance() const { return distance_; }
  // Positive when the path is to the left of the body.
  double cross_track_error() const { return cross_track_error_; }
  // From the body's heading to the path's; zero unless it is on a run.
  double heading_error() const { return is_running() ? heading_error_ : 0; }
  // How far the vehicle is beyond an end of its move.
  double overshoot() const { return overshoot_; }
  // What is left of a turn on the spot, the way round that was proved clear.
  double turn_left() const { return turn_left_; }
  // The trajectory's pose here; in a turn on the spot, with the vehicle's own heading.
  const Pose& on_path() const { return on_path_; }

  // Null for a trajectory with no segments.
  const MeasuredPath* path() const { return path_ ? &*path_ : nullptr; }
  // The place on the path; on a run, never in the next one.
  PathPlace place() const;
  // The pose of the present run at `distance`, which is clamped to it.
  Pose PoseAt(double distance) const { return path_->PoseAt(Within(distance)); }

 private:
  double Within(double distance) const;
  void Enter();

  double scale_;
  double top_speed_;
  std::optional<MeasuredPath> path_;
  std::vector<Move> moves_;

  size_t index_ = 0;
  Vec2 position_;  // when it was last located
  Pose on_path_;
  double distance_ = 0;
  double cross_track_error_ = 0;
  double heading_error_ = 0;
  double overshoot_ = 0;
  double turn_left_ = 0;
};

}  // namespace fairway
