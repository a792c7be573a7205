// Reading vehicles: from memory where this replica owns them, and from the store otherwise.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "fairway/server/fleet/fleet.h"

namespace fairway::server {

// Thread safe. Calls block on the store.
class FleetView {
 public:
  // Every stored vehicle, without its mission.
  using Directory = std::map<std::string, VehicleRecord>;

  // What an observer has been sent of one vehicle.
  struct Seen {
    int64_t revision = 0;
    std::string status;
    uint64_t mission_id = 0;
    uint64_t plan_id = 0;
    int64_t detections_version = -1;
    int64_t perception_version = 0;
  };
  // The parts that are sent only on request.
  struct Extras {
    bool obstacles = false;
    bool perception = false;
  };

  explicit FleetView(Fleet& fleet) : fleet_(fleet) {}

  absl::StatusOr<v1::GetVehicleResponse> Get(const std::string& id);
  // Up to `count`, in the byte order of their ids, from the first after `after`.
  absl::StatusOr<std::vector<v1::VehicleSummary>> List(const std::string& after, int64_t count);

  // Unless `fresh`, it may be a tenth of a second old, or older while the store is down.
  absl::StatusOr<std::shared_ptr<const Directory>> ReadDirectory(bool fresh);
  // What differs from `seen`, which is brought up to date. Nothing if nothing does.
  absl::StatusOr<std::optional<v1::WatchResponse>> News(const VehicleRecord& record, Extras extras,
                                                        Seen& seen);

 private:
  absl::StatusOr<std::optional<v1::WatchResponse>> StoredNews(const VehicleRecord& record,
                                                              Extras extras, Seen& seen);
  absl::StatusOr<VehicleView> LookInStore(const VehicleRecord& record) const;

  Fleet& fleet_;
  std::mutex mutex_;
  std::shared_ptr<const Directory> directory_;
  Clock::time_point directory_time_;
  int64_t directory_changes_ = 0;
};

// One observer's stream of changes. It holds no queue: each round compares the present with what
// was last sent, so a slow observer skips states and costs no memory. Not thread safe.
class Watcher {
 public:
  // Validates the request. A vehicle that it names must exist.
  static absl::StatusOr<Watcher> Open(FleetView& view, const v1::WatchRequest& request);

  // The next few megabytes of the present round.
  absl::StatusOr<std::vector<v1::WatchResponse>> Next();
  // When to call Next() again.
  Clock::time_point due() const { return due_; }

 private:
  explicit Watcher(FleetView& view) : view_(&view) {}

  FleetView* view_;
  std::set<std::string> ids_;  // empty: all
  double interval_ = 0.1;
  FleetView::Extras extras_;
  std::map<std::string, FleetView::Seen> seen_;
  std::string resume_from_;  // the first id that the round has not reached
  Clock::time_point due_ = Clock::now();
};

}  // namespace fairway::server
