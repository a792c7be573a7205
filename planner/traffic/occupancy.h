// When the others on a floor are expected where, as one vehicle's planning sees it.
#pragma once

#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "fairway/planner/traffic/floor_view.h"

namespace fairway {

// Times are in seconds from now, and are those of the vehicle's reported point.
class Occupancy {
 public:
  // Another vehicle's stay at a place, or its passing.
  struct Visit {
    float from;      // one that goes first and leaves later holds it up
    float until;     // one that follows may enter from then on
    float patience;  // how long it may be held up
    int slot;
    Vec2 direction;  // of travel; zero if it stands
  };
  struct Held {
    const Convex* shape;
    Box reach;  // outside it, the vehicle is clear of the shape
    int piece;
    Visit visit;
    // For one that stands there now but can leave: the seconds that it counts for to need it to.
    float toll;
  };

  // The vehicle is taken for a disc of `radius` that is at a place for `passing` seconds on either
  // side of its time. Those that stay on `goal` are left out, as no way avoids them. `floor` must
  // outlive this.
  Occupancy(const FloorView& floor, double radius, double passing, const Convex& goal);

  double radius() const { return radius_; }
  // By slot and piece: all that is within twice the radius of `place`, and some more.
  std::span<const Held> Near(Vec2 place);

  struct Toll {
    float seconds = 0;
    int slot = -1;
  };
  // Appends those that the vehicle would overlap at `place`, in the order of their coming.
  Toll AppendVisits(Vec2 place, std::vector<Visit>& visits);

 private:
  Held HeldOf(int slot, int piece) const;

  const FloorView& floor_;
  double radius_;
  double passing_;
  double bucket_;
  std::vector<int> ends_;  // by slot: of the pieces that count
  absl::flat_hash_map<std::pair<int64_t, int64_t>, std::vector<Held>> buckets_;
};

// The point of the shape's core that is nearest to `place`; `place` itself if it is inside.
Vec2 NearestOnCore(const Convex& shape, Vec2 place);

}  // namespace fairway
