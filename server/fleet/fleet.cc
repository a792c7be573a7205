#include "fairway/server/fleet/fleet.h"

#include "fairway/planner/faults.h"
#include "fairway/server/fleet/stored.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/request_size.h"
#include "fairway/server/runtime/log.h"

namespace fairway::server {
namespace {

// Longer than a dead owner's heartbeat takes to lapse.
constexpr double kOwnerWaitSeconds = Store::kOwnerLapse + 2;
constexpr auto kOwnerPollInterval = std::chrono::milliseconds(20);

absl::StatusOr<Definition> MakeDefinition(v1::Vehicle message, int64_t revision = 0) {
  FAIRWAY_ASSIGN_OR_RETURN(VehicleProfile profile, FromProto(message.profile()));
  return Definition{revision, std::move(message), std::move(profile)};
}

absl::StatusOr<Definition> ReadDefinition(const VehicleRecord& record) {
  FAIRWAY_ASSIGN_OR_RETURN(v1::Vehicle message, ParseStored<v1::Vehicle>(record.body));
  return MakeDefinition(std::move(message), record.revision);
}

absl::StatusOr<Order> MakeOrder(const v1::Mission& message, const VehicleProfile& profile) {
  Order order{.body = std::make_shared<const std::string>(message.SerializeAsString()),
              .method = message.method()};
  FAIRWAY_ASSIGN_OR_RETURN(order.mission, FromProto(message, profile));
  return order;
}

absl::StatusOr<Order> ReadOrder(const VehicleRecord& record, const VehicleProfile& profile) {
  if (!record.has_mission) return Order{record.mission_id};
  FAIRWAY_ASSIGN_OR_RETURN(const v1::Mission message, ParseStored<v1::Mission>(record.mission));
  FAIRWAY_ASSIGN_OR_RETURN(Order order, MakeOrder(message, profile));
  order.mission_id = record.mission_id;
  return order;
}

// A stored mission may be one that only a newer replica understands. The vehicle then stops.
Order ReadOrderOrStop(const VehicleRecord& record, const VehicleProfile& profile) {
  absl::StatusOr<Order> order = ReadOrder(record, profile);
  if (order.ok()) return *std::move(order);
  Log(LogLevel::kError, "vehicle ", Quoted(record.id),
      " stops, because its stored mission is unusable: ", order.status().message());
  return {record.mission_id};
}

absl::Status Deleted(const std::string& id) {
  return absl::NotFoundError(absl::StrCat("vehicle ", Quoted(id), " has been deleted"));
}

// Tells a vehicle to connect again.
absl::Status Again(const absl::Status& cause) { return absl::UnavailableError(cause.message()); }

}  // namespace

Fleet::Fleet(Store& store, const Limits& limits, const DriveOptions& options, Metrics& metrics)
    : store_(store), maps_(store, limits), runtime_{options, limits, metrics} {
  if (store.shared()) pauses_.emplace();
}

Fleet::~Fleet() {
  for (const auto& vehicle : Residents()) vehicle->Retire(absl::UnavailableError("stopping"));
  runtime_.Stop();
}

// ---- Changes made at this replica

absl::Status Fleet::PutMap(const v1::Map& map, int64_t replaces, const Deadline& deadline) {
  if (map.traffic_control()) FAIRWAY_RETURN_IF_ERROR(CheckRoom(map.id(), ""));
  FAIRWAY_ASSIGN_OR_RETURN(const Site site, maps_.Put(map, replaces, deadline));
  for (const auto& vehicle : Residents()) OfferSite(*vehicle, site);
  return absl::OkStatus();
}

void Fleet::OfferSite(LiveVehicle& vehicle, const Site& site) {
  if (!vehicle.Lacks(site)) return;
  const absl::StatusOr<Site> controlled = floors_.Control(site);
  controlled.ok() ? vehicle.OfferSite(*controlled) : Remove(vehicle, Again(controlled.status()));
}

absl::Status Fleet::CheckRoom(const std::string& map_id, const std::string& newcomer) {
  FAIRWAY_ASSIGN_OR_RETURN(const std::vector<std::string> ids, store_.ListIdsOnMap(map_id));
  if (std::ranges::count(ids, newcomer) > 0) return absl::OkStatus();
  return CheckLimit("vehicles on the floor", std::ssize(ids) + !newcomer.empty(),
                    runtime_.limits.max_floor_vehicles, "max-floor-vehicles");
}

absl::Status Fleet::PutVehicle(const v1::Vehicle& vehicle) {
  absl::StatusOr<Definition> definition = MakeDefinition(vehicle);
  FAIRWAY_RETURN_IF_ERROR(InField("vehicle", definition.status()));
  // Before the lock, since a cancel must not wait for a map to be prepared.
  FAIRWAY_ASSIGN_OR_RETURN(const Site site, maps_.Get(vehicle.map_id()));

  const KeyedMutex::Lock lock(changing_, vehicle.id());
  if (site.traffic_control) FAIRWAY_RETURN_IF_ERROR(CheckRoom(site.map_id, vehicle.id()));
  const absl::StatusOr<VehicleRecord> old = store_.GetVehicle(vehicle.id());
  if (!absl::IsNotFound(old.status())) {
    FAIRWAY_RETURN_IF_ERROR(old.status());
    if (const auto order = ReadOrder(*old, definition->profile); !order.ok()) {
      return absl::FailedPreconditionError(
          absl::StrCat("the vehicle's mission does not suit this profile; cancel it first: ",
                       order.status().message()));
    }
  }
  FAIRWAY_ASSIGN_OR_RETURN(definition->revision, store_.PutVehicle(vehicle.id(), vehicle.map_id(),
                                                                   vehicle.SerializeAsString(),
                                                                   runtime_.limits.max_vehicles));
  if (const auto live = Resident(vehicle.id())) Define(*live, *std::move(definition), site);
  Reseat(vehicle.id());
  ++changes_;
  return absl::OkStatus();
}

void Fleet::Define(LiveVehicle& vehicle, Definition definition, const Site& site) {
  const absl::StatusOr<Site> controlled = site.floor ? site : floors_.Control(site);
  if (!controlled.ok()) return Remove(vehicle, Again(controlled.status()));
  vehicle.SetDefinition(std::move(definition), *controlled);
  // A PutMap since `site` was fetched has passed this vehicle by.
  if (const auto latest = maps_.Cached(site.map_id)) OfferSite(vehicle, *latest);
}

absl::Status Fleet::DeleteVehicle(const std::string& id) {
  const KeyedMutex::Lock lock(changing_, id);
  FAIRWAY_RETURN_IF_ERROR(store_.DeleteVehicle(id));
  if (const auto live = Resident(id)) Remove(*live, Deleted(id));
  Reseat(id);
  ++changes_;
  return absl::OkStatus();
}

absl::Status Fleet::SetMission(const std::string& id, const v1::Mission* mission,
                               const std::string& request_id) {
  if (mission != nullptr) FAIRWAY_RETURN_IF_ERROR(CheckSize(*mission, runtime_.limits));
  {
    const KeyedMutex::Lock lock(changing_, id);
    const auto live = Resident(id);
    Order order;
    if (mission != nullptr) {
      FAIRWAY_ASSIGN_OR_RETURN(const VehicleRecord record, store_.GetVehicle(id));
      FAIRWAY_ASSIGN_OR_RETURN(const Definition definition, ReadDefinition(record));
      FAIRWAY_ASSIGN_OR_RETURN(order, MakeOrder(*mission, definition.profile));
      if (live) live->Require(record);
    }
    FAIRWAY_ASSIGN_OR_RETURN(
        order.mission_id,
        store_.SetMission(id, order.body ? std::optional(*order.body) : std::nullopt, request_id));
    if (live && order.mission_id != 0) {
      live->SetMission(std::move(order));
    } else if (live) {
      // The first call may have been stored, and then have failed.
      ConfirmLocked(*live).IgnoreError();
    }
    ++changes_;
  }
  return store_.shared() ? AwaitOwner(id) : absl::OkStatus();
}

absl::Status Fleet::ForgetScans(const std::string& id) {
  {
    const KeyedMutex::Lock lock(changing_, id);
    FAIRWAY_ASSIGN_OR_RETURN(const int64_t epoch, store_.ForgetScans(id));
    if (const auto live = Resident(id)) live->ForgetScans(epoch);
    ++changes_;
  }
  return store_.shared() ? AwaitOwner(id) : absl::OkStatus();
}

absl::Status Fleet::AwaitOwner(const std::string& id) {
  const Clock::time_point end = InSeconds(kOwnerWaitSeconds);
  do {
    const absl::StatusOr<VehicleRecord> record = store_.GetVehicle(id);
    if (absl::IsNotFound(record.status())) return absl::OkStatus();
    if (record.ok()) {
      const auto live = Resident(id);
      if (!record->owner_alive ||
          (record->state.mission_id == record->mission_id &&
           record->state.scans_epoch >= record->scans_epoch) ||
          (live && live->fence() == record->fence)) {
        return absl::OkStatus();
      }
    }
    std::this_thread::sleep_for(kOwnerPollInterval);
  } while (Clock::now() < end);
  return absl::DeadlineExceededError(
      "the change is stored, but the replica that steers the vehicle has not confirmed it");
}

// ---- Ownership

absl::StatusOr<std::shared_ptr<LiveVehicle>> Fleet::Attach(const std::string& id,
                                                           std::shared_ptr<Link> link) {
  // A stream that arrived during a pause has been given up, and must not take the vehicle back.
  if (pauses_ && pauses_->PausedSince(InSeconds(-PauseDetector::kShortestPause))) {
    return absl::UnavailableError("this replica has just been paused; try again");
  }
  Site prepared;  // before the lock, and kept so that the claim finds it in memory
  if (!Resident(id)) {
    FAIRWAY_ASSIGN_OR_RETURN(const VehicleRecord record, store_.GetVehicle(id));
    FAIRWAY_ASSIGN_OR_RETURN(const Definition definition, ReadDefinition(record));
    FAIRWAY_ASSIGN_OR_RETURN(prepared, ControlledSite(definition.message.map_id()));
  }

  const KeyedMutex::Lock lock(changing_, id);
  // Its client may have given up while the map was prepared, and be driving on another stream.
  if (!link->IsOpen()) return absl::CancelledError();
  std::shared_ptr<LiveVehicle> vehicle = Resident(id);
  if (vehicle && store_.shared()) {
    absl::Status confirmed = ConfirmLocked(*vehicle);
    vehicle = Resident(id);
    if (vehicle && !confirmed.ok()) return confirmed;
  }
  if (!vehicle) {
    FAIRWAY_ASSIGN_OR_RETURN(vehicle, Claim(id));
  }
  FAIRWAY_RETURN_IF_ERROR(vehicle->Attach(std::move(link)));
  return vehicle;
}

absl::StatusOr<Site> Fleet::ControlledSite(const std::string& map_id) {
  FAIRWAY_ASSIGN_OR_RETURN(Site site, maps_.Get(map_id));
  return floors_.Control(std::move(site));
}

absl::StatusOr<std::shared_ptr<LiveVehicle>> Fleet::Claim(const std::string& id) {
  const Clock::time_point asked = Clock::now();
  FAIRWAY_ASSIGN_OR_RETURN(const int64_t fence, store_.Claim(id));
  FAIRWAY_ASSIGN_OR_RETURN(const std::vector<std::string> journal, store_.ReadJournal(id));
  FAIRWAY_ASSIGN_OR_RETURN(const VehicleRecord record, store_.GetVehicle(id));
  if (record.fence != fence) return absl::AbortedError("a newer stream drives this vehicle");
  FAIRWAY_ASSIGN_OR_RETURN(const std::string scanned, store_.ReadScanned(id, record.scans_epoch));
  FAIRWAY_ASSIGN_OR_RETURN(const Definition definition, ReadDefinition(record));
  FAIRWAY_ASSIGN_OR_RETURN(const Site site, ControlledSite(definition.message.map_id()));
  FAIRWAY_ASSIGN_OR_RETURN(
      std::shared_ptr<LiveVehicle> vehicle,
      LiveVehicle::Restore(record, journal, scanned, definition, site,
                           ReadOrderOrStop(record, definition.profile), runtime_));
  vehicle->confirmed_at = asked;
  {
    const std::lock_guard lock(mutex_);
    residents_[id] = vehicle;
  }
  Define(*vehicle, definition, site);
  return vehicle;
}

bool Fleet::InDoubt(const LiveVehicle& vehicle) const {
  return pauses_ && pauses_->PausedSince(vehicle.confirmed_at);
}

absl::Status Fleet::Confirm(LiveVehicle& vehicle) {
  const KeyedMutex::Lock lock(changing_, vehicle.id());
  return ConfirmLocked(vehicle);
}

absl::Status Fleet::ConfirmLocked(LiveVehicle& vehicle) {
  const Clock::time_point asked = Clock::now();
  const absl::StatusOr<VehicleRecord> record = store_.GetVehicle(vehicle.id());
  if (!record.ok() && !absl::IsNotFound(record.status())) return record.status();
  if (!record.ok() || record->fence != vehicle.fence()) {
    absl::Status lost =
        record.ok() ? absl::AbortedError(absl::StrCat("a newer stream, at another replica, drives ",
                                                      "vehicle ", Quoted(vehicle.id())))
                    : Deleted(vehicle.id());
    Remove(vehicle, lost);
    return lost;
  }
  // A map takes time to prepare, and a mission that was set after it must not set off without it.
  vehicle.Require(*record);
  vehicle.ForgetScans(record->scans_epoch);
  if (record->mission_id != vehicle.Look().state.mission_id) {
    FAIRWAY_ASSIGN_OR_RETURN(const Definition definition, ReadDefinition(*record));
    vehicle.SetMission(ReadOrderOrStop(*record, definition.profile));
  }
  vehicle.confirmed_at = asked;
  return absl::OkStatus();
}

absl::Status Fleet::Redefine(LiveVehicle& vehicle) {
  FAIRWAY_ASSIGN_OR_RETURN(const VehicleRecord before, store_.GetVehicle(vehicle.id()));
  FAIRWAY_ASSIGN_OR_RETURN(Definition definition, ReadDefinition(before));
  FAIRWAY_ASSIGN_OR_RETURN(const Site site, maps_.Get(definition.message.map_id()));

  const KeyedMutex::Lock lock(changing_, vehicle.id());
  FAIRWAY_ASSIGN_OR_RETURN(const VehicleRecord after, store_.GetVehicle(vehicle.id()));
  if (after.revision == before.revision) Define(vehicle, std::move(definition), site);
  return absl::OkStatus();
}

void Fleet::ReviewFloors() {
  std::map<std::shared_ptr<ControlledFloor>, std::vector<std::shared_ptr<LiveVehicle>>> driven;
  for (auto& floor : floors_.All()) driven[floor];
  // A floor that has been lost and claimed again is known only to its vehicles.
  for (auto& vehicle : Residents()) {
    if (auto floor = vehicle->floor()) driven[floor].push_back(std::move(vehicle));
  }
  for (const auto& [floor, vehicles] : driven) {
    if (floor->IsLost()) {
      for (const auto& vehicle : vehicles) {
        const KeyedMutex::Lock lock(changing_, vehicle->id());
        if (vehicle->floor() == floor)
          Remove(*vehicle, absl::UnavailableError("another replica has taken over its floor"));
      }
      continue;
    }
    absl::StatusOr<std::vector<std::string>> stored = store_.ListIdsOnMap(floor->map_id());
    if (!stored.ok()) return;
    for (const std::string& id : floor->Changes(*std::move(stored))) {
      const KeyedMutex::Lock lock(changing_, id);
      Reseat(id);
    }
  }
}

void Fleet::Reseat(const std::string& id) {
  const auto floors = floors_.All();
  if (floors.empty() || Resident(id)) return;
  const absl::StatusOr<VehicleRecord> record = store_.GetVehicle(id);
  if (!record.ok() && !absl::IsNotFound(record.status())) return;
  const std::string map_id =
      record.ok() ? ParseStored<v1::Vehicle>(record->body).value_or(v1::Vehicle()).map_id() : "";
  for (const auto& floor : floors) {
    // After a failure it is tried again at the next review.
    floor->map_id() == map_id ? floor->Reserve(id).IgnoreError() : floor->Remove(id);
  }
}

void Fleet::EvictIfIdle(LiveVehicle& vehicle, double seconds) {
  if (!vehicle.IdleFor(seconds)) return;
  const KeyedMutex::Lock lock(changing_, vehicle.id());
  if (vehicle.IdleFor(seconds)) Remove(vehicle, absl::UnavailableError("the vehicle was idle"));
}

void Fleet::ReleaseIfAbsent(const VehicleRecord& record) {
  const KeyedMutex::Lock lock(changing_, record.id);
  // If it fails, the record comes up again.
  if (!Resident(record.id)) store_.Release(record.id, record.fence).IgnoreError();
}

void Fleet::Remove(LiveVehicle& vehicle, const absl::Status& reason) {
  vehicle.Retire(reason);
  const std::lock_guard lock(mutex_);
  const auto found = residents_.find(vehicle.id());
  if (found != residents_.end() && found->second.get() == &vehicle) residents_.erase(found);
  ++changes_;
}

std::shared_ptr<LiveVehicle> Fleet::Resident(const std::string& id) const {
  const std::lock_guard lock(mutex_);
  const auto found = residents_.find(id);
  return found == residents_.end() ? nullptr : found->second;
}

std::vector<std::shared_ptr<LiveVehicle>> Fleet::Residents() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<LiveVehicle>> all;
  all.reserve(residents_.size());
  for (const auto& [id, vehicle] : residents_) all.push_back(vehicle);
  return all;
}

}  // namespace fairway::server
