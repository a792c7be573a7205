// Where a vehicle has lately been, so that a scan can be placed by the pose at its own time.
#pragma once

#include <deque>
#include <optional>

#include "fairway/planner/geometry/pose.h"

namespace fairway {

// A vehicle's estimated motion at one time.
struct Fix {
  double time = 0;
  Pose pose;
  double speed = 0;
  double yaw_rate = 0;
  // The standard deviations of the pose, and the metres by which it often jumps.
  double position_error = 0;
  double heading_error = 0;
  double usual_jump = 0;
  bool has_jumped = false;  // since the last fix
};

class PoseHistory {
 public:
  // Times must not fall. A jump is taken for a correction, and moves the earlier poses too. Returns
  // by how much.
  Vec2 Add(const Fix& fix);
  void Clear() { fixes_.clear(); }

  // None if `time` is far from every fix.
  std::optional<Fix> At(double time) const;

 private:
  std::deque<Fix> fixes_;
};

}  // namespace fairway
