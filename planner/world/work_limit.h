// Bounds on the work of indexing and triangulating shapes, which can far outgrow their number.
#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <span>

#include "fairway/planner/world/feature_index.h"

namespace fairway {

// Thrown out of constructors that are given a WorkLimit. The library's entry points catch it.
struct WorkStopped : std::exception {
  enum class Cause { kCrossings, kCrowding, kCancelled };

  explicit WorkStopped(Cause why) : cause(why) {}
  const char* what() const noexcept override;

  Cause cause;
};

struct WorkLimit {
  // Each crossing of two edges adds a vertex to a mesh.
  int64_t max_crossings = std::numeric_limits<int64_t>::max();
  std::function<bool()> is_cancelled;  // may be empty

  void CheckCancelled() const;
  void CheckCrossings(int64_t crossings) const;
  // `pairs` of `count` features or vertices have had to be compared.
  void CheckPairs(int64_t pairs, int64_t count) const;
  // Shapes that are heaped on each other, whether they cross or not, make a triangulation and every
  // query slow. Stops if `index` finds many more pairs that are near than ordinary maps have.
  void CheckCrowding(const FeatureIndex& index) const;
};

// How often a line of finite points crosses itself, counted up to just over `most`.
int64_t CountCrossings(std::span<const Vec2> line, int64_t most);

}  // namespace fairway
