// What the two methods that smooth a Voronoi route have in common.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/methods/sketch/sketcher.h"
#include "fairway/planner/methods/sketch/smoothing_job.h"
#include "fairway/planner/methods/task.h"

namespace fairway {

struct SketchMethod {
  Sites sites;
  std::optional<double> site_spacing;
  // The control points of each curve; none if the sketch cannot be smoothed.
  absl::FunctionRef<std::vector<ControlPoints>(const SmoothingJob&)> smooth;
};

// Sketches and smooths the way from each stop to the next, and offers the whole as G1.
//
// The paper's own construction comes first. Neither paper limits curvature, so if that bends too
// sharply these follow: eased curves over fewer of the sketch's points, the next shortest sketches,
// and turns at the ends.
std::optional<Failure> PlanBySketch(const SketchMethod& method, const Task& task, Gate& gate);

}  // namespace fairway
