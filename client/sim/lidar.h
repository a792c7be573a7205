// A simulated planar range sensor.
#pragma once

#include <deque>
#include <random>
#include <span>
#include <vector>

#include "fairway/client/sim/vehicle.h"
#include "fairway/client/sim/world.h"

namespace fairway::sim {

// The bodies of the other vehicles on the floor.
using Mates = std::span<const Shape* const>;

class Lidar {
 public:
  // `settings` must be complete. The arguments must outlive it.
  Lidar(const formats::Lidar& settings, const World& world) : settings_(settings), world_(world) {}

  // Takes a scan if one is due, and adds to `request` those whose delay has passed. Notes in `seen`
  // which of the world's hidden things the beams hit.
  void Observe(const VehicleState& state, Mates mates, std::mt19937_64& random,
               v1::DriveRequest& request, std::vector<bool>& seen);

 private:
  v1::Scan Sweep(const VehicleState& state, Mates mates, std::mt19937_64& random,
                 std::vector<bool>& seen) const;

  const formats::Lidar& settings_;
  const World& world_;
  double due_ = 0;
  std::deque<v1::Scan> delayed_;
};

}  // namespace fairway::sim
