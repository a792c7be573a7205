#include "trials.h"

#include <chrono>

#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/planner.h"
#include "fairway/planner/route/arc.h"

namespace fairway::test {
namespace {

constexpr double kPeriod = 0.05;  // in seconds

std::vector<Obstacle> Seen(const std::vector<Obstacle>& discs, const Pose& pose,
                           const Sensor& sensor) {
  std::vector<Obstacle> seen;
  for (const Obstacle& disc : discs) {
    const Vec2 sight = std::get<Circle>(disc.shape).center - pose.position;
    if (Norm(sight) <= sensor.range &&
        std::abs(AngleBetween(Direction(pose.heading), sight)) <= sensor.angle / 2) {
      seen.push_back(disc);
    }
  }
  return seen;
}

void Obey(const Command& command, const VehicleProfile& profile, Pose& pose, double& speed) {
  const double before = speed;
  speed = std::clamp(command.speed, speed - profile.max_deceleration * kPeriod,
                     speed + profile.max_acceleration * kPeriod);
  const double driven = (before + speed) / 2 * kPeriod;
  if (profile.turns_on_spot()) {
    const double turn = command.yaw_rate * kPeriod;
    pose = {pose.position + driven * Direction(pose.heading + turn / 2), pose.heading + turn};
  } else {
    const double most = profile.CurvatureLimit();
    pose = Arc{pose, std::clamp(command.curvature, -most, most), driven}.End();
  }
}

}  // namespace

PlanResult PlanIn(const Map& map, const Query& query) {
  return Plan(PrepareMap(map).value(), query, Deadline()).value();
}

Trajectory TrajectoryIn(const Map& map, const Query& query) {
  PlanResult result = PlanIn(map, query);
  if (!result.trajectory) throw std::runtime_error(result.message);
  return *std::move(result.trajectory);
}

std::string FaultIn(const Map& map, const Query& query) {
  const PlanResult result = PlanIn(map, query);
  return result.trajectory ? FaultOf(*result.trajectory, map, query) : result.message;
}

bool AreSame(const Path& a, const Path& b) {
  return std::ranges::equal(a, b, [](const PathSegment& first, const PathSegment& second) {
    return std::ranges::equal(first.curve.points(), second.curve.points());
  });
}

Drive DriveMission(const Map& known, const std::vector<Obstacle>& hidden, const Query& query,
                   const Sensor& sensor) {
  Map truth = known;
  truth.obstacles.insert(truth.obstacles.end(), hidden.begin(), hidden.end());
  Navigator navigator(query.profile, PrepareMap(known).value());
  navigator.SetMission(query.mission);
  Pose pose{query.start.position, query.start.heading.value_or(0)};
  double speed = query.start_speed;
  uint64_t plan_id = 0;
  Drive drive;
  for (; drive.seconds < 60 && !drive.has_arrived; drive.seconds += kPeriod) {
    drive.track.push_back(pose.position);
    drive.least_clearance =
        std::min(drive.least_clearance, TrueClearance(truth, query.profile.footprint, pose));
    navigator.Observe({drive.seconds, pose, speed, Seen(hidden, pose, sensor)});
    if (const auto task = navigator.TakePlanTask()) {
      const auto begun = std::chrono::steady_clock::now();
      navigator.Deliver(task->ticket, task->run(Deadline()));
      drive.planning_seconds.push_back(
          std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count());
    }
    const Guidance guidance = navigator.Steer();
    if (guidance.plan != nullptr && guidance.plan->id != plan_id) {
      plan_id = guidance.plan->id;
      drive.plans.push_back(guidance.plan->trajectory);
    }
    drive.has_arrived = guidance.state == DriveState::kArrived;
    drive.message = guidance.message;
    Obey(guidance.command.value_or(Command{}), query.profile, pose, speed);
  }
  return drive;
}

Tracking TrackAsInPapers(const Path& path, SteeringLaw law) {
  constexpr double kSpeed = 10;
  constexpr double kMostYawRate = 2.618;
  constexpr double kStep = kSpeed * kPeriod;
  const MeasuredPath measured(path);
  const auto foot_of = [&](Vec2 point, double guess) {
    return measured.Project(point, guess, 0, measured.length());
  };
  const auto error_of = [&](Vec2 point, double foot) {
    const Pose on_path = measured.PoseAt(foot);
    return Cross(Direction(on_path.heading), on_path.position - point);
  };
  Tracking tracking;
  Pose pose = measured.PoseAt(0);
  double yaw_rate = 0;
  double integral = 0;
  std::optional<double> last_error;
  const double most_steps = 2 * measured.length() / kStep;
  for (double along = 0; along + kStep < measured.length() && tracking.steps.size() < most_steps;) {
    const Vec2 ahead = pose.position + kStep * Direction(pose.heading);
    const double foot = foot_of(ahead, along + kStep);
    const double error = error_of(ahead, foot);
    integral += error * kPeriod;
    const double term = 2 * error + (error - last_error.value_or(error)) / kPeriod + 0.1 * integral;
    last_error = error;
    const double base = law == SteeringLaw::kIncremental   ? yaw_rate
                        : law == SteeringLaw::kFeedForward ? kSpeed * measured.CurvatureAt(foot)
                                                           : 0;
    yaw_rate = std::clamp(base + term, -kMostYawRate, kMostYawRate);
    const double miss = error_of(pose.position, along);
    tracking.steps.push_back({tracking.steps.size() * kPeriod, yaw_rate, miss});
    tracking.max_error = std::max(tracking.max_error, std::abs(miss));
    tracking.rms_error += Square(miss);
    tracking.max_yaw_rate = std::max(tracking.max_yaw_rate, std::abs(yaw_rate));
    pose = {ahead, pose.heading + kPeriod * yaw_rate};
    along = foot;
  }
  tracking.rms_error = std::sqrt(tracking.rms_error / tracking.steps.size());
  return tracking;
}

}  // namespace fairway::test
