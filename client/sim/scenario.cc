#include "fairway/client/sim/scenario.h"

#include <set>

#include "absl/strings/str_cat.h"
#include "fairway/client/sim/flaws.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::sim {
namespace {

using plane::Vec;

constexpr double kDefaultStep = 0.05;       // s; 20 Hz
constexpr double kShortestStep = 0.001;     // s
constexpr double kLongestStep = 10;         // s; more is a mistake for milliseconds
constexpr double kDefaultNoise = 0.003;     // m and rad; a good laser localiser
constexpr double kDefaultSensorRange = 10;  // m
constexpr double kWalkingSpeed = 1.3;       // m/s
constexpr double kDefaultTolerance = 0.1;   // m and rad, as in the API
// In s. Lets the server forget a walker who has left the sector, and bridges a few lost updates.
constexpr double kMoverLifetime = 0.5;
// Of a common indoor lidar.
constexpr uint32_t kDefaultBeams = 720;
constexpr double kDefaultRangeNoise = 0.01;  // m
constexpr double kDefaultScanPeriod = 0.1;   // s
constexpr uint32_t kMostBeams = 100'000;

template <typename To, typename From>
To CopyCommonFields(const From& from) {
  To to;
  to.set_id(from.id());
  if (from.has_circle()) *to.mutable_circle() = from.circle();
  if (from.has_polygon()) *to.mutable_polygon() = from.polygon();
  if (from.has_polyline()) *to.mutable_polyline() = from.polyline();
  if (from.has_velocity()) *to.mutable_velocity() = from.velocity();
  to.set_lifetime(from.lifetime());
  return to;
}

void SetLimits(double speed, double acceleration, double deceleration,
               v1::VehicleProfile& profile) {
  profile.set_max_speed(speed);
  profile.set_max_acceleration(acceleration);
  profile.set_max_deceleration(deceleration);
  profile.set_command_latency(kDefaultStep);
}

absl::Status CheckFieldOfView(const std::string& name, double angle) {
  if (angle <= 2 * plane::kPi + 0.01) return InRange(name, angle, 0);
  return absl::InvalidArgumentError(
      absl::StrCat("simulation.", name, " is ", angle,
                   " radians, which is more than a turn; write degrees as in 120deg"));
}

absl::Status CompleteEnds(v1::PlanRequest& request) {
  v1::Mission& mission = *request.mutable_mission();
  plane::Points ahead = plane::AllAt(mission.corridor().waypoints());
  if ((ahead.empty() && !request.has_start()) || !CompleteMission(mission)) {
    return absl::InvalidArgumentError(
        "a simulation needs a start and a goal; give --from and --to, or a course");
  }
  if (!request.has_start()) plane::Put(ahead.front(), request.mutable_start());
  if (request.start().has_heading()) return absl::OkStatus();

  // Along the nearest leg of the corridor, or else towards the first place to reach.
  const Vec start = plane::At(request.start());
  Vec direction = plane::At(mission.goal()) - start;
  if (!mission.via().empty()) direction = plane::At(mission.via(0)) - start;
  double nearest = plane::kInfinity;
  for (size_t i = 1; i < ahead.size(); ++i) {
    const double distance = plane::Length(plane::Nearest(start, ahead[i - 1], ahead[i]) - start);
    if (distance >= nearest || ahead[i] == ahead[i - 1]) continue;
    nearest = distance;
    direction = ahead[i] - ahead[i - 1];
  }
  request.mutable_start()->set_heading(std::arg(direction));
  return absl::OkStatus();
}

absl::Status CompleteActor(const std::string& name, formats::Actor& actor) {
  if (!actor.has_circle() && actor.polygon().points().empty() &&
      actor.polyline().points().empty()) {
    return absl::InvalidArgumentError(absl::StrCat("simulation.", name, " has no shape"));
  }
  if (actor.has_velocity() && !actor.route().empty()) {
    return absl::InvalidArgumentError(
        absl::StrCat("simulation.", name, " has both a velocity and a route"));
  }
  if (!actor.has_speed()) actor.set_speed(kWalkingSpeed);
  if (actor.lifetime() == 0 && (plane::At(actor.velocity()) != 0.0 || actor.route_size() > 1)) {
    actor.set_lifetime(kMoverLifetime);
  }
  RETURN_IF_ERROR(InRange(name + ".circle.radius", actor.circle().radius(), 0));
  RETURN_IF_ERROR(InRange(name + ".lifetime", actor.lifetime(), 0));
  RETURN_IF_ERROR(InRange(name + ".speed", actor.speed(), 0));
  if (!actor.has_disappears()) return absl::OkStatus();
  return InRange(name + ".disappears", actor.disappears(), actor.appears());
}

absl::Status CompleteLidar(const std::string& name, double range, formats::Lidar& lidar) {
  if (!lidar.has_beams()) lidar.set_beams(kDefaultBeams);
  if (!lidar.has_field_of_view()) lidar.set_field_of_view(2 * plane::kPi);
  if (!lidar.has_range()) lidar.set_range(range);
  if (!lidar.has_noise()) lidar.set_noise(kDefaultRangeNoise);
  if (!lidar.has_period()) lidar.set_period(kDefaultScanPeriod);
  RETURN_IF_ERROR(InRange(name + ".beams", lidar.beams(), 2, kMostBeams));
  RETURN_IF_ERROR(CheckFieldOfView(name + ".field_of_view", lidar.field_of_view()));
  RETURN_IF_ERROR(InRange(name + ".field_of_view", lidar.field_of_view(), 0.001));
  RETURN_IF_ERROR(InRange(name + ".range", lidar.range(), 0.1));
  RETURN_IF_ERROR(InRange(name + ".noise", lidar.noise(), 0));
  RETURN_IF_ERROR(InRange(name + ".period", lidar.period(), 0));
  RETURN_IF_ERROR(InRange(name + ".delay", lidar.delay(), 0, kLongestStep));
  RETURN_IF_ERROR(InRange(name + ".dust", lidar.dust(), 0, 1));
  return InRange(name + ".drop_out", lidar.drop_out(), 0, 1);
}

absl::Status CompleteSensors(Scenario& scenario) {
  formats::Simulation& simulation = scenario.simulation;
  v1::VehicleProfile& profile = *scenario.request.mutable_profile();
  const double range = profile.has_sensor_range() ? profile.sensor_range() : kDefaultSensorRange;
  double farthest = 0;
  for (int i = 0; i < simulation.lidars_size(); ++i) {
    formats::Lidar& lidar = *simulation.mutable_lidars(i);
    RETURN_IF_ERROR(CompleteLidar(absl::StrCat("lidars[", i, "]"), range, lidar));
    if (lidar.id().empty())
      lidar.set_id(simulation.lidars_size() == 1 ? "lidar" : absl::StrCat("lidar-", i + 1));
    farthest = std::max(farthest, lidar.range());
  }
  if (simulation.lidars().empty() || simulation.has_sensor()) {
    formats::Sensor& sensor = *simulation.mutable_sensor();
    if (!sensor.has_range()) sensor.set_range(range);
    if (!sensor.has_field_of_view()) sensor.set_field_of_view(2 * plane::kPi);
    RETURN_IF_ERROR(InRange("sensor.range", sensor.range(), 0));
    RETURN_IF_ERROR(CheckFieldOfView("sensor.field_of_view", sensor.field_of_view()));
    farthest = std::max(farthest, sensor.range());
  }
  const bool has_surprises = !simulation.obstacles().empty() || scenario.hidden_grid;
  if (!profile.has_sensor_range() && has_surprises && farthest > 0)
    profile.set_sensor_range(farthest);
  return absl::OkStatus();
}

}  // namespace

