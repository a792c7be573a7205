// Choi, Curry and Elkaim, "Real-Time Obstacle-Avoiding Path Planning for Mobile Robots": Bezier
// curves whose control points lie on the shortest route along a Voronoi diagram.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/methods/polyline/smoothing_job.h"
#include "fairway/planner/methods/task.h"

namespace fairway {

// The paper's Algorithm 1. The last of `curves` takes in each of `points` in turn while its hull
// stays free; otherwise it ends part of the way along a leg, where a new curve begins. False if a
// corner leaves no room for a curve.
bool ExtendCurves(std::span<const Vec2> points, const HullTest& test,
                  std::vector<ControlPoints>& curves);

// Slides each joint along its leg to where the two curves are C1, if both hulls stay free.
void AdjustJoints(const HullTest& test, std::vector<ControlPoints>& curves);

// All of the construction; no curves if it fails.
std::vector<ControlPoints> SmoothByVoronoiBezier(const SmoothingJob& job,
                                                 const VoronoiBezierOptions& options);

std::optional<Failure> PlanByVoronoiBezier(const Task& task, Gate& gate);

}  // namespace fairway
