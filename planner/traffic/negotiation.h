// What is done about a path that cannot be committed.
//
// In turn: it is committed together with the paths of those in its way; it is planned again round
// them; or they are asked to step aside, and if they cannot, it steps aside for them.
#pragma once

#include <vector>

#include "fairway/planner/traffic/floor_view.h"
#include "fairway/planner/traffic/member.h"

namespace fairway {

// All that a floor holds.
struct FloorState {
  double now = 0;
  uint64_t changes = 0;
  Timetable timetable;
  std::vector<Member> members;  // by slot

  // Whether the vehicle follows a path that is not all committed.
  bool IsPending(int slot) const;
  FloorView::Mobility MobilityOf(int slot) const;
};

// A vehicle that has waited longer for the goal of `envelope`, and for nothing else.
std::optional<int> AheadInQueue(const FloorState& floor, int slot, const Envelope& envelope);

// For a vehicle that is pending.
Clearance::Wish Negotiate(FloorState& floor, int slot);

// For one that is making way.
Clearance::Wish FollowCourtesy(FloorState& floor, int slot);

// It has found nowhere to step aside to.
void RefuseCourtesy(FloorState& floor, int slot);

}  // namespace fairway
