// How far a body can move along an arc before it comes too near to an edge, in closed form.
#pragma once

#include "fairway/planner/route/arc.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// The share of `arc`, which turns by at most a right angle, that keeps `clearance` from every edge
// of `world`. A part of the body that starts nearer than that may move, but not closer. If
// `is_any_enough`, a share under 1 shows only that the arc is blocked somewhere.
//
// The first contact is between a corner of one shape and the other grown by the clearance. With
// w = 2 tan(turn / 2) / curvature, a point of the body moves on a rational quadratic in w, so it
// meets a line or a circle at the root of a quadratic. Lines and turns on the spot are the same
// case.
double FreeShare(const Body& body, const Arc& arc, const World& world, double clearance,
                 bool is_any_enough);

}  // namespace fairway
