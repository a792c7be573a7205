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
// Points that are settled for a place off the way before it is given up.
constexpr int kMostDetourSteps = 16;

}  // namespace

ZoneSearch::ZoneSearch(const Surroundings& around, double radius, double zone_radius, Vec2 source,
                       Vec2 target, int sense)
    : around_(around),
      radius_(radius),
      disc_(Footprint{zone_radius}),
      cost_(around.zones.ForBody(disc_)),
      target_(target),
      sense_(sense) {
  for (const Vec2 end : {source, target}) AddPoint(end, around.mesh.Locate(end));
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
  if (from.radius >= 0 && to.radius >= 0 && (is_narrow || spare > 2 * radius_))
    add(Lerp(first, last, 0.5));
}

// Along the outer side of the edge, and out to where it is clear of the corners.
void ZoneSearch::SeedZoneEdge(const Feature& edge) {
  const int zone = cost_.zones().ZoneOf(edge);
  if (!cost_.Binds(zone) || !seeded_edges_.insert(&edge).second) return;
  const double off = kStandOff * disc_.outer_radius();
  const double length = Distance(edge.core.a, edge.core.b);
  const Vec2 along = Normalized(edge.core.b - edge.core.a);
  const Segment line{edge.core.a - off * along, edge.core.b + off * along};
  const int steps = 1 + static_cast<int>(std::min(length / (kSpacing * off), 1.0 * kMostAlongEdge));
  for (int i = 0; i <= steps; ++i) {
    for (const double side : {off, -off}) {
      const Vec2 place = line.At(1.0 * i / steps) + side * LeftOf(along);
      const Zones::Visits visits = cost_.zones().VisitsOf(disc_, {place, place}, {}, 0);
      if (std::ranges::find(visits, zone, &Zones::Visit::zone) == visits.end() &&
          around_.space.world().Nearest({place, place}, radius_).feature == nullptr) {
        AddPoint(place, around_.mesh.Locate(place));
      }
    }
  }
}

const std::vector<int>& ZoneSearch::PointsOf(int triangle) {
  if (!seeded_triangles_.contains(triangle)) {
    Box box;
    for (SideId side = 3 * triangle; side < 3 * triangle + 3; ++side) {
      SeedSide(side);
      box.Include(around_.mesh.From(side).position, 2 * disc_.outer_radius());
    }
    cost_.zones().edges().ForEachNear({box.center(), box.center()}, Norm(box.size()) / 2,
                                      [&](const Feature& edge) { SeedZoneEdge(edge); });
    seeded_triangles_.insert(triangle);
  }
  return points_[triangle];
}

double ZoneSearch::CostBetween(int corner, Vec2 point) const {
  const Vec2 there = corners_[corner].position;
  const auto [from, to] = sense_ > 0 ? std::pair(point, there) : std::pair(there, point);
  const Arc line{{from, AngleOf(to - from)}, 0, Distance(from, to)};
  return corners_[corner].distance + line.length + cost_.Of({&line, 1}, 0);
}

void ZoneSearch::Settle(int point, int parent, double cost) {
  const Vec2 here = corners_[point].position;
  while (parent > 0) {
    const int further = corners_[parent].parent;
    const double sight = std::max(kSightShare * radius_, 1e-9);
    if (around_.space.world()
            .Nearest({here, corners_[further].position}, sight, {}, sight)
            .feature != nullptr) {
      break;
    }
    const double direct = CostBetween(further, here);
    if (direct > cost * (1 + 1e-3)) break;
    parent = further;
    cost = direct;
  }
  corners_[point].parent = parent;
  corners_[point].distance = cost;
  for (const int triangle : std::array(triangles_[point])) {
    if (triangle < 0) continue;
    for (const int next : PointsOf(triangle)) {
      if (corners_[next].distance < kInfinity) continue;
      const Vec2 there = corners_[next].position;
      const double least = cost + Distance(here, there);
      queue_.push({least + Distance(there, target_), least, point, next, false});
    }
  }
}

bool ZoneSearch::Advance() {
  for (int count = 1; !queue_.empty(); ++count) {
    if (count % 256 == 1 && around_.deadline.Expired()) return false;
    const Step step = queue_.top();
    queue_.pop();
    if (corners_[step.to].distance < kInfinity) continue;
    const double cost =
        step.is_priced ? step.cost : CostBetween(step.from, corners_[step.to].position);
    if (cost <= step.cost * (1 + 1e-9)) {
      Settle(step.to, step.from, cost);
      return true;
    }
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
    for (const auto& [least, near] : candidates) {
      if (least >= best.distance) break;
      const double cost = CostBetween(near, point);
      if (cost < best.distance) best = {cost, near};
    }
    if (best.distance < kInfinity) return best;
    for (int i = 0; round == 0 && i < kMostDetourSteps && Advance(); ++i) {
    }
  }
  return std::nullopt;
}

}  // namespace fairway
