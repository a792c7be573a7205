// How much ground there is to plan over.
#pragma once

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/world/world.h"

namespace fairway {

inline Box Grown(const Box& box, double reach) {
  return {box.low - Vec2{reach, reach}, box.high + Vec2{reach, reach}};
}

// The box round all that stands still, detections included; empty on an empty plane.
inline Box ExtentOf(const World& world) {
  Box box;
  const auto include = [&](const Feature& feature) {
    box.Include(feature.core.a, feature.radius);
    box.Include(feature.core.b, feature.radius);
  };
  for (const Feature& feature : world.map().layer().index().features()) include(feature);
  for (const Feature* feature : world.DetectedFeatures()) include(*feature);
  return box;
}

}  // namespace fairway
