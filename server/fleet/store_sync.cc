#include "fairway/server/fleet/store_sync.h"

#include <malloc.h>

#include "fairway/server/runtime/log.h"

namespace fairway::server {
namespace {

constexpr double kPollSeconds = 0.05;
constexpr double kFloorPollSeconds = 0.2;
constexpr double kHeartbeatSeconds = 0.5;
constexpr double kRoutineSeconds = 1;
constexpr double kTidySeconds = 1;
constexpr double kTrimSeconds = 10;
// A transaction ends after this many bytes, so that calls get their turn at the store.
constexpr size_t kBatchBytes = 4 << 20;

size_t SizeOf(const StateWrite& write) {
  return write.state.status.size() + (write.journal ? write.journal->body.size() : 0) +
         (write.plan ? write.plan->trajectory.size() : 0) +
         (write.scanned ? write.scanned->body.size() : 0);
}

}  // namespace

StoreSync::StoreSync(Fleet& fleet, const StoreSyncOptions& options, Metrics& metrics)
    : fleet_(fleet),
      options_(options),
      metrics_(metrics),
      loops_("store-sync", fleet.store().shared() ? 6 : 3, DriveRuntime::kQuickNiceness) {
  loops_.Repeat(options.store_interval, [this] { Write(/*everything=*/false); });
  loops_.Repeat(kTidySeconds, [this] { Tidy(); });
  loops_.Repeat(fleet.store().shared() ? kFloorPollSeconds : kTidySeconds,
                [this] { fleet_.ReviewFloors(); });
  // Each thread's heap would otherwise stay as large as its largest burst of work ever made it.
  loops_.Repeat(kTrimSeconds, [] { malloc_trim(0); });
  if (!fleet.store().shared()) return;
  loops_.Repeat(kPollSeconds, [this] { Poll(); });
  loops_.Repeat(kPollSeconds, [this] { RedefineStale(); });
  loops_.Repeat(kHeartbeatSeconds, [this] { fleet_.store().Heartbeat().IgnoreError(); });
}

StoreSync::~StoreSync() {
  loops_.Stop();
  Flush();
  fleet_.store().Resign().IgnoreError();  // the store logs its own failures
}

void StoreSync::Write(bool everything) {
  const std::lock_guard lock(flushing_);
  // For all vehicles at once, since their rows share pages.
  everything |= Clock::now() >= routine_due_;
  if (everything) routine_due_ = InSeconds(kRoutineSeconds);
  // Other replicas show a vehicle by its stored status.
  const LiveVehicle::Routine routine{.status = everything || fleet_.store().shared(),
                                     .repeats = everything};
  Vehicles vehicles;
  std::vector<StateWrite> writes;
  size_t bytes = 0;
  for (auto& vehicle : fleet_.Residents()) {
    std::optional<StateWrite> write = vehicle->TakeChanges(routine);
    if (!write) continue;
    bytes += SizeOf(*write);
    vehicles.push_back(std::move(vehicle));
    writes.push_back(*std::move(write));
    if (bytes < kBatchBytes) continue;
    if (!WriteBatch(vehicles, writes)) return;
    bytes = 0;
  }
  if (!writes.empty()) WriteBatch(vehicles, writes);
}

bool StoreSync::WriteBatch(Vehicles& vehicles, std::vector<StateWrite>& writes) {
  const Clock::time_point began = Clock::now();
  const absl::StatusOr<std::vector<bool>> held = fleet_.store().WriteStates(writes);
  metrics_.CountBatch(SecondsSince(began));
  for (size_t i = 0; i < vehicles.size(); ++i) {
    vehicles[i]->Stored(held.ok() && (*held)[i]);
    if (held.ok() && !(*held)[i]) fleet_.Confirm(*vehicles[i]).IgnoreError();  // it has been lost
  }
  vehicles.clear();
  writes.clear();
  return held.ok();
}

// A difference here is only a hint: the fleet reads the vehicle again, under its lock, to act on
// it.
void StoreSync::Poll() {
  const Vehicles residents = fleet_.Residents();
  absl::StatusOr<std::vector<VehicleRecord>> listed = fleet_.store().ListOwned();
  if (!listed.ok()) return;  // the heartbeat reports it
  std::map<std::string_view, const VehicleRecord*> owned;
  for (const VehicleRecord& record : *listed) owned[record.id] = &record;

  bool confirmed_any = false;
  for (const auto& vehicle : residents) {
    const auto entry = owned.extract(vehicle->id());
    const VehicleRecord* record = entry ? entry.mapped() : nullptr;
    const VehicleView now = vehicle->Look();
    if (record == nullptr || record->fence != vehicle->fence() ||
        record->mission_id != now.state.mission_id || record->scans_epoch > now.state.scans_epoch) {
      confirmed_any |= fleet_.Confirm(*vehicle).ok();
    }
    if (record != nullptr &&
        (record->revision != now.revision || record->map_revision != now.map_revision)) {
      const std::lock_guard lock(stale_mutex_);
      stale_.insert(vehicle);
    }
  }
  for (const auto& [id, record] : owned) fleet_.ReleaseIfAbsent(*record);
  // The replica that took a SetMission waits to read that it has been acted on.
  if (confirmed_any) Write(/*everything=*/false);
}

void StoreSync::RedefineStale() {
  std::unique_lock lock(stale_mutex_);
  const auto stale = std::exchange(stale_, {});
  lock.unlock();
  for (const auto& vehicle : stale) {
    if (const absl::Status status = fleet_.Redefine(*vehicle); !status.ok()) {
      Log(LogLevel::kWarning, "vehicle ", Quoted(vehicle->id()),
          " keeps its old profile and map for now: ", status.message());
    }
  }
}

void StoreSync::Tidy() {
  for (const auto& vehicle : fleet_.Residents()) {
    fleet_.EvictIfIdle(*vehicle, options_.idle_seconds);
  }
  // With nothing else to write, a store that has recovered would stay marked as failed.
  if (!fleet_.store().health().ok()) fleet_.store().Heartbeat().IgnoreError();
}

}  // namespace fairway::server
