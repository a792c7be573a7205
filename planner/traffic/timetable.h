// The order in which the vehicles of a floor take each place.
//
// Every change keeps three things true, and with them the earliest unfinished piece can always be
// driven, so there is no deadlock:
//
//   - of two committed pieces that overlap, one waits for the other;
//   - the waits have no cycle;
//   - nobody waits for a piece in which a vehicle may stay.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/traffic/ordering.h"

namespace fairway {

// A value: a copy is a snapshot, or a trial that can be thrown away.
class Timetable {
 public:
  std::span<const Booking> bookings() const { return bookings_; }
  const Booking& operator[](int slot) const { return bookings_[slot]; }
  void Resize(int slots) { bookings_.resize(slots); }

  // The vehicle is granted the first `pieces` of `envelope`, whoever held them. Their paths are cut
  // short of it.
  void Place(int slot, std::shared_ptr<const Envelope> envelope, int pieces);
  void Remove(int slot);
  // Leaves the vehicle only its first `pieces`, but at least the one that it is in. The paths of
  // those that waited for it to leave the last are cut too.
  void Cut(int slot, int pieces);
  void SetFrozen(int slot, bool is_frozen);
  void SetLead(int slot, double lead) { bookings_[slot].lead = lead; }

  // What stands in the way of a commitment. Empty if it was made.
  struct Refusal {
    std::vector<int> blockers;  // in the order of the path
    std::vector<int> pieces;    // at which it meets each

    explicit operator bool() const { return !blockers.empty(); }
  };
  // Commits the vehicle's path up to `pieces`, or changes nothing.
  Refusal Extend(int slot, int pieces);
  // Commits the whole paths of vehicles that stand in each other's, or changes nothing.
  bool ExtendTogether(std::span<const int> slots);
  // Gives it another path, on which it is in piece `at` and cannot stop before `held`. Commits that
  // up to `pieces`, or changes nothing.
  Refusal Replace(int slot, std::shared_ptr<const Envelope> envelope, int at, int held, int pieces);

  // The vehicle has reported that it is in `piece`.
  void Advance(int slot, int piece);
  // Those that it must wait for before its next piece can be granted.
  std::vector<int> WaitingFor(int slot) const;
  void GrantNext(int slot) { ++bookings_[slot].granted; }

  // Estimates all times anew, from now. Returns false if the waits have a cycle.
  bool Retime();
  // Estimates them as if nobody waited for the vehicle, and returns by slot whether each did. Only
  // in a copy, or before its path is replaced.
  std::vector<bool> RetimeWithout(int slot);
  // Takes the rest of the vehicle's path for committed, at the times that it would have alone. Only
  // for choosing a route, in a copy.
  void Imagine(int slot);

 private:
  Refusal Commit(OrderRequest request);
  void Apply(int slot, const Ordering& ordering);
  void AddWaits(int slot, std::vector<Wait> waits);
  // Drops the waits for the vehicle's pieces from `from` on.
  void Release(int slot, int from);
  void CutThoseBehind(int slot);
  bool IsPending(const Wait& wait) const { return bookings_[wait.slot].at <= wait.last; }

  std::vector<Booking> bookings_;
};

}  // namespace fairway
