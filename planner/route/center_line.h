// A course's centre line as a route.
#pragma once

#include <vector>

#include "fairway/planner/route/arc.h"
#include "fairway/planner/world/course.h"

namespace fairway {

// Lines between the waypoints that matter, joined by the widest arcs that stay well inside the
// course. A corner with no room for an arc gets a very small one.
class CenterLine {
 public:
  // `inset` is what the vehicle takes from each side of the course.
  CenterLine(const Course& course, double from_station, double to_station, double inset);

  // Empty if the two stations are at one place.
  const Route& arcs() const { return arcs_; }
  // At the start of each arc, and at the end.
  const std::vector<Milestone>& milestones() const { return milestones_; }
  double length() const { return milestones_.back().distance; }

  Pose PoseAt(double distance) const;
  double DistanceOf(double station) const;

  // Appends the part between two distances to a route and its milestones.
  void AppendPart(double from, double to, Route& route, std::vector<Milestone>& milestones) const;

 private:
  size_t ArcAt(double distance) const;
  void Add(const Arc& arc, double end_station);

  Route arcs_;
  std::vector<Milestone> milestones_;
};

}  // namespace fairway
