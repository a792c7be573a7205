#include "fairway/planner/geometry/footprint.h"

#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/geometry/segment.h"

namespace fairway {

double Footprint::InnerRadius() const {
  if (is_disc()) return radius;
  if (!Encloses(outline, {})) return 0;
  double least = kInfinity;
  for (size_t i = 0, previous = outline.size() - 1; i < outline.size(); previous = i++) {
    least = std::min(least, Distance(Segment{outline[previous], outline[i]}, Vec2{}));
  }
  return least;
}

double Footprint::OuterRadius() const {
  if (is_disc()) return radius;
  double most = 0;
  for (const Vec2 corner : outline) most = std::max(most, Norm(corner));
  return most;
}

}  // namespace fairway
