#include "fairway/planner/world/course.h"

#include <algorithm>

namespace fairway {

double Depth(const Stretch& stretch, Vec2 point) {
  double depth = -kInfinity;
  for (const Leg& leg : stretch) depth = std::max(depth, leg.Depth(point));
  return depth;
}

double StationAt(std::span<const Milestone> milestones, double distance) {
  const auto after = std::ranges::upper_bound(milestones.begin() + 1, milestones.end() - 1,
                                              distance, {}, &Milestone::distance);
  const Milestone& before = after[-1];
  const double gap = after->distance - before.distance;
  return std::lerp(before.station, after->station,
                   gap > 0 ? (distance - before.distance) / gap : 0);
}

Course::Course(const Corridor& corridor) {
  double station = 0;
  for (size_t i = 0; i + 1 < corridor.size(); ++i) {
    const Segment line{corridor[i].position, corridor[i + 1].position};
    legs_.push_back({line, corridor[i].width / 2, station, Distance(line.a, line.b),
                     corridor[i].speed_limit.value_or(kInfinity)});
    station += legs_.back().length;
  }
}

int Course::LegAt(double station) const {
  const auto after = std::ranges::upper_bound(legs_, station, {}, &Leg::station);
  return std::max(static_cast<int>(after - legs_.begin()) - 1, 0);
}

Stretch Course::Between(double from, double to) const {
  Stretch stretch;
  int i = LegAt(from);
  while (i > 0 && legs_[i].station >= from) --i;  // repeated waypoints share a station
  for (; i < std::ssize(legs_) && legs_[i].station <= std::max(to, 0.0); ++i) {
    const Leg& whole = legs_[i];
    Leg leg = whole;
    const double head = std::clamp(from - whole.station, 0.0, whole.length);
    const double tail = std::clamp(to - whole.station, head, whole.length);
    if (head > 0) leg.line.a = whole.line.At(head / whole.length);
    if (tail < whole.length) leg.line.b = whole.line.At(tail / whole.length);
    leg.station += head;
    leg.length = tail - head;
    stretch.push_back(leg);
  }
  return stretch;
}

// Finds a leg that holds `point`, then goes on while the centre line comes nearer.
std::optional<double> Course::Scan(Vec2 point, int first, int step) const {
  const auto exists = [this](int i) { return i >= 0 && i < std::ssize(legs_); };
  int best = first;
  while (exists(best) && legs_[best].Depth(point) < 0) best += step;
  if (!exists(best)) return std::nullopt;
  for (int i = best + step; exists(i); i += step) {
    if (legs_[i].length == 0) continue;
    const double gain = Distance(legs_[best].line, point) - Distance(legs_[i].line, point);
    if (legs_[best].length > 0 && gain <= 1e-6 * legs_[i].half_width) break;
    best = i;
  }
  return legs_[best].StationOf(point);
}

std::optional<double> Course::FirstStationOf(Vec2 point, double from) const {
  return Scan(point, LegAt(from), 1);
}

std::optional<double> Course::LastStationOf(Vec2 point) const {
  return Scan(point, static_cast<int>(legs_.size()) - 1, -1);
}

double Course::SlackAt(double station) const {
  constexpr double kWidths = 4;  // enough for the widest turn that fits a hairpin
  const double here = WidthAt(station);
  return kWidths * std::max({here, WidthAt(station - 2 * here), WidthAt(station + 2 * here)});
}

double Course::Follow(double station, double driven, Vec2 point, Vec2 direction) const {
  const double slack = SlackAt(station);
  double best = station;
  double least = kInfinity;
  for (const Leg& leg : Between(station - slack, station + driven + slack)) {
    // Of two legs on the same ground, the vehicle is on the one that goes its way.
    const bool opposed = Dot(leg.line.b - leg.line.a, direction) < 0;
    const double cost = Distance(leg.line, point) + (opposed ? leg.half_width : 0) +
                        (leg.Depth(point) < 0 ? slack : 0) +
                        1e-6 * std::abs(leg.StationOf(point) - station - driven);
    if (cost < least) {
      least = cost;
      best = leg.StationOf(point);
    }
  }
  return best;
}

std::vector<Milestone> Course::Follow(const Path& path, double station) const {
  constexpr double kMostSteps = 256;  // a segment
  std::vector<Milestone> milestones = {{0, station}};
  for (const PathSegment& segment : path) {
    const Bezier curve = segment.curve.Translated(-segment.curve.front());
    const int steps =
        1 + static_cast<int>(std::min(2 * curve.Length() / WidthAt(station), kMostSteps));
    for (int i = 0; i < steps; ++i) {
      const Bezier part = curve.Part(static_cast<double>(i) / steps, (i + 1.0) / steps);
      const double length = part.Length();
      station =
          Follow(station, length, segment.curve.front() + part.back(), part.back() - part.front());
      milestones.push_back({milestones.back().distance + length, station});
    }
  }
  return milestones;
}

}  // namespace fairway
