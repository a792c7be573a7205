#include "fairway/planner/traffic/grant_check.h"

namespace fairway {

std::optional<int> FindOverlappingGrant(std::span<const Booking> bookings, int slot, int piece) {
  const Envelope& mine = *bookings[slot].envelope;
  const Convex& shape = mine[piece].shape;
  for (int other = 0; other < std::ssize(bookings); ++other) {
    const Booking& booking = bookings[other];
    if (other == slot || booking.envelope == nullptr) continue;
    const Envelope& theirs = *booking.envelope;
    const double pads = mine.pad() + theirs.pad();
    for (int held = booking.at; held < booking.granted; ++held) {
      if (SquaredDistance(mine.bounds(piece), theirs.bounds(held)) > 0) continue;
      const double gap = Gap(shape, theirs[held].shape);
      if (gap >= 0) continue;
      const auto was_as_near = [&](double first) {
        return first < 0 && first > -pads - kLeavingSlack && gap >= first - kLeavingSlack;
      };
      if (gap <= -pads ||
          !(was_as_near(Gap(mine[bookings[slot].origin].shape, theirs[held].shape)) ||
            was_as_near(Gap(shape, theirs[booking.origin].shape)))) {
        return other;
      }
    }
  }
  return std::nullopt;
}

}  // namespace fairway
