// The world of the load on a floor: a square hall of pillars, with 32 m^2 for each vehicle.
#pragma once

#include <array>
#include <vector>

#include "fairway/v1/map.pb.h"

namespace fairway::bench {

v1::Map MapOfHall(int vehicles);

// For each vehicle two stations of its own between the pillars, mostly within 20 m of each other.
std::vector<std::array<v1::Pose, 2>> StationsInHall(int vehicles);

}  // namespace fairway::bench
