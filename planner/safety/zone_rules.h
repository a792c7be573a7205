// Proofs that a path obeys a map's zones.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fairway/planner/curves/path.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// A speed limit that holds from `distance` until the next one begins.
struct SpeedZone {
  double distance = 0;
  double limit = kInfinity;
  int zone = -1;  // of the map, if it comes from one
};

// At each distance, the lower of the two limits.
std::vector<SpeedZone> Lowest(std::span<const SpeedZone> first, std::span<const SpeedZone> second);

// Limits that cover every place at which `body` is within `reach` of a zone that has one, and at
// most about `resolution` more. Empty if it meets none.
std::vector<SpeedZone> SpeedZones(const Path& path, const Body& body, const Zones& zones,
                                  double reach, double resolution);

struct WrongWay {
  int zone = 0;
  Vec2 position;
};

// The first place at which the body could not be proved either to be outside a one-way zone or to
// travel its way. A curve's direction is bounded by the legs of its control polygon.
std::optional<WrongWay> FindWrongWay(const Path& path, const Body& body, const Zones& zones,
                                     double resolution);

}  // namespace fairway
