// The shapes that vehicles hold: all within a radius of a convex core.
#pragma once

#include <span>

#include "absl/container/inlined_vector.h"
#include "fairway/planner/geometry/box.h"
#include "fairway/planner/geometry/footprint.h"
#include "fairway/planner/geometry/pose.h"
#include "fairway/planner/geometry/shapes.h"

namespace fairway {

struct Convex {
  absl::InlinedVector<Vec2, 2> core;  // a point, a segment, or a polygon anticlockwise
  double radius = 0;

  Box bounds() const;
};

// Covers `footprint` at each of `poses`, and all within `pad` of that.
Convex Cover(const Footprint& footprint, std::span<const Pose> poses, double pad);

// The distance between two shapes. Where they overlap it is negative, down to minus both radii.
double Gap(const Convex& a, const Convex& b);

// A shape for the planner that covers all of `parts`, each grown by `growth`, which may be
// negative.
Shape Enclosure(std::span<const Convex* const> parts, double growth);

}  // namespace fairway
