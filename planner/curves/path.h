// Paths of Bezier curves.
#pragma once

#include <vector>

#include "fairway/planner/curves/bezier.h"

namespace fairway {

// Control points run in the order of travel. In reverse the body points against the tangent.
struct PathSegment {
  Bezier curve;
  bool reverse = false;
};

using Path = std::vector<PathSegment>;

// The smoothness of a path's joints, changes of direction apart.
enum class Continuity {
  kG1 = 1,  // heading
  kG2 = 2,  // and curvature
  kG3 = 3,  // and curvature rate
};

double Length(const Path& path);

}  // namespace fairway
