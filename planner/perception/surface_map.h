// What a vehicle has seen to stand still, as points on surfaces in sparse tiles.
//
// A hit near a point refines it, and any other hit makes a new one, so noise averages out instead
// of thickening a wall. A point gains evidence from hits and loses it to beams that pass it. Out of
// sight it stays. Each point is looked up in the scan by its bearing, so no beam is traced.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/geometry/segment.h"
#include "fairway/planner/perception/outlines.h"
#include "fairway/planner/perception/sweep.h"

namespace fairway {

class SurfaceMap {
 public:
  // About 5 km of wall, in 5 MB. Past it, the tiles furthest from the vehicle are forgotten.
  static constexpr size_t kMostPoints = 100'000;

  struct Point {
    Vec2 position;
    double seen_at = 0;
    float variance = 0;
    float age = 0;      // seconds for which it has been seen
    uint16_t edge = 0;  // of its tile's outlines, that it was last near
    int8_t evidence = 0;
    uint8_t idle = 0;  // scans in which others took all the hits near it
    bool is_confirmed = false;
    bool is_doubted = false;  // left out of the outlines until it is seen again

    // Whether it has stood for long enough that a hit on it is nothing that moves.
    bool is_settled() const { return is_confirmed && age >= 1; }
  };

  // Points are about `spacing` apart, and outlines bridge gaps of up to `link`.
  SurfaceMap(double spacing, double link) : spacing_(spacing), link_(link) {}
  void Rescale(double spacing, double link);

  // Takes evidence from the points that `sweep` sees through. For each beam that is `unexplained`,
  // returns the point that its hit belongs to, or null. These hold until the map next changes.
  std::vector<Point*> Match(const Sweep& sweep, std::span<const uint8_t> unexplained);
  // Takes in the hits of the beams that are `standing`, with what Match() gave.
  void Mark(const Sweep& sweep, std::span<const uint8_t> standing, std::span<Point* const> owners);

  // Calls `visit` for each point within `area`, and redraws the tile if it returns true. A point
  // with no evidence is dropped.
  void Revise(const Circle& area, absl::FunctionRef<bool(Point&)> visit);
  void Restore(std::span<const Obstacle> outlines, double time);
  void Clear();
  void ShiftClock(double seconds);

  // The outlines that have to change so that all points are near one again.
  struct Redrawn {
    std::vector<std::string> removed;
    std::vector<Obstacle> added;
    bool has_cleared = false;  // something is gone, and not just drawn anew
  };
  // The vehicle is at `position`.
  Redrawn Redraw(Vec2 position);
  // Outlines of only those points that `keep` is true of. None if that would be all.
  std::optional<std::vector<Obstacle>> OutlinesOf(absl::FunctionRef<bool(const Point&)> keep) const;

  size_t size() const { return size_; }

 private:
  using Key = std::pair<int64_t, int64_t>;
  struct Tile {
    std::vector<Point> points;
    std::vector<Segment> edges;  // of its outlines
    uint64_t first_outline = 0;  // their ids are consecutive
    int outlines = 0;
    bool is_touched = false;  // its points may have changed
    bool is_stale = false;    // its outlines must
  };

  Key KeyOf(Vec2 point) const;
  Vec2 CenterOf(Key key) const;
  template <typename Visit>
  void ForEachTile(const Circle& area, Visit&& visit);
  void Touch(Key key, Tile& tile);
  void Add(const Point& point);
  void MatchTile(Tile& tile, const Sweep& sweep, std::span<const uint8_t> unexplained,
                 std::span<Point*> owners, std::span<float> nearest) const;
  void MarkNew(const Sweep& sweep, int first, int last);
  double ToleranceOf(const Point& point) const;
  bool FitsOutlines(Tile& tile) const;
  void Retract(Tile& tile, Redrawn& redrawn);
  void Draw(Tile& tile, Redrawn& redrawn);
  std::vector<std::vector<Vec2>> Trace(std::span<const Sample> samples) const;
  void ForgetFurthest(Vec2 position, Redrawn& redrawn);

  double spacing_;
  double link_;
  double tile_size_ = 40 * spacing_;
  std::map<Key, Tile> tiles_;
  std::vector<Key> touched_;
  size_t size_ = 0;
  uint64_t next_outline_ = 1;
};

}  // namespace fairway
