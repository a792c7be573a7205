// A floor at one moment, as one vehicle's planning sees it.
#pragma once

#include <memory>
#include <vector>

#include "fairway/planner/traffic/timetable.h"

namespace fairway {

// A copy, so that it can be worked on by another thread.
struct FloorView {
  // What is to be expected of a vehicle that stays in the way.
  enum class Mobility {
    kLeaving,  // it has a mission, and will soon have a way
    kMovable,  // it can be asked to step aside
    kFixed,
  };

  int slot = 0;
  Timetable timetable;
  int vehicles = 0;
  // It may take up a path that cannot be committed yet.
  bool may_wait = true;
  std::vector<Mobility> mobility;  // by slot
  // The seconds that it costs a movable vehicle to step aside, beyond the wait until it is passed.
  std::vector<double> inconvenience;
  // Whether each waits for this vehicle somewhere. The times are those that it would have if not.
  std::vector<bool> is_behind;
  // The paths of those that this vehicle is making way for.
  std::vector<Booking> to_clear;
};

}  // namespace fairway
