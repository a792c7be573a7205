// Places a little less than a vehicle's half width apart, and the steps between them that it fits.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/world/world.h"

namespace fairway {

// Where a corridor has room for two such vehicles abreast, and not for many more.
struct Road {
  Vec2 middle;
  Vec2 across;  // unit: from the nearer wall towards the middle
};
std::optional<Road> RoadAt(const World& world, Vec2 place, double half_width);
// A vehicle in its lane is this many half widths from the middle of a road.
inline constexpr double kLaneOffset = 1.15;

// A window on a lattice that is made a tile at a time, as it is looked at. Tiles with no detections
// are kept with the map. It serves one search and thread.
class Lattice {
 public:
  static constexpr int kDirections = 16;  // anticlockwise from +x
  static constexpr int kTile = 16;        // places along a side

  // A place that is a little too near a wall is moved away from it, so narrow doors have places
  // too.
  struct Place {
    float shift_x = 0, shift_y = 0;
    float speed_limit = 0;  // of its zones
    // A bit for each direction: in which it can be left and entered, and in which a vehicle here
    // would be in the way of oncoming ones.
    uint16_t out = 0, in = 0, wrong_side = 0;
    bool is_tight = false;  // it has little room to spare
  };
  using Tile = std::array<Place, size_t{kTile} * kTile>;

  // `half_width` includes the margin. `world` must outlive this.
  Lattice(const World& world, double half_width, const Box& window);

  static double StepFor(double half_width) { return std::max(0.9 * half_width, 0.12); }
  double step() const { return step_; }
  int size() const { return columns_ * rows_; }
  // The tiles that had to be made for this window alone.
  int private_tiles() const { return private_tiles_; }

  const Place& at(int index);
  Vec2 PositionOf(int index) {
    return CentreOf(index) + Vec2{at(index).shift_x, at(index).shift_y};
  }
  // Where it would be if it were not moved.
  Vec2 CentreOf(int index) const {
    const int64_t x = first_x_ * kTile + index % columns_;
    const int64_t y = first_y_ * kTile + index / columns_;
    return step_ * Vec2{static_cast<double>(x), static_cast<double>(y)};
  }
  // Only along a direction in which the place can be left, or against one of entering it.
  int OffsetOf(int direction) const { return offsets_[direction]; }
  double LengthOf(int direction) const { return lengths_[direction]; }
  static Vec2 UnitOf(int direction);
  // The places that are in sight of `point`, and about two steps from it or less.
  std::vector<int> Around(Vec2 point);

 private:
  class Cache;

  const World& world_;
  double half_width_;
  double step_;
  int64_t first_x_, first_y_;  // in tiles
  int columns_, rows_;
  std::array<int, kDirections> offsets_{};
  std::array<double, kDirections> lengths_{};
  std::shared_ptr<const Cache> cache_;
  std::vector<std::shared_ptr<const Tile>> tiles_;
  int private_tiles_ = 0;
};

}  // namespace fairway
