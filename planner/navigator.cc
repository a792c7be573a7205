#include "fairway/planner/navigator.h"

#include "fairway/planner/methods/give_way.h"
#include "fairway/planner/motion/moving_obstacles.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/navigation/active_mission.h"
#include "fairway/planner/navigation/active_path.h"
#include "fairway/planner/navigation/braking.h"
#include "fairway/planner/navigation/cadence.h"
#include "fairway/planner/navigation/replan.h"
#include "fairway/planner/world/detection_set.h"

namespace fairway {
namespace {

// In seconds. While blocked, the wait between tries doubles from the first to the longest, and
// starts again when something is forgotten.
constexpr double kFirstRetry = 0.05;
constexpr double kLongestRetry = 2;
// Between looks for a way round something that moves.
constexpr double kDetourInterval = 1;

struct Need {
  ReplanReason reason;
  std::string cause;
  bool is_optional = false;
};

}  // namespace

class Navigator::Impl {
 public:
  Impl(VehicleProfile profile, std::shared_ptr<const PreparedMap> map, uint64_t first_plan_id)
      : profile_(std::move(profile)), map_(std::move(map)), next_plan_id_(first_plan_id) {}

  void SetProfile(VehicleProfile profile) {
    if (profile == profile_) return;
    profile_ = std::move(profile);
    Abandon({ReplanReason::kProfileChanged, "the vehicle's profile changed"});
  }

  void SetMap(std::shared_ptr<const PreparedMap> map) {
    if (map == map_) return;
    map_ = std::move(map);
    map_age_ = 0;
    if (journey_) journey_->CheckAgainst(CurrentWorld());
    Restart({ReplanReason::kMapChanged, "the map changed"});
  }

  void SetMission(std::optional<Mission> mission, MissionProgress progress) {
    itinerary_.reset();
    if (mission) itinerary_.emplace(*std::move(mission), progress);
    message_.clear();
    goal_misses_ = 0;
    Abandon({ReplanReason::kNewMission, "new mission"});
  }

  void RestoreDetections(std::vector<Detection> detections) {
    for (Detection& detection : detections) {
      time_ = std::max(time_.value_or(-kInfinity), detection.time);
      detections_.Report(std::move(detection));
    }
    has_changed_since_task_ = true;
    if (journey_) NoteConflict(journey_->CheckAgainst(CurrentWorld()));
  }

  void Observe(Observation observation) {
    if (time_ && observation.time < *time_) RestartClock(observation.time - *time_);
    if (cadence_.has_begun()) map_age_ += std::max(observation.time - *time_, 0.0);
    time_ = observation.time;
    has_pose_ = observation.pose.has_value();
    if (has_pose_) Locate({*observation.pose, observation.speed});

    bool has_forgotten = false;
    for (const std::string& id : observation.removed_obstacle_ids)
      has_forgotten |= detections_.Remove(id);
    std::vector<Obstacle> changed;
    for (Obstacle& obstacle : observation.detections) {
      if (detections_.Report({obstacle, *time_})) changed.push_back(std::move(obstacle));
    }
    has_forgotten |= detections_.Expire(*time_);
    if (has_forgotten) retry_wait_ = kFirstRetry;
    if (!changed.empty()) {
      has_changed_since_task_ = true;
      if (journey_ && !is_blocked_) {
        const World news = World::Of(std::move(changed));
        NoteConflict(journey_->CheckAgainst(news));
        if (!need_ && !(itinerary_ && itinerary_->has_corridor()))
          NoteConflict(journey_->CheckRoom(news));
      }
    }
    if (has_pose_ && IsUnderWay()) Review();
  }

  std::optional<PlanTask> TakePlanTask() {
    if (!IsUnderWay() || !need_ || awaited_ != 0 || !has_pose_) return std::nullopt;
    if (is_blocked_ && *time_ < tried_at_ + retry_wait_ * 0.99) return std::nullopt;
    tried_at_ = *time_;
    has_changed_since_task_ = false;
    via_passed_at_task_ = progress().via_passed;
    awaited_ = ++last_ticket_;
    was_moving_ = !IsAtRest(state_.speed);
    return PlanTask{awaited_, [request = MakeRequest()](const Deadline& deadline) {
                      return Replan(request, deadline);
                    }};
  }

