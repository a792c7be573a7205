// Maps, vehicles, missions and detections, durably, in SQLite or PostgreSQL.
#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "absl/status/statusor.h"
#include "fairway/server/runtime/metrics.h"
#include "fairway/server/store/records.h"

namespace fairway::server {

class Connection;
class Database;

// Thread safe. Every call blocks, and a write is on disk when it returns OK. An unknown id is
// NotFound. A database that is full or lost is Unavailable, and is used again as soon as it is
// back.
class Store {
 public:
  // A replica that has sent no heartbeat for this many seconds counts as gone.
  static constexpr int kOwnerLapse = 3;

  // `location` is a postgresql:// address, or else the path of a SQLite file. A store that is
  // damaged, newer than this program, or not Fairway's is refused and left as it is.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const std::string& location, Metrics& metrics);
  // Whether `location` is a file's path. Anything else may hold a password.
  static bool IsPath(std::string_view location);
  ~Store();

  // Whether other servers may change it too.
  bool shared() const;
  // The outcome of the last write.
  absl::Status health() const;
  // Tells other replicas that this one lives. As a write, it also renews health().
  absl::Status Heartbeat();
  // Tells them that it is gone, so that they need not wait for its heartbeat to lapse.
  absl::Status Resign();

  // Returns the new revision. If `map.revision` is not zero, it must be that of the stored map, or
  // the call is Aborted.
  absl::StatusOr<int64_t> PutMap(const MapRecord& map, int64_t max_maps);
  absl::StatusOr<MapRecord> GetMap(const std::string& id);
  absl::StatusOr<int64_t> GetMapRevision(const std::string& id);
  // Up to `count`, in the byte order of their ids, from the first after `after`.
  absl::StatusOr<std::vector<MapRecord>> ListMaps(const std::string& after, int64_t count);
  // FailedPrecondition while a vehicle uses it.
  absl::Status DeleteMap(const std::string& id);

  // Returns the new revision. An empty `map_id` means none.
  absl::StatusOr<int64_t> PutVehicle(const std::string& id, const std::string& map_id,
                                     const std::string& body, int64_t max_vehicles);
  // Returns the new mission_id, or zero if `request_id` is not empty and is that of the last call.
  absl::StatusOr<int64_t> SetMission(const std::string& id,
                                     const std::optional<std::string>& mission,
                                     const std::string& request_id = {});
  // Returns the new scans_epoch.
  absl::StatusOr<int64_t> ForgetScans(const std::string& id);
  absl::StatusOr<VehicleRecord> GetVehicle(const std::string& id);
  absl::StatusOr<std::vector<VehicleRecord>> ListVehicles(const std::string& after, int64_t count);
  absl::Status DeleteVehicle(const std::string& id);

  // Makes this replica the vehicle's owner, and returns the new fence. From then on, writes under
  // any earlier claim have no effect.
  absl::StatusOr<int64_t> Claim(const std::string& id);
  // Gives up the claim with this fence, if it still holds.
  absl::Status Release(const std::string& id, int64_t fence);
  // The vehicles that this replica has claimed, and has neither released nor lost.
  absl::StatusOr<std::vector<VehicleRecord>> ListOwned();
  // One transaction. Says for each write whether its claim still held, and so it was stored.
  absl::StatusOr<std::vector<bool>> WriteStates(const std::vector<StateWrite>& writes);
  // The bodies of the entries, in order.
  absl::StatusOr<std::vector<std::string>> ReadJournal(const std::string& id);
  // Empty if nothing was stored in that epoch.
  absl::StatusOr<std::string> ReadScanned(const std::string& id, int64_t epoch);
  // Its id is zero if none was stored.
  absl::StatusOr<PlanRecord> ReadPlan(const std::string& id);

  // Makes this replica control the traffic on a map, under a new fence, unless another that lives
  // does. From then on, no path is stored under an earlier fence.
  absl::StatusOr<FloorLease> ClaimFloor(const std::string& map_id, const Peer& self);
  // Zero if nobody has ever controlled it.
  absl::StatusOr<int64_t> ReadFloorFence(const std::string& map_id);
  // Aborted if either fence no longer holds, or a later version is stored.
  absl::Status WritePath(const std::string& map_id, int64_t floor_fence, const PathRecord& path);
  absl::StatusOr<std::vector<std::string>> ListIdsOnMap(const std::string& map_id);
  // All on the map, or only the one with `id`.
  absl::StatusOr<std::vector<Occupant>> ListOccupants(const std::string& map_id,
                                                      const std::string& id = {});

 private:
  Store(std::unique_ptr<Database> database, Metrics& metrics);

  // A transaction whose outcome shows in health() and in the metrics.
  absl::Status Write(const std::function<absl::Status(Connection&)>& work);
  // The same, for work that needs a number greater than any before. Returns the number.
  absl::StatusOr<int64_t> WriteNumbered(
      const std::function<absl::Status(Connection&, int64_t)>& work);

  const std::unique_ptr<Database> database_;
  Metrics& metrics_;
  int64_t replica_ = 0;  // new at each start
  mutable std::mutex health_mutex_;
  absl::Status health_;
};

}  // namespace fairway::server
