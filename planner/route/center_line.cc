#include "fairway/planner/route/center_line.h"

#include <algorithm>

namespace fairway {
namespace {

// Shares of the room beside the vehicle: what dropping waypoints may use, and rounding a corner.
constexpr double kStraighteningShare = 0.25;
constexpr double kRoundingShare = 0.5;
// The most waypoints that one line replaces, which keeps the time linear.
constexpr size_t kMostDropped = 32;

struct Knot {
  Vec2 position;
  double station;
  double room;
};

std::vector<Knot> KnotsOf(const Stretch& legs, double inset) {
  std::vector<Knot> knots;
  for (const Leg& leg : legs) {
    if (leg.length <= 1e-9 * leg.half_width) continue;
    const double room = std::max(leg.half_width - inset, 1e-3 * leg.half_width);
    if (knots.empty()) knots.push_back({leg.line.a, leg.station, room});
    knots.back().room = std::min(knots.back().room, room);
    knots.push_back({leg.line.b, leg.station + leg.length, room});
  }
  return knots;
}

bool IsNearlyStraight(std::span<const Knot> knots) {
  const Segment line{knots.front().position, knots.back().position};
  const double along = knots.back().station - knots.front().station;
  // The second test keeps a course that doubles back on itself from being taken for a line.
  return std::ranges::all_of(knots,
                             [&](const Knot& k) {
                               return Distance(line, k.position) <= kStraighteningShare * k.room;
                             }) &&
         along - Distance(line.a, line.b) <= std::min(knots.back().room, along / 2);
}

std::vector<Knot> Straighten(const std::vector<Knot>& knots) {
  std::vector<Knot> kept = {knots[0]};
  for (size_t first = 0; first + 1 < knots.size();) {
    size_t last = first + 1;
    while (last + 1 < knots.size() && last - first < kMostDropped &&
           IsNearlyStraight({&knots[first], last - first + 2})) {
      ++last;
    }
    kept.push_back(knots[last]);
    first = last;
  }
  return kept;
}

}  // namespace

CenterLine::CenterLine(const Course& course, double from_station, double to_station, double inset)
    : milestones_{{0, from_station}} {
  const std::vector<Knot> all = KnotsOf(course.Between(from_station, to_station), inset);
  if (all.empty()) return;
  const std::vector<Knot> knots = Straighten(all);
  Vec2 reached = knots[0].position;
  for (size_t i = 1; i < knots.size(); ++i) {
    const Knot& knot = knots[i];
    const Vec2 arriving = knot.position - knots[i - 1].position;
    const Vec2 leaving = i + 1 < knots.size() ? knots[i + 1].position - knot.position : Vec2{};
    const double turn = leaving == Vec2{} ? 0 : AngleBetween(arriving, leaving);
    const double half = std::clamp(std::abs(turn) / 2, 1e-9, kPi / 2 - 1e-3);
    // The arc's middle is `lead` * tan(half / 2) from the corner.
    const double lead = std::abs(turn) < 1e-8
                            ? 0
                            : std::min({Norm(arriving) / 2, Norm(leaving) / 2,
                                        kRoundingShare * knot.room / std::tan(half / 2)});
    const Vec2 direction = Normalized(arriving);
    const Vec2 entry = knot.position - lead * direction;
    const double heading = AngleOf(direction);
    const double straight = Dot(entry - reached, direction);
    if (straight > 1e-6 * knot.room) Add({{reached, heading}, 0, straight}, knot.station - lead);
    const double radius = lead / std::tan(half);
    if (lead > 0)
      Add({{entry, heading}, std::copysign(1 / radius, turn), radius * std::abs(turn)},
          knot.station + lead);
    reached = knot.position + lead * Normalized(leaving);
  }
}

void CenterLine::Add(const Arc& arc, double end_station) {
  arcs_.push_back(arc);
  milestones_.push_back({length() + arc.length, std::max(end_station, milestones_.back().station)});
}

size_t CenterLine::ArcAt(double distance) const {
  const auto after = std::ranges::upper_bound(milestones_.begin() + 1, milestones_.end() - 1,
                                              distance, {}, &Milestone::distance);
  return after - milestones_.begin() - 1;
}

Pose CenterLine::PoseAt(double distance) const {
  const size_t i = ArcAt(distance);
  return arcs_[i].At(distance - milestones_[i].distance);
}

double CenterLine::DistanceOf(double station) const {
  if (arcs_.empty()) return 0;
  const auto after = std::ranges::upper_bound(milestones_.begin() + 1, milestones_.end() - 1,
                                              station, {}, &Milestone::station);
  const double gap = after->station - after[-1].station;
  const double share = gap > 0 ? std::clamp((station - after[-1].station) / gap, 0.0, 1.0) : 0;
  return std::lerp(after[-1].distance, after->distance, share);
}

void CenterLine::AppendPart(double from, double to, Route& route,
                            std::vector<Milestone>& milestones) const {
  if (to <= from) return;
  for (size_t i = ArcAt(from); i < arcs_.size() && milestones_[i].distance < to; ++i) {
    const double first = std::max(from, milestones_[i].distance);
    const double last = std::min(to, milestones_[i + 1].distance);
    if (last <= first) continue;
    route.push_back(
        {arcs_[i].At(first - milestones_[i].distance), arcs_[i].curvature, last - first});
    milestones.push_back({milestones.back().distance + last - first, StationAt(milestones_, last)});
  }
}

}  // namespace fairway
