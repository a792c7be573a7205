#include "fairway/planner/navigation/speed_limits.h"

#include <array>

#include "fairway/planner/motion/moving_obstacles.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/navigation/braking.h"
#include "fairway/planner/navigation/run_out.h"

namespace fairway {
namespace {

void LimitForMission(const Executive& executive, const VehicleProfile& profile,
                     SpeedLimits& limits) {
  const ActivePath* path = executive.path();
  const MissionState::Phase phase = executive.state().phase();
  if (path != nullptr && path->use() == ActivePath::Use::kLeft) {
    limits.Add(&SpeedCaps::urgent, 0);
  } else if (phase == MissionState::Phase::kIdle) {
    limits.Add(profile.max_jerk ? &SpeedCaps::gentle : &SpeedCaps::urgent, 0);
  } else if (phase == MissionState::Phase::kBlocked || !executive.is_following()) {
    limits.Add(&SpeedCaps::gentle, 0);
  }
}

void LimitForSensor(const Estimate& e, SpeedLimits& limits) {
  const VehicleProfile& profile = e.profile();
  const double delay = e.least_validity + e.dynamics.StoppingLag();
  limits.Add(&SpeedCaps::gentle, SensorSpeed(profile, delay), "slowed to stop within sensor_range");
}

// The vehicle can stop within the part of its path that its scanners see.
void LimitForSight(const ActivePath& path, const Situation& situation, SpeedLimits& limits) {
  constexpr int kLooks = 12;
  const Perception& perception = situation.surroundings.perception();
  if (perception.sensor_count() == 0 || !path.cursor().is_running()) return;
  const Estimate& e = situation.estimate;
  const VehicleProfile& profile = situation.profile;
  const Move& run = path.cursor().move();
  const double here = path.cursor().distance();
  const double fastest = std::abs(e.ahead.speed) +
                         profile.max_acceleration * (2 * e.period + e.dynamics.StoppingLag());
  const double farthest =
      std::min(run.to - here, 1.2 * e.dynamics.StoppingDistance(fastest) +
                                  fastest * (e.least_validity + e.dynamics.StoppingLag()));
  // What counts is the ground that the leading edge comes to.
  double nose = path.body().is_disc() ? path.body().outer_radius() : 0;
  for (const Vec2 corner : path.body().corners()) nose = std::max(nose, run.gear * corner.x);
  for (int i = 0; i <= kLooks; ++i) {
    const double room = farthest * i / kLooks;
    const Pose pose = path.cursor().PoseAt(here + room);
    if (perception.Covers(pose.position + run.gear * nose * Direction(pose.heading))) continue;
    const double speed =
        e.dynamics.SpeedWithin(room - farthest / kLooks / 2, e.ahead.speed, e.least_validity);
    limits.Add(&SpeedCaps::firm, std::max({speed, BlindSpeed(profile), 1.1 * e.model().min_speed}),
               "slowed, since its scanners do not see where it is going");
    return;
  }
}

// The last of the room is left, or the vehicle would creep into it for as long as it waits.
void LimitForRoom(double room, const Estimate& e, SpeedLimits& limits) {
  constexpr double kCreepShare = 0.03;  // of its pace
  if (room == kInfinity) return;
  const double speed = e.dynamics.SpeedWithin(room, e.ahead.speed, e.least_validity);
  limits.Add(&SpeedCaps::urgent, speed < kCreepShare * Pace(e.profile()) ? 0 : speed);
}

// Behind another, the room comes a piece at a time. A vehicle that is well under way speeds up only
// as far as it could keep that up until the next.
void LimitForGrant(const Clearance& clearance, const Estimate& e, SpeedLimits& limits) {
  LimitForRoom(clearance.room, e, limits);
  const double speed = e.model().speed_gain * std::abs(e.last.speed);
  if (clearance.waiting_for.empty() || clearance.room == kInfinity || speed < Pace(e.profile()) / 2)
    return;
  limits.Add(&SpeedCaps::gentle,
             std::max(speed, e.dynamics.SpeedWithin(clearance.room - clearance.grain, e.ahead.speed,
                                                    e.least_validity)));
}

void LimitForConflict(const ActivePath& path, const Estimate& e, SpeedLimits& limits) {
  if (!path.conflict_distance()) return;
  LimitForRoom(*path.conflict_distance() - path.cursor().distance() - StandOff(e.profile()), e,
               limits);
}

void LimitForMovers(const ActivePath& path, const Situation& situation, SpeedLimits& limits) {
  const Estimate& e = situation.estimate;
  const std::vector<Obstacle> moving = situation.moving();
  const MovingObstacles movers(moving, situation.profile);
  const double hold = e.least_validity + e.dynamics.StoppingLag();
  const Rollout rollout = path.RolloutAt(e.ahead.speed);
  double limit = movers.Choose(rollout, hold);
  if (!path.body().is_disc() && path.cursor().is_spinning()) {
    // A rollout knows nothing of a turn on the spot that is partly made.
    const Pose& pose = e.ahead.pose;
    const double turn = std::clamp(path.cursor().turn_left(), -3.0, 3.0);
    const std::array<TrajectoryPoint, 2> spin = {
        {{.position = pose.position, .heading = pose.heading},
         {.time = SpinTime(situation.profile, 0, turn),
          .position = pose.position,
          .heading = pose.heading + turn}}};
    limit = std::min(limit, movers.Choose(Rollout(spin, situation.profile, 0, 0), hold));
  }
  const bool waits = limit == 0 && IsAtRest(situation.profile, e.ahead.speed);
  limits.Add(&SpeedCaps::firm, limit,
             waits ? "waiting for something that moves" : "giving way to something that moves");

  // Whatever leads the way may stop dead.
  const double fastest = std::abs(e.ahead.speed) + situation.profile.max_acceleration * hold;
  const double room =
      movers.RoomBehindLeader(rollout, 2 * e.dynamics.StoppingDistance(fastest) + fastest * hold);
  limits.Add(&SpeedCaps::firm, e.dynamics.SpeedWithin(room, e.ahead.speed, e.least_validity),
             "keeping its distance behind something that moves");
}

}  // namespace

SpeedLimits LimitSpeed(Executive& executive, const Situation& situation) {
  SpeedLimits limits;
  LimitForMission(executive, situation.profile, limits);
  if (situation.silent_sensor() != nullptr) limits.Add(&SpeedCaps::firm, 0);
  const ActivePath* path = executive.path();
  FloorAgent* floor = executive.floor();
  if (path == nullptr || limits.caps().urgent == 0) {
    if (floor != nullptr && situation.estimate.is_at_rest) floor->Hold({});
    return limits;
  }
  if (floor != nullptr) LimitForGrant(floor->clearance(), situation.estimate, limits);
  LimitForSensor(situation.estimate, limits);
  LimitForSight(*path, situation, limits);
  LimitForConflict(*path, situation.estimate, limits);
  limits.Add(&SpeedCaps::firm, executive.straying_limit(),
             "slowed, since its errors of tracking would use up its clearance");
  if (situation.surroundings.has_moving() && !path->cursor().is_done())
    LimitForMovers(*path, situation, limits);
  limits.Add(&SpeedCaps::firm, RunOutLimit(*path, situation, limits.caps().least(), floor),
             "slowed in a bend, so that it would stay clear if it had to stop by itself");
  return limits;
}

}  // namespace fairway
