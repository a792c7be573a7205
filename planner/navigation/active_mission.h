// A mission, and how far it has come. It outlasts the plans that are made for it.
#pragma once

#include <optional>
#include <span>

#include "fairway/planner/navigation/guidance.h"
#include "fairway/planner/world/body.h"

namespace fairway {

class ActiveMission {
 public:
  // `progress` may be from a store, and need not fit the mission.
  ActiveMission(Mission mission, MissionProgress progress);

  const Mission& mission() const { return mission_; }
  const MissionProgress& progress() const { return progress_; }
  bool has_corridor() const { return course_.has_value(); }
  // How far along the corridor the vehicle is, once it has been in it.
  std::optional<double> station() const { return station_; }
  // The via points that are left when `passed` have been passed.
  std::span<const Vec2> ViaAfter(int passed) const;

  // Follows the vehicle along the corridor, if there is one.
  void MoveTo(const Pose& pose, double moved);
  // A plan was proved to end at the goal, however legs that overlap may have confused the station.
  void FinishCorridor();
  void set_via_passed(int count) { progress_.via_passed = count; }
  // It leaves its goal to make way, and will have to come back.
  void Depart() { progress_.arrived = false; }
  void Arrive() { progress_.arrived = true; }

  // How far inside the corridor `body` is at `pose`, about `ahead` metres further on; at most
  // `limit`.
  double DepthInCorridor(const Body& body, const Pose& pose, double ahead, double limit) const;

  // Whether `pose` is within the goal's tolerances, with all via points and legs behind it.
  bool IsAtGoal(const Pose& pose) const;

 private:
  Mission mission_;
  MissionProgress progress_;
  std::optional<Course> course_;
  std::optional<double> station_;
};

}  // namespace fairway
