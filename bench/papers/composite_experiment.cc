// Ho and Liu's two tables, on generated maps with the sizes and obstacle counts of their four.

#include <array>

#include "absl/strings/str_format.h"
#include "baselines.h"
#include "chart.h"
#include "experiments.h"
#include "fairway/planner/methods/composite/composite_bezier.h"
#include "fairway/planner/methods/polyline/voronoi_router.h"
#include "fairway/planner/planner.h"
#include "trials.h"

namespace fairway::bench {
namespace {

// The paper's threshold; it does not say how far apart its sites are.
constexpr double kThreshold = 20;
constexpr double kSiteSpacing = 8;

struct Measure {
  double length;
  double time;
};

struct PaperMap {
  Vec2 size;
  int obstacles;
  std::array<Measure, 4> printed;  // visibility graph, Voronoi route, CB and CBR, in seconds
};

constexpr PaperMap kMaps[] = {
    {{934, 843}, 12, {{{1036.54, 0.04}, {1272.93, 1.15}, {1221.87, 2.85}, {1188.43, 2.85}}}},
    {{934, 843}, 16, {{{931.47, 0.43}, {1156.53, 0.5}, {1089.34, 1.45}, {1059.64, 1.42}}}},
    {{1329, 928}, 52, {{{1486.46, 21.73}, {1826.95, 4.94}, {1754.80, 9.97}, {1699.63, 9.97}}}},
    {{1408, 917}, 95, {{{1328.30, 137.41}, {1563.99, 11.72}, {1471.62, 18.01}, {1425.84, 18.01}}}}};

// Irregular polygons that stay clear of each other, and of ends in opposite corners.
test::Scene Generate(const PaperMap& paper) {
  test::Random random(paper.obstacles);
  test::Scene scene{{.boundary = test::Rectangle({}, paper.size)}};
  scene.query.start.position = 0.06 * paper.size;
  scene.query.mission.goal.position = 0.94 * paper.size;
  scene.query.profile = {.preferred_clearance = 0, .max_speed = 10};
  const double typical = 0.34 * std::sqrt(paper.size.x * paper.size.y / paper.obstacles);
  std::vector<Circle> taken = {{scene.query.start.position}, {scene.query.mission.goal.position}};
  while (std::ssize(scene.map.obstacles) < paper.obstacles) {
    const double radius = typical * random.Uniform(0.6, 1.3);
    const Vec2 center{random.Uniform(radius, paper.size.x - radius),
                      random.Uniform(radius, paper.size.y - radius)};
    const auto is_near = [&](const Circle& other) {
      return Distance(center, other.center) < radius + other.radius + kSiteSpacing;
    };
    if (std::ranges::any_of(taken, is_near)) continue;
    taken.push_back({center, radius});
    Polygon polygon;
    const int corners = 4 + random.Below(5);
    for (int i = 0; i < corners; ++i) {
      const double angle = 2 * kPi * (i + random.Uniform(0, 0.7)) / corners;
      polygon.points.push_back(center + radius * random.Uniform(0.7, 1) * Direction(angle));
    }
    scene.map.obstacles.push_back({{}, polygon});
  }
  return scene;
}

double LengthOf(const std::vector<Vec2>& line) {
  double length = 0;
  for (size_t i = 1; i < line.size(); ++i) length += Distance(line[i - 1], line[i]);
  return length;
}

// The paper's four paths, and the default planner's.
std::vector<Measure> MeasureOn(const test::Scene& scene, Panel& panel) {
  const auto map = PrepareMap(scene.map).value();
  const World world(map);
  const Vec2 start = scene.query.start.position;
  const Vec2 goal = scene.query.mission.goal.position;
  std::vector<Measure> measures;
  const auto measure_line = [&](auto find, const Pen& pen) {
    std::vector<Vec2> line;
    const double time = MedianMilliseconds([&] { line = find(); });
    measures.push_back({LengthOf(line), time});
    panel.Line(line, pen);
  };
  const auto measure_plan = [&](Method method, double threshold) {
    Query query = scene.query;
    query.mission.method = method;
    query.mission.method_options.composite_bezier = {kSiteSpacing, threshold};
    Trajectory trajectory;
    const double time = MedianMilliseconds(
        [&] { trajectory = test::Present(Plan(map, query).value().trajectory); });
    measures.push_back({trajectory.length, time});
    return trajectory.segments;
  };
  panel.Obstacles(scene.map);
  measure_line([&] { return VisibilityPath(scene.map, start, goal); },
               {kBlack, "visibility graph", 1, true});
  const HullTest test(world, 1e-3);
  const Deadline never;
  const PolylineRequest request{start, goal, Sites::kBoundaryPoints, kSiteSpacing};
  measure_line([&] { return test::Present(VoronoiRouter(request, test, never).Find()); },
               {kGreen, "Voronoi route", 1});
  panel.Line(measure_plan(Method::kCompositeBezier, 0), {kOrange, "CB", 1.3});
  panel.Line(measure_plan(Method::kCompositeBezier, kThreshold), {kBlue, "CBR"});
  measure_plan(Method::kDefault, 0);
  return measures;
}

std::string Row(const std::string& name, std::span<const Measure> measures, const char* unit) {
  std::string row = "| " + name;
  for (const Measure& measure : measures)
    absl::StrAppendFormat(&row, " | %.0f, %.3g %s", measure.length, measure.time, unit);
  if (measures.size() == 4) row += " |";
  return row + absl::StrFormat(" | %.1f%% | %.1f%% |\n",
                               100 * (1 - measures[3].length / measures[1].length),
                               100 * (measures[3].length / measures[0].length - 1));
}

}  // namespace

void RunCompositeExperiments(Report& report) {
  Chart chart(2, 350);
  std::string& table = report.tables["composite"] =
      "| Map | Visibility graph | Voronoi route | CB | CBR | Default planner | CBR under Voronoi | "
      "CBR over visibility |\n|---|---|---|---|---|---|---|---|\n";
  int number = 0;
  for (const PaperMap& paper : kMaps) {
    Panel& panel = chart.AddMap(absl::StrFormat("Map %d: %g x %g, %d obstacles", ++number,
                                                paper.size.x, paper.size.y, paper.obstacles));
    table += Row(absl::StrFormat("%d, paper", number), paper.printed, "s");
    table += Row(absl::StrFormat("%d, here", number), MeasureOn(Generate(paper), panel), "ms");
  }
  report.figures["methods_composite"] = chart.Svg();
}

}  // namespace fairway::bench
