// The default planner in a corridor.
#pragma once

#include "fairway/planner/methods/default/search_setup.h"

namespace fairway {

// The route is the centre line with its corners rounded. Where that will not do (at the ends, at
// via points, at corners that are too sharp and past obstacles), short searches over poses replace
// parts of it, so the time is linear in the course's length.
std::optional<Failure> PlanOnCourse(const SearchSetup& setup, Gate& gate);

}  // namespace fairway
