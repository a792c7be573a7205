#include "fairway/planner/route/zone_search.h"

#include <algorithm>

namespace fairway {
namespace {

// Points along a zone's edge are about this many radii apart, and at most this many.
constexpr double kSpacing = 6;
constexpr int kMostAlongEdge = 12;
// Points keep this many radii from zones, so that a way past them has a little to spare.
constexpr double kStandOff = 1.03;
// A line of sight may cut a corner down to this share of the radius.
constexpr double kSightShare = 0.7;
// For a place between the points, this many are priced by their bounds, and as many again with
// their distances counted this many times more.
constexpr int kMostPriced = 3;
constexpr double kNearness = 3;
// The way still to go counts for more as zones get in the way, and twice after this many.
constexpr int kZonesForGreed = 200;
// A point is joined to this many of the zones' points, and a step gives this many zones theirs.
constexpr int kMostNeighbours = 20;
constexpr size_t kMostSeeded = 4;
// Points that are settled for a place off the way before it is given up.
constexpr int kMostDetourSteps = 16;

}  // namespace

ZoneSearch::ZoneSearch(const Surroundings& around, double radius, double zone_radius, Vec2 source,
                       Vec2 target, int sense)
    : around_(around),
      radius_(radius),
      disc_(Footprint{zone_radius}),
      cost_(around.zones.ForDisc(disc_)),
      target_(target),
      sense_(sense) {
  for (const Vec2 end : {source, target}) AddPoint(end, around.mesh.Locate(end));
  for (const Vec2 end : {source, target}) SeedRing(end);
  Settle(0, -1, 0);
  while (corners_[1].distance == kInfinity && Advance()) {
  }
}

int ZoneSearch::AddPoint(Vec2 position, int triangle, int other_triangle) {
  const int point = static_cast<int>(corners_.size());
  corners_.push_back({.position = position, .distance = kInfinity});
  triangles_.push_back({triangle, other_triangle});
  for (const int holder : triangles_.back()) {
    if (holder >= 0) points_[holder].push_back(point);
  }
  return point;
}

// Beside each end of an edge that the disc fits through, and in its middle.
void ZoneSearch::SeedSide(SideId side) {
  const PatchedMesh& mesh = around_.mesh;
  const SideId other = mesh.Across(side);
  if (other == kWall || seeded_triangles_.contains(TriangleOf(other))) return;
  const MeshVertex& from = mesh.From(side);
  const MeshVertex& to = mesh.From(NextSide(side));
  const double spare = Distance(from.position, to.position) - std::max(from.radius + radius_, 0.0) -
                       std::max(to.radius + radius_, 0.0);
  if (spare <= 0) return;
  const Vec2 along = Normalized(to.position - from.position);
  const Vec2 first = from.position + (from.radius + radius_) * along;
  const Vec2 last = to.position - (to.radius + radius_) * along;
  const auto add = [&](Vec2 place) {
    // An edge may run almost along a wall.
    const Contact wall = around_.space.world().Nearest({place, place}, 0.99 * radius_);
    if (wall.feature != nullptr) {
      const Vec2 foot = wall.feature->core.At(wall.approach.second);
      if (foot != place) place += (radius_ - wall.distance) * Normalized(place - foot);
    }
    AddPoint(place, TriangleOf(side), TriangleOf(other));
  };
  const bool is_narrow = spare < radius_ && from.radius >= 0 && to.radius >= 0;
  if (from.radius >= 0 && !is_narrow) add(first);
  if (to.radius >= 0 && !is_narrow) add(last);
  if (from.radius < 0 || to.radius < 0) {  // it runs out to the frame
    const Vec2 base = from.radius >= 0 ? first
                      : to.radius >= 0 ? last
                                       : Lerp(from.position, to.position, 0.5);
    for (const Vec2 end : {corners_[0].position, target_}) {
      const double ahead = Dot(end - base, along);
      if ((from.radius < 0 || ahead > radius_) && (to.radius < 0 || ahead < -radius_))
        add(base + ahead * along);
    }
    return;
  }
  if (!is_narrow && spare <= 2 * radius_) return;
  // In a one-way zone, it matters where an edge is crossed.
  const int steps = is_narrow || !IsOneWayAlong({first, last})
                        ? 2
                        : 2 + static_cast<int>(std::min(spare / (2 * disc_.outer_radius()), 6.0));
  for (int i = 1; i < steps; ++i) add(Lerp(first, last, 1.0 * i / steps));
}

bool ZoneSearch::IsOneWayAlong(const Segment& track) const {
  return std::ranges::any_of(
      cost_.zones().VisitsOf(disc_, track, {}, 0),
      [&](const Zones::Visit& met) { return cost_.zones().rule(met.zone).one_way.has_value(); });
}

// An end in a one-way zone may have to be left, or reached, at a right angle to that.
void ZoneSearch::SeedRing(Vec2 end) {
  for (const Zones::Visit& met : cost_.zones().VisitsOf(disc_, {end, end}, {}, 0)) {
    const std::optional<Vec2>& way = cost_.zones().rule(met.zone).one_way;
    for (int i = 0; way && i < 8; ++i) {
      for (const double radii : {1.0, 2.2, 5.0}) {
        const Vec2 place =
            end + radii * disc_.outer_radius() * Rotated(*way, Direction(i * kPi / 4));
        if (around_.space.world().Nearest({place, place}, radius_).feature == nullptr)
          AddPoint(place, around_.mesh.Locate(place));
      }
    }
  }
}

// Along the outer side of the edge, and out to where it is clear of the corners.
void ZoneSearch::SeedZoneEdge(int zone, const Segment& edge) {
  const double off = kStandOff * disc_.outer_radius();
  const double length = Distance(edge.a, edge.b);
  const Vec2 along = Normalized(edge.b - edge.a);
  const Segment line{edge.a - off * along, edge.b + off * along};
  const int steps = 1 + static_cast<int>(std::min(length / (kSpacing * off), 1.0 * kMostAlongEdge));
  std::vector<double> shares;
  for (int i = 0; i <= steps; ++i) shares.push_back(1.0 * i / steps);
  // A long edge is best crossed abreast of the ends, or between them.
  for (const double between : {0.0, 0.5, 1.0}) {
    const double share = Project(line, Lerp(corners_[0].position, target_, between));
    if (share > 0 && share < 1 && steps > 1) shares.push_back(share);
  }
  for (const double share : shares) {
    for (const double side : {off, -off}) {
      const Vec2 place = line.At(share) + side * LeftOf(along);
      const Zones::Visits visits = cost_.zones().VisitsOf(disc_, {place, place}, {}, 0);
      if (std::ranges::find(visits, zone, &Zones::Visit::zone) == visits.end() &&
          around_.space.world().Nearest({place, place}, radius_).feature == nullptr) {
        AddPoint(place, around_.mesh.Locate(place));
      }
    }
  }
}

// Gives the first few zones that `line` meets their points, and offers those to the settled ones
// round them.
void ZoneSearch::SeedZonesOn(const Segment& line) {
  const int first = static_cast<int>(corners_.size());
  Zones::Visits visits = cost_.zones().VisitsOf(disc_, line, {}, 0);
  if (visits.size() > kMostSeeded) {
    std::ranges::sort(visits, {}, [&](const Zones::Visit& met) {
      return SquaredNorm(cost_.zones().area(met.zone).points[0] - line.a);
    });
    visits.resize(kMostSeeded);
  }
  for (const Zones::Visit& met : visits) {
    if (!cost_.Binds(met.zone) || !seeded_zones_.insert(met.zone).second) continue;
    std::vector<Feature> edges;
    AppendFeatures(cost_.zones().area(met.zone), nullptr, edges);
    for (size_t i = 0; i < edges.size() && !around_.deadline.Expired(); ++i)
      SeedZoneEdge(met.zone, edges[i].core);
  }
  for (int point = first, end = static_cast<int>(corners_.size());
       point < end && !around_.deadline.Expired(); ++point) {
    for (const Neighbour& near : NeighboursOf(point, true))
      Offer(near.point, point, near.is_beyond);
  }
}

const std::vector<int>& ZoneSearch::PointsOf(int triangle) {
  if (!seeded_triangles_.contains(triangle)) {
    for (SideId side = 3 * triangle; side < 3 * triangle + 3; ++side) SeedSide(side);
    seeded_triangles_.insert(triangle);
  }
  return points_[triangle];
}

std::vector<ZoneSearch::Neighbour> ZoneSearch::NeighboursOf(int point, bool are_settled) {
  std::vector<Neighbour> neighbours;
  const auto gather = [&](int triangle, bool is_beyond) {
    for (const int near : PointsOf(triangle)) {
      const bool is_on_edge = triangles_[near][1] >= 0;
      if ((corners_[near].distance < kInfinity) != are_settled || (is_beyond && is_on_edge))
        continue;
      // The ends and the points on edges are few, and keep all the rest joined.
      const double rank = is_on_edge || near <= 1
                              ? 0
                              : SquaredNorm(corners_[near].position - corners_[point].position);
      neighbours.push_back({near, is_beyond, rank});
    }
  };
  const auto [triangle, other] = triangles_[point];
  gather(triangle, false);
  if (other >= 0) gather(other, false);
  // The way between two points of the zones should not have to bend at an edge of the mesh.
  for (SideId side = 3 * triangle; other < 0 && side < 3 * triangle + 3; ++side) {
    if (const SideId beyond = around_.mesh.Across(side); beyond != kWall)
      gather(TriangleOf(beyond), true);
  }
  const size_t most = kMostNeighbours + std::ranges::count(neighbours, 0.0, &Neighbour::rank);
  if (neighbours.size() > most) {
    std::ranges::nth_element(neighbours, neighbours.begin() + most, {}, &Neighbour::rank);
    neighbours.resize(most);
  }
  return neighbours;
}

void ZoneSearch::Offer(int from, int to, bool needs_sight) {
  const Vec2 there = corners_[to].position;
  const double least = corners_[from].distance + Distance(corners_[from].position, there);
  const double greed = 1 + static_cast<double>(seeded_zones_.size()) / kZonesForGreed;
  queue_.push({least + greed * Distance(there, target_), least, from, to, false, needs_sight});
}

double ZoneSearch::CostBetween(int corner, Vec2 point) const {
  const Vec2 there = corners_[corner].position;
  const auto [from, to] = sense_ > 0 ? std::pair(point, there) : std::pair(there, point);
  const Arc line{{from, AngleOf(to - from)}, 0, Distance(from, to)};
  return corners_[corner].distance + line.length + cost_.Of({&line, 1}, 0);
}

bool ZoneSearch::IsInSight(int point, int other) const {
  const double sight = std::max(kSightShare * radius_, 1e-9);
  const Segment line{corners_[point].position, corners_[other].position};
  return around_.space.world().Nearest(line, sight, {}, sight).feature == nullptr;
}

void ZoneSearch::Settle(int point, int parent, double cost) {
  const Vec2 here = corners_[point].position;
  while (parent > 0) {
    const int further = corners_[parent].parent;
    if (!IsInSight(point, further)) break;
    const double direct = CostBetween(further, here);
    if (direct > cost * (1 + 1e-3)) break;
    parent = further;
    cost = direct;
  }
  corners_[point].parent = parent;
  corners_[point].distance = cost;
  for (const Neighbour& near : NeighboursOf(point, false)) Offer(point, near.point, near.is_beyond);
}

bool ZoneSearch::Advance() {
  for (int count = 1; !queue_.empty(); ++count) {
    if (count % 8 == 1 && around_.deadline.Expired()) return false;
    const Step step = queue_.top();
    queue_.pop();
    if (corners_[step.to].distance < kInfinity) continue;
    if (step.needs_sight && !IsInSight(step.from, step.to)) continue;
    const double cost =
        step.is_priced ? step.cost : CostBetween(step.from, corners_[step.to].position);
    if (cost <= step.cost * (1 + 1e-9)) {
      Settle(step.to, step.from, cost);
      return true;
    }
    SeedZonesOn({corners_[step.from].position, corners_[step.to].position});
    if (cost < kInfinity)
      queue_.push({step.estimate + cost - step.cost, cost, step.from, step.to, true});
  }
  return false;
}

std::optional<ZoneSearch::Way> ZoneSearch::WayTo(Vec2 point) {
  if (point == target_) {
    if (corners_[1].distance == kInfinity) return std::nullopt;
    return Way{corners_[1].distance, corners_[1].parent};
  }
  const int triangle = around_.mesh.Locate(point);
  for (int round = 0; round < 2; ++round) {
    std::vector<std::pair<double, int>> candidates;
    for (const int near : PointsOf(triangle)) {
      const Corner& corner = corners_[near];
      if (corner.distance < kInfinity)
        candidates.emplace_back(corner.distance + Distance(corner.position, point), near);
    }
    std::ranges::sort(candidates);
    Way best{kInfinity};
    int priced = 0;
    for (auto next = candidates.begin(); next != candidates.end() && next->first < best.distance;
         ++next) {
      // In a slow zone the bounds are far too low, and the nearest points are the likeliest.
      if (priced == kMostPriced && best.distance < kInfinity) {
        std::ranges::sort(next, candidates.end(), {}, [&](const std::pair<double, int>& candidate) {
          return candidate.first +
                 kNearness * (candidate.first - corners_[candidate.second].distance);
        });
      }
      if (priced >= 2 * kMostPriced && best.distance < kInfinity) break;
      const double cost = CostBetween(next->second, point);
      if (cost < best.distance) best = {cost, next->second};
      ++priced;
    }
    if (best.distance < kInfinity) return best;
    for (int i = 0; round == 0 && i < kMostDetourSteps && Advance(); ++i) {
    }
  }
  return std::nullopt;
}

}  // namespace fairway
