// Moving an obstacle's message.
#pragma once

#include "fairway/client/support/plane.h"
#include "fairway/v1/map.pb.h"

namespace fairway::plane {

inline void Shift(v1::Obstacle& obstacle, Vec offset) {
  const auto shift = [&](v1::Point& point) { Put(At(point) + offset, &point); };
  if (obstacle.has_circle()) shift(*obstacle.mutable_circle()->mutable_center());
  if (obstacle.has_polyline()) {
    std::ranges::for_each(*obstacle.mutable_polyline()->mutable_points(), shift);
  }
  if (obstacle.has_polygon()) {
    std::ranges::for_each(*obstacle.mutable_polygon()->mutable_points(), shift);
    for (v1::Polyline& hole : *obstacle.mutable_polygon()->mutable_holes()) {
      std::ranges::for_each(*hole.mutable_points(), shift);
    }
  }
}

}  // namespace fairway::plane
