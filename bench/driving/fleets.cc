#include <ctime>
#include <fstream>

#include "absl/strings/str_format.h"
#include "chart.h"
#include "suites.h"
#include "test_fleet.h"

namespace fairway::bench {
namespace {

using test::TestFleet;

// Racks of 10 x 2 m with aisles of 2 m, and a station in front of every other metre of them.
struct Warehouse {
  Warehouse(int columns, int rows) {
    map.boundary = test::Rectangle({-4, -4}, {13.0 * columns + 1, 4.0 * rows + 2});
    for (int column = 0; column < columns; ++column) {
      for (int row = 0; row < rows; ++row) {
        const Vec2 corner{13.0 * column, 4.0 * row};
        map.obstacles.push_back(test::Block(corner, corner + Vec2{10, 2}));
        for (int i = 0; i < 5; ++i) stations.push_back(corner + Vec2{1.0 + 2 * i, 2.5});
      }
    }
  }

  Map map;
  std::vector<Vec2> stations;
};

struct Shift {
  int missions = 0;
  double microseconds = 0;  // of processor time an update, planning included
  double prompt_share = 0;  // of new missions that had their plan within the server's usual wait
};

// Each vehicle goes from one free station to another, at most `farthest` away, and waits there.
Shift Work(const Warehouse& warehouse, int count, bool has_control, double seconds,
           double farthest) {
  constexpr double kDwell = 3;
  constexpr double kPlanWait = 0.02;
  test::Random random(1);
  TestFleet fleet(warehouse.map, has_control);
  fleet.is_judged = false;
  VehicleProfile profile = test::CartTo({}).profile;
  profile.safety_margin = 0.05;
  profile.max_speed = profile.max_deceleration = 1.5;
  profile.max_acceleration = profile.max_lateral_acceleration = 1;
  std::vector<bool> is_taken(warehouse.stations.size());
  const auto take_station = [&](std::optional<int> from) {
    int station = 0;
    do {
      station = random.Below(static_cast<int>(is_taken.size()));
    } while (is_taken[station] ||
             (from && Distance(warehouse.stations[station], warehouse.stations[*from]) > farthest));
    is_taken[station] = true;
    if (from) is_taken[*from] = false;
    return station;
  };
  std::vector<int> stations;
  std::vector<double> due;
  for (int i = 0; i < count; ++i) {
    stations.push_back(take_station(std::nullopt));
    due.push_back(random.Uniform(0.1, 20));
    fleet.Add(profile, {warehouse.stations[stations[i]]}, std::nullopt);
  }
  Shift shift;
  int sent = 0;
  int prompt = 0;
  const std::clock_t began = std::clock();
  const auto wall_began = Deadline::Clock::now();
  while (fleet.time < seconds) {
    std::vector<int> fresh;
    for (int i = 0; i < count; ++i) {
      fleet.vehicles[i].commands.clear();
      if (due[i] == kInfinity && fleet.vehicles[i].guidance.state == DriveState::kArrived) {
        due[i] = fleet.time + kDwell;
        ++shift.missions;
      }
      if (fleet.time < due[i]) continue;
      due[i] = kInfinity;
      stations[i] = take_station(stations[i]);
      fleet.Send(i, warehouse.stations[stations[i]]);
      fresh.push_back(i);
    }
    fleet.Step();
    for (const int i : fresh) prompt += fleet.vehicles[i].last_planning <= kPlanWait;
    sent += static_cast<int>(fresh.size());
  }
  // The navigators' share of the time is taken to be their share of the processor's.
  double busy = 0;
  for (const test::TestDrive& vehicle : fleet.vehicles) busy += vehicle.busy;
  const double share =
      busy / std::chrono::duration<double>(Deadline::Clock::now() - wall_began).count();
  shift.microseconds = 1e6 * share * static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC /
                       (count * seconds / fleet.period);
  shift.prompt_share = 1.0 * prompt / sent;
  return shift;
}

}  // namespace

bool CountFleetFaults(uint64_t first_seed, int fleets) {
  int vehicles = 0;
  int contacts = 0;
  int standstills = 0;
  double least_gap = kInfinity;
  for (uint64_t seed = first_seed; seed < first_seed + fleets; ++seed) {
    const test::FleetOutcome outcome = test::DriveRandomFleet(seed);
    vehicles += outcome.vehicles;
    contacts += outcome.least_gap <= 0;
    standstills += !outcome.is_done;
    least_gap = std::min(least_gap, outcome.least_gap);
    if (outcome.least_gap <= 0 || !outcome.is_done)
      absl::FPrintF(stderr, "seed %d: %s %s\n", seed,
                    outcome.least_gap <= 0 ? "CONTACT" : "standstill", outcome.messages);
  }
  absl::PrintF(
      "| Fleets | Vehicles | Contacts | Least gap, cm | Standstills |\n|---|---|---|---|---|\n| %d "
      "| %d | %d | %.1f | %d |\n",
      fleets, vehicles, contacts, 100 * least_gap, standstills);
  return contacts == 0 && standstills == 0;
}

void MeasureFleetCost() {
  constexpr double kSeconds = 100;
  constexpr double kFarthest = 50;  // m, so that missions are alike on every floor
  absl::PrintF(
      "| Vehicles | Floor, m | An update alone, µs | Under traffic control | Plans within 20 ms "
      "|\n|---|---|---|---|---|\n");
  for (const auto& [count, columns, rows] :
       {std::tuple(50, 5, 10), std::tuple(200, 10, 20), std::tuple(500, 16, 31)}) {
    const Warehouse warehouse(columns, rows);
    const Shift alone = Work(warehouse, count, false, kSeconds, kFarthest);
    const Shift shared = Work(warehouse, count, true, kSeconds, kFarthest);
    absl::PrintF("| %d | %d x %d | %.1f | %.1f | %.1f%% |\n", count, 13 * columns + 5, 4 * rows + 6,
                 alone.microseconds, shared.microseconds, 100 * shared.prompt_share);
  }
}

void MeasureThroughput(const std::string& picture) {
  constexpr double kSeconds = 300;
  const Warehouse warehouse(5, 10);
  std::vector<Vec2> alone;
  std::vector<Vec2> shared;
  absl::PrintF(
      "| Vehicles | Missions an hour, if they could pass through each other | Under traffic "
      "control |\n|---|---|---|\n");
  for (const int count : {10, 25, 50, 75, 100, 125}) {
    alone.push_back({1.0 * count, Work(warehouse, count, false, kSeconds, kInfinity).missions *
                                      3600 / kSeconds});
    shared.push_back({1.0 * count, Work(warehouse, count, true, kSeconds, kInfinity).missions *
                                       3600 / kSeconds});
    absl::PrintF("| %d | %.0f | %.0f |\n", count, alone.back().y, shared.back().y);
  }
  if (picture.empty()) return;
  Chart chart(1, 380);
  Panel& panel = chart.AddPlot("Missions an hour", "vehicles");
  panel.Line(alone, {kGrey, "if they could pass through each other", 1.8, /*is_dashed=*/true});
  panel.Line(shared, {kBlue, "under traffic control"});
  panel.Dots(shared, {kBlue});
  std::ofstream(picture) << chart.Svg();
}

}  // namespace fairway::bench
