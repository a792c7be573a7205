#include <malloc.h>

#include <ctime>
#include <fstream>
#include <iostream>
#include <sstream>
#include <utility>

#include "absl/strings/str_format.h"
#include "fairway/planner/geometry/box.h"
#include "fairway/planner/navigator.h"
#include "fairway/planner/planner.h"
#include "suites.h"

namespace fairway::bench {
namespace {

// Each goal is where the robot was this many scans later.
constexpr size_t kGoalScans = 150;
constexpr float kNoReturn = 79;  // m

// "FLASER n ranges... x y heading odometry... time host time", 180 degrees anticlockwise.
std::vector<Observation> ReadLog(std::istream& input) {
  std::vector<Observation> log;
  for (std::string line; std::getline(input, line);) {
    std::istringstream words(line);
    std::string kind;
    size_t count = 0;
    if (!(words >> kind >> count) || kind != "FLASER" || count < 2 || count > line.size()) continue;
    Scan scan{.angle_min = -kPi / 2,
              .angle_increment = kPi / static_cast<double>(count - count % 2),
              .range_min = 0.02,
              .range_max = kNoReturn,
              .ranges = std::vector<float>(count)};
    for (float& range : scan.ranges) {
      words >> range;
      if (range > kNoReturn) range = std::numeric_limits<float>::infinity();
    }
    Pose pose;
    double odometry = 0;
    double time = 0;
    if (!(words >> pose.position.x >> pose.position.y >> pose.heading >> odometry >> odometry >>
          odometry >> time))
      continue;
    Observation observation{time, pose};
    if (!log.empty()) {
      const Observation& last = log.back();
      if (time <= last.time) continue;
      observation.speed =
          Dot(pose.position - last.pose->position, Direction(pose.heading)) / (time - last.time);
    }
    observation.scans = {std::move(scan)};
    log.push_back(std::move(observation));
  }
  return log;
}

void Draw(const std::vector<Obstacle>& outlines, std::ostream& out) {
  Box box;
  std::string lines;
  for (const Obstacle& outline : outlines) {
    const auto* dot = std::get_if<Circle>(&outline.shape);
    const char* verb = "M";
    for (const Vec2 point :
         dot != nullptr ? std::vector(2, dot->center) : std::get<Polyline>(outline.shape).points) {
      box.Include(point, 0.5);
      absl::StrAppendFormat(&lines, "%s%.2f %.2f", std::exchange(verb, "L"), point.x, -point.y);
    }
  }
  out << absl::StrFormat(
             R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="%.1f %.1f %.1f %.1f" style="background:white">)"
             R"(<path d="%s" fill="none" stroke="black" stroke-width="0.03" stroke-linecap="round"/></svg>)",
             box.low.x, -box.high.y, box.size().x, box.size().y, lines)
      << '\n';
}

double ProcessorSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }
double Megabytes() { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd) / 1e6; }

}  // namespace

bool ReplayLaserLog(const std::string& path, const std::string& picture) {
  std::ifstream file(path);
  const std::vector<Observation> log = ReadLog(file);
  if (log.size() <= kGoalScans) {
    std::cerr << path << " has " << log.size()
              << " FLASER lines; it must be a CARMEN log, uncompressed\n";
    return false;
  }
  constexpr size_t kParts = 4;
  const double before = Megabytes();
  Navigator navigator({.footprint = {0.2}, .safety_margin = 0.03, .max_yaw_rate = 1}, EmptyMap());
  absl::PrintF(
      "| Scans | BLOCKED | Processor time an update, µs | Plans | Time a plan, ms | Outlines | "
      "Most memory, MB |\n|---|---|---|---|---|---|---|\n");
  for (size_t part = 0; part < kParts; ++part) {
    const size_t from = log.size() * part / kParts;
    const size_t to = log.size() * (part + 1) / kParts;
    int blocked = 0;
    int plans = 0;
    double planning = 0;
    double memory = 0;
    const double began = ProcessorSeconds();
    for (size_t i = from; i < to; ++i) {
      if (i % kGoalScans == 0) {
        navigator.SetMission(
            Mission{.goal = {log[std::min(i + kGoalScans, log.size() - 1)].pose->position},
                    .goal_tolerance = 0.3});
      }
      navigator.Observe(log[i]);
      if (const auto task = navigator.TakePlanTask()) {
        const double asked = ProcessorSeconds();
        PlanResult result = task->run(Deadline::After(5));
        planning += ProcessorSeconds() - asked;
        ++plans;
        navigator.Deliver(task->ticket, std::move(result));
      }
      const Guidance guidance = navigator.Steer();
      blocked += guidance.state == DriveState::kBlocked;
      if (guidance.state == DriveState::kBlocked)
        std::cerr << "scan " << i << ": " << guidance.message << '\n';
      if (i % 50 == 0) memory = std::max(memory, Megabytes() - before);
    }
    const double count = static_cast<double>(to - from);
    absl::PrintF("| %d to %d | %.1f%% | %.0f | %d | %.1f | %d | %.1f |\n", from + 1, to,
                 100 * blocked / count, 1e6 * (ProcessorSeconds() - began - planning) / count,
                 plans, 1e3 * planning / std::max(plans, 1),
                 navigator.scan_memory().outlines.size(), memory);
  }
  if (!picture.empty()) {
    std::ofstream out(picture);
    Draw(navigator.scan_memory().outlines, out);
  }
  return true;
}

}  // namespace fairway::bench