absl::Status InRange(absl::string_view name, double value, double least, double most) {
  if (value >= least && value <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("simulation.", name, " is ", value, "; it must be at ",
                   value > most ? "most " : "least ", value > most ? most : least));
}

v1::Obstacle ToObstacle(const formats::Actor& actor) {
  return CopyCommonFields<v1::Obstacle>(actor);
}
formats::Actor ToActor(const v1::Obstacle& obstacle) {
  return CopyCommonFields<formats::Actor>(obstacle);
}

Scenario BuiltInScenario() {
  Scenario scenario;
  v1::PlanRequest& request = scenario.request;
  plane::Put({5, 2.5}, request.mutable_start());
  request.mutable_start()->set_heading(0.3);
  request.set_start_speed(10);
  plane::Put({45, 22.5}, request.mutable_mission()->mutable_goal());
  request.mutable_mission()->set_goal_tolerance(0.5);

  // The paper bounds only the yaw rate. At 10 m/s that gives the curvature and the lateral limit.
  constexpr double kYawRate = 2.618;
  v1::VehicleProfile& profile = *request.mutable_profile();
  SetLimits(10, 4, 8, profile);
  profile.set_radius(0.5);
  profile.set_safety_margin(0.2);
  profile.set_max_yaw_rate(kYawRate);
  profile.set_max_curvature(kYawRate / 10);
  profile.set_max_lateral_acceleration(kYawRate * 10);
  profile.set_sensor_range(20);

  formats::Simulation& simulation = scenario.simulation;
  simulation.set_title("Crossing an unknown field");
  simulation.mutable_sensor()->set_field_of_view(120 * plane::kDegree);
  simulation.mutable_sensor()->set_centers_only(true);
  constexpr double kRocks[][3] = {{15, 7.2, 1.6},    {11, 14.5, 1.3},   {22, 2.5, 1.2},
                                  {19.5, 19.5, 1.5}, {27, 15.2, 2},     {29, 23, 1.1},
                                  {32, 7, 1.5},      {39.5, 19.2, 1.8}, {42, 11.5, 1.3},
                                  {45.5, 2.5, 1.1},  {4, 20, 1.4}};
  for (const auto& [x, y, radius] : kRocks) {
    formats::Actor& rock = *simulation.add_obstacles();
    rock.set_id(absl::StrCat("rock-", simulation.obstacles_size()));
    plane::Put({x, y}, rock.mutable_circle()->mutable_center());
    rock.mutable_circle()->set_radius(radius);
  }
  return scenario;
}

