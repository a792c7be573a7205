// Taking turns at one goal, and driving up to what is in the way.
//
// A goal goes to the vehicle that was due there first. New missions are due ever later, so none is
// passed over for ever.
#pragma once

#include <optional>

#include "fairway/planner/traffic/floor_state.h"

namespace fairway {

// A vehicle that is due earlier at the goal of `envelope`, and waits for nothing else.
std::optional<int> AheadInQueue(const FloorState& floor, int slot, const Envelope& envelope);

// Commits the path of a pending vehicle if its only blocker is bound for the same goal, and is well
// behind it. That one then queues.
bool GoFirst(FloorState& floor, int slot);

// Commits the path of a pending vehicle as far as the last free waiting place before its blockers.
// With none, it stays where it is.
void DriveUp(FloorState& floor, int slot);

// The piece of the first waiting place beyond `piece`, or the end of the path.
int NextWaitingPlace(const FloorState& floor, int slot, int piece);

}  // namespace fairway
