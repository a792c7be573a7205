// Keeps the vehicles of one floor apart: takes their positions and paths, and gives them grants.
//
// Each vehicle holds a grant, a stretch of its path that is disjoint from all other grants, and is
// only ever commanded so that it can stop within it. Space is freed by reported progress alone.
// Vehicles are ordered in space and never by a clock, so any may be late by any amount.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "fairway/planner/traffic/negotiation.h"
#include "fairway/planner/traffic/overrun.h"

namespace fairway {

// Thread safe.
class Coordinator {
 public:
  // A vehicle's place on the floor. It lapses when the vehicle is removed or joins again, and then
  // gets no room.
  struct Seat {
    int slot = 0;
    uint64_t session = 0;
  };

  Seat Join(const std::string& id);
  // As those of Floor.
  void Reserve(const std::string& id, Envelope envelope);
  void Remove(const std::string& id);
  std::vector<std::string> ids() const;

  Clearance Update(Seat seat, const Position& position);
  // As HoldOverruns().
  std::vector<double> Hold(Seat seat, std::span<const Overrun> overruns);
  // The vehicle has a new goal, or none.
  void Reconsider(Seat seat);
  // Its body has changed, so it is to be placed anew.
  void Displace(Seat seat);

  // For planning.
  FloorView View(Seat seat, bool may_wait);
  struct Offer {
    std::shared_ptr<const Envelope> envelope;
    int at = 0;    // the piece that the vehicle is in
    int held = 0;  // it cannot stop before the end of the pieces under this
    bool is_at_rest = true;
    bool is_optional = false;   // only if it arrives sooner than on its present path
    bool can_carry_on = false;  // on its present path, if this is refused
    std::vector<WaitingPlace> waiting_places;
  };
  // Whether the path is now the vehicle's. That of a moving vehicle must be committed whole; one at
  // rest may wait on it.
  bool Take(Seat seat, Offer offer);
  // It has found nowhere to step aside to.
  void RefuseCourtesy(Seat seat);

  // What other vehicles cover, or did a moment ago, within `reach` of `place`.
  std::vector<Convex> OthersNear(Seat seat, Vec2 place, double reach) const;
  // The line of its grant, and all poses that it may yet be granted.
  std::vector<Vec2> GrantOf(Seat seat) const;
  std::vector<Pose> PosesOf(Seat seat) const;

 private:
  int SlotOf(const std::string& id);
  bool IsValid(Seat seat) const { return floor_.members[seat.slot].session == seat.session; }
  void Tick(Member& member, double elapsed);
  void RefreshTimes();
  bool Locate(int slot, const Position& position);
  void NoteStall(int slot, const Position& position, bool has_room);
  Clearance::Wish Decide(int slot);
  void Grant(int slot, const Position::OnPath& on_path, Clearance& clearance);

  mutable std::mutex mutex_;
  FloorState floor_;
  absl::flat_hash_map<std::string, int> slots_;
  int audible_ = 0;  // vehicles that are not silent
  uint64_t last_number_ = 0;
  double swept_at_ = 0;
  double timed_at_ = -kInfinity;
};

}  // namespace fairway
