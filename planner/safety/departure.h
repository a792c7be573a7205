// Leaving a detection that overlaps the vehicle, as noise can make one do.
#pragma once

#include "fairway/planner/world/body.h"

namespace fairway {

// Whether the body at `pose` overlaps something, and only detections, and none of them deeply.
bool IsSlightlyOverlapped(const Body& body, const Pose& pose, const World& world);

// Proves that a straight slide along `track` only lessens what the body overlaps at its start, and
// comes no nearer to anything else than `margin`, or than it already is.
//
// A disc's distance from an edge is convex along a line, so it grows throughout if it does at
// first. An outline covers no new part of an obstacle unless one of its leading edges sweeps over
// that.
bool ProveDeparture(const Segment& track, Vec2 facing, const Body& body, const World& world,
                    double margin);

}  // namespace fairway
