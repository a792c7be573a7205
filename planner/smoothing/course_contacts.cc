// The part of contacts.h that measures a course.

#include <algorithm>

#include "absl/container/fixed_array.h"
#include "fairway/planner/smoothing/contacts.h"

namespace fairway {
namespace {

// A point of the spline may use the legs within this many widths of its own station. That lets it
// cut a corner and keeps it from skipping one.
constexpr double kStationFreedom = 1.25;

struct Interval {
  double low = kInfinity;
  double high = -kInfinity;

  bool empty() const { return low > high; }
  double DistanceFromZero() const { return empty() ? kInfinity : std::max({low, -high, 0.0}); }
  void Include(Interval other) {
    if (!other.empty()) *this = {std::min(low, other.low), std::max(high, other.high)};
  }
};

// The s for which value + s * slope is within [low, high].
Interval Solve(double value, double slope, double low, double high) {
  if (slope == 0)
    return value >= low && value <= high ? Interval{-kInfinity, kInfinity} : Interval{};
  const double first = (low - value) / slope;
  const double second = (high - value) / slope;
  return {std::min(first, second), std::max(first, second)};
}

// The s for which point + s * direction is within `radius` of the leg's line.
Interval Chord(const Leg& leg, double radius, Vec2 point, Vec2 direction) {
  Interval chord;
  if (radius < 0) return chord;
  for (const Vec2 end : {leg.line.a, leg.line.b}) {
    const Vec2 local = Unrotated(end - point, direction);
    if (std::abs(local.y) > radius) continue;
    const double half = std::sqrt(Square(radius) - Square(local.y));
    chord.Include({local.x - half, local.x + half});
  }
  const Vec2 along = Normalized(leg.line.b - leg.line.a);
  const Vec2 local = Unrotated(point - leg.line.a, along);
  const Vec2 slope = Unrotated(direction, along);
  const Interval lengthwise = Solve(local.x, slope.x, 0, leg.length);
  const Interval across = Solve(local.y, slope.y, -radius, radius);
  chord.Include({std::max(lengthwise.low, across.low), std::min(lengthwise.high, across.high)});
  return chord;
}

// How far `point` can move either way along `direction` and stay `shrink` inside the stretch.
Interval Room(const Stretch& stretch, double shrink, Vec2 point, Vec2 direction) {
  absl::FixedArray<Interval> chords(stretch.size());
  std::ranges::transform(stretch, chords.begin(), [&](const Leg& leg) {
    return Chord(leg, leg.half_width - shrink, point, direction);
  });
  Interval room = *std::ranges::min_element(chords, {}, &Interval::DistanceFromZero);
  for (int pass = 0; pass < 2; ++pass) {
    for (const Interval& chord : chords) {
      if (chord.low <= room.high && chord.high >= room.low) room.Include(chord);
    }
  }
  return room;
}

const Leg& Deepest(const Stretch& stretch, Vec2 point) {
  return *std::ranges::max_element(stretch, {}, [&](const Leg& leg) { return leg.Depth(point); });
}

}  // namespace

void ContactFinder::FindCourseEdges(const SpanModel& span, const Course& course,
                                    std::array<double, 2> stations, double margin,
                                    std::vector<SpanContact>& contacts) const {
  const double shrink = margin + (body_.is_disc() ? body_.outer_radius() : 0);
  for (int part = 0; part < parts_; ++part) {
    const double from = static_cast<double>(part) / parts_;
    const double to = static_cast<double>(part + 1) / parts_;
    const double first = std::lerp(stations[0], stations[1], from);
    const double last = std::lerp(stations[0], stations[1], to);
    const double freedom =
        kStationFreedom * std::max(course.WidthAt(first), course.WidthAt(last)) + body_.lever();
    const Stretch stretch = course.Between(first - freedom, last + freedom);
    for (const Vec2 probe : probes_) {
      const auto lever_at = [&](double t) {
        return probe == Vec2{} ? probe : Rotated(probe, FacingAt(span, t));
      };
      const auto place_at = [&](double t) { return origin_ + (span.At(t) + lever_at(t)); };
      const auto add = [&](double t) {
        const Vec2 point = place_at(t);
        const Vec2 left = LeftOf(Normalized(span.VelocityAt(t)));
        const Interval room = Room(stretch, shrink, point, left);
        if (room.empty()) {
          const Leg& leg = Deepest(stretch, point);
          const Vec2 away = Normalized(leg.line.At(Project(leg.line, point)) - point);
          contacts.push_back({t, margin + leg.Depth(point) - shrink, away, lever_at(t), part,
                              Dot(away, left) < 0});
          return;
        }
        contacts.push_back({t, margin + room.high, -left, lever_at(t), part, true});
        contacts.push_back({t, margin - room.low, left, lever_at(t), part, false});
      };
      add(from);
      // Where one leg hands over to the next, the edge has a corner that points inwards.
      for (double begin = from; begin < to;) {
        const Leg& leg = Deepest(stretch, place_at(begin));
        if (leg.Depth(place_at(to)) >= Depth(stretch, place_at(to))) break;
        double end = to;
        for (int halving = 0; halving < 12; ++halving) {
          const double middle = (begin + end) / 2;
          const Vec2 point = place_at(middle);
          (leg.Depth(point) >= Depth(stretch, point) ? begin : end) = middle;
        }
        add(end);
        begin = end + (to - from) / 64;
      }
    }
  }
}

}  // namespace fairway
