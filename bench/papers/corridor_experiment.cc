// The corridor paper's course, followed by its own controller, and the time for longer courses.

#include "absl/strings/str_format.h"
#include "baselines.h"
#include "chart.h"
#include "experiments.h"
#include "fairway/planner/curves/curvature.h"
#include "fairway/planner/methods/corridor/corridor_methods.h"
#include "trials.h"

namespace fairway::bench {
namespace {

using test::SteeringLaw;

constexpr std::pair<Method, const char*> kMethods[] = {
    {Method::kCorridorSegments, "CORRIDOR_SEGMENTS"},
    {Method::kCorridorCorners, "CORRIDOR_CORNERS"},
    {Method::kDefault, "Default planner"}};

void DrawCourse(const Course& course, Panel& panel) {
  constexpr int kSteps = 16;  // a cap
  for (const Leg& leg : course.legs()) {
    std::vector<Vec2> ring;
    double angle = AngleOf(leg.line.b - leg.line.a) + kPi / 2;
    for (const Vec2 end : {leg.line.a, leg.line.b}) {
      for (int i = 0; i <= kSteps; ++i)
        ring.push_back(end + leg.half_width * Direction(angle + kPi * i / kSteps));
      angle += kPi;
    }
    panel.Area(std::move(ring));
  }
}

void CompareOnTheCourse(Report& report) {
  const Query query = test::PaperCourse(Method::kDefault);
  const Course course(query.mission.corridor);
  Chart chart(2, 320);
  Panel& map = chart.AddMap("Path (m)");
  Panel& curvatures = chart.AddPlot("Curvature (1/m)", "distance (m)");
  Panel& yaw_rates = chart.AddPlot("Yaw rate (rad/s)", "time (s)");
  Panel& errors = chart.AddPlot("Cross-track error (m)", "time (s)");
  DrawCourse(course, map);
  std::string& table = report.tables["corridor"] =
      "| Path | J | Length (m) | Peak curvature (1/m) | Largest step in yaw rate (rad/s) | "
      "Peak error, PID alone (m) | With feed-forward (m) |\n|---|---|---|---|---|---|---|\n";
  const auto show = [&](const std::string& name, const Path& path, const char* color,
                        bool has_cost) {
    const Pen pen{color, name, 1.5};
    const test::Tracking alone = test::TrackAsInPapers(path, SteeringLaw::kPositional);
    const test::Tracking fed = test::TrackAsInPapers(path, SteeringLaw::kFeedForward);
    std::vector<Vec2> yaw_rate;
    std::vector<Vec2> error;
    double jump = 0;
    for (const test::Tracking::Step& step : fed.steps) {
      if (!yaw_rate.empty()) jump = std::max(jump, std::abs(step.yaw_rate - yaw_rate.back().y));
      yaw_rate.push_back({step.time, step.yaw_rate});
      error.push_back({step.time, step.error});
    }
    double cost = 0;
    double peak = 0;
    for (const PathSegment& segment : path) {
      cost += BendingOf(segment.curve.points(), {}).cost;
      peak = std::max(peak, MaxCurvature(segment.curve));
    }
    map.Line(path, pen);
    curvatures.Line(CurvatureProfile(path), pen);
    yaw_rates.Line(yaw_rate, pen);
    errors.Line(error, pen);
    absl::StrAppendFormat(&table, "| %s | %s | %.2f | %.3f | %.2f | %.3f | %.4f |\n", name,
                          has_cost ? absl::StrFormat("%.5f", cost) : "", Length(path), peak, jump,
                          alone.max_error, fed.max_error);
  };
  show("C1 only",
       test::Present(FitCorridor(course.legs(), query.start, query.mission.goal, C1Joint, {})),
       kBlack, true);
  const char* const colors[] = {kOrange, kBlue, kPurple};
  for (int i = 0; i < 3; ++i) {
    const auto [method, name] = kMethods[i];
    show(name, test::TrajectoryIn({}, test::PaperCourse(method)).segments, colors[i],
         method != Method::kDefault);
  }
  report.figures["methods_corridor"] = chart.Svg();
}

void TimeLongerCourses(Report& report) {
  std::string& table = report.tables["waypoints"] =
      "| Waypoints | 10 | 30 | 100 | 300 | 1,000 |\n|---|---|---|---|---|---|\n";
  for (const auto& [method, name] : kMethods) {
    table += std::string("| ") + name;
    for (const int waypoints : {10, 30, 100, 300, 1000}) {
      test::Random random(waypoints);
      const Query query = test::RandomCourse(random, waypoints, method);
      PlanResult result;
      const double time = Milliseconds([&] { result = test::PlanIn({}, query); });
      absl::StrAppendFormat(&table, " | %.1f ms%s", time, result.trajectory ? "" : ", not found");
    }
    table += " |\n";
  }
}

}  // namespace

void RunCorridorExperiments(Report& report) {
  CompareOnTheCourse(report);
  TimeLongerCourses(report);
}

}  // namespace fairway::bench
