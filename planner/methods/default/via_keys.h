// Which via points a route is made through, when it need only pass near them.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fairway/planner/methods/default/search_setup.h"
#include "fairway/planner/smoothing/smoother.h"

namespace fairway {

// The keys are a few of the via points, moved within their tolerance to shed noise and to clear
// obstacles. They are chosen as Douglas and Peucker simplify a line: a leg that misses some of its
// points is split at the worst, first as a chord and then as it is really routed. Without a
// tolerance, every point that is not a repeat is a key.
class ViaKeys {
 public:
  struct Key {
    int index;  // of the via point
    Vec2 position;
  };

  // `setup` and `via` must outlive this.
  ViaKeys(const SearchSetup& setup, Vec2 start, std::span<const Vec2> via, Vec2 goal);

  const std::vector<Key>& keys() const { return keys_; }

  // Where `legs`, one more than the keys, pass each via point. If they miss some, there are no pins
  // and more keys. With `is_hopeful`, a near miss is left to smoothing.
  std::optional<std::vector<Pin>> PinsOn(const std::vector<Route>& legs, bool is_hopeful);

 private:
  struct Sample {
    Vec2 position;
    double distance;
  };

  void Relax(Vec2 start, Vec2 goal);
  void Simplify(const Key& from, const Key& to);
  void CutCorners(Vec2 start, Vec2 goal);
  Key KeyAt(int index) const;
  // The point between two keys that `line` misses worst, if it misses any. Appends to `pins`;
  // without them, it is the relaxed points that are measured.
  std::optional<int> WorstMiss(std::span<const Sample> line, int from, int to, double tolerance,
                               std::vector<Pin>* pins) const;

  const SearchSetup& setup_;
  std::span<const Vec2> via_;
  double tolerance_;
  bool is_exact_;
  double room_;                  // that a key should have round it
  std::vector<double> freedom_;  // how far each may move; negative if it has too little room
  std::vector<Vec2> relaxed_;
  std::vector<Key> keys_;
};

}  // namespace fairway
