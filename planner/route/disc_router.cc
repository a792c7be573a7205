#include "fairway/planner/route/disc_router.h"

#include <algorithm>

#include "fairway/planner/route/channel_search.h"
#include "fairway/planner/route/taut_route.h"

namespace fairway {
namespace {

// With more detected features than this, only those that a route could touch are triangulated.
constexpr size_t kFewFeatures = 400;
// Fewer than this cannot be so crowded that a triangulation is slow.
constexpr size_t kManyFeatures = 3000;

// The segment across the gap between two features. Where it ends inside a wall it reaches a little
// through, so that rounding leaves no crack.
Segment Bridge(const Feature& first, const Feature& second, const Approach& approach) {
  const auto inner = [](double t) { return t > 0 && t < 1; };
  const auto point = [](const Segment& core, double t) { return t == 1 ? core.b : core.At(t); };
  const Vec2 a = point(first.core, approach.first);
  const Vec2 b = point(second.core, approach.second);
  const Vec2 overshoot = (1e-8 + 64 * RoundingAt(a)) * Normalized(b - a);
  return {inner(approach.first) ? a - overshoot : a, inner(approach.second) ? b + overshoot : b};
}

}  // namespace

DiscRouter::DiscRouter(const World& world, double largest_radius, const Deadline& deadline)
    : world_(world),
      largest_radius_(largest_radius),
      deadline_(deadline),
      limit_{kMostDetectedCrossings, [&deadline] { return deadline.Expired(); }},
      detected_(world.DetectedFeatures()) {
  if (detected_.size() <= kFewFeatures) chosen_ = detected_;
}

const PatchedMesh& DiscRouter::mesh() {
  if (mesh_ == nullptr) {
    if (chosen_.size() > kManyFeatures) world_.CheckCrowding(limit_);
    mesh_ = std::make_unique<PatchedMesh>(world_.map(), chosen_, barriers_,
                                          2 * largest_radius_ + 1e-4, limit_);
  }
  return *mesh_;
}

bool DiscRouter::is_exact() const {
  return chosen_.size() == detected_.size() && !world_.map().layer().has_discs() &&
         std::ranges::none_of(detected_, &Feature::radius);
}

// Chooses the detections in the ellipse that holds every route no longer than `longest`.
void DiscRouter::Choose(Vec2 start, Vec2 goal, double longest) {
  chosen_.clear();
  for (const Feature* feature : detected_) {
    const double detour = Distance(feature->core, start) + Distance(feature->core, goal);
    if (detour - 2 * (feature->radius + largest_radius_) <= longest) chosen_.push_back(feature);
  }
  mesh_ = nullptr;
}

DiscRoute DiscRouter::Find(Vec2 start, Vec2 goal, double radius, double padding) {
  if (!barriers_.empty() && radius < barrier_radius_) {
    barriers_.clear();
    mesh_ = nullptr;
  }
  if (detected_.size() <= kFewFeatures)
    return FindAmongChosen(start, goal, radius, padding, kInfinity);
  for (double longest = 1.05 * Distance(start, goal) + 8 * largest_radius_ + 1e-3;;
       longest *= 1.5) {
    Choose(start, goal, longest);
    const bool all = chosen_.size() == detected_.size();
    DiscRoute found = FindAmongChosen(start, goal, radius, padding, all ? kInfinity : longest);
    if (found.route || found.is_impossible || all || deadline_.Expired()) return found;
  }
}

DiscRoute DiscRouter::FindAmongChosen(Vec2 start, Vec2 goal, double radius, double padding,
                                      double longest) {
  double least = radius;
  for (const Vec2 end : {start, goal}) least = world_.Nearest({end, end}, least).distance;
  while (!deadline_.Expired()) {
    ChannelSearch search(mesh(), radius, start, goal, deadline_);
    const auto way = search.WayTo(goal);
    if (!way) return {.is_impossible = mesh().is_whole() && !deadline_.Expired()};
    if (way->distance > longest) break;

    double spare = kInfinity;
    for (const auto& portal : search.PortalsOf(*way)) {
      spare = std::min(spare, Gap(*portal.left, *portal.right) / 2 - radius);
    }
    for (const double pad : {std::min(padding, 0.9 * spare), 0.0}) {
      const double wanted = std::max(radius + pad, 1e-6);
      auto route = PullTaut(world_, search, *way, goal, {wanted, least});
      if (route) return {.route = std::move(route)};
    }

    std::vector<Vec2> line = {goal};
    for (int i = way->last_corner; i >= 0; i = search.corner(i).parent) {
      line.push_back(search.corner(i).position);
    }
    if (!AddBarriers(line, radius)) break;
  }
  return {};
}

// Closes every gap that `line` goes through and the disc does not fit. All of such a gap is within
// `radius` of one of its two sides, so the line comes that near to one of them.
bool DiscRouter::AddBarriers(const std::vector<Vec2>& line, double radius) {
  const size_t before = barriers_.size();
  for (size_t i = 0; i + 1 < line.size(); ++i) {
    const Segment step{line[i], line[i + 1]};
    world_.ForEachNear(step, radius, [&](const Feature& near) {
      if (Distance(step, near.core) > near.radius + radius) return;
      world_.ForEachNear(near.core, near.radius + 2 * radius, [&](const Feature& other) {
        const Approach approach = ClosestApproach(near.core, other.core);
        const double apart = approach.distance();
        if (apart == 0 || apart > near.radius + other.radius + 2 * radius) return;
        const Segment bridge = Bridge(near, other, approach);
        const auto same = [&](const Segment& s) {
          return (s.a == bridge.a && s.b == bridge.b) || (s.a == bridge.b && s.b == bridge.a);
        };
        if (Distance(step, bridge) <= 1e-9 * apart && std::ranges::none_of(barriers_, same)) {
          barriers_.push_back(bridge);
        }
      });
    });
  }
  if (barriers_.size() == before) return false;
  barrier_radius_ = radius;
  mesh_ = nullptr;
  return true;
}

}  // namespace fairway
