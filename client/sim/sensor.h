// What the simulated vehicle reports: its noisy pose, its scans, and what is in its sensor's
// sector.
#pragma once

#include <random>
#include <vector>

#include "fairway/client/sim/lidar.h"
#include "fairway/client/sim/vehicle.h"
#include "fairway/client/sim/world.h"

namespace fairway::sim {

class Sensor {
 public:
  // The arguments must outlive it.
  Sensor(const formats::Simulation& simulation, const World& world, uint64_t seed);

  // An obstacle that stands still and has no lifetime is reported once, and is removed when its
  // place is seen to be empty. Any other is reported each time that it is in view. Only
  // lidars see `mates`.
  v1::DriveRequest Observe(const VehicleState& state, Mates mates = {});

  // For each of the world's hidden things, whether it has ever been reported or scanned.
  const std::vector<bool>& seen() const { return seen_; }

 private:
  // The error of the reported position, beside its noise.
  Vec JumpAt(double time);
  void Detect(const VehicleState& state, v1::DriveRequest& request);
  bool InView(const Thing& thing, const VehicleState& state) const;

  const formats::Simulation& simulation_;
  const World& world_;
  std::mt19937_64 random_;
  std::normal_distribution<double> normal_;
  std::vector<Lidar> lidars_;
  Vec jump_;
  std::vector<bool> seen_;
  std::vector<bool> reported_;
  std::vector<bool> removed_;
};

}  // namespace fairway::sim
