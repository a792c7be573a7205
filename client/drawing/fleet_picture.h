// A fleet's run as a moving picture.
#pragma once

#include <string>
#include <vector>

#include "fairway/client/sim/fleet.h"

namespace fairway::drawing {

// Each vehicle drives along its track, and is ringed while it waits for others. A long run is sped
// up. `runs` has one for each of `fleet`.
std::string FleetPicture(const sim::Scenario& scenario, const sim::World& world,
                         const std::vector<sim::Member>& fleet, const std::vector<sim::Run>& runs,
                         const std::string& subtitle);

}  // namespace fairway::drawing
