// Pure pursuit, after Coulter: steer along the arc through a point some way ahead on the path.
#pragma once

#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/navigator.h"

namespace fairway::bench {

// It drives a trajectory forwards at that trajectory's speeds, and turns on the spot at its ends.
class PurePursuit {
 public:
  // It looks as far ahead as it drives in `look_ahead` seconds. `trajectory` must outlive it.
  PurePursuit(const Trajectory& trajectory, Query query, double look_ahead, double period);

  Command Steer(const Observation& observation);
  bool is_done() const { return phase_ == Phase::kDone; }

 private:
  enum class Phase { kTurningOut, kDriving, kTurningIn, kDone };

  double SpeedAt(double distance) const;
  Command Pursue(const Pose& pose, double speed);

  const Trajectory& trajectory_;
  MeasuredPath path_;
  Query query_;
  double look_ahead_;
  double period_;
  Phase phase_;
  double distance_ = 0;
  double commanded_ = 0;
};

}  // namespace fairway::bench
