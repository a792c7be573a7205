// The vehicles that this server owns, and every change to a vehicle or a map.
//
// The store is the truth about what vehicles are and what their missions are. A vehicle is
// resident, as a LiveVehicle, from the claim that its Drive stream makes until another replica
// claims it or it has been idle for a while. Each change goes to the store first and then to the
// resident vehicle, so a refused one changes nothing.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/btree_map.h"
#include "fairway/server/fleet/live_vehicle.h"
#include "fairway/server/fleet/pause_detector.h"

namespace fairway::server {

// Thread safe. Calls block on the store, unless they say otherwise. Ids must be valid.
class Fleet {
 public:
  Fleet(Store& store, const Limits& limits, const DriveOptions& options, Metrics& metrics);
  ~Fleet();

  Store& store() { return store_; }
  Maps& maps() { return maps_; }
  Floors& floors() { return floors_; }

  // If `replaces` is not zero, the stored map must have that revision.
  absl::Status PutMap(const v1::Map& map, int64_t replaces = 0, const Deadline& deadline = {});
  absl::Status PutVehicle(const v1::Vehicle& vehicle);
  absl::Status DeleteVehicle(const std::string& id);
  // Null cancels. If another live replica owns the vehicle, waits until that has acted on it.
  // A repeat of the last `request_id`, unless that is empty, changes nothing.
  absl::Status SetMission(const std::string& id, const v1::Mission* mission,
                          const std::string& request_id = {});
  // Waits for another owner likewise.
  absl::Status ForgetScans(const std::string& id);

  // Claims the vehicle if need be, and makes `link` its stream. If another replica controls the
  // vehicle's floor, ControllerIn() finds that replica in the error.
  absl::StatusOr<std::shared_ptr<LiveVehicle>> Attach(const std::string& id,
                                                      std::shared_ptr<Link> link);
  // Whether this replica has been paused since it last knew that it owns `vehicle`. If so,
  // Confirm() must succeed before another command is made. Does not block.
  bool InDoubt(const LiveVehicle& vehicle) const;
  // Takes over from the store a new mission, a ForgetScans, or the loss of the vehicle, which is
  // then the error.
  absl::Status Confirm(LiveVehicle& vehicle);
  // Takes over a new profile or map. This may prepare the map.
  absl::Status Redefine(LiveVehicle& vehicle);

  // Takes over who has come onto a floor or left it, and gives up the vehicles of a lost floor.
  void ReviewFloors();

  // Drops the vehicle from memory if it has been idle for `seconds`.
  void EvictIfIdle(LiveVehicle& vehicle, double seconds);
  // Gives up the claim of `record`, unless its vehicle is resident.
  void ReleaseIfAbsent(const VehicleRecord& record);

  // These do not block. Null: not resident.
  std::shared_ptr<LiveVehicle> Resident(const std::string& id) const;
  std::vector<std::shared_ptr<LiveVehicle>> Residents() const;
  // Grows when this replica changes what the store says of a vehicle that is not resident.
  int64_t changes() const { return changes_; }

 private:
  // These need the vehicle's id to be held in `changing_`.
  absl::StatusOr<std::shared_ptr<LiveVehicle>> Claim(const std::string& id);
  absl::Status ConfirmLocked(LiveVehicle& vehicle);
  void Define(LiveVehicle& vehicle, Definition definition, const Site& site);
  // Makes the floors agree with the store on where the vehicle is, unless it is resident.
  void Reseat(const std::string& id);
  void Remove(LiveVehicle& vehicle, const absl::Status& reason);

  absl::StatusOr<Site> ControlledSite(const std::string& map_id);
  // A vehicle whose floor cannot be controlled here is given up.
  void OfferSite(LiveVehicle& vehicle, const Site& site);
  // Whether the map's floor has room for its vehicles and for `newcomer`, who may be one of them.
  absl::Status CheckRoom(const std::string& map_id, const std::string& newcomer);
  absl::Status AwaitOwner(const std::string& id);

  Store& store_;
  Maps maps_;
  Floors floors_{store_};
  DriveRuntime runtime_;
  std::optional<PauseDetector> pauses_;  // only with a shared store
  // Held, by id, from a call to the store until the resident vehicle agrees with it.
  KeyedMutex changing_;
  std::atomic<int64_t> changes_ = 0;
  mutable std::mutex mutex_;
  absl::btree_map<std::string, std::shared_ptr<LiveVehicle>> residents_;
};

}  // namespace fairway::server
