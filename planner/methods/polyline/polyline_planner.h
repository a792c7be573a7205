// What the two methods that smooth a Voronoi route have in common.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/methods/polyline/smoothing_job.h"
#include "fairway/planner/methods/polyline/voronoi_router.h"
#include "fairway/planner/methods/task.h"

namespace fairway {

struct PolylineMethod {
  Sites sites;
  std::optional<double> site_spacing;
  // The control points of each curve; none if the polyline cannot be smoothed.
  absl::FunctionRef<std::vector<ControlPoints>(const SmoothingJob&)> smooth;
};

// Routes and smooths the way from each stop to the next, and offers the whole as G1.
//
// The paper's own construction comes first. Neither paper limits curvature, so if that bends too
// sharply these follow: eased curves over fewer of the polyline's points, the next shortest
// polylines, and turns at the ends.
std::optional<Failure> PlanAlongPolylines(const PolylineMethod& method, const Task& task,
                                          Gate& gate);

}  // namespace fairway
