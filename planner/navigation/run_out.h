// Where a vehicle ends up if it stops by itself in a bend.
//
// At an emergency stop, or when its last command has expired, a differential drive brakes straight
// on and a steered vehicle holds its steering. Neither follows the path.
#pragma once

#include "fairway/planner/navigation/active_path.h"
#include "fairway/planner/navigation/floor_agent.h"
#include "fairway/planner/navigation/situation.h"

namespace fairway {

// The highest speed from which every such stop, now or on the way ahead, is clear of obstacles and
// of other vehicles. `cap` is the least of the other limits. `floor`, which may be null, keeps
// others off that ground until the next call.
double RunOutLimit(const ActivePath& path, const Situation& situation, double cap,
                   FloorAgent* floor);

// Whether a vehicle that took `path` up now could not slow in time for its run-outs at obstacles.
bool IsTooFastForRunOuts(ActivePath& path, const Situation& situation);

}  // namespace fairway
