#include "fairway/planner/world/zones.h"

#include "absl/strings/str_cat.h"
#include "fairway/planner/world/body.h"

namespace fairway {
namespace {

std::vector<Zones::Rule> RulesOf(const std::vector<Zone>& zones) {
  std::vector<Zones::Rule> rules;
  rules.reserve(zones.size());
  for (const Zone& zone : zones) {
    rules.push_back({zone.speed_limit.value_or(kInfinity)});
    if (zone.one_way) rules.back().one_way = Direction(*zone.one_way);
  }
  return rules;
}

std::vector<Obstacle> AreasOf(std::vector<Zone> zones) {
  std::vector<Obstacle> areas;
  areas.reserve(zones.size());
  for (Zone& zone : zones) areas.push_back({std::move(zone.id), std::move(zone.area)});
  return areas;
}

}  // namespace

Zones::Zones(std::vector<Zone> zones, const WorkLimit& limit)
    : rules_(RulesOf(zones)), areas_(AreasOf(std::move(zones))) {
  limit.CheckCrowding(areas_.index());
  limit.CheckCrowding(areas_.polygons());
}

std::string Zones::NameOf(int zone) const {
  const Obstacle& area = areas_.obstacles()[zone];
  return area.id.empty() ? absl::StrCat("zone ", zone) : "zone " + fairway::NameOf(area);
}

Zones::Visits Zones::VisitsOf(const Body& body, const Segment& track, Vec2 direction,
                              double reach) const {
  reach += 1e-9;  // edges that cross are a rounding error apart
  Visits visits;
  const Sieve sieve(track);
  const double within = reach + body.outer_radius();
  edges().ForEachNear(track, within, [&](const Feature& edge) {
    if (!sieve.MayBeWithin(edge.core, within)) return;
    const auto is_met_at = [&](Vec2 place) {
      return SquaredDistance(edge.core, place) <= Square(within) &&
             (body.is_disc() || body.DistanceTo(edge, {place, place}, direction, reach) <= reach);
    };
    const bool at_first = is_met_at(track.a);
    const bool at_last = is_met_at(track.b);
    if (!at_first && !at_last && body.DistanceTo(edge, track, direction, reach) > reach) return;
    visits.push_back({ZoneOf(edge), at_first && at_last});
  });
  const auto by_zone = [](const Visit& visit) {
    return std::pair(visit.zone, !visit.is_throughout);
  };
  std::ranges::sort(visits, {}, by_zone);
  visits.erase(std::ranges::unique(visits, {}, &Visit::zone).begin(), visits.end());
  // A body that meets no edge of an area is wholly inside it or wholly outside.
  const size_t at_edges = visits.size();
  const Vec2 on_body = body.is_disc() ? Vec2{} : Rotated(body.corners()[0], direction);
  areas_.ForEachPolygonAt(track.a + on_body, [&](const Obstacle& area) {
    if (!std::ranges::binary_search(std::span(visits.data(), at_edges), ZoneOf(area), {},
                                    &Visit::zone))
      visits.push_back({ZoneOf(area), true});
  });
  return visits;
}

}  // namespace fairway
