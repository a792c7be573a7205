// The ground that a vehicle covers.
#pragma once

#include <vector>

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// A disc or a simple polygon around the point whose pose is reported, with x forward. The default
// is a point.
struct Footprint {
  double radius = 0;          // ignored when there is an outline
  std::vector<Vec2> outline;  // either winding, closed or not

  bool is_disc() const { return outline.empty(); }

  // The largest disc around the reported point that the footprint covers; 0 if it lies outside.
  double InnerRadius() const;
  // The smallest disc around the reported point that covers the footprint.
  double OuterRadius() const;

  friend bool operator==(const Footprint&, const Footprint&) = default;
};

}  // namespace fairway
