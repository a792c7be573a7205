#include <array>

#include "absl/functional/function_ref.h"
#include "absl/strings/str_format.h"
#include "fairway/planner/planner.h"
#include "pure_pursuit.h"
#include "suites.h"
#include "test_drive.h"

namespace fairway::bench {
namespace {

using test::DriveSettings;

struct Course {
  Query query;
  Map map;
  std::shared_ptr<const PreparedMap> prepared;
  std::shared_ptr<const ActivePlan> plan;  // the navigator's first
};

struct Score {
  int arrivals = 0;
  int contacts = 0;
  // Sums over the courses.
  double time = 0;         // over the plan's, until it is at rest
  double cross_track = 0;  // the worst of each
  double roughness = 0;    // the RMS of the true jerk, along and across
};

VehicleProfile Car() {
  return {.footprint = test::CarBody(),
          .safety_margin = 0.5,
          .max_curvature = 0.2,
          .max_curvature_rate = 0.04,
          .max_speed = 12,
          .max_acceleration = 2,
          .max_deceleration = 4,
          .max_lateral_acceleration = 3,
          .command_latency = 0.1};
}

// A slalom of posts in a lane.
std::optional<Course> MakeCourse(const VehicleProfile& profile, uint64_t seed) {
  test::Random random(seed);
  const double size = profile.turns_on_spot() ? 1 : 14;
  Course course{{profile, {{}, random.Uniform(-1, 1) * (profile.turns_on_spot() ? 3 : 0.2)}}};
  course.query.mission = {.goal = {{15 * size, 0}},
                          .goal_tolerance = profile.turns_on_spot() ? 0.1 : 0.5};
  if (profile.turns_on_spot()) course.query.mission.goal.heading = random.Angle();
  course.map.boundary = test::Rectangle({-2 * size, -1.8 * size}, {17 * size, 1.8 * size});
  for (int i = 1; i <= 4; ++i) {
    const double side = (i + seed) % 2 == 0 ? size : -size;
    course.map.obstacles.push_back(test::Disc(
        {(3 * i + random.Uniform(-0.3, 0.3)) * size, side * random.Uniform(0.7, 1)}, 1.1 * size));
  }
  course.prepared = PrepareMap(course.map).value();
  Navigator navigator(profile, course.prepared);
  navigator.SetMission(course.query.mission);
  navigator.Observe({0, Pose{{}, *course.query.start.heading}});
  const PlanTask task = navigator.TakePlanTask().value();
  navigator.Deliver(task.ticket, task.run({}));
  course.plan = navigator.Status().plan;
  if (course.plan == nullptr) return std::nullopt;
  return course;
}

// `steer` gives a command, and whether the controller has finished.
void Drive(const Course& course, const DriveSettings& settings,
           absl::FunctionRef<std::pair<Command, bool>(Observation)> steer, Score& score) {
  constexpr int kSubsteps = 10;
  const Query& query = course.query;
  const Trajectory& trajectory = course.plan->trajectory;
  const MeasuredPath path(trajectory.segments);
  test::TestVehicle vehicle(query.profile, settings.flaws, {{}, *query.start.heading}, 0,
                            settings.period);
  test::Localisation localisation(settings);
  double along = 0;
  double worst = 0;
  double clearance = kInfinity;
  double squared_jerk = 0;
  Vec2 acceleration;
  for (bool is_done = false;
       vehicle.time < 3 * trajectory.duration &&
       !(is_done && std::abs(vehicle.speed) < 0.04 && std::abs(vehicle.yaw_rate) < 0.04);) {
    if (auto observation = localisation.Report(vehicle)) {
      Command command;
      std::tie(command, is_done) = steer(*std::move(observation));
      vehicle.Send(command);
    }
    const double speed = vehicle.speed;
    for (int i = 0; i < kSubsteps; ++i) vehicle.Move(settings.period / kSubsteps);
    const Vec2 now{(vehicle.speed - speed) / settings.period, vehicle.speed * vehicle.yaw_rate};
    squared_jerk += SquaredNorm(now - acceleration) / settings.period;
    acceleration = now;
    along = path.Project(vehicle.pose.position, along, 0, path.length());
    const Pose on_path = path.PoseAt(along);
    worst = std::max(worst, std::abs(Cross(Direction(on_path.heading),
                                           vehicle.pose.position - on_path.position)));
    clearance =
        std::min(clearance, test::TrueClearance(course.map, query.profile.footprint, vehicle.pose));
  }
  const Mission& mission = query.mission;
  const double slack = 3 * settings.noise + settings.flaws.jump;
  score.arrivals +=
      Distance(vehicle.pose.position, mission.goal.position) <= mission.goal_tolerance + slack &&
      std::abs(
          WrapAngle(vehicle.pose.heading - mission.goal.heading.value_or(vehicle.pose.heading))) <=
          mission.heading_tolerance + slack;
  score.contacts += clearance <= 0;
  score.time += vehicle.time / trajectory.duration;
  score.cross_track += worst;
  score.roughness += std::sqrt(squared_jerk / vehicle.time);
}

Score ScoreFairway(std::span<const Course> courses, DriveSettings settings) {
  Score score;
  for (const Course& course : courses) {
    Navigator navigator(course.query.profile, course.prepared);
    navigator.SetMission(course.query.mission);
    ++settings.seed;
    Drive(
        course, settings,
        [&](Observation observation) {
          navigator.Observe(std::move(observation));
          if (const auto task = navigator.TakePlanTask()) {
            navigator.Deliver(task->ticket,
                              task->ticket == 1
                                  ? PlanResult{Outcome::kFound, {}, course.plan->trajectory}
                                  : task->run({}));
          }
          const Guidance guidance = navigator.Steer();
          return std::pair(*guidance.command, guidance.state == DriveState::kArrived);
        },
        score);
  }
  return score;
}

// With the look-ahead that does best: the fewest contacts, the most arrivals, the least error.
Score ScorePurePursuit(std::span<const Course> courses, const DriveSettings& settings) {
  std::vector<Score> scores;
  for (const double look_ahead : {0.4, 0.6, 0.9, 1.3}) {
    Score& score = scores.emplace_back();
    DriveSettings seeded = settings;
    for (const Course& course : courses) {
      PurePursuit controller(course.plan->trajectory, course.query, look_ahead, settings.period);
      ++seeded.seed;
      Drive(
          course, seeded,
          [&](const Observation& observation) {
            const Command command = controller.Steer(observation);
            return std::pair(command, controller.is_done());
          },
          score);
    }
  }
  return std::ranges::min(scores, {}, [](const Score& score) {
    return std::tuple(score.contacts, -score.arrivals, score.cross_track);
  });
}

std::array<std::pair<const char*, DriveSettings>, 6> FlawsOf(const VehicleProfile& profile) {
  const test::Flaws slip =
      profile.turns_on_spot()
          ? test::Flaws{.turn_gain = 0.7, .steering_offset = 0.03}
          : test::Flaws{.steering_offset = 0.012, .understeer = 0.0015, .side_slip = 0.01};
  test::Flaws all = slip;
  all.speed_lag = all.turn_lag = 0.2;
  all.speed_gain = 0.95;
  all.speed_band = 0.05;
  all.yaw_band = 0.1;
  all.extra_latency = 0.05;
  all.speed_noise = 0.01;
  all.loss = 0.02;
  return {
      {{"None", {.noise = 0.003}},
       {"Lag of 0.3 s", {.noise = 0.003, .flaws = {.speed_lag = 0.3, .turn_lag = 0.3}}},
       {"Slip and offset", {.noise = 0.003, .flaws = slip}},
       {"Noise of 2 cm", {.noise = 0.02, .flaws = {.speed_noise = 0.01}}},
       {"Dead bands, twice the latency",
        {.noise = 0.003, .flaws = {.speed_band = 0.08, .yaw_band = 0.15, .extra_latency = 0.1}}},
       {"Some of each", {.noise = 0.01, .flaws = all}}}};
}

}  // namespace

void CompareTracking(int count) {
  absl::PrintF(
      "| Vehicle | Flaws | Arrivals | Contacts | Time over the plan's | Cross-track error, cm | "
      "Roughness, m/s³ |\n|---|---|---|---|---|---|---|\n");
  for (const VehicleProfile& profile : {test::CartTo({}).profile, Car()}) {
    std::vector<Course> courses;
    for (uint64_t seed = 0; std::ssize(courses) < count; ++seed) {
      if (auto course = MakeCourse(profile, seed)) courses.push_back(*std::move(course));
    }
    for (const auto& [name, settings] : FlawsOf(profile)) {
      const Score a = ScoreFairway(courses, settings);
      const Score b = ScorePurePursuit(courses, settings);
      absl::PrintF("| %s | %s | %d : %d | %d : %d | %.2f : %.2f | %.1f : %.1f | %.2f : %.2f |\n",
                   profile.turns_on_spot() ? "Cart" : "Car", name, a.arrivals, b.arrivals,
                   a.contacts, b.contacts, a.time / count, b.time / count,
                   100 * a.cross_track / count, 100 * b.cross_track / count, a.roughness / count,
                   b.roughness / count);
    }
  }
}

}  // namespace fairway::bench
