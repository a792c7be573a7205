// What goes into a navigator, and what comes out.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fairway/planner/methods/query.h"
#include "fairway/planner/motion/command.h"
#include "fairway/planner/perception/scan.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/world/map.h"

namespace fairway {

struct Observation {
  double time = 0;  // on the vehicle's clock
  std::optional<Pose> pose;
  double speed = 0;
  std::vector<Obstacle> detections;
  std::vector<std::string> removed_obstacle_ids;  // applied before the detections
  std::optional<double> yaw_rate;                 // as measured
  std::vector<Scan> scans;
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
  std::string message;             // why it is blocked or held back, or why it last replanned
  std::optional<Command> command;  // only when the last observation had a pose
  std::shared_ptr<const ActivePlan> plan;  // null when there is none
  double cross_track_error = 0;            // positive when the path is to the vehicle's left
  // On a shared floor: the vehicles that it is giving way to, or that block it.
  std::vector<std::string> waiting_for;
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

}  // namespace fairway