  bool Awaits(uint64_t ticket) const { return ticket != 0 && ticket == awaited_; }

  void Deliver(uint64_t ticket, PlanResult result) {
    if (!Awaits(ticket)) return;
    awaited_ = 0;
    if (result.trajectory) {
      Adopt(*std::move(result.trajectory));
    } else if (HasGoodPlan()) {
      need_.reset();
    } else {
      // Slowing down opens ways, so a moving vehicle keeps trying.
      const bool is_hopeful = !is_blocked_ || (was_moving_ && result.outcome == Outcome::kNotFound);
      retry_wait_ = is_hopeful ? kFirstRetry : std::min(2 * retry_wait_, kLongestRetry);
      is_blocked_ = true;
      message_ = result.message.empty() ? "no plan could be made" : std::move(result.message);
    }
  }

  Guidance Steer() {
    std::optional<Command> command;
    if (has_pose_) {
      command = journey_ ? journey_->tracker().Steer(state_, cadence_.period(), SpeedLimit())
                         : StopCommand(profile_, predictor_.last_curvature());
      if ((!journey_ || has_strayed_) && !IsAtRest(state_.speed))
        command = BrakeClear(*command, state_, profile_, CurrentWorld(), cadence_.period());
      command->valid_until = *time_ + profile_.command_latency + cadence_.validity();
      predictor_.Record(*time_, *command, profile_);
    }
    Guidance guidance = Status();
    guidance.command = command;
    return guidance;
  }

  Guidance Status() const {
    Guidance guidance{.state = State(), .message = message_};
    if (guidance.state == DriveState::kPlanning) guidance.message = need_->cause;
    if (guidance.state == DriveState::kDriving && is_giving_way_)
      guidance.message = "waiting for something that moves";
    if (journey_ && itinerary_ && !is_stale_) {
      guidance.plan = journey_->plan();
      guidance.cross_track_error = journey_->tracker().cross_track_error();
    }
    return guidance;
  }

  MissionProgress progress() const {
    return itinerary_ ? itinerary_->progress() : MissionProgress{};
  }
  const DetectionSet& detections() const { return detections_; }

 private:
  bool IsUnderWay() const { return itinerary_ && !progress().arrived; }
  bool IsAtRest(double speed) const { return fairway::IsAtRest(profile_, speed); }
  bool HasGoodPlan() const { return journey_ && !is_stale_ && !journey_->conflict_distance(); }
  World CurrentWorld() {
    return detections_.Over(map_, time_.value_or(0) + profile_.command_latency,
                            map_age_ + profile_.command_latency);
  }

  DriveState State() const {
    if (!itinerary_) return DriveState::kIdle;
    if (progress().arrived) return DriveState::kArrived;
    if (is_blocked_) return DriveState::kBlocked;
    return need_ && !need_->is_optional ? DriveState::kPlanning : DriveState::kDriving;
  }

  // Forgets any planning that is under way or has failed, and asks for a plan.
  void Restart(Need need) {
    if (need_ && need_->reason == ReplanReason::kNewMission &&
        need.reason != ReplanReason::kNewMission)
      need = *need_;
    need_ = std::move(need);
    awaited_ = 0;
    is_blocked_ = false;
  }

  // The plan in use now serves only to brake along, since that much of it is known to be clear.
  void Abandon(Need need) {
    is_stale_ = true;
    Restart(std::move(need));
  }

  void Request(Need need) {
    if (!need_ || need_->is_optional) Restart(std::move(need));
  }

  void NoteConflict(std::optional<std::string> conflict) {
    if (conflict) Request({ReplanReason::kConflict, *std::move(conflict)});
  }

  void RestartClock(double shift) {
    detections_.ShiftClock(shift);
    predictor_.Clear();
    tried_at_ += shift;
    cadence_.Restart();
  }

  void Locate(const VehicleState& reported) {
    const double elapsed = cadence_.NotePose(*time_);
    const Vec2 before = state_.pose.position;
    reported_ = reported;
    state_ = predictor_.Predict(reported, *time_, profile_);
    if (journey_) journey_->tracker().Locate(state_, elapsed);
    if (journey_ && (is_stale_ || !IsUnderWay()) && IsAtRest(reported.speed) &&
        IsAtRest(state_.speed) && !progress().arrived) {
      journey_.reset();
    }
    if (itinerary_) itinerary_->MoveTo(state_.pose, Distance(before, state_.pose.position));
  }

