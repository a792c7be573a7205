// The requests that a method cannot serve, whatever is in the way.
#pragma once

#include <string>

#include "fairway/planner/methods/query.h"
#include "fairway/planner/world/zones.h"

namespace fairway {

// As the API spells it: "METHOD_G3_ROADMAP".
const char* NameOf(Method method);

// Whether the method's curves meet with one curvature, and so can begin and end with a given one.
bool ControlsCurvature(Method method);

// Why the mission's method cannot serve it, beginning with the field at fault. Empty if it can.
std::string RefusalOf(const Mission& mission, const VehicleProfile& profile);

// The same, and for the start too.
std::string RefusalOf(const Query& query);

// The same for a map's zones. Every method keeps speed limits, but only the default routes by
// one-way zones.
std::string RefusalOf(Method method, const Zones& zones);

}  // namespace fairway
