#include "fairway/planner/route/taut_route.h"

#include <algorithm>

namespace fairway {
namespace {

// A circle that the string wraps.
struct Pivot {
  Vec2 center;
  double radius = 0;
  int side = 0;          // 1 on the left of the route, -1 on the right, 0 for an end
  bool cleared = false;  // nothing intrudes on the tangent to the next pivot
  Tangent onward;

  double signed_radius() const { return side * radius; }
  Vec2 Touch(Vec2 direction) const { return center - signed_radius() * LeftOf(direction); }
};

// How far the string turns round `pivot`; negative where it would lift off.
double Wrap(const Pivot& before, const Pivot& pivot) {
  const double turn = pivot.side * AngleBetween(before.onward.direction, pivot.onward.direction);
  return turn < -kPi / 2 ? turn + 2 * kPi : turn;
}

class String {
 public:
  String(const World& world, const ChannelSearch& search, const ChannelSearch::Way& way, Vec2 goal,
         TautRadii radii)
      : world_(world),
        start_(search.corner(0).position),
        goal_(goal),
        radii_(radii),
        tolerance_(1e-9 + 1e-7 * radii.wanted + 4 * RoundingAt(goal)),
        portals_(search.PortalsOf(way)) {
    pivots_.push_back({.center = goal});
    for (int i = way.last_corner; i > 0; i = search.corner(i).parent) {
      const MeshVertex& vertex = *search.corner(i).vertex;
      if (vertex.radius < 0 || vertex.position == pivots_.back().center) continue;
      pivots_.push_back(PivotAt(vertex.position, vertex.radius, search.corner(i).side));
    }
    pivots_.push_back({.center = start_});
    std::ranges::reverse(pivots_);
  }

  // Walks along the string, dropping the pivots that it lifts off and adding those that it cuts.
  bool Tighten() {
    size_t steps_left = 64 * (pivots_.size() + portals_.size());
    for (size_t i = 0; i + 1 < pivots_.size();) {
      if (steps_left-- == 0) return false;
      Pivot& pivot = pivots_[i];
      const Pivot& next = pivots_[i + 1];
      const auto tangent =
          TangentBetween(next.center - pivot.center, pivot.signed_radius(), next.signed_radius());
      if (!tangent) {
        if (pivot.side != next.side || pivot.side == 0) return false;
        i = Drop(pivot.radius <= next.radius ? i : i + 1);  // one lies inside the other
        continue;
      }
      pivot.onward = *tangent;
      if (i > 0 && Wrap(pivots_[i - 1], pivot) < 0) {
        i = Drop(i);
      } else if (i > 0 && SplitArc(i)) {
        continue;
      } else if (pivot.cleared || !SplitTangent(i)) {
        ++i;
      }
    }
    return !pinched_ || Recheck();
  }

  Route ToRoute() const {
    Route route;
    for (size_t i = 0; i + 1 < pivots_.size(); ++i) {
      const Pivot& pivot = pivots_[i];
      if (i > 0) {
        const Vec2 arriving = pivots_[i - 1].onward.direction;
        const double length = Wrap(pivots_[i - 1], pivot) * pivot.radius;
        if (length > 0) {
          route.push_back(
              {{pivot.Touch(arriving), AngleOf(arriving)}, 1 / pivot.signed_radius(), length});
        }
      }
      const auto [direction, length] = pivot.onward;
      if (length > 0) route.push_back({{pivot.Touch(direction), AngleOf(direction)}, 0, length});
    }
    return route;
  }

 private:
  Pivot PivotAt(Vec2 center, double own_radius, int side) const {
    const double to_ends = std::min(Distance(center, start_), Distance(center, goal_));
    return {center, std::min(own_radius + radii_.wanted, to_ends), side};
  }

  size_t Drop(size_t i) {
    pivots_.erase(pivots_.begin() + i);
    pivots_[i - 1].cleared = false;
    return i - 1;
  }

  Segment TangentOf(size_t i) const {
    const Vec2 direction = pivots_[i].onward.direction;
    return {pivots_[i].Touch(direction), pivots_[i + 1].Touch(direction)};
  }

  // The channel knows the side of its own vertices even when the string has slid over one. The tip
  // of a wall can be on both sides of a channel, and then where it lies decides.
  int SideOf(Vec2 center, int apparent) const {
    bool left = false;
    bool right = false;
    for (const auto& portal : portals_) {
      left |= portal.left->position == center;
      right |= portal.right->position == center;
    }
    return left == right ? apparent : left ? 1 : -1;
  }

  // Adds the pivot that cuts deepest into the tangent after pivot `i`, if any does.
  bool SplitTangent(size_t i) {
    const Segment line = TangentOf(i);
    const auto [direction, length] = pivots_[i].onward;
    std::optional<Pivot> deepest;
    double depth = tolerance_;
    const Sieve sieve(line);
    world_.ForEachNear(line, radii_.wanted, [&](const Feature& feature) {
      for (const Vec2 center : {feature.core.a, feature.core.b}) {
        const Vec2 local = Unrotated(center - line.a, direction);
        if (feature.radius + radii_.wanted - std::abs(local.y) <= depth) continue;
        if (local.x <= 0 || local.x >= length) continue;
        const Pivot pivot = PivotAt(center, feature.radius, local.y > 0 ? 1 : -1);
        if (pivot.radius - std::abs(local.y) <= depth) continue;
        depth = pivot.radius - std::abs(local.y);
        deepest = pivot;
      }
      if (!deepest && !pinched_ && sieve.MayBeWithin(feature.core, feature.radius + radii_.least)) {
        pinched_ = Pinches(line, feature);
      }
    });
    pivots_[i].cleared = !deepest;
    if (!deepest) return false;
    deepest->side = SideOf(deepest->center, deepest->side);
    pivots_.insert(pivots_.begin() + i + 1, *deepest);
    return true;
  }

