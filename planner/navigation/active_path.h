// A plan that is being driven: where the vehicle is on it, and what has come into its way.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fairway/planner/control/tracker.h"
#include "fairway/planner/motion/rollout.h"
#include "fairway/planner/navigation/guidance.h"
#include "fairway/planner/world/body.h"

namespace fairway {

class ActivePath {
 public:
  enum class Use {
    kFollowed,
    kSuperseded,  // it serves only to brake along, since that much of it is known to be clear
    kLeft,        // the same, but the vehicle has strayed from it
  };

  // The plan is for `mission`, and passes `via` or ends at one of them. Its stops are gentler for
  // each of the `misses` of the goal so far, since a vehicle that overshot once would do so again.
  // It ends no further than `most_slack` from the plan's end, whatever the tolerance.
  ActivePath(std::shared_ptr<const ActivePlan> plan, const VehicleProfile& profile,
             const Mission& mission, std::span<const Vec2> via, int misses, double most_slack);

  const std::shared_ptr<const ActivePlan>& plan() const { return plan_; }
  const Trajectory& trajectory() const { return plan_->trajectory; }
  const VehicleProfile& profile() const { return profile_; }
  const Body& body() const { return body_; }
  Tracker& tracker() { return tracker_; }
  const Tracker& tracker() const { return tracker_; }
  const PathCursor& cursor() const { return tracker_.cursor(); }

  Use use() const { return use_; }
  bool is_followed() const { return use_ == Use::kFollowed; }
  void Retire(Use use) { use_ = std::max(use_, use); }

  // How many of the plan's via points have been passed since the last call.
  int TakePassedVia();
  // The way to the next via point; infinite if there is none.
  double WayToVia() const;

  // Checks what is left of the plan against `world`, which may hold only what has changed. Returns
  // a description of a conflict, whose distance is then remembered. The margin may be missed by
  // `slack`, or by a third if that is less.
  std::optional<std::string> CheckAgainst(const World& world, double slack = 0);
  // Describes what in `world` the plan passes much nearer than it would have been planned to.
  std::optional<std::string> CheckRoom(const World& world, double slack) const;
  std::optional<double> conflict_distance() const { return conflict_distance_; }

  // Whether a moving vehicle, which drove on while this plan was made, is not too fast to take it
  // up, and can stop short of any conflict.
  bool SuitsSpeed(const Estimate& estimate) const;

  // The vehicle as it would carry on at `speed`.
  Rollout RolloutAt(double speed) const;

  // How far any point of the body is from where the plan has it.
  double Displacement() const;
  // Whether the vehicle follows the path so closely that a replan may start from the path itself,
  // which keeps the noise of one pose out of the new plan.
  bool IsOnPath() const;
  // The state of a vehicle that is exactly on the path. Only if IsOnPath().
  VehicleState OnPath(double speed) const;
  // Whether the vehicle has come as far as the end of the path, or gone beyond it.
  bool IsAtEnd() const;

 private:
  std::shared_ptr<const ActivePlan> plan_;
  VehicleProfile profile_;
  Body body_;
  Tracker tracker_;
  Use use_ = Use::kFollowed;
  std::vector<double> via_distances_;
  size_t next_via_ = 0;
  std::optional<double> conflict_distance_;
};

// Errors under this many metres are taken for the noise of a pose, however near an obstacle is.
inline constexpr double kPoseNoise = 0.012;

}  // namespace fairway