bool AddBarnCourse(Scenario& scenario) {
  constexpr double kLeft = -4.5;
  constexpr double kTop = 14;
  v1::PlanRequest& request = scenario.request;
  const auto in_field = [](const v1::Obstacle& disc) {
    const v1::Point& center = disc.circle().center();
    return disc.has_circle() && center.x() >= kLeft && center.x() <= 0 && center.y() >= 0 &&
           center.y() <= kTop;
  };
  if (!std::ranges::all_of(request.map().obstacles(), in_field)) return false;

  plane::PutAll({{kLeft, 0}, {0, 0}, {0, kTop}, {kLeft, kTop}},
                request.mutable_map()->mutable_boundary()->mutable_points());
  plane::Put({kLeft / 2, 3}, request.mutable_start());
  request.mutable_start()->set_heading(1.57);
  plane::Put({kLeft / 2, 13}, request.mutable_mission()->mutable_goal());
  request.mutable_mission()->set_goal_tolerance(0.15);
  v1::VehicleProfile& profile = *request.mutable_profile();
  SetLimits(2, 2, 2, profile);
  profile.set_radius(0.25);
  profile.set_safety_margin(0.03);
  profile.set_max_lateral_acceleration(2);
  profile.set_max_yaw_rate(2);
  profile.set_sensor_range(2.5);
  scenario.simulation.mutable_sensor()->set_field_of_view(270 * plane::kDegree);
  return true;
}

