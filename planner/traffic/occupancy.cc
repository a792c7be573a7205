#include "fairway/planner/traffic/occupancy.h"

#include "fairway/planner/geometry/segment.h"

namespace fairway {
namespace {

constexpr float kNever = std::numeric_limits<float>::infinity();
// One that is bound for the same goal is left out for this many seconds of its way there.
constexpr double kApproach = 5;
// In seconds: how long another may be held up, and what it counts for to need one to leave that is
// about to. To need one to step aside counts for its inconvenience, and as much again for the wait.
constexpr float kPatience = 3;
constexpr double kLeavingToll = 2;

}  // namespace

Vec2 NearestOnCore(const Convex& shape, Vec2 place) {
  const size_t count = shape.core.size();
  Vec2 nearest = shape.core[0];
  bool is_inside = count > 2;
  for (size_t i = 0; i < (count > 2 ? count : count - 1); ++i) {
    const Segment edge{shape.core[i], shape.core[(i + 1) % count]};
    const Vec2 foot = edge.At(Project(edge, place));
    if (SquaredNorm(foot - place) < SquaredNorm(nearest - place)) nearest = foot;
    is_inside &= Cross(edge.b - edge.a, place - edge.a) >= 0;
  }
  return is_inside ? place : nearest;
}

Occupancy::Occupancy(const FloorView& floor, double radius, double passing, const Convex& goal)
    : floor_(floor), radius_(radius), passing_(passing), bucket_(std::max(7 * radius, 1.0)) {
  for (const Booking& booking : floor.timetable.bookings()) {
    const bool counts = booking.envelope != nullptr && std::ssize(ends_) != floor.slot;
    const bool is_on_goal = counts && booking.StaysOn(goal);
    int end = counts ? booking.committed : 0;
    while (is_on_goal && end > 0 &&
           booking.envelope->SecondsBetween(end - 1, booking.staying()) < kApproach)
      --end;
    ends_.push_back(end);
  }
}

Occupancy::Held Occupancy::HeldOf(int slot, int piece) const {
  const Booking& other = floor_.timetable[slot];
  const Envelope& envelope = *other.envelope;
  const bool stays = piece >= other.staying();
  const bool is_granted = piece < other.granted;
  const double lead = floor_.timetable[floor_.slot].lead;
  Held held{.shape = &envelope[piece].shape,
            .reach = envelope.bounds(piece),
            .piece = piece,
            .visit = {.from = static_cast<float>(other.Enters(piece) - other.lead - passing_),
                      .until = static_cast<float>(other.Leaves(piece) + lead + passing_),
                      .patience = other.passed_over < kMostPassedOver ? kPatience : 0,
                      .slot = slot}};
  held.reach.low -= {radius_, radius_};
  held.reach.high += {radius_, radius_};
  if (!stays && piece > 0) {
    held.visit.direction =
        Normalized(envelope[piece].end.position - envelope[piece - 1].end.position);
  }
  if (stays || floor_.is_behind[slot]) held.visit.patience = kNever;
  if (is_granted) {
    held.visit.from = -kNever;
    held.visit.patience = 0;
  }
  if (stays && is_granted && floor_.may_wait &&
      floor_.mobility[slot] != FloorView::Mobility::kFixed) {
    const bool is_leaving = floor_.mobility[slot] == FloorView::Mobility::kLeaving;
    held.toll = static_cast<float>(is_leaving ? kLeavingToll : 2 * floor_.inconvenience[slot]);
  }
  return held;
}

std::span<const Occupancy::Held> Occupancy::Near(Vec2 place) {
  const Vec2 low{std::floor(place.x / bucket_), std::floor(place.y / bucket_)};
  const auto [entry, is_new] =
      buckets_.try_emplace({static_cast<int64_t>(low.x), static_cast<int64_t>(low.y)});
  if (!is_new) return entry->second;
  Box box;
  box.Include(bucket_ * (low + Vec2{0.5, 0.5}), bucket_ / 2 + 2.5 * radius_);
  for (int slot = 0; slot < std::ssize(ends_); ++slot) {
    const Booking& other = floor_.timetable[slot];
    if (ends_[slot] <= other.at) continue;
    other.envelope->ForEachIn({other.at, ends_[slot]}, box, [&, &held = entry->second](int piece) {
      held.push_back(HeldOf(slot, piece));
    });
  }
  return entry->second;
}

Occupancy::Toll Occupancy::AppendVisits(Vec2 place, std::vector<Visit>& visits) {
  const size_t first = visits.size();
  Toll toll;
  const Held* last = nullptr;
  for (const Held& held : Near(place)) {
    if (!held.reach.Contains(place) || SquaredNorm(NearestOnCore(*held.shape, place) - place) >=
                                           Square(held.shape->radius + radius_)) {
      continue;
    }
    if (held.toll > 0) {
      if (held.toll > toll.seconds) toll = {held.toll, held.visit.slot};
      continue;
    }
    if (last != nullptr && last->visit.slot == held.visit.slot && last->piece + 1 == held.piece) {
      visits.back().until = held.visit.until;
      if (visits.back().from > -kNever) visits.back().patience = held.visit.patience;
    } else {
      visits.push_back(held.visit);
    }
    last = &held;
  }
  std::sort(visits.begin() + first, visits.end(), [](const Visit& a, const Visit& b) {
    return std::tie(a.from, a.slot) < std::tie(b.from, b.slot);
  });
  return toll;
}

}  // namespace fairway
