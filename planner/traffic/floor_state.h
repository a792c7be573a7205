// All that a floor holds.
#pragma once

#include <vector>

#include "fairway/planner/traffic/floor_view.h"
#include "fairway/planner/traffic/member.h"

namespace fairway {

// In seconds. A vehicle that has been blocked for longer is not about to leave.
inline constexpr double kLeavingTime = 4;

struct FloorState {
  double now = 0;
  uint64_t changes = 0;
  Timetable timetable;
  std::vector<Member> members;  // by slot

  // Whether the vehicle follows a path that is not all committed.
  bool IsPending(int slot) const {
    const Member& member = members[slot];
    return member.role == Role::kDriving && member.has_path && !timetable[slot].is_frozen &&
           !timetable[slot].is_whole();
  }

  FloorView::Mobility MobilityOf(int slot) const {
    using Mobility = FloorView::Mobility;
    const Member& member = members[slot];
    if (timetable[slot].envelope == nullptr || timetable[slot].is_frozen) return Mobility::kFixed;
    const bool is_hopeful = !member.blockage || now - member.blockage->since < kLeavingTime;
    if (is_hopeful && (member.role == Role::kPlanning || IsPending(slot)))
      return Mobility::kLeaving;
    return member.may_step_aside ? Mobility::kMovable : Mobility::kFixed;
  }
};

inline bool Has(const std::vector<int>& slots, int slot) {
  return std::ranges::find(slots, slot) != slots.end();
}

}  // namespace fairway
