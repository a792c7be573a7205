// What the errors of tracking mean for the body's clearance.
#pragma once

#include <optional>
#include <string>

#include "fairway/planner/navigation/active_mission.h"
#include "fairway/planner/navigation/active_path.h"
#include "fairway/planner/navigation/situation.h"

namespace fairway {

// How far the pose of a vehicle that stands may move by itself: its usual jump is not its largest,
// and two may go opposite ways.
inline double Wander(const Estimate& estimate) { return 3 * estimate.usual_jump; }

struct Straying {
  // Why the vehicle needs a plan from where it really is, if it does.
  std::optional<std::string> fault;
  // Slow enough that its errors, present and forecast, leave some of the clearance.
  double speed_limit = kInfinity;
};

// Looks at the world only if some part of the body is expected to stray by much of the clearance
// that the path is proved to have.
Straying CheckStraying(const ActivePath& path, const ActiveMission& mission,
                       const Situation& situation);

}  // namespace fairway
