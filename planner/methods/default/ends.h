// The ways in which a route may leave a task's start and reach its goal.
#pragma once

#include <vector>

#include "fairway/planner/methods/default/search_setup.h"
#include "fairway/planner/methods/default/stages.h"

namespace fairway {

// Their leads are the straight way out of a detection that overlaps the start, the straight
// approach in each gear that has room for it, and the unwinding of slow steering if `caution` asks
// for that.
std::vector<Passage> Departures(const SearchSetup& setup, const FreeSpace& space, int caution);
std::vector<Passage> Arrivals(const SearchSetup& setup, const FreeSpace& space, int caution);

}  // namespace fairway