  bool Pinches(const Segment& line, const Feature& feature) const {
    const double least = std::max(feature.radius + radii_.least - tolerance_, 1e-12);
    return ClosestApproach(line, feature.core).squared_distance < Square(least);
  }

  // Whether `direction` from the centre of pivot `i` points at its arc.
  bool FacesArc(size_t i, Vec2 direction) const {
    const Pivot& pivot = pivots_[i];
    const Vec2 arriving = pivots_[i - 1].onward.direction;
    const bool is_past_start = Dot(arriving, direction) >= 0;
    const bool is_before_end = Dot(pivot.onward.direction, direction) < 0;
    const bool is_over_half = pivot.side * Cross(arriving, pivot.onward.direction) < 0 &&
                              Dot(arriving, pivot.onward.direction) < 0;
    return is_over_half ? is_past_start || is_before_end
                        : is_past_start && is_before_end &&
                              pivot.side * Cross(direction, arriving + pivot.onward.direction) >= 0;
  }

  // Something that sticks out of a large disc splits the arc round it in two.
  bool SplitArc(size_t i) {
    const Pivot pivot = pivots_[i];
    std::optional<Pivot> bump;
    world_.ForEachNear(
        {pivot.center, pivot.center}, pivot.radius + radii_.least, [&](const Feature& f) {
          if (f.radius == 0 && pivot.radius <= radii_.wanted) {
            pinched_ = pinched_ || PinchesArc(i, f);
            return;
          }
          for (const Vec2 center : {f.core.a, f.core.b}) {
            const double apart = Distance(center, pivot.center);
            const Pivot other = PivotAt(center, f.radius, pivot.side);
            if (apart > 0 && apart < pivot.radius &&
                apart + other.radius > pivot.radius + tolerance_ &&
                FacesArc(i, center - pivot.center) && center != pivots_[i - 1].center &&
                center != pivots_[i + 1].center && SideOf(center, pivot.side) == pivot.side) {
              bump = other;
            }
          }
          pinched_ = pinched_ || PinchesArc(i, f);
        });
    if (!bump) return false;
    pivots_.insert(pivots_.begin() + i + 1, {*bump, pivot});
    pivots_[i].cleared = false;
    return true;
  }

  bool PinchesArc(size_t i, const Feature& feature) const {
    const Pivot& pivot = pivots_[i];
    const Segment core = feature.core - pivot.center;
    const auto pinches_at = [&](Vec2 offset) {
      const double apart = Norm(offset);
      const double least = std::max(feature.radius + radii_.least - tolerance_, 1e-9);
      return apart > tolerance_ && std::abs(apart - pivot.radius) < least && FacesArc(i, offset);
    };
    const Vec2 foot = core.At(Project(core, Vec2{}));
    if (pinches_at(foot)) return true;
    if (core.a == core.b || SquaredNorm(foot) > Square(pivot.radius)) return false;
    // A wall that reaches into the circle is nearest to the arc where it crosses, or at an end.
    const Vec2 along = Normalized(core.b - core.a);
    const Vec2 middle = core.a - Dot(core.a, along) * along;
    const double half = std::sqrt(std::max(Square(pivot.radius) - SquaredNorm(middle), 0.0));
    return pinches_at(core.At(Project(core, middle + half * along))) ||
           pinches_at(core.At(Project(core, middle - half * along)));
  }

  // A pinch seen on the way may have been on a part of the string that has since moved.
  bool Recheck() const {
    bool clear = true;
    for (size_t i = 0; clear && i + 1 < pivots_.size(); ++i) {
      const Segment line = TangentOf(i);
      world_.ForEachNear(line, radii_.least, [&](const Feature& f) { clear &= !Pinches(line, f); });
      if (i == 0) continue;
      const Vec2 center = pivots_[i].center;
      world_.ForEachNear({center, center}, pivots_[i].radius + radii_.least,
                         [&](const Feature& f) { clear &= !PinchesArc(i, f); });
    }
    return clear;
  }

  const World& world_;
  Vec2 start_;
  Vec2 goal_;
  TautRadii radii_;
  double tolerance_;
  std::vector<ChannelSearch::Portal> portals_;
  std::vector<Pivot> pivots_;
  bool pinched_ = false;
};

}  // namespace

std::optional<Route> PullTaut(const World& world, const ChannelSearch& search,
                              const ChannelSearch::Way& way, Vec2 goal, TautRadii radii) {
  String string(world, search, way, goal, radii);
  if (!string.Tighten()) return std::nullopt;
  return string.ToRoute();
}

}  // namespace fairway
