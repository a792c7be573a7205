#include "fairway/planner/navigator.h"

#include "fairway/planner/control/estimator.h"
#include "fairway/planner/geometry/prefetch.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/navigation/braking.h"
#include "fairway/planner/navigation/executive.h"
#include "fairway/planner/navigation/progress_checker.h"
#include "fairway/planner/navigation/speed_limits.h"
#include "fairway/planner/navigation/status.h"

namespace fairway {

// One update goes one way:
//
//   estimate -> perceive -> review the plan -> limit the speed -> track
class Navigator::Impl {
 public:
  Impl(VehicleProfile first_profile, std::shared_ptr<const PreparedMap> map, uint64_t first_plan_id)
      : profile(std::move(first_profile)),
        surroundings(std::move(map), profile),
        executive(first_plan_id) {}

  Situation situation() { return {profile, estimator.estimate(), surroundings, has_pose}; }

  void Observe(Observation observation) {
    Prefetch(*this);
    if (const ActivePath* path = executive.path()) Prefetch(*path);
    surroundings.detections().Expect(observation.detections);
    const double elapsed = observation.time - surroundings.time().value_or(observation.time);
    if (elapsed < 0) {
      estimator.RestartClock();
      surroundings.RestartClock(elapsed);
      executive.ShiftClock(elapsed);
    } else if (estimator.has_begun()) {
      surroundings.Age(elapsed);
    }
    has_pose = observation.pose.has_value();
    if (has_pose)
      estimator.Update(observation.time,
                       {*observation.pose, observation.speed, observation.yaw_rate});
    Perception::Filter is_mate;
    if (executive.floor() != nullptr && !observation.scans.empty())
      is_mate = executive.floor()->MatesNear(estimator.estimate().now.pose.position,
                                             surroundings.perception().reach());
    Surroundings::Changes changes =
        surroundings.Absorb(observation, has_pose ? &estimator.estimate() : nullptr, is_mate);
    executive.Review(situation(), std::move(changes));
  }

  Command Steer() {
    const Situation now = situation();
    const Estimate& estimate = now.estimate;
    const SpeedLimits limits = LimitSpeed(executive, now);
    ActivePath* path = executive.path();
    Command command = path != nullptr
                          ? path->tracker().Steer(estimate, limits.caps())
                          : BrakeCommand(estimate, estimate.last.curvature, limits.caps());
    if ((path == nullptr || path->use() == ActivePath::Use::kLeft) &&
        !IsAtRest(profile, estimate.ahead.speed)) {
      command = BrakeClear(command, estimate, now.world());
    }
    command.valid_until += now.time() + profile.command_latency;
    estimator.Record(command);

    // A limit that the vehicle is nowhere near holds nothing back.
    const bool is_held =
        limits.caps().least() < std::min(profile.max_speed, 1.1 * std::abs(command.speed) + 1e-3);
    held_by = is_held ? limits.cause() : "";
    if (executive.state().is_under_way())
      progress.Note(now, command, path != nullptr ? path->plan()->id : 0,
                    executive.state().message());
    return command;
  }

  Guidance Status() { return Describe(executive, situation(), progress.complaint(), held_by); }

  VehicleProfile profile;
  Estimator estimator{profile};
  Surroundings surroundings;
  Executive executive;
  ProgressChecker progress;
  bool has_pose = false;  // in the last observation
  std::string held_by;    // the limit that the last command was at
};

Navigator::Navigator(VehicleProfile profile, std::shared_ptr<const PreparedMap> map,
                     uint64_t first_plan_id)
    : impl_(std::make_unique<Impl>(std::move(profile), std::move(map), first_plan_id)) {}
Navigator::Navigator(Navigator&&) noexcept = default;
Navigator& Navigator::operator=(Navigator&&) noexcept = default;
Navigator::~Navigator() = default;

void Navigator::SetProfile(VehicleProfile profile) {
  if (profile == impl_->profile) return;
  impl_->profile = std::move(profile);
  impl_->estimator.OnProfileChanged();
  impl_->surroundings.SetProfile(impl_->profile);
  impl_->executive.OnProfileChanged();
}

void Navigator::SetMap(std::shared_ptr<const PreparedMap> map) {
  if (impl_->surroundings.SetMap(std::move(map))) impl_->executive.OnMapChanged(impl_->situation());
}

void Navigator::SetMission(std::optional<Mission> mission, MissionProgress progress) {
  impl_->executive.SetMission(std::move(mission), progress);
  impl_->progress.Reset();
}

void Navigator::SetFloor(std::shared_ptr<Floor> floor, const std::string& id, bool makes_way) {
  impl_->executive.SetFloor(std::move(floor), id, makes_way);
}

void Navigator::RestoreDetections(std::vector<Detection> detections) {
  impl_->surroundings.Restore(std::move(detections));
  impl_->executive.Recheck(impl_->situation());
}

void Navigator::RestoreModel(const VehicleModel& model) { impl_->estimator.Restore(model); }

void Navigator::RestoreScans(const ScanMemory& memory) {
  impl_->surroundings.Restore(memory);
  impl_->executive.Recheck(impl_->situation());
}

void Navigator::ForgetScans() {
  impl_->surroundings.ForgetScans();
  impl_->executive.Recheck(impl_->situation());
}

void Navigator::Observe(Observation observation) { impl_->Observe(std::move(observation)); }

std::optional<PlanTask> Navigator::TakePlanTask() {
  return impl_->executive.TakePlanTask(impl_->situation());
}

bool Navigator::Awaits(uint64_t ticket) const { return impl_->executive.state().Awaits(ticket); }

void Navigator::Deliver(uint64_t ticket, PlanResult result) {
  impl_->executive.Deliver(ticket, std::move(result), impl_->situation());
}

Guidance Navigator::Steer() {
  const std::optional<Command> command =
      impl_->has_pose ? std::optional(impl_->Steer()) : std::nullopt;
  Guidance guidance = Status();
  guidance.command = command;
  return guidance;
}

Guidance Navigator::Status() const { return impl_->Status(); }
MissionProgress Navigator::progress() const { return impl_->executive.progress(); }
std::optional<VehicleModel> Navigator::model() const { return impl_->estimator.learnt(); }
uint64_t Navigator::model_signature() const { return MotorSignature(impl_->profile); }

std::vector<Vec2> Navigator::grant() const {
  const FloorAgent* floor = impl_->executive.floor();
  return floor != nullptr ? floor->grant() : std::vector<Vec2>();
}

std::vector<Pose> Navigator::whereabouts() const {
  const FloorAgent* floor = impl_->executive.floor();
  return floor != nullptr ? floor->poses() : std::vector<Pose>();
}

std::optional<Perceived> Navigator::perceived() const {
  const Surroundings& surroundings = impl_->surroundings;
  if (surroundings.scan_versions().perceived == 0) return std::nullopt;
  Perceived perceived{.standing = surroundings.outlines(),
                      .hits = surroundings.perception().hits()};
  surroundings.perception().movers().AppendMoving(surroundings.time().value_or(0),
                                                  perceived.moving);
  return perceived;
}

ScanMemory Navigator::scan_memory() const {
  return {impl_->surroundings.outlines(), impl_->surroundings.perception().sensor_ids()};
}

ScanVersions Navigator::scan_versions() const { return impl_->surroundings.scan_versions(); }

std::vector<Detection> Navigator::detections() const {
  return impl_->surroundings.detections().All();
}
size_t Navigator::detection_count() const { return impl_->surroundings.detections().size(); }
bool Navigator::HasDetection(const std::string& id) const {
  return impl_->surroundings.detections().Has(id);
}

}  // namespace fairway
