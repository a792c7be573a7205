#include "fairway/planner/smoothing/contacts.h"

#include <algorithm>

#include "fairway/planner/geometry/rings.h"

namespace fairway {
namespace {

// An outline is inset by this share of its thickness.
constexpr double kInsetShare = 0.15;

// The nearest of several candidates.
struct Nearest {
  double distance;
  const Feature* feature = nullptr;
  Approach approach;
  int end = 0;

  void Consider(const Feature& candidate, const Approach& at, int which_end = 0) {
    const double within = distance + candidate.radius;
    if (within <= 0 || at.squared_distance >= Square(within)) return;
    *this = {at.distance() - candidate.radius, &candidate, at, which_end};
  }
};

}  // namespace

ContactFinder::ContactFinder(const World& world, const Body& body, Vec2 origin, int gear)
    : world_(world), body_(body), origin_(origin), gear_(gear) {
  const auto corners = body.corners();
  const size_t n = corners.size();
  if (n == 0) {
    probes_ = {Vec2{}};
    return;
  }
  double perimeter = 0;
  for (size_t i = 0; i < n; ++i) perimeter += Distance(corners[i], corners[(i + 1) % n]);
  inset_ = kInsetShare * 2 * SignedArea(corners) / perimeter;
  for (size_t i = 0; i < n; ++i) {
    const Vec2 first = LeftOf(Normalized(corners[i] - corners[(i + n - 1) % n]));
    const Vec2 second = LeftOf(Normalized(corners[(i + 1) % n] - corners[i]));
    core_.push_back(corners[i] + inset_ / std::max(1 + Dot(first, second), 0.2) * (first + second));
  }
  const std::vector<Vec2> hull = ConvexHull({corners.begin(), corners.end()});
  for (size_t i = 0; i < hull.size(); ++i) {
    const Segment edge{hull[i], hull[(i + 1) % hull.size()]};
    probes_.push_back(edge.a);
    // Abreast of the reported point, a side comes nearest to the inside of a bend.
    if (edge.a.x * edge.b.x < 0) probes_.push_back(edge.At(edge.a.x / (edge.a.x - edge.b.x)));
  }
}

int ContactFinder::PartCount(const SpanModel& span) const {
  const Vec2 chord = span.At(1) - span.At(0);
  const double turn = 8 * span.Deviation() / Norm(chord);
  if (!body_.is_disc()) return 2 + static_cast<int>(std::min(turn / 0.08, 6.0));
  return turn > 0.2 || Norm(chord) > 8 * body_.outer_radius() ? 3 : 2;
}

bool ContactFinder::FindObstacles(const SpanModel& span, double reach,
                                  std::vector<SpanContact>& contacts) {
  const Segment chord{span.At(0), span.At(1)};
  const double within = reach + body_.outer_radius() + span.Deviation();
  near_.clear();
  const Sieve sieve(chord);
  world_.ForEachNear(chord - -origin_, within, [&](const Feature& feature) {
    const Segment core = feature.core - origin_;
    if (sieve.MayBeWithin(core, within + feature.radius)) near_.push_back({core, feature.radius});
  });
  parts_ = PartCount(span);
  bool is_sound = true;
  for (int part = 0; part < parts_ && !near_.empty(); ++part) {
    is_sound &= body_.is_disc() ? FindForDisc(span, part, reach, contacts)
                                : FindForOutline(span, part, reach, contacts);
  }
  return is_sound;
}

void ContactFinder::FindZoneEdges(const SpanModel& span, const Zones& zones, double reach,
                                  absl::FunctionRef<bool(int, double, double)> is_closed,
                                  std::vector<SpanContact>& contacts) {
  const Segment chord{span.At(0), span.At(1)};
  const size_t first = contacts.size();
  for (int part = 0; part < parts_; ++part) {
    near_.clear();
    zones.edges().ForEachNear(
        chord - -origin_, reach + body_.outer_radius() + span.Deviation(),
        [&](const Feature& edge) {
          if (is_closed(zones.ZoneOf(edge), 1.0 * part / parts_, (part + 1.0) / parts_))
            near_.push_back({edge.core - origin_});
        });
    if (near_.empty()) continue;
    body_.is_disc() ? FindForDisc(span, part, reach, contacts)
                    : FindForOutline(span, part, reach, contacts);
  }
  for (size_t i = first; i < contacts.size(); ++i) contacts[i].is_zone = true;
}

bool ContactFinder::FindForDisc(const SpanModel& span, int part, double reach,
                                std::vector<SpanContact>& contacts) const {
  const double from = static_cast<double>(part) / parts_;
  const double to = static_cast<double>(part + 1) / parts_;
  const Segment chord{span.At(from), span.At(to)};
  std::array<Nearest, 2> nearest;
  nearest.fill({reach + body_.outer_radius()});
  const Sieve sieve(chord);
  for (const Feature& feature : near_) {
    const double within = std::max(nearest[0].distance, nearest[1].distance) + feature.radius;
    if (!sieve.MayBeWithin(feature.core, within)) continue;
    const Approach at = ClosestApproach(chord, feature.core);
    const bool on_left = Cross(chord.b - chord.a, feature.core.At(at.second) - chord.a) > 0;
    nearest[on_left].Consider(feature, at);
  }
  for (const bool on_left : {false, true}) {
    const auto& [distance, feature, at, unused] = nearest[on_left];
    if (feature == nullptr) continue;
    if (feature->radius == 0 && distance <= 1e-9 * Distance(chord.a, chord.b)) return false;
    const auto add = [&](double t) {
      const Vec2 point = span.At(t);
      const Vec2 offset = point - feature->core.At(Project(feature->core, point));
      const double apart = Norm(offset);
      contacts.push_back(
          {t, apart - feature->radius - body_.outer_radius(), offset / apart, {}, part, on_left});
    };
    double t = std::lerp(from, to, at.first);
    const bool is_corner = at.second == 0 || at.second == 1;
    if (is_corner) t = std::clamp(span.StepTowards(feature->core.At(at.second), t), from, to);
    add(t);
    // A part beside a wall can bulge towards it, or swing towards it with its other end.
    if (!is_corner) add(t < (from + to) / 2 ? std::lerp(from, to, 0.6) : std::lerp(from, to, 0.4));
  }
  return true;
}

// As the body moves, its corners trace lines past the obstacles, and the obstacles' corners trace
// lines past its edges.
bool ContactFinder::FindForOutline(const SpanModel& span, int part, double reach,
                                   std::vector<SpanContact>& contacts) {
  const std::array<double, 2> t = {static_cast<double>(part) / parts_,
                                   static_cast<double>(part + 1) / parts_};
  const std::array<Vec2, 2> at = {span.At(t[0]), span.At(t[1])};
  const std::array<Vec2, 2> facing = {FacingAt(span, t[0]), FacingAt(span, t[1])};
  const auto add = [&](double when, double clearance, Vec2 away, Vec2 lever) {
    contacts.push_back(
        {when, clearance, away, lever, part, Cross(span.VelocityAt(when), away) < 0});
  };
  // Only what is near the body's box during this part can be a contact.
  seen_.clear();
  const double moved =
      Distance(at[0], at[1]) + body_.outer_radius() * Distance(facing[0], facing[1]);
  for (const Feature& feature : near_) {
    const Segment first{Unrotated(feature.core.a - at[0], facing[0]),
                        Unrotated(feature.core.b - at[0], facing[0])};
    Box box;
    box.Include(first.a, feature.radius);
    box.Include(first.b, feature.radius);
    const double gap = std::sqrt(SquaredDistance(box, body_.box())) - moved;
    if (gap > reach + inset_) continue;
    seen_.push_back({&feature,
                     gap,
                     {{{first.a, Unrotated(feature.core.a - at[1], facing[1])},
                       {first.b, Unrotated(feature.core.b - at[1], facing[1])}}}});
  }
  for (size_t i = 0; i < core_.size() && !seen_.empty(); ++i) {
    const Segment track{at[0] + Rotated(core_[i], facing[0]), at[1] + Rotated(core_[i], facing[1])};
    const Segment edge{core_[i], core_[(i + 1) % core_.size()]};
    const Sieve by_corner(track);
    const Vec2 along = Normalized(edge.b - edge.a);
    const double length = Distance(edge.a, edge.b);
    // Whether a track comes abreast of the edge within `within`.
    const auto may_face = [&](const Segment& passing, double within) {
      const Vec2 a = Unrotated(passing.a - edge.a, along);
      const Vec2 b = Unrotated(passing.b - edge.a, along);
      return std::max(a.x, b.x) > 0 && std::min(a.x, b.x) < length &&
             std::max(a.y, b.y) > -within && std::min(a.y, b.y) < within;
    };
    std::array<Nearest, 2> to_corner;
    std::array<Nearest, 2> to_edge;  // to its two halves, which turning moves opposite ways
    to_corner.fill({reach + 2 * inset_});
    to_edge.fill({reach + inset_});
    for (const auto& [feature, gap, ends] : seen_) {
      const bool is_left = Cross(facing[0], feature->core.a - track.a) > 0;
      const double farthest = is_left == (Cross(facing[0], feature->core.b - track.a) > 0)
                                  ? to_corner[is_left].distance
                                  : std::max(to_corner[0].distance, to_corner[1].distance);
      if (gap < farthest && by_corner.MayBeWithin(feature->core, farthest + feature->radius)) {
        const Approach passing = ClosestApproach(track, feature->core);
        const Vec2 towards = feature->core.At(passing.second) - track.At(passing.first);
        to_corner[Cross(facing[0], towards) > 0].Consider(*feature, passing);
      }
      for (int end = 0; end < (feature->core.a == feature->core.b ? 1 : 2); ++end) {
        const double within = std::max(to_edge[0].distance, to_edge[1].distance);
        if (gap >= within || !may_face(ends[end], within + feature->radius)) continue;
        const Approach seen = ClosestApproach(ends[end], edge);
        if (seen.second > 0 && seen.second < 1)
          to_edge[seen.second > 0.5].Consider(*feature, seen, end);
      }
    }
    for (const Nearest& nearest : to_corner) {
      if (nearest.feature == nullptr) continue;
      if (nearest.approach.distance() < 1e-6 * inset_) return false;
      const double when = std::lerp(t[0], t[1], nearest.approach.first);
      const Vec2 direction = FacingAt(span, when);
      const Vec2 inner = span.At(when) + Rotated(core_[i], direction);
      const Vec2 foot = nearest.feature->core.At(Project(nearest.feature->core, inner));
      const Vec2 lever = Rotated(body_.corners()[i], direction);
      const Vec2 corner = span.At(when) + lever;
      // Where the true corner is outside the obstacle, it shows the way out more exactly.
      const Vec2 own = corner - nearest.feature->core.At(Project(nearest.feature->core, corner));
      const bool is_outside = Dot(own, inner - foot) > 0.5 * Norm(own) * Distance(inner, foot);
      const Vec2 away = Normalized(is_outside ? own : inner - foot);
      add(when, (is_outside ? Norm(own) : Dot(away, corner - foot)) - nearest.feature->radius, away,
          lever);
    }
    for (const Nearest& nearest : to_edge) {
      if (nearest.feature == nullptr) continue;
      const double when = std::lerp(t[0], t[1], nearest.approach.first);
      const Vec2 direction = FacingAt(span, when);
      const Vec2 lever =
          (nearest.end == 0 ? nearest.feature->core.a : nearest.feature->core.b) - span.At(when);
      const Vec2 inwards = LeftOf(Normalized(edge.b - edge.a));
      const double outside = Dot(inwards, edge.a - Unrotated(lever, direction));
      if (outside < 0 && Encloses(core_, Unrotated(lever, direction))) return false;
      if (outside < 0.9 * nearest.approach.distance()) continue;  // it faces another edge
      add(when, outside - inset_ - nearest.feature->radius, Rotated(inwards, direction), lever);
    }
  }
  return true;
}

}  // namespace fairway
