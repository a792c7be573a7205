// Who goes first, wherever a new path overlaps the others'.
//
// The overlaps with one vehicle fall into conflict zones, and in each zone one of the two leads
// throughout. The new path leads wherever it can be out before the other is due, and otherwise
// follows. Waiting only ever makes it later, so deciding zone by zone gives its earliest arrival.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/traffic/booking.h"

namespace fairway {

struct OrderRequest {
  int slot = 0;
  const Envelope* envelope = nullptr;
  Envelope::Range pieces;  // to be put in order; the vehicle stays in the last
  int origin = 0;          // as in Booking
  int held = 0;            // it cannot stop before the end of the pieces under this
  double start_time = 0;
  double lead = 0;
  // It may go ahead of a vehicle that is due a little earlier, if that saves much more than it
  // costs.
  bool may_push_in = false;
};

struct ConflictZone {
  // One of the new pieces, and the other's that it overlaps.
  struct Overlap {
    int piece, first, last;
  };

  int slot = 0;
  std::vector<Overlap> overlaps;  // in the order of the new pieces
  bool must_lead = false;         // the other stays in it, or this vehicle is in it already
  bool must_follow = false;       // the reverse
  bool has_stay = false;          // the other stays in it
  bool follows = false;
  // Seconds that this vehicle waits if it follows, or that the other does if it leads.
  double delay = 0;
  // The other's piece at which the two would meet if neither waited.
  int meeting = 0;

  bool is_blocked() const { return must_lead && must_follow; }
};

struct Ordering {
  std::vector<ConflictZone> zones;  // by their first new piece
  // Both leave the blocked zones out.
  double arrival = 0;
  double harm = 0;  // the seconds that others wait

  bool is_blocked() const { return std::ranges::any_of(zones, &ConflictZone::is_blocked); }
};

// `bookings` are by slot.
Ordering Order(std::span<const Booking> bookings, const OrderRequest& request);

}  // namespace fairway
