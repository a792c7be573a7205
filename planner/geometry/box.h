// Axis-aligned boxes.
#pragma once

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// The default is empty.
struct Box {
  Vec2 low{kInfinity, kInfinity};
  Vec2 high{-kInfinity, -kInfinity};

  bool empty() const { return low.x > high.x; }
  Vec2 center() const { return Lerp(low, high, 0.5); }
  Vec2 size() const { return high - low; }

  void Include(Vec2 p, double radius = 0) {
    low = {std::min(low.x, p.x - radius), std::min(low.y, p.y - radius)};
    high = {std::max(high.x, p.x + radius), std::max(high.y, p.y + radius)};
  }
  bool Contains(Vec2 p) const {
    return low.x <= p.x && p.x <= high.x && low.y <= p.y && p.y <= high.y;
  }
};

inline double SquaredDistance(const Box& a, const Box& b) {
  return Square(std::max({a.low.x - b.high.x, b.low.x - a.high.x, 0.0})) +
         Square(std::max({a.low.y - b.high.y, b.low.y - a.high.y, 0.0}));
}

}  // namespace fairway
