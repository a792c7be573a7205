// The check that stands before every grant.
#pragma once

#include <optional>
#include <span>

#include "fairway/planner/traffic/booking.h"

namespace fairway {

// The slot of a vehicle whose grant overlaps `piece` of the vehicle in `slot`, if there is one.
//
// It knows nothing of waits, zones or times: only the shapes that are granted now. Two vehicles
// that started within each other's pads may keep that distance, but their bodies never meet.
std::optional<int> FindOverlappingGrant(std::span<const Booking> bookings, int slot, int piece);

}  // namespace fairway
