#include "test_drive.h"

#include <utility>

#include "fairway/planner/planner.h"
#include "fairway/planner/world/detection_set.h"

namespace fairway::test {

Query CartTo(const Endpoint& goal) {
  return {.profile = {.footprint = {0.3},
                      .safety_margin = 0.1,
                      .max_acceleration = 0.8,
                      .max_lateral_acceleration = 0.8,
                      .max_yaw_rate = 1.5,
                      .command_latency = 0.1},
          .start = {{}, 0},
          .mission = {.goal = goal}};
}

std::optional<Observation> Localisation::Report(const TestVehicle& vehicle) {
  constexpr double kDriftTime = 3;  // s
  const Flaws& flaws = vehicle.flaws;
  if (flaws.loss > 0 && random_.Chance(flaws.loss)) return std::nullopt;
  if (vehicle.time >= corrected_at_ + kDriftTime) {
    corrected_at_ = vehicle.time;
    drift_ = random_.Uniform(0.3, 1) * flaws.jump / kDriftTime * Direction(random_.Angle());
  }
  const auto noise = [this] { return random_.Normal(settings_.noise); };
  const Vec2 error = Vec2{noise(), noise()} + (vehicle.time - corrected_at_) * drift_;
  Observation observation{vehicle.time,
                          Pose{vehicle.pose.position + error, vehicle.pose.heading + noise()},
                          vehicle.speed + settings_.speed_bias + random_.Normal(flaws.speed_noise)};
  if (settings_.reports_yaw_rate) observation.yaw_rate = vehicle.yaw_rate + random_.Normal(0.01);
  return observation;
}

TestDrive::TestDrive(const Query& query, Map known, DriveSettings settings)
    : TestDrive(PrepareMap(known).value(), query, settings) {
  known_ = std::move(known);
}

TestDrive::TestDrive(std::shared_ptr<const PreparedMap> map, const Query& query,
                     DriveSettings settings)
    : TestVehicle(query.profile, settings.flaws,
                  {query.start.position, query.start.heading.value_or(0)}, query.start_speed,
                  settings.period),
      navigator(query.profile, std::move(map)),
      settings_(settings) {
  navigator.SetMission(query.mission);
}

void TestDrive::Sense(Observation& observation) {
  observation.scans = std::exchange(scans_, {});
  if (!lidars.empty()) {
    if (time < scanned_at_ + 0.099) return;
    scanned_at_ = time;
    std::vector<Obstacle> visible = hidden;
    std::ranges::copy_if(known_.obstacles, std::back_inserter(visible),
                         [](const Obstacle& obstacle) { return obstacle.id != "glass"; });
    if (known_.boundary) visible.push_back({{}, *known_.boundary});
    for (const TestLidar& lidar : lidars)
      scans_.emplace_back(lidar.Sweep(visible, pose, random_)).time = time;
    return;
  }
  for (const Obstacle& obstacle : hidden) {
    const Map still{.obstacles = {{{}, obstacle.shape}}};
    if (TrueClearance(still, {}, pose) > profile_.sensor_range.value_or(kInfinity)) continue;
    if (obstacle.moves() || reported_.insert(obstacle.id).second)
      observation.detections.push_back(obstacle);
  }
}

void TestDrive::Answer(Observation observation) {
  const auto seconds_since = [](Deadline::Clock::time_point then) {
    return std::chrono::duration<double>(Deadline::Clock::now() - then).count();
  };
  const auto began = Deadline::Clock::now();
  navigator.Observe(std::move(observation));
  if (auto task = navigator.TakePlanTask()) tasks_.emplace_back(settings_.plan_delay, *task);
  for (auto& [wait, task] : tasks_) {
    if (wait-- != 0) continue;
    navigator.Deliver(task.ticket, task.run(Deadline::After(settings_.time_limit)));
    last_planning = seconds_since(began);
  }
  std::erase_if(tasks_, [](const auto& entry) { return entry.first < 0; });
  guidance = navigator.Steer();
  busy += seconds_since(began);
  if (guidance.plan != nullptr && (plans.empty() || plans.back() != guidance.plan)) {
    plans.push_back(guidance.plan);
  }
  largest_error = std::max(largest_error, std::abs(guidance.cross_track_error));
  Send(commands.emplace_back(guidance.command.value()));
}

const Guidance& TestDrive::Step(std::vector<Obstacle> detections,
                                std::vector<std::string> removed) {
  if (std::optional<Observation> observation = localisation_.Report(*this);
      observation && !is_silent) {
    observation->detections = std::move(detections);
    observation->removed_obstacle_ids = std::move(removed);
    Sense(*observation);
    Answer(*std::move(observation));
  }
  constexpr int kSubsteps = 10;
  for (int i = 0; i < kSubsteps; ++i) Move(settings_.period / kSubsteps);
  for (Obstacle& obstacle : hidden) {
    if (obstacle.moves()) obstacle = Advanced(obstacle, settings_.period);
  }
  Judge();
  return guidance;
}

void TestDrive::Judge() {
  const Footprint& footprint = profile_.footprint;
  least_clearance = std::min({least_clearance, TrueClearance(known_, footprint, pose),
                              TrueClearance({.obstacles = hidden}, footprint, pose)});
  const Pose next{pose.position + 0.01 * speed * Direction(pose.heading), pose.heading};
  for (const Obstacle& obstacle : hidden) {
    if (!obstacle.moves()) continue;
    const Map still{.obstacles = {{{}, obstacle.shape}}};
    const double gap = TrueClearance(still, footprint, pose);
    if (gap > 0) touching_.erase(obstacle.id);
    // Walkers here pass through whatever they run into, so only the first touch can be judged.
    if (gap <= 0 && !touching_.insert(obstacle.id).second) continue;
    if (std::abs(speed) > 0.02 && TrueClearance(still, footprint, next) < gap) {
      least_gap = std::min(least_gap, gap);
    }
  }
}

bool TestDrive::RunUntil(DriveState state, double seconds) {
  for (const double end = time + seconds; time < end;) {
    if (Step().state == state) return true;
  }
  return false;
}

void TestDrive::Run(double seconds) {
  for (const double end = time + seconds; time < end;) Step();
}

}  // namespace fairway::test
