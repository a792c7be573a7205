// What a mesh tells about where a vehicle of any size can go, worked out once.
#pragma once

#include <cstdint>
#include <vector>

#include "fairway/planner/world/mesh.h"

namespace fairway {

class Passages {
 public:
  explicit Passages(const Mesh& mesh);

  // The narrowest place on the widest way between two triangles.
  struct Bottleneck {
    double width = kInfinity;  // minus infinity when walls part them
    SideId side = kWall;
  };
  // Takes logarithmic time.
  Bottleneck Between(int from, int to) const;

  // Triangles that hang off the rest like the branches of a tree lead nowhere else. For those,
  // the side that leads back out; kWall for the rest.
  SideId WayOut(int triangle) const {
    return way_out_[triangle] < 0 ? kWall : 3 * triangle + way_out_[triangle];
  }

 private:
  // The history of a union-find that joined triangles through ever narrower gaps, so that widths
  // fall on the way to a root.
  struct Link {
    int32_t parent = -1;
    SideId side = kWall;
    double width = -kInfinity;
  };

  void LinkByWidth(const Mesh& mesh);
  void FindDeadEnds(const Mesh& mesh);

  std::vector<Link> links_;
  std::vector<int8_t> way_out_;
};

}  // namespace fairway
