// A plan that is being driven: where the vehicle is on it, and what has come into its way.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/motion/moving_obstacles.h"
#include "fairway/planner/motion/rollout.h"
#include "fairway/planner/motion/tracker.h"
#include "fairway/planner/navigation/guidance.h"
#include "fairway/planner/world/body.h"

namespace fairway {

class ActivePath {
 public:
  // The plan passes `via`, or ends at one of them.
  ActivePath(std::shared_ptr<const ActivePlan> plan, const VehicleProfile& profile,
             std::span<const Vec2> via, StopStyle stops);

  const std::shared_ptr<const ActivePlan>& plan() const { return plan_; }
  const Trajectory& trajectory() const { return plan_->trajectory; }
  Tracker& tracker() { return tracker_; }
  const Tracker& tracker() const { return tracker_; }

  // How many of the plan's via points have been passed since the last call.
  int TakePassedVia();

  // Checks what is left of the plan against `world`, which may hold only what has changed. Returns
  // a description of a conflict, whose distance is then remembered.
  std::optional<std::string> CheckAgainst(const World& world);
  // Describes what in `world` the plan passes much nearer than it would have been planned to.
  std::optional<std::string> CheckRoom(const World& world) const;
  std::optional<double> conflict_distance() const { return conflict_distance_; }

  // Why the vehicle cannot safely carry on along the plan from `state`, if it cannot. `world` is
  // called for only when the vehicle is further from the path than the path is proved clear.
  std::optional<std::string> CheckStraying(const VehicleState& state,
                                           absl::FunctionRef<World()> world) const;

  // Whether a moving vehicle, which drove on while this plan was made, can still take it up: it is
  // on the path, not too fast for it, and able to stop short of any conflict.
  bool CanBeJoined(const VehicleState& state, double period,
                   absl::FunctionRef<World()> world) const;

  // The speed limit that keeps the vehicle from running into `movers` for `hold` seconds.
  double GiveWayTo(const MovingObstacles& movers, const VehicleState& state, double hold) const;

  // The vehicle as it would carry on from `state`.
  Rollout RolloutAt(const VehicleState& state) const;

  // Whether the vehicle follows the path so closely that a replan may start from the path itself,
  // which keeps the noise of one pose out of the new plan.
  bool IsOnPath() const;
  // The state of a vehicle that is exactly on the path. Only if IsOnPath().
  VehicleState OnPath(double speed) const;
  // Whether the vehicle has come as far as the end of the path, or gone beyond it.
  bool IsAtEnd() const;

 private:
  // How far any point of the body is from where the plan has it.
  double Displacement() const;

  std::shared_ptr<const ActivePlan> plan_;
  VehicleProfile profile_;
  Body body_;
  Tracker tracker_;
  std::vector<double> via_distances_;
  size_t next_via_ = 0;
  std::optional<double> conflict_distance_;
};

// Stops that are well within the tolerances of `mission`. They are gentler for each of the `misses`
// of its goal so far, since a vehicle that overshot once would do so again.
StopStyle StopStyleFor(const Mission& mission, int misses);

}  // namespace fairway
