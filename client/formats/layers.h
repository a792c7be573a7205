// Several files' maps as one, with nothing lost.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fairway/client/formats/load.h"
#include "fairway/client/formats/rings.h"

namespace fairway::formats {

struct Layer {
  std::string name;  // of its file
  v1::Map map;
  std::vector<int> plain_polygons;  // as in Loaded
  // Whether a polygon that encloses all the rest is a field even where no start shows it.
  bool draws_fields = false;
};

// Takes the map out of `loaded`.
Layer TakeLayer(const std::string& name, Loaded& loaded);

// All obstacles and zones apply, and the vehicle stays inside every boundary. Of several grids the
// largest stays a grid, and the blocked cells of the others become obstacles, exactly. A place is
// then open if a grid covers it and none blocks it. The maps must share a frame.
absl::StatusOr<Layer> Combine(std::vector<Layer> layers, std::vector<std::string>& warnings);

// Keeps the vehicle inside `area` too. A boundary is one polygon, so for several parts it is a box,
// with what lies between them as obstacles. False, with no change, if nothing would be left.
bool Confine(const Area& area, v1::Map& map);

// Settles whether a plain polygon is a field, in a map that has neither a boundary nor a grid. It
// is if it holds all of `ends`, the start and the goal of a trip; as an obstacle it would block it.
void ChooseField(const plane::Points& ends, Layer& layer, std::vector<std::string>& warnings);

// The start and the goal, as far as the request has them.
plane::Points EndsOf(const v1::PlanRequest& request);

}  // namespace fairway::formats
