// A scan that has been placed in the map's frame.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/geometry/footprint.h"
#include "fairway/planner/perception/pose_history.h"
#include "fairway/planner/perception/scan.h"

namespace fairway {

// Its beams run anticlockwise. A return from the vehicle's own body is no reading.
class Sweep {
 public:
  // `scan` must be valid. What is beyond `reach` counts as nothing.
  Sweep(const Scan& scan, const Fix& fix, const Footprint& footprint, double reach);

  const Fix& fix() const { return fix_; }
  Vec2 origin() const { return origin_; }
  double reach() const { return reach_; }
  int size() const { return static_cast<int>(free_.size()); }
  double increment() const { return increment_; }
  // Whether the last beam is next to the first.
  bool is_round() const { return is_round_; }
  bool has_readings() const { return has_readings_; }
  // The standard deviation of a range, as far as this scan shows it.
  double noise() const { return noise_; }
  // That of a hit's place at `range`, for the pose's error alone.
  double PoseErrorAt(double range) const {
    return fix_.position_error + range * fix_.heading_error;
  }

  // How far a beam is clear; NaN if it has no reading.
  float free(int beam) const { return free_[beam]; }
  bool has_hit(int beam) const { return free_[beam] < reach_; }
  Vec2 hit(int beam) const { return hits_[beam]; }
  // Whether two beams have hit what may be one surface.
  bool AreJoined(int a, int b) const;

  // The beams that pass within `width` of a point, and at least the two on either side of it. They
  // may run past either end of the scan: see Wrap().
  struct Window {
    double range;
    int first, last;
  };
  Window WindowAt(Vec2 point, double width) const;
  // The beam with this number on a round scan, and -1 off the end of any other.
  int Wrap(int beam) const {
    if (beam >= 0 && beam < size()) return beam;
    return is_round_ ? (beam % size() + size()) % size() : -1;
  }

  // Whether all beams within `width` of `point` have passed it by `depth`, but for a few without
  // readings.
  bool SeesThrough(Vec2 point, double width, double depth) const {
    return Passes(WindowAt(point, width), depth);
  }
  bool Passes(const Window& window, double depth) const;
  // Whether something at `point` would have been seen.
  bool Covers(Vec2 point) const;
  // False only if no beam comes near the disc.
  bool MayReach(Vec2 center, double radius) const;

 private:
  static constexpr int kSectorBeams = 8;

  void MeasureNoise();
  void DropOwnBody(const Footprint& footprint);

  Fix fix_;
  Vec2 origin_;
  Vec2 middle_;  // the direction of the middle of the scan
  double increment_;
  float reach_;
  bool is_round_;
  bool has_readings_ = false;
  double noise_ = 0;
  std::vector<float> free_;
  std::vector<Vec2> hits_;
  std::vector<float> farthest_;  // of each sector
};

}  // namespace fairway
