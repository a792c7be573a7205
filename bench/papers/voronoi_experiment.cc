// The Voronoi paper's two simulations, and every obstacle method on fields like its own.

#include "absl/strings/str_format.h"
#include "baselines.h"
#include "chart.h"
#include "experiments.h"
#include "trials.h"

namespace fairway::bench {
namespace {

using test::Scene;

constexpr int kFields = 100;

test::Drive DriveBlind(Scene scene) {
  scene.query.profile.sensor_range = 20;
  return test::DriveMission({}, scene.map.obstacles, scene.query);
}

// As in the paper's first simulation: a point with no limit on its curvature, moving off.
Scene FieldForAPoint(int seed) {
  Scene scene = test::Field(seed, Method::kVoronoiBezier);
  scene.query.profile = {};
  scene.query.start_speed = 0.2;
  return scene;
}

// Draws the field in which Sahraei's curve goes deepest into a disc, and returns the table's rows.
std::string CompareWithSahraei(Panel& panel) {
  int theirs = 0;
  int ours = 0;
  int worst = 0;
  double deepest = 0;
  for (int seed = 0; seed < kFields; ++seed) {
    const Scene scene = FieldForAPoint(seed);
    const double clearance =
        test::SampledClearance(scene.map, {}, test::Present(SahraeiPath(scene)), 0.02);
    theirs += clearance < 0;
    ours += !test::FaultIn(scene.map, scene.query).empty();
    if (clearance < deepest) worst = seed;
    deepest = std::min(deepest, clearance);
  }
  const Scene scene = FieldForAPoint(worst);
  panel.Obstacles(scene.map);
  panel.Line(test::Present(SahraeiPath(scene)), {kOrange, "Sahraei"});
  panel.Line(test::TrajectoryIn(scene.map, scene.query).segments, {kBlue, "VORONOI_BEZIER"});
  return absl::StrFormat(
      "| Fields in which Sahraei's path collides | 1 shown | %d of %d |\n"
      "| Fields in which this method collides or finds nothing | 0 of 1 | %d of %d |\n",
      theirs, kFields, ours, kFields);
}

// Draws the first run that, like the paper's, takes three plans.
std::string DriveAtSpeed(Panel& panel) {
  int seed = 0;
  const auto field = [&] { return test::Field(seed, Method::kVoronoiBezier); };
  while (seed < kFields && DriveBlind(field()).plans.size() != 3) ++seed;
  const test::Drive drive = DriveBlind(field());
  panel.Obstacles(field().map);
  panel.Line(drive.track, {kBlue, "VORONOI_BEZIER", 3});
  std::vector<Vec2> starts;
  for (const Trajectory& plan : drive.plans) {
    panel.Line(plan.segments, {kBlack, "plans", 1, true});
    starts.push_back(plan.points.front().position);
  }
  panel.Dots(starts, {kBlack, "where each plan begins", 8});
  double seconds = 0;
  for (const double time : drive.planning_seconds) seconds += time / drive.planning_seconds.size();
  return absl::StrFormat(
      "| Plans in the run at 10 m/s | 3 | %d |\n"
      "| Mean time for each | 200 ms (Matlab, Pentium IV) | %.1f ms |\n"
      "| Least clearance in that run | | %.2f m |\n",
      drive.plans.size(), 1e3 * seconds, drive.least_clearance);
}

}  // namespace

void RunVoronoiExperiments(Report& report) {
  Chart chart(2, 330);
  std::string& table = report.tables["voronoi"] = "| | Paper | Here |\n|---|---|---|\n";
  table += CompareWithSahraei(chart.AddMap("Known discs (m)"));
  table += DriveAtSpeed(chart.AddMap("Discs seen from 20 m, at 10 m/s (m)"));
  report.figures["methods_voronoi"] = chart.Svg();
}

void CompareOnFields(Report& report) {
  std::string& table = report.tables["fields"] =
      "| Method | Found | Mean length (m) | Median time (ms) | Driven: arrived | Mean time (s) | "
      "Least clearance (m) |\n|---|---|---|---|---|---|---|\n";
  for (const auto& [method, name] : {std::pair(Method::kDefault, "Default"),
                                     {Method::kVoronoiBezier, "`VORONOI_BEZIER`"},
                                     {Method::kCompositeBezier, "`COMPOSITE_BEZIER`"},
                                     {Method::kG3Roadmap, "`G3_ROADMAP`"}}) {
    int found = 0;
    int arrived = 0;
    double length = 0;
    double seconds = 0;
    double clearance = kInfinity;
    std::vector<double> times;
    for (int seed = 0; seed < kFields; ++seed) {
      const Scene scene = test::Field(seed, method);
      PlanResult result;
      times.push_back(Milliseconds([&] { result = test::PlanIn(scene.map, scene.query); }));
      found += result.trajectory.has_value();
      if (result.trajectory) length += result.trajectory->length;
      const test::Drive drive = DriveBlind(scene);
      arrived += drive.has_arrived;
      if (drive.has_arrived) seconds += drive.seconds;
      clearance = std::min(clearance, drive.least_clearance);
    }
    absl::StrAppendFormat(&table, "| %s | %d | %.1f | %.1f | %d | %.1f | %.2f |\n", name, found,
                          length / found, Median(times), arrived, seconds / arrived, clearance);
  }
}

}  // namespace fairway::bench
