// One vehicle's loop: an update goes in, a command comes out.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fairway/planner/methods/query.h"
#include "fairway/planner/motion/command.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/world/map.h"

namespace fairway {

struct Observation {
  double time = 0;  // on the vehicle's clock
  std::optional<Pose> pose;
  double speed = 0;
  std::vector<Obstacle> detections;
  std::vector<std::string> removed_obstacle_ids;  // applied before the detections
};

enum class DriveState { kIdle, kDriving, kPlanning, kBlocked, kArrived };

enum class ReplanReason {
  kNewMission,
  kConflict,        // a detection is in the way, or will be
  kMapChanged,      // the map was replaced
  kProfileChanged,  // the vehicle's size or limits were
  kOffPath,         // the vehicle is too far from its path, or too fast for it
  kWayOpened,       // it was blocked
};

// A plan never changes; a replan has a new id.
struct ActivePlan {
  uint64_t id = 0;
  ReplanReason reason = ReplanReason::kNewMission;
  Trajectory trajectory;
};

struct Guidance {
  DriveState state = DriveState::kIdle;
  std::string message;                     // why it is blocked, or why it last replanned
  std::optional<Command> command;          // only when the last observation had a pose
  std::shared_ptr<const ActivePlan> plan;  // null when there is none
  double cross_track_error = 0;            // positive when the path is to the vehicle's left
};

// How far a mission has come. Store it with the mission to carry on after a restart.
struct MissionProgress {
  int via_passed = 0;
  int corridor_leg = 0;
  bool arrived = false;

  friend bool operator==(const MissionProgress&, const MissionProgress&) = default;
};

// The planning that a navigator needs done. It owns a snapshot of all that it reads, so it may run
// on any thread while the navigator goes on, and may outlive it.
struct PlanTask {
  uint64_t ticket = 0;
  std::function<PlanResult(const Deadline&)> run;
};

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
  // Puts back what detections() gave before a restart.
  void RestoreDetections(std::vector<Detection> detections);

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
  // The live detections, oldest first.
  std::vector<Detection> detections() const;
  size_t detection_count() const;
  bool HasDetection(const std::string& id) const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace fairway
