// A path addressed by the distance along it.
#pragma once

#include <vector>

#include "fairway/planner/curves/path.h"
#include "fairway/planner/geometry/pose.h"

namespace fairway {

// Distances are accurate to about a millionth of a segment, and are clamped to the path.
class MeasuredPath {
 public:
  // `path` must not be empty, and must outlive this.
  explicit MeasuredPath(const Path& path);

  const Path& path() const { return *path_; }
  double length() const { return starts_.back(); }
  // Where a segment begins; the number of segments gives the length.
  double StartOf(int segment) const { return starts_[segment]; }

  // At a joint, the start of the later segment.
  PathPlace PlaceAt(double distance) const;
  double DistanceAt(PathPlace place) const;

  // The body's pose and the steered curvature.
  Pose PoseAt(double distance) const;
  double CurvatureAt(double distance) const;

  // Slides from `guess` to the nearest foot of `point` within [from, to]. It follows the path, so
  // it never lands on another branch that passes close by.
  double Project(Vec2 point, double guess, double from, double to) const;

 private:
  const Path* path_;
  std::vector<double> starts_;
};

}  // namespace fairway
