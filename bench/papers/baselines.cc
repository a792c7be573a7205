#include "baselines.h"

#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/methods/common/extent.h"
#include "fairway/planner/methods/common/shortest_path.h"
#include "fairway/planner/methods/polyline/diagram.h"
#include "fairway/planner/methods/polyline/hull_test.h"
#include "fairway/planner/route/shot.h"

namespace fairway::bench {
namespace {

using Neighbours = std::vector<std::vector<int>>;

// From the last place but one to the last.
std::vector<Vec2> ShortestOver(const std::vector<Vec2>& places, const Neighbours& neighbours) {
  const NodeId goal = std::ssize(places) - 1;
  const auto way = ShortestPath(
      goal - 1, [&](NodeId node) { return node == goal; },
      [&](NodeId node, auto add) {
        for (const int next : neighbours[node]) add(next, Distance(places[node], places[next]));
      },
      [](NodeId, NodeId, double length) { return length; }, {});
  std::vector<Vec2> points;
  for (const NodeId node : way.value_or(std::vector<NodeId>())) points.push_back(places[node]);
  return points;
}

void AppendTurn(double turn, double max_curvature, double sharpness, Route& route) {
  constexpr int kSteps = 100;  // a clothoid
  const double peak = std::min(max_curvature, std::sqrt(std::abs(turn) * sharpness));
  if (peak == 0) return;
  const auto append = [&](double share, double length) {
    route.push_back({route.back().End(), std::copysign(share * peak, turn), length});
  };
  const double ramp = peak / sharpness;
  for (int i = 0; i < kSteps; ++i) append((i + 0.5) / kSteps, ramp / kSteps);
  append(1, std::abs(turn) / peak - ramp);
  for (int i = kSteps - 1; i >= 0; --i) append((i + 0.5) / kSteps, ramp / kSteps);
}

}  // namespace

std::optional<Path> SahraeiPath(const test::Scene& scene) {
  const Query& query = scene.query;
  const World world = World::Of(scene.map.obstacles);
  const HullTest test(world, query.profile.footprint.radius + query.profile.safety_margin);
  std::vector<Circle> centres;
  centres.reserve(scene.map.obstacles.size());
  for (const Obstacle& disc : scene.map.obstacles)
    centres.push_back({std::get<Circle>(disc.shape).center});
  Box box = ExtentOf(world);
  box.Include(query.start.position);
  box.Include(query.mission.goal.position);
  const Diagram diagram(centres, Grown(box, 5));

  std::vector<Vec2> places(diagram.vertices().begin(), diagram.vertices().end());
  const int start = static_cast<int>(places.size());
  places.insert(places.end(), {query.start.position, query.mission.goal.position});
  Neighbours neighbours(places.size());
  const auto join = [&](int from, int to) {
    if (test.IsFree({places[from], places[to]})) neighbours[from].push_back(to);
  };
  for (int vertex = 0; vertex < start; ++vertex) {
    for (const int next : diagram.NeighboursOf(vertex)) join(vertex, next);
  }
  for (const int vertex : diagram.CellAt(places[start])) join(start, vertex);
  for (const int vertex : diagram.CellAt(places.back())) join(vertex, start + 1);
  const std::vector<Vec2> route = ShortestOver(places, neighbours);
  if (route.size() < 3) return std::nullopt;

  // The handles' lengths are not published; a third of the leg is usual.
  ControlPoints cubic;
  double handle = Distance(route[0], route[1]) / 3;
  for (int i = 0; i < 20 && (cubic.empty() || !test.IsFree(cubic)); ++i, handle /= 2) {
    cubic = {route[0], route[0] + handle * Direction(query.start.heading.value_or(0)),
             route[1] - handle * Normalized(route[2] - route[1]), route[1]};
  }
  return Path{{Bezier(std::span(cubic))}, {Bezier(std::span(route).subspan(1))}};
}

std::vector<Vec2> VisibilityPath(const Map& map, Vec2 start, Vec2 goal) {
  constexpr double kOffset = 1e-4;  // in metres, from each corner into the open
  const World world = World::Of(map.obstacles);
  const HullTest test(world, kOffset / 100);
  std::vector<Vec2> places;
  for (const Obstacle& obstacle : map.obstacles) {
    const std::vector<Vec2> ring = Corners(std::get<Polygon>(obstacle.shape).points);
    for (size_t i = 0; i < ring.size(); ++i) {
      const Vec2 corner = ring[(i + 1) % ring.size()];
      const Vec2 along =
          Normalized(corner - ring[i]) + Normalized(ring[(i + 2) % ring.size()] - corner);
      places.push_back(corner - kOffset * LeftOf(Normalized(along)));
    }
  }
  places.insert(places.end(), {start, goal});
  Neighbours neighbours(places.size());
  for (int i = 0; i < std::ssize(places); ++i) {
    for (int j = 0; j < i; ++j) {
      if (!test.IsFree({places[i], places[j]})) continue;
      neighbours[i].push_back(j);
      neighbours[j].push_back(i);
    }
  }
  return ShortestOver(places, neighbours);
}

Route DubinsPath(const Pose& start, const Pose& goal, double max_curvature) {
  const double radius = 1 / max_curvature;
  const Shot shot = Shots({start, radius}, {goal, radius}, radius, {}, 1).front();
  return {shot.begin(), shot.end()};
}

Route ClothoidPath(const Pose& start, const Pose& goal, double max_curvature, double sharpness) {
  const auto route_with = [&](double line_heading, double line_length) {
    Route route = {{start}};
    AppendTurn(line_heading - start.heading, max_curvature, sharpness, route);
    route.push_back({route.back().End(), 0, line_length});
    AppendTurn(goal.heading - line_heading, max_curvature, sharpness, route);
    return route;
  };
  // Bisects for the line's heading: what the turns alone leave to go must lie along it.
  double heading = AngleOf(goal.position - start.position);
  Vec2 rest;
  for (int i = 2; i < 40; ++i) {
    rest = goal.position - route_with(heading, 0).back().End().position;
    heading += std::copysign(std::ldexp(1, -i), Cross(Direction(heading), rest));
  }
  return route_with(heading, Norm(rest));
}

Joint C1Joint(const Corner& corner) {
  const Joint c2 = CrossingJoint(corner);
  const auto guess = [c2](double size, int variant) {
    std::vector<SqpVariable> unknowns = c2.guess(size, variant);
    unknowns.insert(unknowns.end(), {unknowns[3], unknowns[4]});  // a second acceleration
    return unknowns;
  };
  const auto shape = [c2](std::span<const double> x) {
    return JointShape{c2.shape(x).arriving, c2.shape({{x[0], x[1], x[2], x[5], x[6]}}).leaving};
  };
  return {.order = 2, .guess = guess, .shape = shape};
}

}  // namespace fairway::bench
