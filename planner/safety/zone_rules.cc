#include "fairway/planner/safety/zone_rules.h"

#include <algorithm>

#include "absl/functional/function_ref.h"
#include "fairway/planner/safety/slide.h"

namespace fairway {
namespace {

constexpr int kMaxDepth = 40;

// Halves the curves of a path, in order, until `settles` takes each piece.
class ZoneWalk {
 public:
  struct Piece {
    const Bezier& curve;  // relative to the start of its segment
    Vec2 position;
    Zones::Visits visits;
    bool is_close;   // the visits are those of the true motion, to within the resolution
    bool is_finest;  // and the piece is no longer than that, so it must be settled
  };

  ZoneWalk(const Body& body, const Zones& zones, double reach, double resolution,
           absl::FunctionRef<bool(const Piece&)> settles)
      : body_(body), zones_(zones), reach_(reach), resolution_(resolution), settles_(settles) {}

  void Along(const Path& path) const {
    for (const PathSegment& segment : path) {
      Visit(segment, segment.curve.Translated(-segment.curve.front()), 0);
    }
  }

 private:
  void Visit(const PathSegment& segment, const Bezier& curve, int depth) const {
    const Vec2 origin = segment.curve.front();
    const Slide slide = SlideOf(curve, segment.sign(), body_);
    const Segment track = slide.track - -origin;
    const double reach = reach_ + slide.error + 16 * RoundingAt(track.b);
    const bool is_close = slide.error <= resolution_;
    const bool is_finest =
        depth == kMaxDepth || (is_close && Distance(curve.front(), curve.back()) <= resolution_);
    if (settles_({curve, track.a, zones_.VisitsOf(body_, track, slide.facing, reach), is_close,
                  is_finest})) {
      return;
    }
    const auto [first, second] = curve.Split(0.5);
    Visit(segment, first, depth + 1);
    Visit(segment, second, depth + 1);
  }

  const Body& body_;
  const Zones& zones_;
  double reach_;
  double resolution_;
  absl::FunctionRef<bool(const Piece&)> settles_;
};

bool Obeys(const Bezier& curve, const Zones::Rule& rule) {
  if (!rule.one_way) return true;
  const auto points = curve.points();
  // The directions that the tolerance allows are no convex cone, so if one leg needs it, all must
  // cross the zone the same way.
  bool needs_tolerance = false;
  bool crosses_one_way = true;
  for (size_t i = 1; i < points.size(); ++i) {
    const Vec2 leg = points[i] - points[i - 1];
    if (!rule.Allows(leg)) return false;
    needs_tolerance |= !rule.Allows(leg, 0);
    crosses_one_way &=
        Cross(*rule.one_way, leg) * Cross(*rule.one_way, curve.back() - curve.front()) >= 0;
  }
  return !needs_tolerance || crosses_one_way;
}

}  // namespace

std::vector<SpeedZone> Lowest(std::span<const SpeedZone> first, std::span<const SpeedZone> second) {
  std::vector<SpeedZone> lowest;
  SpeedZone of_first;
  SpeedZone of_second;
  while (!first.empty() || !second.empty()) {
    const bool is_first =
        second.empty() || (!first.empty() && first[0].distance <= second[0].distance);
    std::span<const SpeedZone>& next = is_first ? first : second;
    (is_first ? of_first : of_second) = next[0];
    if (!lowest.empty() && lowest.back().distance == next[0].distance) lowest.pop_back();
    lowest.push_back(of_first.limit <= of_second.limit ? of_first : of_second);
    lowest.back().distance = next[0].distance;
    next = next.subspan(1);
  }
  return lowest;
}

std::vector<SpeedZone> SpeedZones(const Path& path, const Body& body, const Zones& zones,
                                  double reach, double resolution) {
  std::vector<SpeedZone> limits;
  double driven = 0;
  const auto settles = [&](const ZoneWalk::Piece& piece) {
    SpeedZone lowest{driven};
    double throughout = kInfinity;
    for (const auto [zone, is_throughout] : piece.visits) {
      const double limit = zones.rule(zone).speed_limit;
      if (limit < lowest.limit) lowest = {driven, limit, zone};
      if (is_throughout && piece.is_close) throughout = std::min(throughout, limit);
    }
    if (lowest.limit < throughout && !piece.is_finest) return false;
    if (limits.empty() || limits.back().limit != lowest.limit) limits.push_back(lowest);
    driven += piece.curve.Length();
    return true;
  };
  ZoneWalk(body, zones, reach, resolution, settles).Along(path);
  if (limits.size() == 1 && limits[0].zone < 0) limits.clear();
  return limits;
}

std::optional<WrongWay> FindWrongWay(const Path& path, const Body& body, const Zones& zones,
                                     double resolution) {
  std::optional<WrongWay> wrong;
  const auto settles = [&](const ZoneWalk::Piece& piece) {
    for (const Zones::Visit& visit : piece.visits) {
      if (wrong || Obeys(piece.curve, zones.rule(visit.zone))) continue;
      if (!piece.is_finest) return false;
      wrong = {visit.zone, piece.position};
    }
    return true;
  };
  ZoneWalk(body, zones, 0, resolution, settles).Along(path);
  return wrong;
}

}  // namespace fairway