  // Decides, from the new pose, whether the vehicle has arrived or needs another plan.
  void Review() {
    const bool is_following = journey_ && !is_stale_;
    if (is_following) itinerary_->set_via_passed(progress().via_passed + journey_->TakePassedVia());
    const bool is_done = is_following && journey_->tracker().is_done();
    if (is_done) itinerary_->FinishCorridor();
    if ((is_done || !is_following || is_blocked_) && IsAtRest(reported_.speed) &&
        IsAtRest(state_.speed) && itinerary_->IsAtGoal(reported_.pose)) {
      itinerary_->Arrive();
      is_blocked_ = false;
      awaited_ = 0;
      message_ = "arrived";
      return;
    }
    if (!is_following) return;
    const Mission& mission = itinerary_->mission();
    const Vec2 end = journey_->trajectory().points.back().position;
    if (is_done && Distance(end, mission.goal.position) > mission.goal_tolerance) {
      Abandon({ReplanReason::kNewMission, "going on from a via point"});
      return;
    }
    std::optional<std::string> straying =
        journey_->CheckStraying(state_, [this] { return CurrentWorld(); });
    // Commands that are still on their way may yet finish a turn on the spot.
    if (is_done && IsAtRest(reported_.speed) && !straying && !itinerary_->IsAtGoal(state_.pose))
      straying = "the vehicle stopped outside the goal's tolerance";
    if (straying) {
      is_stale_ = true;
      has_strayed_ = true;
      if (journey_->IsAtEnd()) ++goal_misses_;
      Request({ReplanReason::kOffPath, *std::move(straying)});
    }
  }

  ReplanRequest MakeRequest() {
    ReplanRequest request{.world = CurrentWorld(),
                          .query = {.profile = profile_, .mission = itinerary_->mission()},
                          .station = itinerary_->station()};
    Query& query = request.query;
    VehicleState start{state_.pose, state_.speed, predictor_.last_curvature()};
    if (journey_ && !has_strayed_ && journey_->IsOnPath()) start = journey_->OnPath(state_.speed);
    StartFrom(start, cadence_.period(), query);
    const std::span<const Vec2> via = itinerary_->ViaAfter(progress().via_passed);
    query.mission.via.assign(via.begin(), via.end());
    if (journey_ && (!is_stale_ || need_->reason == ReplanReason::kOffPath)) {
      request.current = journey_->plan();
      request.distance = journey_->tracker().distance();
      if (!is_stale_ && journey_->IsOnPath())
        request.conflict_distance = journey_->conflict_distance();
      request.is_optional = need_->is_optional;
    }
    return request;
  }

  void Adopt(Trajectory trajectory) {
    const Need need = is_blocked_ && need_->reason != ReplanReason::kNewMission && !was_moving_
                          ? Need{ReplanReason::kWayOpened, "a way opened"}
                          : *need_;
    auto plan = std::make_shared<const ActivePlan>(
        ActivePlan{next_plan_id_, need.reason, std::move(trajectory)});
    auto journey = std::make_unique<ActivePath>(std::move(plan), profile_,
                                                itinerary_->ViaAfter(via_passed_at_task_),
                                                StopStyleFor(itinerary_->mission(), goal_misses_));
    journey->tracker().Locate(state_, *time_ - tried_at_);
    auto conflict = has_changed_since_task_ ? journey->CheckAgainst(CurrentWorld()) : std::nullopt;
    const bool is_late = *time_ > tried_at_;
    if (is_late && !IsAtRest(state_.speed) &&
        !journey->CanBeJoined(state_, cadence_.period(), [this] { return CurrentWorld(); })) {
      // The path that the vehicle is on is the one that it can stop along.
      if (HasGoodPlan()) need_.reset();
      return;
    }
    journey_ = std::move(journey);
    itinerary_->set_via_passed(via_passed_at_task_);
    ++next_plan_id_;
    message_ = need.reason == ReplanReason::kNewMission ? need.cause : "replanned: " + need.cause;
    need_.reset();
    is_blocked_ = is_stale_ = has_strayed_ = false;
    NoteConflict(std::move(conflict));
    if (is_late && has_pose_) Review();
  }

