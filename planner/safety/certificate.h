// What has been proved about a path.
#pragma once

#include <optional>

namespace fairway {

// Bounds that hold at every point of the curves, not only at samples.
struct Certificate {
  // Clearances are not examined beyond this many metres, so an empty plane reports this.
  static constexpr double kFarthest = 1000;

  // At most the footprint's least distance to what stands still.
  double min_clearance = 0;
  // At least the largest |curvature|.
  double max_curvature = 0;
  // At least the largest |curvature rate|; proved only for a vehicle that limits it.
  std::optional<double> max_curvature_rate;
};

}  // namespace fairway
