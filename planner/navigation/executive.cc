#include "fairway/planner/navigation/executive.h"

#include "fairway/planner/methods/give_way.h"
#include "fairway/planner/methods/refusal.h"
#include "fairway/planner/motion/moving_obstacles.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/navigation/run_out.h"
#include "fairway/planner/navigation/straying.h"

namespace fairway {
namespace {

using Phase = MissionState::Phase;

// In seconds, between looks for a way round something that moves.
constexpr double kDetourInterval = 1;
// In metres. An outline that is drawn anew may move this much into the margin of a plan that was
// proved against it, or a way that just fits would open and close at every scan.
constexpr double kOutlineNoise = 0.015;
// In seconds. Evidence is doubted if it is this much older than the first setback, so what has been
// seen since is not doubted twice. A vehicle that stays shut in looks again after a while.
constexpr double kDoubtAge = 1;
constexpr double kDoubtAgain = 120;

// The profile with no more steering than the vehicle has been seen to have on both sides.
VehicleProfile AsLearnt(VehicleProfile profile, const VehicleModel& model, const Mission& mission) {
  constexpr double kNoticeable = 0.97;
  if (!model.turn_is_known || !profile.max_curvature) return profile;
  const double lock = model.turn_gain * *profile.max_curvature - std::abs(model.steering_offset);
  if (lock < kNoticeable * *profile.max_curvature) {
    profile.max_curvature =
        std::max({lock, *profile.max_curvature / 2, std::abs(mission.goal.curvature.value_or(0))});
  }
  return profile;
}

// A vehicle that is fast is not asked to swerve sooner than its steering answers: it would turn in
// late, and stray by more than its margin.
void AllowForSteeringLag(const Estimate& e, Query& query) {
  VehicleProfile& profile = query.profile;
  const double speed = std::abs(query.start_speed);
  const double doubt = e.dynamics.turn_lag_doubt;
  const double settling =
      2 * speed * (e.model().turn_response_time + e.model().turn_ramp_time + doubt);
  if (profile.max_curvature && settling > 2 * profile.Scale() &&
      ControlsCurvature(query.mission.method)) {
    profile.max_curvature_rate =
        std::min(profile.max_curvature_rate.value_or(kInfinity), *profile.max_curvature / settling);
  }
  // A lag that is not known cannot be made up for by turning in early.
  if (e.model().turn_is_known || speed * doubt < 2 * profile.Scale()) return;
  const double present = Square(speed) * std::abs(query.start.curvature.value_or(0));
  const double gentle = 4 * std::max(profile.safety_margin, profile.Scale() / 4) / Square(doubt);
  profile.max_lateral_acceleration =
      std::min(profile.max_lateral_acceleration, std::max(gentle, 1.05 * present));
}

// Whether a vehicle that has driven on since `path` was planned can still follow it.
bool CanJoin(ActivePath& path, const ActiveMission& mission, const Situation& situation) {
  const Estimate& e = situation.estimate;
  if (!path.SuitsSpeed(e)) return false;
  path.tracker().Steer(e, {});  // for its forecast
  const Straying straying = CheckStraying(path, mission, situation);
  return !straying.fault && straying.speed_limit >= std::abs(e.ahead.speed);
}

}  // namespace

void Executive::SetMission(std::optional<Mission> mission, MissionProgress progress) {
  mission_.reset();
  errand_.reset();
  has_been_at_goal_ = false;
  if (floor_) floor_->Reconsider();
  goal_misses_ = 0;
  doubt_before_.reset();
  Supersede();
  if (!mission) return state_.Cancel();
  mission_.emplace(*std::move(mission), progress);
  progress.arrived ? state_.Arrive() : state_.Begin({ReplanReason::kNewMission, "new mission"});
}

MissionProgress Executive::progress() const {
  const std::optional<ActiveMission>& own = errand_ ? errand_->mission : mission_;
  return own ? own->progress() : MissionProgress{};
}

void Executive::ShiftClock(double seconds) {
  state_.ShiftClock(seconds);
  if (doubt_before_) *doubt_before_ += seconds;
}

void Executive::Supersede() {
  if (path_) path_->Retire(ActivePath::Use::kSuperseded);
}

void Executive::OnProfileChanged() {
  if (floor_) floor_->Displace();
  Supersede();
  state_.Restart({ReplanReason::kProfileChanged, "the vehicle's profile changed"});
}

void Executive::OnMapChanged(const Situation& situation) {
  if (path_) path_->CheckAgainst(situation.world());
  state_.Restart({ReplanReason::kMapChanged, "the map changed"});
}

void Executive::Recheck(const Situation& situation) {
  state_.NoteNewObstacle();
  state_.NoteClearing();
  if (path_) NoteConflict(path_->CheckAgainst(situation.world()));
}

void Executive::NoteConflict(std::optional<std::string> conflict) {
  if (conflict) state_.Request({ReplanReason::kConflict, *std::move(conflict)});
}

void Executive::Review(const Situation& situation, Surroundings::Changes changes) {
  if (situation.has_pose) Locate(situation.estimate);
  CheckChanges(std::move(changes));
  if (!situation.has_pose) return;
  if (state_.is_under_way()) CheckProgress(situation);
  LookForDetour(situation);
  if (floor_) ReviewTraffic(situation, situation.estimate.elapsed);
}

void Executive::Locate(const Estimate& e) {
  if (path_) path_->tracker().Locate(e, e.elapsed);
  if (path_ && !path_->is_followed() && e.is_at_rest && e.last.speed == 0) path_.reset();
  if (mission_) mission_->MoveTo(e.ahead.pose, Distance(position_, e.ahead.pose.position));
  position_ = e.ahead.pose.position;
  if (e.last.speed != 0 || !IsAtRest(e.profile(), e.now.speed)) {
    parked_at_.reset();
  } else if (!parked_at_) {
    parked_at_ = e.dynamics.RestingPose(e.ahead).position;
  }
}

void Executive::CheckChanges(Surroundings::Changes changes) {
  if (changes.has_cleared) state_.NoteClearing();
  CheckNews(std::move(changes.detected), 0);
  CheckNews(std::move(changes.scanned), kOutlineNoise);
}

void Executive::CheckNews(std::vector<Obstacle> obstacles, double slack) {
  if (obstacles.empty()) return;
  state_.NoteNewObstacle();
  if (!path_) return;
  const World news = World::Of(std::move(obstacles));
  NoteConflict(path_->CheckAgainst(news, slack));
  if (state_.phase() == Phase::kFollowing && !mission_->has_corridor())
    NoteConflict(path_->CheckRoom(news, slack));
}

bool Executive::HasArrived(const Estimate& e) const {
  if (!e.is_at_rest || (errand_ && errand_->stage == Errand::Stage::kSeekingRefuge)) return false;
  const Pose resting = e.dynamics.RestingPose(e.ahead);
  if (mission_->IsAtGoal(e.now.pose) && mission_->IsAtGoal(resting)) return true;
  // A pose that wanders by more than the tolerance would be chased for ever. While the wheels stand
  // and it wanders as it always does, the vehicle is where it came to rest.
  return parked_at_ && Distance(*parked_at_, resting.position) <= Wander(e) &&
         mission_->IsAtGoal({*parked_at_, resting.heading});
}

void Executive::CheckProgress(const Situation& situation) {
  const Estimate& e = situation.estimate;
  straying_limit_ = kInfinity;
  if (is_following())
    mission_->set_via_passed(mission_->progress().via_passed + path_->TakePassedVia());
  const bool is_done = is_following() && path_->cursor().is_done();
  if (is_done) mission_->FinishCorridor();
  if (HasArrived(e) && (is_done || !is_following() || state_.phase() == Phase::kBlocked)) {
    if (errand_ && !IsAside()) return SetMission(std::nullopt, {});  // it is home again
    mission_->Arrive();
    return state_.Arrive();
  }
  if (!is_following()) return;
  const Mission& mission = mission_->mission();
  const Vec2 end = path_->trajectory().points.back().position;
  if (is_done && Distance(end, mission.goal.position) > mission.goal_tolerance) {
    Supersede();
    return state_.Restart({ReplanReason::kNewMission, "going on from a via point"});
  }
  Straying straying = CheckStraying(*path_, *mission_, situation);
  straying_limit_ = straying.speed_limit;
  if (is_done && e.is_at_rest && !straying.fault)
    straying.fault = "the vehicle stopped outside the goal's tolerance";
  if (!straying.fault) return;
  path_->Retire(ActivePath::Use::kLeft);
  // It has overshot only if it is beyond the end, and not beside it.
  if (path_->IsAtEnd() &&
      path_->cursor().overshoot() > std::abs(path_->cursor().cross_track_error()))
    ++goal_misses_;
  state_.Request({ReplanReason::kOffPath, *std::move(straying.fault)});
}

void Executive::LookForDetour(const Situation& situation) {
  if (state_.phase() != Phase::kFollowing || !situation.surroundings.has_moving() ||
      situation.time() < state_.attempt().time + kDetourInterval) {
    return;
  }
  const std::vector<Obstacle> moving = situation.moving();
  const auto encounter = MovingObstacles(moving, situation.profile)
                             .FirstEncounter(path_->RolloutAt(situation.estimate.ahead.speed),
                                             LiveHorizon(situation.profile));
  if (!encounter) return;
  state_.Request({ReplanReason::kConflict, NameOf(*encounter->obstacle) + " is moving into the way",
                  /*is_optional=*/true});
}

std::optional<PlanTask> Executive::TakePlanTask(const Situation& situation) {
  if (!situation.has_pose || !state_.IsSearchDue(situation.time())) return std::nullopt;
  std::optional<World> world =
      state_.setback()
          ? situation.surroundings.Doubting(*doubt_before_, situation.profile.command_latency)
          : situation.world();
  if (!world) {
    state_.Fail(*state_.setback());
    return std::nullopt;
  }
  const uint64_t ticket = state_.StartSearch(
      situation.time(), !IsAtRest(situation.profile, situation.estimate.ahead.speed),
      mission_->progress().via_passed);
  ReplanRequest request = MakeRequest(situation, *std::move(world));
  if (IsAside()) return PlanTask{ticket, floor_->RefugeSearch(std::move(request))};
  if (floor_)
    return PlanTask{ticket, floor_->RouteSearch(std::move(request), state_.need().is_optional)};
  return PlanTask{ticket, [request = std::move(request)](const Deadline& deadline) {
                    return Replan(request, deadline);
                  }};
}

ReplanRequest Executive::MakeRequest(const Situation& situation, World world) const {
  const Estimate& e = situation.estimate;
  const Mission& mission = mission_->mission();
  ReplanRequest request{
      .world = std::move(world),
      .query = {.profile = AsLearnt(situation.profile, e.model(), mission), .mission = mission},
      .station = mission_->station()};
  request.via_passed = mission_->progress().via_passed;
  const bool is_on_path = path_ && path_->IsOnPath();
  VehicleState start = e.ahead;
  start.curvature *= e.dynamics.Grip(start.speed);
  if (situation.profile.turns_on_spot() && start.speed != 0)
    start.curvature = start.yaw_rate / start.speed;
  StartFrom(is_on_path ? path_->OnPath(start.speed) : start, e.period, request.query);
  AllowForSteeringLag(e, request.query);
  const std::span<const Vec2> via = mission_->ViaAfter(mission_->progress().via_passed);
  request.query.mission.via.assign(via.begin(), via.end());
  if (path_ && (path_->is_followed() || state_.need().reason == ReplanReason::kOffPath)) {
    request.current = path_->plan();
    request.distance = path_->cursor().distance();
    if (path_->is_followed() && is_on_path) request.conflict_distance = path_->conflict_distance();
    request.is_optional = state_.need().is_optional && !state_.need().is_for_traffic;
  }
  return request;
}

void Executive::Deliver(uint64_t ticket, PlanResult result, const Situation& situation) {
  if (!state_.EndSearch(ticket)) return;
  if (result.trajectory) {
    Adopt(*std::move(result.trajectory), situation);
  } else if (HasGoodPlan()) {
    state_.CarryOn();
  } else if (IsAside() && !state_.attempt().was_moving) {
    floor_->RefuseCourtesy();
    Resume();
  } else if (IsWorthDoubting(result, situation)) {
    const double time = situation.time();
    if (!doubt_before_ ||
        (state_.phase() == Phase::kBlocked && time > *doubt_before_ + doubt_wait_)) {
      doubt_wait_ = doubt_before_ ? 2 * doubt_wait_ : kDoubtAgain;
      doubt_before_ = time - kDoubtAge;
    }
    state_.Doubt(std::move(result));
  } else {
    state_.Fail(state_.setback().value_or(std::move(result)));
  }
}

bool Executive::IsWorthDoubting(const PlanResult& result, const Situation& situation) const {
  // A vehicle that is only too fast for every path will find one when it has slowed down.
  return !state_.attempt().doubts && situation.surroundings.perception().sensor_count() > 0 &&
         result.outcome != Outcome::kStartBlocked &&
         (result.outcome != Outcome::kNotFound || !state_.attempt().was_moving);
}

void Executive::Adopt(Trajectory trajectory, const Situation& situation) {
  const Estimate& e = situation.estimate;
  const MissionState::Attempt attempt = state_.attempt();
  if (attempt.doubts) {
    const VehicleProfile& profile = situation.profile;
    const double reach = profile.footprint.OuterRadius() + profile.safety_margin + profile.Scale();
    situation.surroundings.DoubtAlong(trajectory.segments, reach, *doubt_before_);
  }
  const Mission refuge{.goal = {trajectory.points.back().position},
                       .goal_tolerance = 2 * PadOf(situation.profile)};
  auto plan = std::make_shared<const ActivePlan>(
      ActivePlan{next_plan_id_, state_.ReasonForPlan().reason, std::move(trajectory)});
  auto path = std::make_unique<ActivePath>(std::move(plan), situation.profile,
                                           IsAside() ? refuge : mission_->mission(),
                                           mission_->ViaAfter(attempt.via_passed), goal_misses_,
                                           floor_ ? PadOf(situation.profile) / 2 : kInfinity);
  path->tracker().Locate(e, situation.time() - attempt.time);
  auto conflict =
      attempt.has_world_changed || attempt.doubts
          ? path->CheckAgainst(
                situation.world(),
                situation.surroundings.perception().sensor_count() > 0 ? kOutlineNoise : 0)
          : std::nullopt;
  const bool is_late = situation.time() > attempt.time;
  const bool can_join = !is_late || IsAtRest(situation.profile, e.ahead.speed) ||
                        CanJoin(*path, *mission_, situation);
  // Unless it must swerve, it slows on its present path rather than run out from this one.
  const bool is_rash = path_ && path_->use() != ActivePath::Use::kLeft &&
                       !path_->conflict_distance() && IsTooFastForRunOuts(*path, situation);
  if (!can_join || is_rash ||
      (floor_ &&
       !floor_->Offer(*path, situation, state_.need().is_optional && state_.need().is_for_traffic,
                      HasGoodPlan()))) {
    // The path that the vehicle is on is the one that it can stop along.
    if (HasGoodPlan()) state_.CarryOn();
    return;
  }
  path_ = std::move(path);
  if (IsAside()) {
    errand_->stage = Errand::Stage::kAside;
    mission_.emplace(refuge, MissionProgress{});
  }
  mission_->set_via_passed(attempt.via_passed);
  ++next_plan_id_;
  state_.Succeed();
  NoteConflict(std::move(conflict));
  if (is_late && situation.has_pose) CheckProgress(situation);
  if (floor_) ReviewTraffic(situation, 0);
}

}  // namespace fairway
