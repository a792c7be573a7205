// The part of diagram.h that needs CGAL.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/geometry/shapes.h"

namespace fairway {

struct PowerEdges {
  struct Edge {
    int from;
    int to;
    int left_site;
    int right_site;
  };

  std::vector<Vec2> vertices;
  std::vector<Edge> edges;
};

// The edges of the power diagram of `sites`. Those that would be infinite end far outside `box`.
PowerEdges FindPowerEdges(std::span<const Circle> sites, Box box);

}  // namespace fairway
