// Distances between points and line segments. A segment may have no length.
#pragma once

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

struct Segment {
  Vec2 a;
  Vec2 b;

  Vec2 At(double t) const { return Lerp(a, b, t); }
};

inline Segment operator-(const Segment& s, Vec2 origin) { return {s.a - origin, s.b - origin}; }

// The parameter in [0, 1] of the point of `s` that is nearest to `p`.
inline double Project(const Segment& s, Vec2 p) {
  const Vec2 along = s.b - s.a;
  const double ahead = Dot(p - s.a, along);
  if (ahead <= 0) return 0;
  const double full = SquaredNorm(along);
  return ahead >= full ? 1 : ahead / full;
}

inline double SquaredDistance(const Segment& s, Vec2 p) {
  return SquaredNorm(p - s.a - Project(s, p) * (s.b - s.a));
}
inline double Distance(const Segment& s, Vec2 p) { return std::sqrt(SquaredDistance(s, p)); }

// Whether each segment has its ends strictly on opposite sides of the other.
inline bool Crosses(const Segment& s, const Segment& t) {
  const Vec2 u = s.b - s.a;
  const Vec2 v = t.b - t.a;
  return Cross(u, t.a - s.a) * Cross(u, t.b - s.a) < 0 &&
         Cross(v, s.a - t.a) * Cross(v, s.b - t.a) < 0;
}

// The parameters at which two segments come nearest.
struct Approach {
  double first = 0;
  double second = 0;
  double squared_distance = 0;

  double distance() const { return std::sqrt(squared_distance); }
};

inline Approach ClosestApproach(const Segment& s, const Segment& t) {
  const Vec2 u = s.b - s.a;
  const Vec2 v = t.b - t.a;
  const Vec2 w = t.a - s.a;
  const auto at = [&](double first, double second) {
    return Approach{first, second, SquaredNorm(w + second * v - first * u)};
  };
  Approach best = at(Project(s, t.a), 0);
  if (v == Vec2{}) return best;
  for (const Approach& other :
       {at(Project(s, t.b), 1), at(0, Project(t, s.a)), at(1, Project(t, s.b))}) {
    if (other.squared_distance < best.squared_distance) best = other;
  }
  if (Crosses(s, t)) {
    // Rounding makes separate segments on one line seem to cross; their parameters give them away.
    const double first = Cross(w, v) / Cross(u, v);
    const double second = Cross(w, u) / Cross(u, v);
    if (first >= 0 && first <= 1 && second >= 0 && second <= 1) {
      const Approach crossing = at(first, second);
      if (crossing.squared_distance < best.squared_distance) best = crossing;
    }
  }
  return best;
}

inline double Distance(const Segment& s, const Segment& t) {
  return ClosestApproach(s, t).distance();
}

// Rules out, in a few multiplications, most segments that are not near one probe.
class Sieve {
 public:
  explicit Sieve(const Segment& probe)
      : origin_(probe.a),
        along_(Normalized(probe.b - probe.a)),
        length_(Distance(probe.a, probe.b)) {}

  // False only if `other` is further than `reach` from the probe.
  bool MayBeWithin(const Segment& other, double reach) const {
    const Vec2 a = Unrotated(other.a - origin_, along_);
    const Vec2 b = Unrotated(other.b - origin_, along_);
    const double gap_along = std::max(std::min(a.x, b.x) - length_, -std::max(a.x, b.x));
    const double gap_across = std::max(std::min(a.y, b.y), -std::max(a.y, b.y));
    // Twice the positive parts, written so that they compile without branches.
    return Square(gap_along + std::abs(gap_along)) + Square(gap_across + std::abs(gap_across)) <=
           Square(2 * reach);
  }

 private:
  Vec2 origin_;
  Vec2 along_;
  double length_;
};

}  // namespace fairway
