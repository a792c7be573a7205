// From a route to Bezier curves with continuous curvature.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/curves/path.h"
#include "fairway/planner/route/arc.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/route/given_route.h"
#include "fairway/planner/route/turn_limits.h"
#include "fairway/planner/route/zone_cost.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// A point that the path must pass, and how far along the route it is.
struct Pin {
  Vec2 position;
  double distance = 0;
  double tolerance = 0;
};

struct SmoothingProblem {
  std::span<const Arc> route;  // not empty, and all in one gear
  Endpoint start;
  Endpoint goal;
  std::vector<Pin> pins;
  std::vector<Fence> fences;

  double scale = 0;  // the size of the vehicle, for steps and tolerances
  double margin = 0;
  double preferred_clearance = 0;
  TurnLimits steering;
  std::optional<double> max_curvature_rate;
  const Course* course = nullptr;
  std::vector<Milestone> milestones;  // with a course: from one end of the route to the other
  // The path keeps out of the zones that the route does, where entering would cost it anything.
  const ZoneCost* zones = nullptr;
  std::vector<ZoneStay> stays;  // of the route

  // The cost is length_weight * length + bending_weight * the integral of curvature squared.
  double length_weight = 1;
  double bending_weight = 0;  // m^2
  // How far one step may move the curve sideways.
  double stride = 0;
  // The longest span at an end whose heading is given, at a pin, and beside an obstacle that is
  // nearer than preferred.
  double detail = 0;
  // Each step of fineness halves the spans.
  int fineness = 0;
  // Improving stops after this many steps, or at one that gains less than this share of the cost.
  // With none, the first fit is offered as it is.
  int improving_steps = 1;
  double least_gain = 1e-3;
};

// Fits a B-spline to the route and improves it by sequential quadratic programming, with each
// control point moving along its normal. A step takes time linear in the length.
//
// Nothing is proved here. Candidates are offered to `accept`, and the first that it takes is
// returned; after a refusal the spline is repaired with more room to spare and finer spans.
std::optional<Path> Smooth(const SmoothingProblem& problem, const World& world, const Body& body,
                           const Deadline& deadline, absl::FunctionRef<bool(const Path&)> accept);

}  // namespace fairway
