// The headings at which via points are passed with the least steering.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// The shortest way from one point to the next, by its first and last lines.
struct ViaLeg {
  Vec2 first;
  Vec2 last;
  bool is_straight = false;  // the two are one line
};

// One heading between each two legs, which about minimise the largest curvature that any leg needs.
//
// A leg of length d whose ends are at the small angles a and b to it is driven without a loop by a
// curvature of (|a + b| + sqrt(2 a^2 + 2 b^2)) / d. That is convex, so each heading in turn is
// moved to where a high power of it is least over its two legs.
std::vector<double> GentlestHeadings(std::span<const ViaLeg> legs, std::optional<double> start,
                                     std::optional<double> goal);

}  // namespace fairway