  // What the vehicle may drive at until the command expires, and still stop in time.
  double SpeedLimit() {
    is_giving_way_ = false;
    if (is_blocked_ || is_stale_ || !IsUnderWay()) return 0;
    const double distance = journey_->tracker().distance();
    double limit = SensorSpeed(profile_, cadence_.validity());
    if (const auto conflict = journey_->conflict_distance()) {
      const double room = *conflict - distance - StandOff(profile_);
      limit = std::min(limit,
                       StoppingSpeed(room, 0.9 * profile_.max_deceleration, cadence_.validity()));
    }
    if (!detections_.has_moving() && map_->moving().empty()) return limit;

    const World world = CurrentWorld();
    const MovingObstacles movers(world.moving(), profile_);
    const Rollout rollout = journey_->RolloutAt(state_);
    if (!need_ && *time_ >= tried_at_ + kDetourInterval) {
      if (const auto encounter = movers.FirstEncounter(rollout, LiveHorizon(profile_))) {
        need_ = {ReplanReason::kConflict, NameOf(*encounter->obstacle) + " is moving into the way",
                 true};
      }
    }
    const double giving_way = journey_->GiveWayTo(movers, state_, cadence_.validity());
    is_giving_way_ = giving_way == 0 && IsAtRest(state_.speed);
    return std::min(limit, giving_way);
  }

  VehicleProfile profile_;
  std::shared_ptr<const PreparedMap> map_;
  double map_age_ = 0;  // seconds for which its own obstacles have been moving
  DetectionSet detections_;
  std::optional<ActiveMission> itinerary_;

  std::optional<double> time_;
  Cadence cadence_;
  bool has_pose_ = false;  // in the last observation
  VehicleState reported_;
  VehicleState state_;  // when the next command acts
  Predictor predictor_;

  std::unique_ptr<ActivePath> journey_;
  bool is_stale_ = false;  // the journey is only braked along
  bool has_strayed_ = false;
  bool is_blocked_ = false;
  bool is_giving_way_ = false;
  int goal_misses_ = 0;
  std::string message_;
  uint64_t next_plan_id_;

  std::optional<Need> need_;
  uint64_t last_ticket_ = 0;
  uint64_t awaited_ = 0;
  double tried_at_ = 0;
  double retry_wait_ = kFirstRetry;
  bool was_moving_ = false;
  bool has_changed_since_task_ = false;
  int via_passed_at_task_ = 0;
};

Navigator::Navigator(VehicleProfile profile, std::shared_ptr<const PreparedMap> map,
                     uint64_t first_plan_id)
    : impl_(std::make_unique<Impl>(std::move(profile), std::move(map), first_plan_id)) {}
Navigator::Navigator(Navigator&&) noexcept = default;
Navigator& Navigator::operator=(Navigator&&) noexcept = default;
Navigator::~Navigator() = default;

void Navigator::SetProfile(VehicleProfile profile) { impl_->SetProfile(std::move(profile)); }
void Navigator::SetMap(std::shared_ptr<const PreparedMap> map) { impl_->SetMap(std::move(map)); }
void Navigator::SetMission(std::optional<Mission> mission, MissionProgress progress) {
  impl_->SetMission(std::move(mission), progress);
}
void Navigator::RestoreDetections(std::vector<Detection> detections) {
  impl_->RestoreDetections(std::move(detections));
}
void Navigator::Observe(Observation observation) { impl_->Observe(std::move(observation)); }
std::optional<PlanTask> Navigator::TakePlanTask() { return impl_->TakePlanTask(); }
bool Navigator::Awaits(uint64_t ticket) const { return impl_->Awaits(ticket); }
void Navigator::Deliver(uint64_t ticket, PlanResult result) {
  impl_->Deliver(ticket, std::move(result));
}
Guidance Navigator::Steer() { return impl_->Steer(); }
Guidance Navigator::Status() const { return impl_->Status(); }
MissionProgress Navigator::progress() const { return impl_->progress(); }
std::vector<Detection> Navigator::detections() const { return impl_->detections().All(); }
size_t Navigator::detection_count() const { return impl_->detections().size(); }
bool Navigator::HasDetection(const std::string& id) const { return impl_->detections().Has(id); }

}  // namespace fairway
