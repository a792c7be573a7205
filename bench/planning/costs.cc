// What unreachable goals, replans, large maps and long corridors cost.

#include "absl/strings/str_cat.h"
#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/navigator.h"
#include "suites.h"

namespace fairway::bench {
namespace {

// In seconds: the vehicle drives this long, at 20 Hz, before it sees something.
constexpr double kDrivingTime = 2;
constexpr double kPeriod = 0.05;

// The whole update in which a disc appears `ahead` metres on along the plan: the check, the replan
// and the command. None if the plan is too short for that, or the disc shuts the only way.
std::optional<double> ReplanMilliseconds(const std::shared_ptr<const PreparedMap>& map,
                                         const Query& query, double driving_time, double ahead) {
  Navigator navigator(query.profile, map);
  navigator.SetMission(query.mission);
  const auto update = [&](Observation observation) {
    navigator.Observe(std::move(observation));
    if (auto task = navigator.TakePlanTask()) {
      navigator.Deliver(task->ticket, task->run(Deadline::After(5)));
    }
    return navigator.Steer();
  };
  Observation seen{.pose = Pose{query.start.position, query.start.heading.value_or(0)}};
  Guidance guidance = update(seen);
  for (double driven = 0; driven < driving_time; seen.time += kPeriod, guidance = update(seen)) {
    if (guidance.state != DriveState::kDriving) return std::nullopt;
    seen.speed = guidance.command->speed;
    const double turn = guidance.command->yaw_rate * kPeriod;
    seen.pose->position += seen.speed * kPeriod * Direction(seen.pose->heading + turn / 2);
    seen.pose->heading += turn;
    if (seen.speed > 0) driven += kPeriod;
  }
  if (guidance.plan == nullptr) return std::nullopt;
  const auto& points = guidance.plan->trajectory.points;
  const double distance = seen.speed * driving_time + ahead;
  if (points.back().distance < distance + ahead) return std::nullopt;
  const MeasuredPath path(guidance.plan->trajectory.segments);
  seen.detections = {test::Disc(path.PoseAt(distance).position, query.profile.Scale())};
  const uint64_t before = guidance.plan->id;
  const double milliseconds = MillisecondsOf([&] { guidance = update(seen); });
  return guidance.plan != nullptr && guidance.plan->id != before ? std::optional(milliseconds)
                                                                 : std::nullopt;
}

// Rectangles up to 1.5 m long that cover about a tenth of a grid of 5 cm cells.
Map ClutteredGrid(int side, test::Random& random) {
  OccupancyGrid grid{side, side, 0.05};
  grid.cells.resize(static_cast<size_t>(side) * side);
  for (size_t i = 0; i < grid.cells.size() / 2400; ++i) {
    const int x = 40 + random.Below(side - 110);
    const int y = 40 + random.Below(side - 110);
    const int width = 1 + random.Below(30);
    for (int row = y + random.Below(30); row >= y; --row) {
      std::fill_n(&grid.cells[static_cast<size_t>(row) * side + x], width, 100);
    }
  }
  return {.grid = std::move(grid)};
}

Usage PrintPreparation(const std::string& name, Site site, test::Random& random) {
  std::shared_ptr<const PreparedMap> map;
  const Usage usage = UsageOf([&] { map = PrepareMap(std::move(site.map)).value(); });
  const Query query = RandomQueries(site, *map, 1, random).at(0);
  const Usage first = UsageOf([&] { PlanTrial(map, query); });
  PrintRow(
      {name, Figure(usage.milliseconds), Figure(usage.peak_megabytes), Figure(first.milliseconds)});
  return usage;
}

}  // namespace

void MeasureUnreachable(const Settings& settings) {
  PrintRow({"Unreachable goals", "Queries", "Median ms", "p99 ms", "p99 over a median query"},
           true);
  test::Random random(settings.seed);
  for (const auto& [name, sites] :
       {std::pair("Cities", CitySites(settings)), {"ROS maps", RosSites(settings)}}) {
    std::array<std::vector<double>, 2> times;
    for (const Site& site : sites) {
      const auto map = PrepareMap(site.map).value();
      for (const bool is_reachable : {false, true}) {
        for (const Query& query : RandomQueries(site, *map, settings.queries, random, is_reachable))
          times[is_reachable].push_back(PlanTrial(map, query).milliseconds);
      }
    }
    PrintRow({name, absl::StrCat(times[0].size()), Figure(Median(times[0])),
              Figure(Quantile(times[0], 0.99)),
              Figure(Quantile(times[0], 0.99) / Median(times[1]))});
  }
}

void MeasureReplans(const Settings& settings) {
  PrintRow({"A detection and its replan", "Replans", "Median ms", "Plain query ms", "Ratio"}, true);
  for (const auto& [name, sites] :
       {std::pair("Cities", CitySites(settings)), {"ROS maps", RosSites(settings)}}) {
    for (const bool is_moving : {false, true}) {
      test::Random random(settings.seed);
      std::vector<double> replans;
      std::vector<double> plain;
      for (const Site& site : sites) {
        const auto map = PrepareMap(site.map).value();
        for (const Query& query : RandomQueries(site, *map, settings.queries, random)) {
          const double first = PlanTrial(map, query).milliseconds;
          const auto again = ReplanMilliseconds(map, query, is_moving ? kDrivingTime : 0,
                                                2 + 8 * query.profile.Scale());
          if (!again) continue;
          plain.push_back(first);
          replans.push_back(*again);
        }
      }
      PrintRow({absl::StrCat(name, is_moving ? ", moving" : ", at rest"),
                absl::StrCat(replans.size()), Figure(Median(replans)), Figure(Median(plain)),
                Figure(Median(replans) / Median(plain))});
    }
  }
}

void MeasurePreparation(const Settings& settings) {
  PrintRow({"Preparing", "ms", "Peak MB", "First query ms"}, true);
  test::Random random(settings.seed);
  for (std::vector<Site> sites : {CitySites(settings), RosSites(settings)}) {
    for (Site& site : sites) {
      const OccupancyGrid& grid = *site.map.grid;
      if (grid.cells.size() < 1'000'000) continue;
      const std::string name = absl::StrCat(site.name, ", ", grid.width, " x ", grid.height);
      PrintPreparation(name, std::move(site), random);
    }
  }
  const VehicleProfile profile = DiscProfile(0.22);
  for (const int side : {2000, 10'000}) {
    PrintPreparation(absl::StrCat("Generated clutter, ", side, " x ", side),
                     {{}, ClutteredGrid(side, random), profile, {{}, 0.05 * side * Vec2{1, 1}}},
                     random);
  }
  std::vector<Usage> usages;
  for (const int count : {10'000, 100'000}) {
    const double reach = 2 * std::sqrt(count);
    Site site{{}, {}, profile, {{-reach, -reach}, {reach, reach}}};
    for (int i = 0; i < count; ++i) {
      const Vec2 at = random.Point(reach);
      const Vec2 size{random.Uniform(0.2, 2), random.Uniform(0.2, 2)};
      site.map.obstacles.push_back(i % 2 == 0 ? test::Block(at, at + size)
                                              : test::Disc(at, size.x / 3));
    }
    usages.push_back(
        PrintPreparation(absl::StrCat(count, " discs and boxes"), std::move(site), random));
  }
  PrintRow({"Ten times the obstacles, as a ratio",
            Figure(usages[1].milliseconds / usages[0].milliseconds),
            Figure(usages[1].peak_megabytes / usages[0].peak_megabytes), ""});
}

void MeasureCorridors(const Settings& settings) {
  PrintRow({"Corridor", "Waypoints", "km", "Plan ms", "ms a km", "Replan ms"}, true);
  const auto print = [](const std::string& name, Query query, double radius) {
    query.profile = {.footprint = {radius},
                     .preferred_clearance = 0,
                     .max_speed = 10,
                     .max_acceleration = 2,
                     .max_deceleration = 4,
                     .max_lateral_acceleration = 3};
    const Trial trial = PlanTrial(EmptyMap(), query);
    const auto again = ReplanMilliseconds(EmptyMap(), query, kDrivingTime, 40);
    PrintRow({name, absl::StrCat(query.mission.corridor.size()), Figure(trial.length / 1000),
              Figure(trial.milliseconds), Figure(1000 * trial.milliseconds / trial.length),
              again ? Figure(*again) : "blocked"});
  };
  for (const auto& file : FilesIn(settings.data / "racetracks/tracks", ".csv")) {
    print(file.stem(), LoadScene(file).query, 0.3);
  }
  const Query route = LoadScene(settings.data / "rddf/RDDF.txt").query;
  for (const int share : {10, 1}) {
    Query part = route;
    part.mission.corridor.resize(route.mission.corridor.size() / share);
    part.mission.goal.position = part.mission.corridor.back().position;
    print(share == 1 ? "DARPA 2004" : "DARPA 2004, the first tenth", part, 1);
  }
}

}  // namespace fairway::bench
