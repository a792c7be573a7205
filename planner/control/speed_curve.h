// The speeds that a run allows, by distance.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/motion/trajectory.h"

namespace fairway {

// They are the trajectory's, with two changes. Its first acceleration is no limit: the vehicle has
// its own, and would never leave a speed of zero. And where it goes up or down in small steps, the
// corners are cut off, which costs a few per cent and makes for an even ride.
class SpeedCurve {
 public:
  SpeedCurve() = default;
  // `points` are those of one run, and at least two.
  SpeedCurve(std::span<const TrajectoryPoint> points, double max_acceleration);

  // Without a sign. The distance is clamped to the run.
  double At(double distance) const;

  // Calls `visit(distance, speed)` wherever the speed stops falling, short of the run's end.
  template <typename Visit>
  void ForEachTrough(double from, double to, Visit&& visit) const {
    for (size_t i = After(from); i + 1 < knots_.size() && knots_[i].distance <= to; ++i) {
      if (knots_[i].squared < knots_[i - 1].squared && knots_[i].squared <= knots_[i + 1].squared)
        visit(knots_[i].distance, std::sqrt(knots_[i].squared));
    }
  }

 private:
  struct Knot {
    double distance;
    double squared;  // the speed, which is linear between knots in this form
  };

  // The first knot beyond `distance`, but neither the first of all nor past the last.
  size_t After(double distance) const;

  std::vector<Knot> knots_;
};

}  // namespace fairway
