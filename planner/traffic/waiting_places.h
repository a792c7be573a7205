// Where on its path a vehicle can wait without shutting others in.
#pragma once

#include <vector>

#include "fairway/planner/traffic/envelope.h"
#include "fairway/planner/world/world.h"

namespace fairway {

struct WaitingPlace {
  int piece = 0;
  // Another such vehicle cannot pass it there, but has a way round.
  bool is_narrow = false;
};

// Nearest to the goal first. Narrow ones are sought only near a goal that has no others.
std::vector<WaitingPlace> FindWaitingPlaces(const Envelope& envelope, const VehicleProfile& profile,
                                            const World& world);

}  // namespace fairway
