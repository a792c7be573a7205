// Ho and Liu, "Smoothing Voronoi-based Obstacle-avoiding Path by Length-minimizing Composite Bezier
// Curve": a route along a Voronoi diagram is divided into runs with free hulls, one for each curve.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/methods/polyline/smoothing_job.h"
#include "fairway/planner/methods/task.h"

namespace fairway {

// The division of `points`, whose legs are free, into runs with free hulls that has the least sum
// of chords, or of the curves' lengths. Neighbouring runs share a point. None if time runs out.
std::vector<ControlPoints> DivideIntoRuns(std::span<const Vec2> points, const HullTest& test,
                                          bool by_arc_length, const Deadline& deadline = {});

// `run` without the points that are within `threshold` of the last one kept. Both ends stay.
ControlPoints WithoutCrowdedPoints(const ControlPoints& run, double threshold);

// `run` with an extra point that makes its curve leave with `velocity`, so that the joint is C1. If
// that hull is not free the point is drawn in, which leaves G1. None if no point fits.
std::optional<ControlPoints> WithExtraPoint(ControlPoints run, Vec2 velocity, const HullTest& test);

// All of the construction; no curves if it fails.
std::vector<ControlPoints> SmoothByCompositeBezier(const SmoothingJob& job,
                                                   const CompositeBezierOptions& options,
                                                   const Deadline& deadline = {});

std::optional<Failure> PlanByCompositeBezier(const Task& task, Gate& gate);

}  // namespace fairway
