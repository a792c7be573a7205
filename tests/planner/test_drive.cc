#include "test_drive.h"

#include "fairway/planner/planner.h"
#include "fairway/planner/world/detection_set.h"

namespace fairway::test {

TestDrive::TestDrive(const Query& query, Map known, DriveSettings settings)
    : navigator(query.profile, PrepareMap(known).value()),
      pose{query.start.position, query.start.heading.value_or(0)},
      speed(query.start_speed),
      profile_(query.profile),
      known_(std::move(known)),
      settings_(settings),
      acting_{.speed = speed, .valid_until = profile_.command_latency + settings.period} {
  navigator.SetMission(query.mission);
}

void TestDrive::Sense(std::vector<Obstacle>& detections) {
  for (const Obstacle& obstacle : hidden) {
    const Map still{.obstacles = {{{}, obstacle.shape}}};
    if (TrueClearance(still, {}, pose) > profile_.sensor_range.value_or(kInfinity)) continue;
    if (obstacle.moves() || reported_.insert(obstacle.id).second) detections.push_back(obstacle);
  }
}

const Guidance& TestDrive::Step(std::vector<Obstacle> detections,
                                std::vector<std::string> removed) {
  Sense(detections);
  const auto noise = [this] { return random_.Normal(settings_.noise); };
  navigator.Observe({time, Pose{pose.position + Vec2{noise(), noise()}, pose.heading + noise()},
                     speed + settings_.speed_bias, std::move(detections), std::move(removed)});
  if (auto task = navigator.TakePlanTask()) tasks_.emplace_back(settings_.plan_delay, *task);
  for (auto& [wait, task] : tasks_) {
    if (wait-- == 0)
      navigator.Deliver(task.ticket, task.run(Deadline::After(settings_.time_limit)));
  }
  std::erase_if(tasks_, [](const auto& entry) { return entry.first < 0; });
  guidance = navigator.Steer();
  if (guidance.plan != nullptr && (plans.empty() || plans.back() != guidance.plan)) {
    plans.push_back(guidance.plan);
  }
  largest_error = std::max(largest_error, std::abs(guidance.cross_track_error));
  commands_.emplace_back(time + profile_.command_latency, guidance.command.value());
  constexpr int kSubsteps = 10;
  for (int i = 0; i < kSubsteps; ++i) Move(settings_.period / kSubsteps);
  Judge();
  return guidance;
}

void TestDrive::Move(double seconds) {
  for (; !commands_.empty() && commands_.front().first <= time + seconds / 2;
       commands_.pop_front()) {
    acting_ = commands_.front().second;
  }
  const Command command =
      time < acting_.valid_until ? acting_ : Command{.curvature = acting_.curvature};
  const bool brakes = (command.speed - speed) * speed < 0;
  const double most = seconds * (brakes ? profile_.max_deceleration : profile_.max_acceleration);
  const double change = std::clamp(command.speed - speed, -most, most);
  const double travel = (speed + change / 2) * seconds;
  const double turn =
      (1 + settings_.yaw_error) *
      (profile_.turns_on_spot() ? command.yaw_rate * seconds : command.curvature * travel);
  pose = {pose.position + travel * Direction(pose.heading + turn / 2), pose.heading + turn};
  speed += change;
  driven += std::abs(travel);
  time += seconds;
  for (Obstacle& obstacle : hidden) {
    if (obstacle.moves()) obstacle = Advanced(obstacle, seconds);
  }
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