void AddLidar(Scenario& scenario) {
  formats::Simulation& simulation = scenario.simulation;
  if (!simulation.lidars().empty()) return;
  formats::Lidar& lidar = *simulation.add_lidars();
  const formats::Sensor& sensor = simulation.sensor();
  if (sensor.has_range()) lidar.set_range(sensor.range());
  if (sensor.has_field_of_view()) lidar.set_field_of_view(sensor.field_of_view());
  simulation.clear_sensor();
}

void HideObstacles(Scenario& scenario) {
  if (!scenario.request.has_map()) return;
  if (scenario.request.map().has_grid() && !scenario.simulation.lidars().empty()) {
    scenario.hidden_grid = scenario.request.map().grid();
    scenario.request.mutable_map()->clear_grid();
  }
  for (const v1::Obstacle& obstacle : scenario.request.map().obstacles()) {
    *scenario.simulation.add_obstacles() = ToActor(obstacle);
  }
  scenario.request.mutable_map()->clear_obstacles();
}

bool CompleteMission(v1::Mission& mission) {
  const auto& waypoints = mission.corridor().waypoints();
  if (!mission.has_goal() && waypoints.empty()) return false;
  if (!mission.has_goal()) plane::Put(plane::At(*waypoints.rbegin()), mission.mutable_goal());
  if (!mission.has_goal_tolerance()) mission.set_goal_tolerance(kDefaultTolerance);
  if (!mission.has_heading_tolerance()) mission.set_heading_tolerance(kDefaultTolerance);
  return true;
}

absl::Status CompleteActors(formats::Simulation& simulation) {
  // Detections that share an id would replace each other.
  std::set<std::string> ids;
  for (int i = 0; i < simulation.obstacles_size(); ++i) {
    formats::Actor& actor = *simulation.mutable_obstacles(i);
    RETURN_IF_ERROR(CompleteActor(absl::StrCat("obstacles[", i, "]"), actor));
    if (actor.id().empty()) actor.set_id(absl::StrCat("obstacle-", i + 1));
    while (!ids.insert(actor.id()).second) actor.set_id(absl::StrCat(actor.id(), "#", i + 1));
  }
  return absl::OkStatus();
}

absl::Status Complete(Scenario& scenario) {
  formats::Simulation& simulation = scenario.simulation;
  v1::VehicleProfile& profile = *scenario.request.mutable_profile();
  RETURN_IF_ERROR(CompleteEnds(scenario.request));
  RETURN_IF_ERROR(CompleteActors(simulation));

  if (!simulation.has_step()) simulation.set_step(kDefaultStep);
  if (!simulation.has_latency()) simulation.set_latency(std::max(0.0, profile.command_latency()));
  if (!simulation.has_noise()) {
    simulation.mutable_noise()->set_position(kDefaultNoise);
    simulation.mutable_noise()->set_heading(kDefaultNoise);
  }
  RETURN_IF_ERROR(CompleteSensors(scenario));
  RETURN_IF_ERROR(CompleteFlaws(scenario));

  if (simulation.has_max_steering_rate() &&
      !(profile.wheelbase() > 0 && profile.has_max_curvature())) {
    return absl::InvalidArgumentError(
        "simulation.max_steering_rate needs a profile with a wheelbase and a max_curvature");
  }
  if (simulation.step() > kLongestStep) {
    return absl::InvalidArgumentError(absl::StrCat("simulation.step is ", simulation.step(),
                                                   "; it must be at most ", kLongestStep, " s"));
  }
  RETURN_IF_ERROR(InRange("step", simulation.step(), kShortestStep));
  for (const auto& [name, value] : {std::pair("max_time", simulation.max_time()),
                                    {"latency", simulation.latency()},
                                    {"max_steering_rate", simulation.max_steering_rate()},
                                    {"noise.position", simulation.noise().position()},
                                    {"noise.heading", simulation.noise().heading()},
                                    {"noise.speed", simulation.noise().speed()}}) {
    RETURN_IF_ERROR(InRange(name, value, 0));
  }
  return absl::OkStatus();
}

}  // namespace fairway::sim
