// Routes for a vehicle whose heading matters: it steers, has a body, or is already moving.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/route/deadline.h"
#include "fairway/planner/route/free_space.h"
#include "fairway/planner/route/shot.h"
#include "fairway/planner/route/turn_limits.h"
#include "fairway/planner/world/patched_mesh.h"

namespace fairway {

struct SearchEnd {
  Vec2 position;
  std::vector<double> headings;     // any of these; none: any at all
  int gear = 0;                     // in which the vehicle must be here; 0: either
  std::optional<double> curvature;  // that it must have here; the search itself ignores it
};

struct PoseProblem {
  SearchEnd start;
  SearchEnd goal;
  TurnLimits steering;
  bool ends_at_rest = true;
  DrivingCost cost;
  double clearance = 0;
  // For a start that is nearer to something than the margin: what is kept until it is out.
  std::optional<double> escape_clearance;
  // The disc whose shortest ways guide the search. It must fit wherever the vehicle does.
  double guide_radius = 0;
  // A larger disc that guides instead if it can get through, and so steers clear of gaps that only
  // seem to be passable.
  double wide_guide_radius = 0;

  // Each step of fineness halves the moves and the cells in which poses count as the same.
  int fineness = 0;
  int max_expansions = 0;
};

// Weighted A* over poses from both ends, guided by the distances of a disc. A pose is left by short
// arcs, and by closed-form shots at the corners that the disc's way passes next, so open ground is
// crossed in a few steps and short arcs are spent only where the disc's way cannot be steered.
//
// No route means that none was found at this fineness and within this many expansions.
std::optional<Route> SearchPoses(const PoseProblem& problem, const FreeSpace& space,
                                 const PatchedMesh& mesh, const Deadline& deadline);

}  // namespace fairway
