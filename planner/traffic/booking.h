// What one vehicle holds on a floor.
//
//   0 ....... at ....... granted ....... committed ....... size
//     freed      its own     in order        only intended
#pragma once

#include <memory>
#include <vector>

#include "fairway/planner/traffic/envelope.h"

namespace fairway {

// A piece may be entered only once the vehicle in `slot` has left its pieces `first` to `last`.
struct Wait {
  int piece;
  int slot;
  int first, last;
};

// Cheap to copy: what is large is shared, and replaced rather than changed.
struct Booking {
  std::shared_ptr<const Envelope> envelope;  // null: the vehicle has no place yet
  int origin = 0;                            // the piece in which it took this envelope up
  int at = 0;
  int granted = 0;
  int committed = 0;
  // It is silent or stalled, and may stay anywhere in its grant for ever.
  bool is_frozen = false;
  // Seconds by which it needs a piece before it enters, so as not to brake.
  double lead = 0;
  // How often it has been made to wait for a later path, since it took this one up.
  int passed_over = 0;
  std::shared_ptr<const std::vector<Wait>> waits;  // in the order of its pieces; may be null
  // When it is expected to enter each committed piece. Estimates never affect safety.
  std::shared_ptr<const std::vector<float>> times;
  double holds_up = 0;  // the seconds that others are expected to wait for it

  bool is_whole() const { return committed == envelope->size(); }
  // From this piece on, it may never leave.
  int staying() const { return is_frozen ? at : committed - 1; }
  bool StaysOn(const Convex& shape) const {
    return envelope->Overlaps({staying(), committed}, shape);
  }
  double Enters(int piece) const { return piece <= at || times == nullptr ? 0 : (*times)[piece]; }
  double Leaves(int piece) const { return piece >= staying() ? kInfinity : Enters(piece + 1); }
};

// No vehicle is passed over more often than this on one path.
inline constexpr int kMostPassedOver = 4;

// A vehicle that starts nearer to another than their pads allow may still leave, by pieces that
// come no nearer. In metres, how much nearer they may come for all that.
inline constexpr double kLeavingSlack = 0.01;

}  // namespace fairway
