// The G3 paper's example beside a Dubins path and a clothoid path, and its query among obstacles.

#include "absl/strings/str_format.h"
#include "baselines.h"
#include "chart.h"
#include "experiments.h"
#include "fairway/planner/curves/curvature.h"
#include "fairway/planner/methods/roadmap/roadmap.h"
#include "fairway/planner/planner.h"
#include "trials.h"

namespace fairway::bench {
namespace {

using test::kG3Goal;
using test::kG3Start;

// The stricter of the paper's two limits that its example can meet. It gives none for the rate.
constexpr double kMaxCurvature = 0.05;
constexpr double kMaxRate = 0.01;
constexpr double kSharpness = 0.05;  // of the clothoids, in 1/m^2

struct Panels {
  Panel& map;
  Panel& profile;
};

std::string Show(const std::string& name, const Path& path, const char* color, Panels panels,
                 bool is_dashed = false) {
  const Pen pen{color, name, 1.8, is_dashed};
  panels.map.Line(path, pen);
  panels.profile.Line(CurvatureProfile(path), pen);
  double curvature = 0;
  double rate = 0;
  for (const PathSegment& segment : path) {
    curvature = std::max(curvature, MaxCurvature(segment.curve));
    rate = std::max(rate, MaxCurvatureRate(segment.curve));
  }
  return absl::StrFormat("| %s | %.3f | %.4f | %.4f |", name, Length(path), curvature, rate);
}

std::string Show(const std::string& name, const Route& route, const std::string& rate,
                 const char* color, Panels panels) {
  std::vector<Vec2> points;
  std::vector<Vec2> profile;
  double along = 0;
  double curvature = 0;
  for (const Arc& arc : route) {
    for (const double part : {0.0, arc.length / 2, arc.length}) {
      points.push_back(arc.At(part).position);
      profile.push_back({along + part, arc.curvature});
    }
    along += arc.length;
    curvature = std::max(curvature, std::abs(arc.curvature));
  }
  panels.map.Line(points, {color, name, 1.2});
  panels.profile.Line(profile, {color, name, 1.2});
  return absl::StrFormat("| %s | %.3f | %.4f | %s |\n", name, along, curvature, rate);
}

std::string CompareInTheOpen(Panels panels) {
  const Pose start{kG3Start.position, kG3Start.heading};
  const Pose goal{kG3Goal.position, kG3Goal.heading};
  const auto optimum = [](SplineObjective objective) {
    const auto spline = OptimalSpline(kG3Start, kG3Goal, 5, objective, {{kMaxCurvature}, kMaxRate});
    return Path{{test::Present(spline).Between(kG3Start, kG3Goal)}};
  };
  std::string table =
      "| Path | Length (m) | Peak curvature (1/m) | Peak rate (1/m²) |\n|---|---|---|---|\n";
  table += Show("Dubins", DubinsPath(start, goal, kMaxCurvature), "unbounded", kBlack, panels);
  table += Show("Clothoids and arcs", ClothoidPath(start, goal, kMaxCurvature, kSharpness),
                absl::StrFormat("%.4f", kSharpness), kGreen, panels);
  table += Show("Quintic, problem (9)", optimum(SplineObjective::kCurvatureRate), kBlue, panels);
  return table + "\n" +
         Show("Quintic, problem (10)", optimum(SplineObjective::kLength), kOrange, panels) + "\n";
}

std::string QueryAmongObstacles(Panels panels) {
  test::Scene scene = test::G3AmongObstacles();
  const auto map = PrepareMap(scene.map).value();
  Path path;
  const auto plan = [&] {
    path = test::Present(Plan(map, scene.query).value().trajectory).segments;
  };
  const double first = Milliseconds(plan);
  const double later = MedianMilliseconds(plan);
  const auto roadmap = map->cache().Find<Roadmap>([](const Roadmap&) { return true; });
  std::vector<Vec2> nodes;
  for (const Configuration& node : roadmap->NodesOf(roadmap->rounds()))
    nodes.push_back(node.position);
  panels.map.Obstacles(scene.map);
  panels.map.Dots(nodes, {kGrey, "nodes", 2.5});
  std::string table =
      "| Path | Length (m) | Peak curvature (1/m) | Peak rate (1/m²) | Time |\n"
      "|---|---|---|---|---|\n" +
      Show("G3_ROADMAP", path, kBlue, panels) +
      absl::StrFormat(" %.0f ms with learning %d nodes, then %.1f ms |\n", first, nodes.size(),
                      later);
  nodes.clear();
  for (size_t i = 1; i < path.size(); ++i) nodes.push_back(path[i].curve.front());
  panels.map.Dots(nodes, {kBlue, "nodes on the path", 8});
  scene.query.mission.method = Method::kDefault;
  const double time = MedianMilliseconds(plan);
  return table + Show("Default planner", path, kPurple, panels, /*is_dashed=*/true) +
         absl::StrFormat(" %.2f ms |\n", time);
}

}  // namespace

void RunG3Experiments(Report& report) {
  const auto panels_of = [](Chart& chart) {
    return Panels{chart.AddMap("Path (m)"), chart.AddPlot("Curvature (1/m)", "distance (m)")};
  };
  Chart open(2, 280);
  report.tables["g3"] = CompareInTheOpen(panels_of(open));
  report.figures["methods_g3"] = open.Svg();
  Chart cluttered(2, 280);
  report.tables["roadmap"] = QueryAmongObstacles(panels_of(cluttered));
  report.figures["methods_roadmap"] = cluttered.Svg();
}

}  // namespace fairway::bench
