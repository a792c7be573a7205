// From a route to a path that has passed the gate.
#pragma once

#include <vector>

#include "fairway/planner/methods/default/search_setup.h"
#include "fairway/planner/smoothing/smoother.h"

namespace fairway {

// A route from the task's start to its goal, with the turns on the spot at its ends.
struct CoarsePath {
  Route route;
  bool is_taut = false;               // it is as short as it can be, so it needs little improving
  std::vector<Pin> pins;              // in order of distance
  std::vector<Milestone> milestones;  // on a course
  bool is_rough = false;              // it is from a lattice, so it needs much improving
  std::span<const Fence> fences;
};

// Smooths each run between two stops, and offers the whole to the gate. The line out of an overlap
// and the line of an approach stay as they are. Returns whether it passed.
bool Finish(const CoarsePath& coarse, const SearchSetup& setup, Gate& gate);

}  // namespace fairway
