// The floors whose traffic this replica controls.
//
// Grants are only in memory. What is stored is each path, before its first grant. Whoever takes a
// floor over keeps the whole stored path of every vehicle free until that vehicle reports, so no
// command waits for the store, and an old owner that lives on stays harmless.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "fairway/planner/traffic/floor.h"
#include "fairway/server/fleet/maps.h"
#include "fairway/server/fleet/replanner.h"

namespace fairway::server {

// One floor, under one fence. It lasts while a resident vehicle is on it. Thread safe.
class ControlledFloor {
 public:
  ControlledFloor(Store& store, std::string map_id, int64_t fence)
      : store_(store), map_id_(std::move(map_id)), fence_(fence) {}

  const std::string& map_id() const { return map_id_; }
  Floor& floor() { return floor_; }

  void Remove(const std::string& id);
  // The vehicles that are among `stored` and have not been reserved, or the other way round.
  std::vector<std::string> Changes(std::vector<std::string> stored);

  // These block on the store.
  // Whether another replica is known to have taken it over, or its map has been deleted.
  bool IsLost();
  // Keeps room for the map's vehicles, or only for that with `id`, where the store says they are.
  absl::Status Reserve(const std::string& id = {});
  // `path` has all but its body.
  absl::Status StorePath(PathRecord path, const Whereabouts& whereabouts);

 private:
  Store& store_;
  const std::string map_id_;
  const int64_t fence_;
  std::atomic<bool> lost_ = false;
  Floor floor_;
  std::mutex mutex_;
  std::set<std::string> reserved_;  // also those with no pose yet, of which `floor_` knows nothing
};

// Thread safe.
class Floors {
 public:
  explicit Floors(Store& store) : store_(store) {}

  // How other replicas reach this one. With a shared store, no floor is claimed before this call.
  void Advertise(Peer self);

  // `site` with its floor, if it has traffic control. This may block on the store. If another
  // replica controls the floor, the error is Unavailable and ControllerIn() gives that replica.
  absl::StatusOr<Site> Control(Site site);
  std::vector<std::shared_ptr<ControlledFloor>> All();

 private:
  Store& store_;
  KeyedMutex claiming_;
  std::mutex mutex_;
  Peer self_;
  std::map<std::string, std::weak_ptr<ControlledFloor>> floors_;
};

// What is stored with a vehicle's next path.
struct PathContext {
  std::shared_ptr<ControlledFloor> floor;
  PathRecord record;  // all but its body
  // If the floor refuses the new path, the vehicle stays on this one.
  std::vector<Pose> present;
  VehicleProfile profile;
};
// Stores a plan's path on `pool`, and only then hands it to `deliver`.
Replanner::Deliver StoringFirst(PathContext context, WorkPool& pool,
                                const Replanner::Deliver& deliver);

std::optional<Peer> ControllerIn(const absl::Status& status);

}  // namespace fairway::server
