// One vehicle's loop: an update goes in, a command comes out.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fairway/planner/control/vehicle_model.h"
#include "fairway/planner/navigation/guidance.h"
#include "fairway/planner/traffic/floor.h"

namespace fairway {

// A deterministic state machine on the vehicle's clock. It starts no threads and is not thread
// safe. For each update from the vehicle:
//
//   navigator.Observe(observation);
//   if (auto task = navigator.TakePlanTask()) navigator.Deliver(task->ticket, task->run(deadline));
//   const Guidance guidance = navigator.Steer();
//
// A plan may also be delivered some updates later; commands stay safe meanwhile. All inputs must
// have passed the checks of validation.h.
class Navigator {
 public:
  // Plans are numbered from `first_plan_id`.
  Navigator(VehicleProfile profile, std::shared_ptr<const PreparedMap> map,
            uint64_t first_plan_id = 1);
  Navigator(Navigator&&) noexcept;
  Navigator& operator=(Navigator&&) noexcept;
  ~Navigator();

  void SetProfile(VehicleProfile profile);
  void SetMap(std::shared_ptr<const PreparedMap> map);
  // No mission cancels: every later command brakes.
  void SetMission(std::optional<Mission> mission, MissionProgress progress = {});
  // Puts the vehicle under traffic control, among the others on `floor`, or takes it out if that is
  // null. All must have one map. One that `makes_way` may be driven aside while idle or arrived.
  void SetFloor(std::shared_ptr<Floor> floor, const std::string& id, bool makes_way = false);
  // Puts back what detections() gave before a restart.
  void RestoreDetections(std::vector<Detection> detections);
  // Puts back what model() gave before a restart, if model_signature() is what it was then.
  void RestoreModel(const VehicleModel& model);
  // Puts back what scan_memory() gave before a restart.
  void RestoreScans(const ScanMemory& memory);
  // Forgets all that was scanned, and which sensors the vehicle has.
  void ForgetScans();

  // A time earlier than the last means that the vehicle's clock was restarted: detections keep the
  // age that they had.
  void Observe(Observation observation);

  // The planning that is now needed, if any. Each task must be delivered, with kNotFound if it was
  // not run. A newer task supersedes an older one, which may then be cancelled.
  std::optional<PlanTask> TakePlanTask();
  // Whether the result of this task is still wanted.
  bool Awaits(uint64_t ticket) const;
  // Results that are no longer wanted are ignored.
  void Deliver(uint64_t ticket, PlanResult result);

  // The answer to the last observation. Call it once for each: it records the command as sent.
  Guidance Steer();

  // The state as of now, with no command and no side effects.
  Guidance Status() const;
  MissionProgress progress() const;
  // What has been learnt of how the vehicle answers its commands. None before its first pose.
  std::optional<VehicleModel> model() const;
  // Changes with those parts of the profile that make what was learnt obsolete.
  uint64_t model_signature() const;
  // On a floor: the line of its grant, and all that it may drive without a new plan. Store the
  // latter with PosesAlong() of each plan before it is delivered, for Floor::Reserve().
  std::vector<Vec2> grant() const;
  std::vector<Pose> whereabouts() const;
  // What has been made of the scans. None before the first.
  std::optional<Perceived> perceived() const;
  ScanMemory scan_memory() const;
  ScanVersions scan_versions() const;
  // The live detections, oldest first.
  std::vector<Detection> detections() const;
  size_t detection_count() const;
  bool HasDetection(const std::string& id) const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace fairway
