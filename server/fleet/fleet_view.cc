#include "fairway/server/fleet/fleet_view.h"

#include <limits>

#include "fairway/planner/faults.h"
#include "fairway/server/fleet/stored.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/to_proto.h"

namespace fairway::server {
namespace {

using Extras = FleetView::Extras;
using Seen = FleetView::Seen;

// All watchers of a shared store make do with one listing this often, in seconds.
constexpr double kDirectoryAge = 0.1;
constexpr size_t kRoundBytes = 2 << 20;
constexpr double kLeastInterval = 0.02;
constexpr double kMostInterval = 3600;

// The parts of a response that an observer lacks.
struct Wanted {
  Wanted(const VehicleView& now, Extras extras, const Seen& seen)
      : status(now.status.SerializeAsString()),
        mission(now.status.mission_id() != 0 && now.status.mission_id() != seen.mission_id),
        // A vehicle that is deleted and put again numbers its plans anew, but not its missions.
        plan(now.status.plan_id() != 0 && (mission || now.status.plan_id() != seen.plan_id)),
        obstacles(extras.obstacles && now.state.detections_version != seen.detections_version),
        perception(extras.perception && now.perception_version != seen.perception_version),
        anything(obstacles || perception || status != seen.status ||
                 now.revision != seen.revision) {}

