// Stopping when the plan cannot be followed.
#pragma once

#include "fairway/planner/control/speed_control.h"
#include "fairway/planner/world/world.h"

namespace fairway {

// `wanted`, a command to brake, if the arc on which it would stop the vehicle is clear. Otherwise a
// command that brakes at once on an arc that is, if there is one.
Command BrakeClear(const Command& wanted, const Estimate& estimate, const World& world);

// How far short of a conflict a vehicle stops while it waits for a plan.
double StandOff(const VehicleProfile& profile);

}  // namespace fairway
