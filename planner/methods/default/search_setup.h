// What a task's vehicle means to a search: its costs, and how finely to look.
#pragma once

#include <vector>

#include "fairway/planner/methods/task.h"
#include "fairway/planner/route/pose_problem.h"

namespace fairway {

// The limits on turning of the task's vehicle, from its start on.
TurnLimits TurnLimitsOf(const Query& query);

class SearchSetup {
 public:
  // `task` must outlive this.
  explicit SearchSetup(const Task& task);
  SearchSetup(const SearchSetup&) = delete;  // `zones_` points at `body_`
  SearchSetup& operator=(const SearchSetup&) = delete;

  const Task& task() const { return task_; }
  const Body& body() const { return body_; }
  const ZoneCost& zones() const { return zones_; }
  // From the reported point to the farthest part of the body's margin.
  double size() const { return size_; }
  // What the coarsest resolution keeps beyond the margin.
  double spare() const { return spare_; }

  // A route that could not be smoothed is sought again with more caution: wider turns, more room,
  // and lines between the turns if the steering is slow. Cautions count from zero.
  int caution_count() const;
  // All but the ends. The coarsest turns have at least `least_radius`.
  PoseProblem ProblemFor(int caution, double least_radius = 0) const;
  // Whether, at this caution, slow steering is straightened after the start and before the goal.
  bool Unwinds(int caution) const;
  // The length in which slow steering changes by `curvature`.
  double WindingLength(double curvature) const;

 private:
  DrivingCost CostFor(double turning_radius) const;

  const Task& task_;
  const VehicleProfile& profile_;
  Body body_;
  double size_;
  double spare_;
  double cruise_;
  ZoneCost zones_;
};

}  // namespace fairway
