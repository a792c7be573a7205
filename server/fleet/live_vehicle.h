// A vehicle that this server owns: its navigator, its stream, and what is yet to be stored.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "fairway/planner/navigator.h"
#include "fairway/server/fleet/floors.h"
#include "fairway/server/fleet/journal.h"
#include "fairway/server/fleet/replanner.h"
#include "fairway/server/fleet/scan_store.h"
#include "fairway/v1/vehicle.pb.h"

namespace fairway::server {

// The way back to a vehicle. It is called with the vehicle's lock held, which is what orders
// commands with cancels, so it must neither block nor call the vehicle.
class Link {
 public:
  virtual ~Link() = default;
  virtual bool IsOpen() = 0;
  virtual void Send(const v1::DriveResponse& response) = 0;
  virtual void End(const absl::Status& status) = 0;
};

// The result of one PutVehicle.
struct Definition {
  int64_t revision = 0;
  v1::Vehicle message;
  VehicleProfile profile;
};

// The result of one SetMission.
struct Order {
  int64_t mission_id = 0;
  std::optional<Mission> mission;           // absent: cancelled
  std::shared_ptr<const std::string> body;  // the same as a message, in its wire form
  v1::Method method = v1::METHOD_UNSPECIFIED;
};

// A vehicle at one moment.
struct VehicleView {
  int64_t revision = 0;
  int64_t map_revision = 0;
  v1::Vehicle vehicle;
  v1::VehicleStatus status;
  StateRecord state;  // without its status
  std::shared_ptr<const std::string> mission;
  std::shared_ptr<const ActivePlan> plan;
  v1::Method plan_method = v1::METHOD_UNSPECIFIED;
  int64_t perception_version = 0;  // differs whenever what it has made of its scans may
};

// Thread safe. No call waits for the store or for a plan.
class LiveVehicle : public std::enable_shared_from_this<LiveVehicle> {
 public:
  // Carries on from `record`, which was read after the claim, its journal and its scans.
  static absl::StatusOr<std::shared_ptr<LiveVehicle>> Restore(
      const VehicleRecord& record, const std::vector<std::string>& journal,
      const std::string& scanned, Definition definition, Site site, Order order,
      DriveRuntime& runtime);

  const std::string& id() const { return id_; }
  int64_t fence() const { return fence_; }

  // Ends the older stream, if any, with Aborted. Fails if the vehicle has been retired.
  absl::Status Attach(std::shared_ptr<Link> link);
  void Detach(const Link& link);
  // Unless it fails, `link` gets exactly one Send() or End(), now or within the plan wait; it must
  // not pass another update until then.
  absl::Status Update(const Link& link, const v1::DriveRequest& request, Observation observation);
  // Whether the next Update() may take long enough to hold up others on the same thread.
  bool heavy() const { return heavy_.load(std::memory_order_relaxed); }

  void SetDefinition(Definition definition, const Site& site);
  // Whether `site` is a later revision of the vehicle's map. Offering any other has no effect.
  bool Lacks(const Site& site) const;
  void OfferSite(const Site& site);
  // Makes no plan until it has the profile and the map that `record` names, or later ones.
  void Require(const VehicleRecord& record);
  // Once this returns, no command is sent for the old mission.
  void SetMission(Order order);
  // Has no effect unless `epoch` is later than the vehicle's.
  void ForgetScans(int64_t epoch);
  // Ends the stream with `reason`, and refuses any other.
  void Retire(const absl::Status& reason);
  // Whether all is stored, and there has been no stream for `seconds`.
  bool IdleFor(double seconds) const;

  // Which of the things that every update changes a batch takes along.
  struct Routine {
    bool status = true;   // the pose, the command and the model
    bool repeats = true;  // detections that were reported again unchanged
  };
  // What has changed since the last successful write, if anything. One thread at a time calls
  // this, and then Stored() with the outcome.
  std::optional<StateWrite> TakeChanges(Routine routine);
  void Stored(bool succeeded);

  VehicleView Look() const;
  // Null unless it is under traffic control.
  std::shared_ptr<ControlledFloor> floor() const;
  std::vector<Detection> Detections() const;
  std::optional<Perceived> Perception() const;

  // When the store last said that the claim holds.
  std::atomic<Clock::time_point> confirmed_at{Clock::now()};

 private:
  struct Stream {
    std::shared_ptr<Link> link;
    uint64_t number = 0;
    std::optional<double> time;
    uint64_t sequence = 0;
    uint64_t stored_sequence = 0;
    uint64_t sent_plan_id = 0;
    bool owed_response = false;
  };
  // What the write that is under way holds.
  struct Writing {
    bool detections = false;
    uint64_t stream_number = 0;
    uint64_t sequence = 0;
    uint64_t plan_id = 0;
    std::optional<uint64_t> scan_version;
    size_t scan_bytes = 0;
  };

  LiveVehicle(const VehicleRecord& record, Definition definition, Site site, DriveRuntime& runtime);

  // These need the lock.
  absl::Status CheckUpdate(const Observation& observation) const;
  void Record(const v1::DriveRequest& request);
  void Respond();
  void EndStream(const absl::Status& reason);
  void NoteTraffic(const Guidance& guidance);
  void StartPlanning();
  void DropUnwantedPlanning();
  void TakeSite(const Site& site);
  VehicleView LookLocked() const;

  // These run on the pools.
  void Deliver(uint64_t ticket, PlanResult result);
  void EndWait(uint64_t update);

  const std::string id_;
  const int64_t fence_;
  DriveRuntime& runtime_;
  std::atomic<bool> heavy_ = true;

  mutable std::mutex mutex_;
  Navigator navigator_;
  Definition definition_;
  Site site_;
  int64_t required_revision_ = definition_.revision;
  int64_t required_map_revision_ = 0;
  Order order_;                 // its `mission` has been moved into the navigator
  v1::VehicleStatus reported_;  // the last time, pose, speed and command
  absl::Status retired_;
  Stream stream_;
  uint64_t streams_ = 0;
  uint64_t updates_ = 0;
  Clock::time_point detached_at_ = Clock::now();

  const std::shared_ptr<Replanner> replanner_ = std::make_shared<Replanner>(runtime_);
  std::optional<uint64_t> awaited_;  // the ticket of the task whose result is wanted
  v1::Method plan_method_ = v1::METHOD_UNSPECIFIED;

  int64_t path_version_;  // of the last task
  int64_t settled_path_;
  std::optional<double> waiting_since_;

  Journal journal_{navigator_};
  int64_t detections_version_ = 0;
  int64_t scans_epoch_;
  int64_t scanned_version_;
  ScanSchedule scan_schedule_;
  bool changed_ = true;
  bool updated_ = false;  // the status has changed, but perhaps only as every update changes it
  DriveState answered_state_ = DriveState::kIdle;
  MissionProgress taken_progress_;
  uint64_t stored_plan_id_ = 0;
  std::optional<Writing> writing_;
};

}  // namespace fairway::server
