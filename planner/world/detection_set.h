// What one vehicle has detected and not yet forgotten.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "fairway/planner/world/world.h"

namespace fairway {

// Changes cost time in the square root of the number held: most detections sit in a settled layer,
// and only a small layer of recent ones is indexed again.
class DetectionSet {
 public:
  DetectionSet() = default;
  DetectionSet(DetectionSet&&) = default;  // a copy would point into the original
  DetectionSet& operator=(DetectionSet&&) = default;

  // Adds a detection, or replaces the one with its id. Without an id, it replaces an equal shape.
  // Returns whether something that stands still is new or has changed its shape.
  bool Report(Detection detection);
  // Makes it quicker to report these next.
  void Expect(std::span<const Obstacle> obstacles) const;
  // These return whether something was forgotten.
  bool Remove(const std::string& id);
  bool Expire(double now);

  // Adds `seconds` to every time, for a clock that has been set.
  void ShiftClock(double seconds);

  size_t size() const { return entries_.size(); }
  bool Has(const std::string& id) const { return named_.contains(id); }
  bool has_moving() const { return !moving_.empty(); }
  // Oldest first.
  std::vector<Detection> All() const;

  // Those that stand still, as parts of a World.
  void AppendOverlays(std::vector<Overlay>& overlays);
  // Those that move, where they are predicted to be at `now`.
  void AppendMoving(double now, std::vector<Obstacle>& moving) const;
  // A snapshot on `map`, with moving obstacles where they are predicted to be at `now`.
  World Over(std::shared_ptr<const PreparedMap> map, double now);

 private:
  using Serial = uint64_t;
  struct Entry {
    Detection detection;
    Serial serial = 0;
    // When it is next looked at. A later report only puts its expiry off, and touches no index.
    double due = kInfinity;
    int settled_index = -1;
  };

  static std::string KeyOfShape(const Shape& shape);
  void Schedule(Entry& entry);
  static double ExpiryOf(const Detection& detection);
  void Forget(Serial serial);
  void Reindex();

  Serial next_serial_ = 0;
  std::map<Serial, Entry> entries_;
  absl::flat_hash_map<std::string, Entry*> named_;
  absl::flat_hash_map<std::string, Entry*> nameless_;  // by shape
  std::set<std::pair<double, Serial>> expiries_;
  std::set<Serial> recent_;
  std::set<Serial> moving_;

  Overlay settled_;
  Overlay recent_layer_;
  std::vector<bool> gone_;
  size_t gone_count_ = 0;
  bool stale_ = false;
};

// `obstacle` after moving at its velocity for `seconds`.
Obstacle Advanced(Obstacle obstacle, double seconds);

}  // namespace fairway
