// The stored maps, each prepared once and shared.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "fairway/planner/planner.h"
#include "fairway/server/runtime/keyed_mutex.h"
#include "fairway/server/runtime/limits.h"
#include "fairway/server/store/store.h"
#include "fairway/v1/map.pb.h"

namespace fairway::server {

class ControlledFloor;

// One revision of a map. The default is the empty plane.
struct Site {
  std::string map_id;
  int64_t revision = 0;
  std::shared_ptr<const PreparedMap> map = EmptyMap();
  bool traffic_control = false;
  // Floors::Control() sets it, which a site with traffic control needs before a vehicle gets it.
  std::shared_ptr<ControlledFloor> floor;
};

// Checks a map against the limits, validates it and prepares it. This may take seconds.
absl::StatusOr<std::shared_ptr<const PreparedMap>> Prepare(const v1::Map& map, const Limits& limits,
                                                           const Deadline& deadline = {});

// Thread safe. A map stays in memory while it is in use or among those most recently used. Every
// call but Cached() may block on the store, or on preparing a map.
class Maps {
 public:
  Maps(Store& store, const Limits& limits) : store_(store), limits_(limits) {}

  // If `replaces` is not zero, the stored map must have that revision.
  absl::StatusOr<Site> Put(const v1::Map& map, int64_t replaces = 0, const Deadline& deadline = {});
  // The latest revision. An empty id is the empty plane.
  absl::StatusOr<Site> Get(const std::string& id);
  // The latest revision that this replica has seen, if it is in memory.
  std::optional<Site> Cached(const std::string& id);
  absl::Status Delete(const std::string& id);

 private:
  struct Entry {
    int64_t revision = 0;
    std::weak_ptr<const PreparedMap> map;
    std::shared_ptr<const PreparedMap> kept;  // null once it is no longer recent
    size_t bytes = 0;
    int64_t last_use = 0;
    bool traffic_control = false;
  };

  void Remember(const Site& site, size_t bytes);

  Store& store_;
  const Limits limits_;
  KeyedMutex changing_;  // held, by id, from a call to the store until the entry agrees with it
  std::mutex mutex_;
  std::map<std::string, Entry> entries_;
  int64_t uses_ = 0;
};

}  // namespace fairway::server
