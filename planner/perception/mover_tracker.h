// Finds what moves in a vehicle's scans, and gives it a velocity.
//
// Hits that belong to nothing known are clustered and followed from scan to scan. A cluster moves
// if it is where beams passed freely a moment ago, or if beams now pass where it was. A centre that
// shifts is no evidence, since it also does so when more of a wall comes into view.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "fairway/planner/perception/sweep.h"

namespace fairway {

class MoverTracker {
 public:
  // `candidates` marks the beams whose hits may be on something that moves, and `earlier` has
  // sweeps of the last second from the same sensor. Clears in `standing` those that are.
  void Update(const Sweep& sweep, std::span<const uint8_t> candidates,
              std::span<const Sweep> earlier, std::span<uint8_t> standing);
  // Forgets what has not been seen for a while.
  void Expire(double time);
  void Shift(Vec2 offset);
  void Clear() { tracks_.clear(); }

  bool has_moving() const;
  // Where they are expected to be at `time`.
  void AppendMoving(double time, std::vector<Obstacle>& moving) const;
  // A disc round each that moves, where it was last seen.
  std::vector<Circle> Covers() const;

 private:
  struct Cluster {
    std::vector<int> beams;
    Circle cover;
    bool is_taken = false;
  };
  struct Track {
    uint64_t id = 0;
    double time = 0;  // when it was last seen
    Circle cover;
    Vec2 velocity;
    // Of the position and the velocity along either axis.
    std::array<double, 4> covariance;
    std::vector<Vec2> hull;  // round the centre; empty for what a disc fits
    // Some of its hits of a moment ago.
    std::vector<Vec2> footprint;
    double footprint_time = 0;
    double moved_at = -kInfinity;  // when it was last seen to move
    int misses = 0;

    bool is_moving() const;
  };

  static std::vector<Cluster> FindClusters(const Sweep& sweep, std::span<const uint8_t> candidates);
  static void Correct(Track& track, const Cluster& cluster, const Sweep& sweep);
  static void Classify(Track& track, const Cluster& cluster, const Sweep& sweep, bool intrudes);

  std::vector<Track> tracks_;
  uint64_t next_id_ = 1;
};

}  // namespace fairway
