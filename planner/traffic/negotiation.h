// What is done about a path that cannot be committed.
//
// In turn: it is committed together with the paths of those in its way; it is planned again round
// them; or they are asked to step aside, and if they cannot, it steps aside for them.
#pragma once

#include "fairway/planner/traffic/floor_state.h"

namespace fairway {

// For a vehicle that is pending.
Clearance::Wish Negotiate(FloorState& floor, int slot);

// For one that is making way.
Clearance::Wish FollowCourtesy(FloorState& floor, int slot);

// It has found nowhere to step aside to.
void RefuseCourtesy(FloorState& floor, int slot);

}  // namespace fairway