  std::string status;
  bool mission;
  bool plan;
  bool obstacles;
  bool perception;
  bool anything;
};

// Completes `response` with what every one has, and notes it as seen.
v1::WatchResponse Complete(v1::WatchResponse response, VehicleView now, Seen& seen) {
  seen = {now.revision,         now.status.SerializeAsString(), now.status.mission_id(),
          now.status.plan_id(), now.state.detections_version,   now.perception_version};
  *response.mutable_vehicle() = std::move(now.vehicle);
  *response.mutable_status() = std::move(now.status);
  return response;
}

void SetObstacles(const std::vector<Detection>& detections, v1::WatchResponse& response) {
  v1::ObstacleList& list = *response.mutable_obstacles();
  for (const Detection& detection : detections) *list.add_obstacles() = ToProto(detection.obstacle);
}

absl::StatusOr<std::optional<v1::WatchResponse>> LiveNews(const LiveVehicle& vehicle, Extras extras,
                                                          Seen& seen) {
  VehicleView now = vehicle.Look();
  const Wanted wanted(now, extras, seen);
  if (!wanted.anything) return std::nullopt;
  v1::WatchResponse response;
  if (wanted.mission) {
    FAIRWAY_ASSIGN_OR_RETURN(*response.mutable_mission(), ParseStored<v1::Mission>(*now.mission));
  }
  if (wanted.plan) *response.mutable_trajectory() = ToProto(now.plan->trajectory, now.plan_method);
  if (wanted.obstacles) SetObstacles(vehicle.Detections(), response);
  if (wanted.perception)
    *response.mutable_perception() = ToProto(vehicle.Perception().value_or(Perceived()));
  return Complete(std::move(response), std::move(now), seen);
}

}  // namespace

absl::StatusOr<VehicleView> FleetView::LookInStore(const VehicleRecord& record) const {
  VehicleView now{.revision = record.revision,
                  .state = record.state,
                  // Negative, so that it differs from any that a resident vehicle has.
                  .perception_version = -record.scanned_version - (record.scans_epoch << 24)};
  FAIRWAY_ASSIGN_OR_RETURN(now.vehicle, ParseStored<v1::Vehicle>(record.body));
  FAIRWAY_ASSIGN_OR_RETURN(now.status, ParseStored<v1::VehicleStatus>(record.state.status));
  v1::VehicleStatus& status = now.status;
  status.set_connected(status.connected() && record.owner_alive && fleet_.store().shared());
  if (record.state.status.empty() || record.state.mission_id != record.mission_id) {
    status.set_state(record.has_mission ? v1::DRIVE_STATE_PLANNING : v1::DRIVE_STATE_IDLE);
    status.set_message(record.has_mission ? "waiting for the vehicle to report its pose" : "");
    status.set_mission_id(record.has_mission ? record.mission_id : 0);
    status.clear_plan_id();
    status.clear_replan_reason();
    status.clear_cross_track_error();
    status.clear_waiting_for();
  }
  return now;
}

absl::StatusOr<std::optional<v1::WatchResponse>> FleetView::StoredNews(const VehicleRecord& record,
                                                                       Extras extras, Seen& seen) {
  Store& store = fleet_.store();
  FAIRWAY_ASSIGN_OR_RETURN(VehicleView now, LookInStore(record));
  Wanted wanted(now, extras, seen);
  if (!wanted.anything) return std::nullopt;
  v1::WatchResponse response;
  if (wanted.mission) {
    // A listed record has no mission, and the vehicle may have another by now.
    FAIRWAY_ASSIGN_OR_RETURN(const VehicleRecord whole, store.GetVehicle(record.id));
    FAIRWAY_ASSIGN_OR_RETURN(now, LookInStore(whole));
    wanted = Wanted(now, extras, seen);
    if (wanted.mission) {
      FAIRWAY_ASSIGN_OR_RETURN(*response.mutable_mission(),
                               ParseStored<v1::Mission>(whole.mission));
    }
  }
  if (wanted.plan) {
    FAIRWAY_ASSIGN_OR_RETURN(const PlanRecord plan, store.ReadPlan(record.id));
    FAIRWAY_ASSIGN_OR_RETURN(*response.mutable_trajectory(),
                             ParseStored<v1::Trajectory>(plan.trajectory));
    now.status.set_plan_id(plan.id);  // its owner may have replanned since the record was read
  }
  if (wanted.obstacles) {
    FAIRWAY_ASSIGN_OR_RETURN(const auto journal, store.ReadJournal(record.id));
    Navigator navigator({}, EmptyMap());
    FAIRWAY_RETURN_IF_ERROR(Replay(journal, now.status.time(), navigator));
    SetObstacles(navigator.detections(), response);
  }
  if (wanted.perception) {
    FAIRWAY_ASSIGN_OR_RETURN(const std::string body,
                             store.ReadScanned(record.id, record.scans_epoch));
    FAIRWAY_ASSIGN_OR_RETURN(ScanMemory memory, DecodeScanMemory(body));
    *response.mutable_perception() = ToProto(Perceived{.standing = std::move(memory.outlines)});
  }
  return Complete(std::move(response), std::move(now), seen);
}

absl::StatusOr<std::optional<v1::WatchResponse>> FleetView::News(const VehicleRecord& record,
                                                                 Extras extras, Seen& seen) {
  const auto live = fleet_.Resident(record.id);
  return live ? LiveNews(*live, extras, seen) : StoredNews(record, extras, seen);
}

absl::StatusOr<v1::GetVehicleResponse> FleetView::Get(const std::string& id) {
  Seen nothing;
  std::optional<v1::WatchResponse> news;
  if (const auto live = fleet_.Resident(id)) {
    FAIRWAY_ASSIGN_OR_RETURN(news, LiveNews(*live, Extras{true, true}, nothing));
  } else {
    FAIRWAY_ASSIGN_OR_RETURN(const VehicleRecord record, fleet_.store().GetVehicle(id));
    FAIRWAY_ASSIGN_OR_RETURN(news, StoredNews(record, Extras{true, true}, nothing));
  }
  v1::WatchResponse& all = news.value();
  v1::GetVehicleResponse response;
  response.set_allocated_vehicle(all.release_vehicle());
  response.set_allocated_status(all.release_status());
  response.set_allocated_mission(all.release_mission());
  response.set_allocated_trajectory(all.release_trajectory());
  response.set_allocated_perception(all.release_perception());
  response.mutable_obstacles()->Swap(all.mutable_obstacles()->mutable_obstacles());
  return response;
}

absl::StatusOr<std::vector<v1::VehicleSummary>> FleetView::List(const std::string& after,
                                                                int64_t count) {
  FAIRWAY_ASSIGN_OR_RETURN(const auto records, fleet_.store().ListVehicles(after, count));
  std::vector<v1::VehicleSummary> summaries;
  for (const VehicleRecord& record : records) {
    FAIRWAY_ASSIGN_OR_RETURN(VehicleView now, LookInStore(record));
    if (const auto live = fleet_.Resident(record.id)) now.status = live->Look().status;
    v1::VehicleSummary& summary = summaries.emplace_back();
    *summary.mutable_vehicle() = std::move(now.vehicle);
    *summary.mutable_status() = std::move(now.status);
  }
  return summaries;
}

absl::StatusOr<std::shared_ptr<const FleetView::Directory>> FleetView::ReadDirectory(bool fresh) {
  const std::lock_guard lock(mutex_);
  const int64_t changes = fleet_.changes();
  const bool aged = fleet_.store().shared() && SecondsSince(directory_time_) > kDirectoryAge;
  if (directory_ && !fresh && !aged && changes == directory_changes_) return directory_;

  auto records = fleet_.store().ListVehicles("", std::numeric_limits<int64_t>::max());
  directory_time_ = Clock::now();
  if (!records.ok()) {
    if (fresh || !directory_) return records.status();
    return directory_;
  }
  auto directory = std::make_shared<Directory>();
  for (VehicleRecord& record : *records) {
    std::string id = record.id;
    directory->emplace_hint(directory->end(), std::move(id), std::move(record));
  }
  directory_changes_ = changes;
  return directory_ = std::move(directory);
}

absl::StatusOr<Watcher> Watcher::Open(FleetView& view, const v1::WatchRequest& request) {
  Watcher watcher(view);
  watcher.extras_ = {request.include_obstacles(), request.include_perception()};
  if (request.has_interval()) watcher.interval_ = request.interval();
  FAIRWAY_RETURN_IF_ERROR(
      ValidateRange("interval", watcher.interval_, kLeastInterval, kMostInterval));
  FAIRWAY_ASSIGN_OR_RETURN(const auto directory, view.ReadDirectory(/*fresh=*/true));
  for (int i = 0; i < request.vehicle_ids_size(); ++i) {
    const std::string& id = request.vehicle_ids(i);
    FAIRWAY_RETURN_IF_ERROR(ValidateId(absl::StrCat("vehicle_ids[", i, "]").c_str(), id));
    if (!directory->contains(id)) return absl::NotFoundError("there is no vehicle " + Quoted(id));
    watcher.ids_.insert(id);
  }
  return watcher;
}

absl::StatusOr<std::vector<v1::WatchResponse>> Watcher::Next() {
  FAIRWAY_ASSIGN_OR_RETURN(const auto directory, view_->ReadDirectory(/*fresh=*/false));
  std::vector<v1::WatchResponse> responses;
  std::erase_if(seen_, [&](const auto& entry) {
    if (directory->contains(entry.first)) return false;
    responses.emplace_back().mutable_vehicle()->set_id(entry.first);
    responses.back().set_deleted(true);
    return true;
  });

  size_t bytes = 0;
  for (auto entry = directory->lower_bound(resume_from_); entry != directory->end(); ++entry) {
    const auto& [id, record] = *entry;
    if (!ids_.empty() && !ids_.contains(id)) continue;
    if (bytes >= kRoundBytes) {
      resume_from_ = id;
      return responses;
    }
    auto news = view_->News(record, extras_, seen_[id]);
    // A vehicle that has just been deleted, or that the store cannot give now, waits a round.
    if (absl::IsNotFound(news.status()) || absl::IsUnavailable(news.status())) continue;
    FAIRWAY_ASSIGN_OR_RETURN(std::optional<v1::WatchResponse> response, std::move(news));
    if (!response) continue;
    bytes += response->ByteSizeLong();
    responses.push_back(*std::move(response));
  }
  resume_from_.clear();
  due_ = InSeconds(interval_);
  return responses;
}

}  // namespace fairway::server
