// How fast a vehicle may go now: the least of a list, which names itself.
#pragma once

#include <string>

#include "fairway/planner/control/speed_control.h"
#include "fairway/planner/navigation/executive.h"

namespace fairway {

class SpeedLimits {
 public:
  // `cap` says how hard the vehicle may brake to keep the limit. `cause`, for people, may be empty.
  void Add(double SpeedCaps::*cap, double speed, std::string_view cause = {}) {
    if (speed < caps_.least()) cause_ = cause;
    caps_.*cap = std::min(caps_.*cap, speed);
  }

  const SpeedCaps& caps() const { return caps_; }
  // Of the least limit.
  const std::string& cause() const { return cause_; }

 private:
  SpeedCaps caps_;
  std::string cause_;
};

// What the vehicle may drive at until the command expires, and still stop in time: for the state of
// its mission, its grant, its sensors, a conflict on its path, its errors of tracking, what
// moves, and its run-outs.
SpeedLimits LimitSpeed(Executive& executive, const Situation& situation);

}  // namespace fairway
