// A floor that vehicles share under traffic control.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "fairway/planner/geometry/pose.h"
#include "fairway/planner/motion/trajectory.h"
#include "fairway/planner/safety/vehicle_profile.h"

namespace fairway {

class Coordinator;

// Lines of poses, anywhere along which a vehicle may be.
using Whereabouts = std::vector<std::vector<Pose>>;

// Where a vehicle that drives `trajectory` may be.
std::vector<Pose> PosesAlong(const Trajectory& trajectory, const VehicleProfile& profile);

// Give one to the navigators of all its vehicles, with Navigator::SetFloor(), and drive each as
// before. No two bodies then touch, while each tracks within its margin and brakes as its profile
// says.
//
// It is thread safe, starts no threads, and has no clock: the same calls in the same order give the
// same commands. A vehicle keeps its space when its navigator is gone, until it is removed.
class Floor {
 public:
  Floor();
  ~Floor();

  // For a vehicle that has not reported since a restart: all of `whereabouts` is kept free of
  // others until it does. It has no effect on a vehicle that has a place already.
  void Reserve(const std::string& id, const VehicleProfile& profile,
               const Whereabouts& whereabouts);
  // Frees the vehicle's space. Its navigator must have left the floor, or make no further command.
  void Remove(const std::string& id);
  std::vector<std::string> vehicle_ids() const;

  // For navigators.
  Coordinator& coordinator() { return *coordinator_; }

 private:
  std::unique_ptr<Coordinator> coordinator_;
};

}  // namespace fairway
