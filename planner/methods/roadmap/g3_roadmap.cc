#include "fairway/planner/methods/roadmap/g3_roadmap.h"

#include "absl/strings/str_cat.h"
#include "fairway/planner/methods/common/extent.h"
#include "fairway/planner/methods/common/unreachable.h"
#include "fairway/planner/methods/roadmap/roadmap_query.h"

namespace fairway {
namespace {

// Learning ends before it has drawn more than this many configurations, which bounds a roadmap to
// about 20 MB. A vehicle in a hurry waits for fewer rounds.
constexpr int kMostSamples = 20'000;
constexpr int kMostRoundsInAHurry = 2;
// Beyond the obstacles of an open map, nodes reach this many turning radii or this share of its
// diagonal, whichever is more.
constexpr double kTurningRoom = 4;
constexpr double kOuterShare = 0.15;
// A query that covers less than this share of a map's area, and for which this many rounds were not
// enough, gets a roadmap of its own as well.
constexpr double kSmallShare = 0.25;
constexpr int kRoundsBeforeLocal = 1;
// A sparse roadmap goes a long way round. A path that is this many times as long as the taut route,
// and this many turning radii more, is worth this many more rounds.
constexpr double kDetourFactor = 1.3;
constexpr double kDetourRadii = 2;
constexpr int kRoundsForADetour = 2;

double AreaOf(const Box& box) { return box.size().x * box.size().y; }

// The ground round the stops. Its corners lie on a lattice, so that similar queries share it.
Box LocalRegion(std::span<const Vec2> stops, double room) {
  Box box;
  for (const Vec2 stop : stops) box.Include(stop);
  room = std::max(room, Norm(box.size()) / 3);
  const double step = std::exp2(std::floor(std::log2(room)));
  box = Grown(box, room);
  return {step * Vec2{std::floor(box.low.x / step), std::floor(box.low.y / step)},
          step * Vec2{std::ceil(box.high.x / step), std::ceil(box.high.y / step)}};
}

// The ground of the whole map, which is the same for all queries that stay near it.
Box MapRegion(const World& map, std::span<const Vec2> stops, double room) {
  Box extent;
  for (const Feature& feature : map.map().layer().index().features()) {
    if (feature.owner != &BoundaryOwner() && feature.owner != &GridOwner()) continue;
    extent.Include(feature.core.a);
    extent.Include(feature.core.b);
  }
  if (!extent.empty()) return extent;
  extent = ExtentOf(map);
  if (extent.empty()) return LocalRegion(stops, room);
  const double reach = std::max(room, kOuterShare * Norm(extent.size()));
  const Box near = Grown(extent, reach / 2);
  Box region = Grown(extent, reach);
  if (!std::ranges::all_of(stops, [&](Vec2 stop) { return near.Contains(stop); })) {
    const Box local = LocalRegion(stops, room);
    region.Include(local.low);
    region.Include(local.high);
  }
  return region;
}

// An end at the limit whose curvature grows towards the path cannot be met by any curve.
std::optional<Failure> FindEndBeyondLimit(const Query& query) {
  for (const auto& [end, inwards, name] :
       {std::tuple(&query.start, 1, "start"), std::tuple(&query.mission.goal, -1, "goal")}) {
    const double curvature = end->curvature.value_or(0);
    if (std::abs(curvature) < query.profile.CurvatureLimit() ||
        inwards * curvature * end->curvature_rate.value_or(0) <= 0) {
      continue;
    }
    return Failure{.message = absl::StrCat("the ", name,
                                           "'s curvature is at the limit, and its "
                                           "curvature rate takes the path beyond that")};
  }
  return std::nullopt;
}

// Of the shortest route for a disc inside the vehicle; a leg with none adds nothing.
double TautLength(const Task& task, std::span<const Vec2> stops) {
  const double radius = PassingRadius(task);
  DiscRouter router(task.world, radius + task.query.profile.Scale(), task.deadline);
  double length = 0;
  for (size_t i = 1; i < stops.size(); ++i) {
    if (stops[i - 1] != stops[i])
      length += Length(router.Find(stops[i - 1], stops[i], radius, 0).route.value_or(Route()));
  }
  return length;
}

// Lowers `shortest`, the length of what the gate holds, if the roadmap has a shorter path.
void Offer(const Roadmap& roadmap, int rounds, const Task& task, Gate& gate, double& shortest) {
  if (roadmap.rounds() < rounds) return;
  const Query& query = task.query;
  const auto offer = [&](const Endpoint& start, const Endpoint& goal) {
    shortest =
        std::min(shortest, OfferRoadmapPath(roadmap, rounds, start, goal, shortest, task, gate));
  };
  Endpoint start = query.start;
  Endpoint goal = query.mission.goal;
  start.heading = BindingStartHeading(query);
  goal.heading = BindingGoalHeading(query);
  offer(start, goal);
  // An outline may have no room to turn on the spot.
  if (!gate.has_trajectory() && !query.profile.footprint.is_disc() &&
      (start.heading != query.start.heading || goal.heading != query.mission.goal.heading)) {
    offer(query.start, query.mission.goal);
  }
}

}  // namespace

std::optional<Failure> PlanByG3Roadmap(const Task& task, Gate& gate) {
  const Query& query = task.query;
  if (auto failure = FindEndBeyondLimit(query)) return failure;
  const G3RoadmapOptions& options = query.mission.method_options.g3_roadmap;
  const Roadmap none({query.profile, options, {}});
  double shortest = kInfinity;
  Offer(none, 0, task, gate, shortest);
  if (gate.has_trajectory()) return std::nullopt;
  if (auto proof = ProveAnyStopUnreachable(task)) return proof;

  const World map(task.world.shared_map());
  const std::vector<Vec2> stops = StopsOf(query);
  const double radius = std::max(none.key().TurningRadius(), query.profile.footprint.OuterRadius());
  const Box region = MapRegion(map, stops, kTurningRoom * radius);
  const Box near = LocalRegion(stops, kTurningRoom * radius);
  const double acceptable = kDetourFactor * TautLength(task, stops) + kDetourRadii * radius;
  int detour_rounds = task.options.is_hurried ? 0 : kRoundsForADetour;
  Roadmap local({query.profile, options, near});
  size_t node_count = 0;
  for (int rounds = 1; options.samples << (rounds - 1) <= kMostSamples; ++rounds) {
    if (task.deadline.Expired() || (task.options.is_hurried && rounds > kMostRoundsInAHurry)) break;
    const auto roadmap =
        RoadmapOf(map.shared_map(), {query.profile, options, region}, rounds, task.deadline);
    node_count = roadmap->NodesOf(std::min(rounds, roadmap->rounds())).size();
    Offer(*roadmap, rounds, task, gate, shortest);
    if (shortest > acceptable && rounds > kRoundsBeforeLocal &&
        AreaOf(near) < kSmallShare * AreaOf(region)) {
      local.Learn(map, rounds - kRoundsBeforeLocal, task.deadline);
      Offer(local, rounds - kRoundsBeforeLocal, task, gate, shortest);
    }
    if (shortest <= acceptable || (gate.has_trajectory() && detour_rounds-- == 0)) break;
  }
  if (gate.has_trajectory()) return std::nullopt;
  return Failure{.message = absl::StrCat("no chain of splines within the limits leads through a "
                                         "roadmap of ",
                                         node_count, " nodes")};
}

}  // namespace fairway
