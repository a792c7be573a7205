#include "test_fleet.h"

#include "absl/strings/str_cat.h"
#include "fairway/planner/planner.h"

namespace fairway::test {
namespace {

constexpr double kHalfLength = 9;
constexpr double kHalfWidth = 6.5;

// Racks with aisles between them, or a wall with doors; some wide enough for two, and some not.
Map RandomHall(Random& random) {
  Map map{.boundary = Rectangle({-kHalfLength, -kHalfWidth}, {kHalfLength, kHalfWidth})};
  const int kind = random.Below(3);
  if (kind == 0) {
    const double half_lane = random.Uniform(0.2, 2.5);
    const double door = random.Uniform(0.6, 1.1);
    const double at = random.Uniform(-2, 2);
    map.obstacles = {Block({-half_lane, at + door}, {half_lane, kHalfWidth}),
                     Block({-half_lane, -kHalfWidth}, {half_lane, at - door})};
  } else if (kind == 1) {
    for (double y = -kHalfWidth; y < kHalfWidth;) {
      const double depth = random.Uniform(1, 3);
      map.obstacles.push_back(Block({-3, y}, {3, y + depth}));
      y += depth + random.Uniform(1.2, 2.2);
    }
  } else {
    for (int i = 0; i < 8; ++i)
      map.obstacles.push_back(
          Disc({random.Uniform(-3, 3), random.Uniform(-5, 5)}, random.Uniform(0.2, 0.7)));
  }
  return map;
}

VehicleProfile RandomBody(Random& random) {
  VehicleProfile profile = CartTo({}).profile;
  profile.max_speed = random.Uniform(0.7, 1.6);
  profile.footprint = {random.Uniform(0.2, 0.35)};
  const int kind = random.Below(6);
  if (kind <= 1) profile.footprint = {.outline = Rectangle({-0.35, -0.25}, {0.4, 0.25}).points};
  if (kind == 0) profile.max_curvature = 1.5;
  profile.can_reverse = kind == 0 || random.Chance(0.3);
  return profile;
}

}  // namespace

Obstacle BodyOf(const TestVehicle& vehicle) {
  const Footprint& footprint = vehicle.profile().footprint;
  if (footprint.is_disc()) return Disc(vehicle.pose.position, footprint.radius);
  Polygon body;
  for (const Vec2 corner : footprint.outline)
    body.points.push_back(vehicle.pose.position + Rotated(corner, Direction(vehicle.pose.heading)));
  return {{}, std::move(body)};
}

TestFleet::TestFleet(Map shapes, bool has_traffic_control)
    : map(PrepareMap(shapes).value()),
      floor(has_traffic_control ? std::make_shared<Floor>() : nullptr),
      shapes_(std::move(shapes)) {}

TestDrive& TestFleet::Add(const VehicleProfile& profile, const Pose& start,
                          std::optional<Vec2> goal, bool makes_way, DriveSettings settings) {
  const size_t number = vehicles.size();
  settings.period = period;
  settings.seed += number;
  TestDrive& vehicle = vehicles.emplace_back(
      map, Query{profile, {start.position, start.heading}, 0, {.goal = {goal.value_or(Vec2())}}},
      settings);
  vehicle.time = 1000.0 * static_cast<double>(number);
  vehicle.navigator.SetFloor(floor, std::to_string(number), makes_way);
  if (!goal) vehicle.navigator.SetMission(std::nullopt);
  return vehicle;
}

void TestFleet::Step() {
  for (TestDrive& vehicle : vehicles) vehicle.Step();
  time += period;
  for (size_t i = 0; is_judged && i < vehicles.size(); ++i) {
    const TestDrive& a = vehicles[i];
    const Footprint& footprint = a.profile().footprint;
    if (a.speed != 0 || a.yaw_rate != 0)
      least_clearance = std::min(least_clearance, TrueClearance(shapes_, footprint, a.pose));
    for (size_t j = 0; j < i; ++j) {
      const TestDrive& b = vehicles[j];
      if (Distance(a.pose.position, b.pose.position) - footprint.OuterRadius() -
              b.profile().footprint.OuterRadius() <
          least_gap)
        least_gap =
            std::min(least_gap, TrueClearance({.obstacles = {BodyOf(b)}}, footprint, a.pose));
    }
  }
}

void TestFleet::Run(double seconds) {
  for (const double end = time + seconds - period / 2; time < end;) Step();
}

bool TestFleet::IsDone() const {
  return std::ranges::all_of(vehicles, [](const TestDrive& vehicle) {
    const DriveState state = vehicle.navigator.Status().state;
    return state == DriveState::kArrived || state == DriveState::kIdle;
  });
}

bool TestFleet::RunUntilDone(double seconds) {
  for (const double end = time + seconds; time < end && !IsDone();) Step();
  return IsDone();
}

std::string TestFleet::Messages() const {
  std::string text;
  for (size_t i = 0; i < vehicles.size(); ++i) {
    const Guidance& guidance = vehicles[i].guidance;
    if (guidance.state == DriveState::kArrived || guidance.state == DriveState::kIdle) continue;
    const Vec2 place = vehicles[i].pose.position;
    absl::StrAppend(&text, i, " at (", place.x, ", ", place.y, "): ", guidance.message, "; ");
  }
  return text;
}

FleetOutcome DriveRandomFleet(uint64_t seed) {
  constexpr int kStations = 10;
  constexpr double kEventfulTime = 40;  // s
  Random random(seed);
  TestFleet fleet(RandomHall(random));
  std::vector<Vec2> stations;
  stations.reserve(kStations);
  for (int i = 0; i < kStations; ++i)
    stations.push_back({i % 2 == 0 ? 1.2 - kHalfLength : kHalfLength - 1.2, 2.5 * (i >> 1) - 5});
  const auto shuffle = [&] {
    for (int i = 1; i < kStations; ++i) std::swap(stations[i], stations[random.Below(i + 1)]);
  };
  const int count = 2 + random.Below(7);
  shuffle();
  for (int i = 0; i < count; ++i) {
    DriveSettings settings{.noise = random.Uniform(0.002, 0.008),
                           .plan_delay = random.Below(3),
                           .seed = seed * kStations};
    if (random.Chance(0.5))
      settings.flaws = {.speed_lag = random.Uniform(0, 0.3),
                        .turn_lag = random.Uniform(0, 0.2),
                        .speed_noise = 0.005,
                        .loss = 0.01};
    fleet.Add(RandomBody(random), {stations[i], random.Angle()}, stations[random.Below(kStations)],
              random.Chance(0.3), settings);
  }
  std::vector<double> held_until(count);
  for (fleet.Step(); fleet.time < kEventfulTime; fleet.Step()) {
    for (int i = 0; i < count; ++i) {
      TestDrive& vehicle = fleet.vehicles[i];
      if (fleet.time > held_until[i]) vehicle.is_stopped = vehicle.is_silent = false;
      if (vehicle.guidance.state == DriveState::kArrived && random.Chance(0.05))
        fleet.Send(i, stations[random.Below(kStations)]);
      if (!random.Chance(0.004)) continue;
      const int event = random.Below(4);
      if (event <= 1) held_until[i] = fleet.time + random.Uniform(0.2, 8);
      if (event == 0) vehicle.is_stopped = true;
      if (event == 1) vehicle.is_silent = true;
      if (event == 2) vehicle.navigator.SetMission(std::nullopt);
      if (event == 3) fleet.Send(i, stations[random.Below(kStations)]);
    }
  }
  // The delays end, and each gets a station of its own.
  shuffle();
  for (int i = 0; i < count; ++i) {
    fleet.vehicles[i].is_stopped = fleet.vehicles[i].is_silent = false;
    fleet.Send(i, stations[i]);
  }
  const bool is_done = fleet.RunUntilDone(400);
  return {count, std::min(fleet.least_gap, fleet.least_clearance), is_done, fleet.Messages()};
}

}  // namespace fairway::test
