#include "fairway/server/fleet/live_vehicle.h"

#include <unordered_set>

#include "absl/strings/str_format.h"
#include "fairway/server/fleet/stored.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/to_proto.h"

namespace fairway::server {
namespace {

// Each claim has a block of plan ids to itself, so that ids grow even if a crash loses the last.
constexpr uint64_t kPlanIdsPerClaim = 1'000'000'000;
// Detections held, or trajectory points to send, from which an update may take a millisecond.
constexpr size_t kHeavyFrom = 4096;
// In m/s. A vehicle that is faster has its replans put first.
constexpr double kMovingSpeed = 0.01;

// How many detections the navigator would hold after `observation`, those that expire included.
int64_t CountAfter(const Navigator& navigator, const Observation& observation) {
  int64_t count = navigator.detection_count();
  std::unordered_set<std::string_view> removed;
  for (const std::string& id : observation.removed_obstacle_ids) {
    if (navigator.HasDetection(id) && removed.insert(id).second) --count;
  }
  std::unordered_set<std::string_view> added;
  for (const Obstacle& obstacle : observation.detections) {
    const std::string& id = obstacle.id;
    const bool held = navigator.HasDetection(id) && !removed.contains(id);
    if (id.empty() || (!held && added.insert(id).second)) ++count;
  }
  return count;
}

}  // namespace

LiveVehicle::LiveVehicle(const VehicleRecord& record, Definition definition, Site site,
                         DriveRuntime& runtime)
    : id_(record.id),
      fence_(record.fence),
      runtime_(runtime),
      navigator_(definition.profile, site.map, (record.claims - 1) * kPlanIdsPerClaim + 1),
      definition_(std::move(definition)),
      site_(std::move(site)),
      path_version_((record.claims - 1) * kPlanIdsPerClaim),
      settled_path_(record.state.settled_path),
      detections_version_(record.state.detections_version),
      scans_epoch_(record.scans_epoch),
      scanned_version_(record.scanned_version) {}

absl::StatusOr<std::shared_ptr<LiveVehicle>> LiveVehicle::Restore(
    const VehicleRecord& record, const std::vector<std::string>& journal,
    const std::string& scanned, Definition definition, Site site, Order order,
    DriveRuntime& runtime) {
  std::shared_ptr<LiveVehicle> vehicle(
      new LiveVehicle(record, std::move(definition), std::move(site), runtime));
  const StateRecord& state = record.state;
  FAIRWAY_ASSIGN_OR_RETURN(vehicle->reported_, ParseStored<v1::VehicleStatus>(state.status));
  FAIRWAY_RETURN_IF_ERROR(Replay(journal, vehicle->reported_.time(), vehicle->navigator_));
  Navigator& navigator = vehicle->navigator_;
  if (vehicle->reported_.has_model() &&
      static_cast<uint64_t>(state.model_signature) == navigator.model_signature()) {
    navigator.RestoreModel(FromProto(vehicle->reported_.model()));
  }
  vehicle->reported_.clear_model();
  vehicle->reported_.clear_waiting_for();
  vehicle->reported_.clear_grant();
  vehicle->TakeSite(Site(vehicle->site_));
  if (!scanned.empty()) {
    FAIRWAY_ASSIGN_OR_RETURN(const ScanMemory memory, DecodeScanMemory(scanned));
    navigator.RestoreScans(memory);
    vehicle->scan_schedule_.Stored(navigator.scan_versions().memory, scanned.size());
  }
  MissionProgress progress;
  if (state.mission_id == order.mission_id) {
    progress = {static_cast<int>(state.via_passed), static_cast<int>(state.corridor_leg),
                state.arrived};
  }
  navigator.SetMission(std::move(order.mission), progress);
  vehicle->order_ = std::move(order);
  return vehicle;
}

// ---- The stream

absl::Status LiveVehicle::Attach(std::shared_ptr<Link> link) {
  const std::lock_guard lock(mutex_);
  FAIRWAY_RETURN_IF_ERROR(retired_);
  EndStream(absl::AbortedError(absl::StrCat("a newer stream drives vehicle ", Quoted(id_))));
  stream_ = {std::move(link), ++streams_};
  return absl::OkStatus();
}

void LiveVehicle::Detach(const Link& link) {
  const std::lock_guard lock(mutex_);
  if (stream_.link.get() == &link) EndStream(absl::CancelledError());
}

void LiveVehicle::EndStream(const absl::Status& reason) {
  if (stream_.link) stream_.link->End(reason);
  stream_ = {};
  detached_at_ = Clock::now();
  changed_ = true;
}

absl::Status LiveVehicle::Update(const Link& link, const v1::DriveRequest& request,
                                 Observation observation) {
  const std::lock_guard lock(mutex_);
  if (stream_.link.get() != &link) return absl::AbortedError("the stream has ended");
  FAIRWAY_RETURN_IF_ERROR(CheckUpdate(observation));

  const size_t held = navigator_.detection_count();
  journal_.Note(observation);
  navigator_.Observe(std::move(observation));
  if (navigator_.detection_count() != held) ++detections_version_;
  Record(request);

  StartPlanning();
  DropUnwantedPlanning();
  if (awaited_ && runtime_.options.plan_wait > 0) {
    stream_.owed_response = true;
    runtime_.timers.RunAt(
        InSeconds(runtime_.options.plan_wait),
        [self = shared_from_this(), update = updates_] { self->EndWait(update); });
  } else {
    Respond();
  }
  return absl::OkStatus();
}

absl::Status LiveVehicle::CheckUpdate(const Observation& observation) const {
  if (stream_.time && observation.time < *stream_.time) {
    return absl::InvalidArgumentError(
        absl::StrFormat("time is %.15g; it must not be before the last on this stream, %.15g",
                        observation.time, *stream_.time));
  }
  const int64_t limit = runtime_.limits.max_obstacles;
  if (observation.detections.empty() ||
      navigator_.detection_count() + observation.detections.size() <= limit) {
    return absl::OkStatus();
  }
  return CheckLimit("live obstacles", CountAfter(navigator_, observation), limit, "max-obstacles");
}

void LiveVehicle::Record(const v1::DriveRequest& request) {
  if (request.time() < reported_.time()) journal_.Restart();
  if (!request.detections().empty() || !request.removed_obstacle_ids().empty()) {
    ++detections_version_;
  }
  // Only a stream's first update can restart the clock, whose time must be stored with the journal.
  changed_ |= !stream_.time;
  reported_.set_time(request.time());
  if (request.has_pose()) {
    v1::Pose& pose = *reported_.mutable_pose();
    pose.set_x(request.pose().x());
    pose.set_y(request.pose().y());
    pose.set_heading(request.pose().heading());
    reported_.set_speed(request.speed());
  }
  stream_.time = request.time();
  stream_.sequence = request.sequence();
  ++updates_;
  updated_ = true;
}

void LiveVehicle::EndWait(uint64_t update) {
  const std::lock_guard lock(mutex_);
  if (update == updates_ && stream_.owed_response) Respond();
}

void LiveVehicle::Respond() {
  Guidance guidance = navigator_.Steer();
  if (!journal_.pending() && !(writing_ && writing_->detections)) {
    stream_.stored_sequence = stream_.sequence;
  }
  v1::DriveResponse response;
  response.set_sequence(stream_.sequence);
  response.set_stored_sequence(stream_.stored_sequence);
  response.set_state(ToProto(guidance.state));
  response.set_message(std::move(guidance.message));
  response.set_cross_track_error(guidance.cross_track_error);
  if (guidance.command) {
    *response.mutable_command() = *reported_.mutable_command() = ToProto(*guidance.command);
  }
  NoteTraffic(guidance);
  for (std::string& id : guidance.waiting_for) response.add_waiting_for(std::move(id));
  if (const auto& plan = guidance.plan) {
    response.set_plan_id(plan->id);
    response.set_replan_reason(ToProto(plan->reason));
    if (std::exchange(stream_.sent_plan_id, plan->id) != plan->id) {
      *response.mutable_trajectory() = ToProto(plan->trajectory, plan_method_);
    }
  }
  stream_.owed_response = false;
  updated_ = true;
  changed_ |= std::exchange(answered_state_, guidance.state) != guidance.state;
  heavy_.store(navigator_.detection_count() >= kHeavyFrom, std::memory_order_relaxed);
  stream_.link->Send(response);
}

void LiveVehicle::NoteTraffic(const Guidance& guidance) {
  const double now = reported_.time();
  if (waiting_since_ && now > *waiting_since_) runtime_.metrics.CountWaiting(now - *waiting_since_);
  waiting_since_ = guidance.waiting_for.empty() ? std::nullopt : std::optional(now);

  // It can move again only by a new plan, whose path will be stored first.
  const bool has_settled =
      !awaited_ && guidance.command && guidance.command->speed == 0 &&
      std::abs(reported_.speed()) <= kMovingSpeed &&
      (guidance.state == DriveState::kIdle || guidance.state == DriveState::kArrived);
  if (has_settled || !site_.floor)
    changed_ |= std::exchange(settled_path_, path_version_) != path_version_;
}

// ---- Planning

void LiveVehicle::StartPlanning() {
  if (definition_.revision != required_revision_ || site_.revision < required_map_revision_) return;
  std::optional<PlanTask> task = navigator_.TakePlanTask();
  if (!task) return;
  awaited_ = task->ticket;
  Replanner::Deliver deliver = [weak = weak_from_this()](uint64_t ticket, PlanResult result) {
    if (const auto self = weak.lock()) self->Deliver(ticket, std::move(result));
  };
  if (site_.floor) {
    deliver = StoringFirst({site_.floor,
                            {id_, fence_, ++path_version_},
                            navigator_.whereabouts(),
                            definition_.profile},
                           runtime_.paths, deliver);
  }
  replanner_->Start(*std::move(task), /*urgent=*/std::abs(reported_.speed()) > kMovingSpeed,
                    std::move(deliver));
}

void LiveVehicle::DropUnwantedPlanning() {
  if (!awaited_ || (retired_.ok() && navigator_.Awaits(*awaited_))) return;
  replanner_->Cancel();
  navigator_.Deliver(*awaited_, {});
  awaited_.reset();
}

void LiveVehicle::Deliver(uint64_t ticket, PlanResult result) {
  const std::lock_guard lock(mutex_);
  if (awaited_ != ticket) return;
  awaited_.reset();
  if (result.trajectory) {
    plan_method_ = order_.method;
    if (result.trajectory->points.size() >= kHeavyFrom) heavy_ = true;
  }
  navigator_.Deliver(ticket, std::move(result));
  changed_ = true;
  if (stream_.owed_response) Respond();
}

// ---- Changes from outside

void LiveVehicle::SetDefinition(Definition definition, const Site& site) {
  const std::lock_guard lock(mutex_);
  if (definition.profile != definition_.profile) navigator_.SetProfile(definition.profile);
  definition_ = std::move(definition);
  // Another definition than the required one is a later one, and may name another map.
  if (std::exchange(required_revision_, definition_.revision) != definition_.revision)
    required_map_revision_ = 0;
  TakeSite(site);
}

bool LiveVehicle::Lacks(const Site& site) const {
  const std::lock_guard lock(mutex_);
  return site.map_id == site_.map_id && site.revision > site_.revision;
}

void LiveVehicle::OfferSite(const Site& site) {
  const std::lock_guard lock(mutex_);
  if (site.map_id == site_.map_id && site.revision > site_.revision) TakeSite(site);
}

void LiveVehicle::TakeSite(const Site& site) {
  const std::shared_ptr<ControlledFloor> left = site_.floor;
  if (site.map_id != site_.map_id || site.revision > site_.revision) site_ = site;
  navigator_.SetMap(site_.map);
  navigator_.SetFloor(
      site_.floor ? std::shared_ptr<Floor>(site_.floor, &site_.floor->floor()) : nullptr, id_,
      definition_.message.makes_way());
  if (left && left != site_.floor) left->Remove(id_);
  DropUnwantedPlanning();
  changed_ = true;
}

void LiveVehicle::Require(const VehicleRecord& record) {
  const std::lock_guard lock(mutex_);
  required_revision_ = record.revision;
  required_map_revision_ = record.map_revision;
}

void LiveVehicle::SetMission(Order order) {
  const std::lock_guard lock(mutex_);
  navigator_.SetMission(std::move(order.mission));
  order_ = std::move(order);
  DropUnwantedPlanning();
  replanner_->ExpectQuickPlans();
  changed_ = true;
}

void LiveVehicle::ForgetScans(int64_t epoch) {
  const std::lock_guard lock(mutex_);
  if (epoch <= scans_epoch_) return;
  scans_epoch_ = epoch;
  navigator_.ForgetScans();
  changed_ = true;
}

void LiveVehicle::Retire(const absl::Status& reason) {
  const std::lock_guard lock(mutex_);
  retired_ = reason;
  EndStream(reason);
  DropUnwantedPlanning();
}

bool LiveVehicle::IdleFor(double seconds) const {
  const std::lock_guard lock(mutex_);
  return !stream_.link && !changed_ && !writing_ && SecondsSince(detached_at_) >= seconds;
}

// ---- The store, and observers

std::optional<StateWrite> LiveVehicle::TakeChanges(Routine routine) {
  std::unique_lock lock(mutex_);
  const uint64_t scan_version = navigator_.scan_versions().memory;
  const bool scans_due = scan_schedule_.IsDue(scan_version, stream_.link != nullptr);
  const MissionProgress progress = navigator_.progress();
  changed_ |= std::exchange(taken_progress_, progress) != progress;
  const bool journal_due =
      journal_.IsUrgent() || (journal_.pending() && (changed_ || routine.repeats));
  const bool state_due =
      std::exchange(changed_, false) || scans_due || (updated_ && routine.status);
  if (!state_due && !journal_due) return std::nullopt;

  const VehicleView now = state_due ? LookLocked() : VehicleView();
  updated_ &= !state_due;
  StateWrite write{.id = id_, .fence = fence_, .state = now.state, .has_state = state_due};
  const Journal::Draft draft = journal_due ? journal_.Take() : Journal::Draft();
  const bool new_plan = now.plan && now.plan->id != stored_plan_id_;
  writing_ = {journal_due, stream_.number, stream_.sequence,
              new_plan ? now.plan->id : stored_plan_id_};
  const ScanMemory memory = scans_due ? navigator_.scan_memory() : ScanMemory();
  if (scans_due) write.scanned = {++scanned_version_};
  lock.unlock();

  write.state.status = now.status.SerializeAsString();
  if (new_plan) {
    write.plan = {static_cast<int64_t>(now.plan->id),
                  ToProto(now.plan->trajectory, now.plan_method).SerializeAsString()};
  }
  if (journal_due) write.journal = Encode(draft);
  if (scans_due) write.scanned->body = EncodeScanMemory(memory);
  if (journal_due || scans_due) lock.lock();
  if (journal_due) journal_.Count(*write.journal);
  if (scans_due) {
    writing_->scan_version = scan_version;
    writing_->scan_bytes = write.scanned->body.size();
  }
  return write;
}

void LiveVehicle::Stored(bool succeeded) {
  const std::lock_guard lock(mutex_);
  const Writing written = std::exchange(writing_, std::nullopt).value_or(Writing());
  if (!succeeded) {
    changed_ = true;
    if (written.detections) journal_.Restart();
    return;
  }
  stored_plan_id_ = written.plan_id;
  if (written.scan_version) scan_schedule_.Stored(*written.scan_version, written.scan_bytes);
  if (written.detections && written.stream_number == stream_.number) {
    stream_.stored_sequence = written.sequence;
  }
}

VehicleView LiveVehicle::Look() const {
  const std::lock_guard lock(mutex_);
  VehicleView now = LookLocked();
  now.vehicle = definition_.message;
  return now;
}

VehicleView LiveVehicle::LookLocked() const {
  Guidance guidance = navigator_.Status();
  const MissionProgress progress = navigator_.progress();
  VehicleView now{.revision = definition_.revision,
                  .map_revision = site_.revision,
                  .status = reported_,
                  .state = {order_.mission_id,
                            progress.via_passed,
                            progress.corridor_leg,
                            progress.arrived,
                            detections_version_,
                            {},
                            static_cast<int64_t>(navigator_.model_signature()),
                            scans_epoch_,
                            settled_path_},
                  .mission = order_.body,
                  .plan = guidance.plan,
                  .plan_method = plan_method_,
                  .perception_version = static_cast<int64_t>(navigator_.scan_versions().perceived)};
  v1::VehicleStatus& status = now.status;
  status.set_state(ToProto(guidance.state));
  status.set_message(std::move(guidance.message));
  status.set_connected(stream_.link != nullptr);
  status.set_cross_track_error(guidance.cross_track_error);
  status.set_mission_id(order_.body ? order_.mission_id : 0);
  status.set_plan_id(now.plan ? now.plan->id : 0);
  status.set_replan_reason(now.plan ? ToProto(now.plan->reason) : v1::REPLAN_REASON_UNSPECIFIED);
  status.set_obstacle_count(navigator_.detection_count());
  for (std::string& id : guidance.waiting_for) status.add_waiting_for(std::move(id));
  for (const Vec2 place : navigator_.grant()) {
    v1::Point& point = *status.mutable_grant()->add_points();
    point.set_x(place.x);
    point.set_y(place.y);
  }
  if (const auto model = navigator_.model()) *status.mutable_model() = ToProto(*model);
  return now;
}

std::shared_ptr<ControlledFloor> LiveVehicle::floor() const {
  const std::lock_guard lock(mutex_);
  return site_.floor;
}

std::vector<Detection> LiveVehicle::Detections() const {
  const std::lock_guard lock(mutex_);
  return navigator_.detections();
}

std::optional<Perceived> LiveVehicle::Perception() const {
  const std::lock_guard lock(mutex_);
  return navigator_.perceived();
}

}  // namespace fairway::server
