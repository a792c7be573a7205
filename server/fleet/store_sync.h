// Keeps the resident vehicles and the store in step, in the background.
#pragma once

#include <memory>
#include <mutex>
#include <set>

#include "fairway/server/fleet/fleet.h"

namespace fairway::server {

struct StoreSyncOptions {
  double store_interval = 0.1;  // seconds between batches
  double idle_seconds = 60;     // how long a vehicle with no stream stays in memory
};

// Writes the vehicles' changes in batches. With a shared store it also sends heartbeats, and polls
// for what other replicas have changed: a poll, unlike a notification, cannot be missed.
class StoreSync {
 public:
  StoreSync(Fleet& fleet, const StoreSyncOptions& options, Metrics& metrics);
  // Writes what is left, and tells the other replicas that this one is gone.
  ~StoreSync();

  // Writes all changes now. Thread safe.
  void Flush() { Write(/*everything=*/true); }

 private:
  using Vehicles = std::vector<std::shared_ptr<LiveVehicle>>;

  // One batch. What every update changes goes in `everything`, and otherwise once a second.
  void Write(bool everything);
  // Empties both lists, which run in parallel. False if the store failed.
  bool WriteBatch(Vehicles& vehicles, std::vector<StateWrite>& writes);
  void Poll();
  void RedefineStale();
  void Tidy();

  Fleet& fleet_;
  const StoreSyncOptions options_;
  Metrics& metrics_;
  std::mutex flushing_;
  Clock::time_point routine_due_;
  std::mutex stale_mutex_;
  // Those whose profile or map has changed. Preparing a map is slow, so it has its own loop.
  std::set<std::shared_ptr<LiveVehicle>> stale_;
  WorkPool loops_;
};

}  // namespace fairway::server
