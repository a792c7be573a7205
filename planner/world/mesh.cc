#include "fairway/planner/world/mesh.h"

namespace fairway {

void MeshInput::Add(const Segment& segment, double radius, Kind kind) {
  const auto first = static_cast<int32_t>(vertices.size());
  vertices.push_back({segment.a, radius});
  if (segment.a == segment.b) return;
  vertices.push_back({segment.b, radius});
  edges.push_back({first, first + 1, kind});
}

int Mesh::Locate(Vec2 point, int hint) const {
  // A walk that always tries the sides in one order can circle in a constrained triangulation.
  uint32_t shuffle = 1;
  int triangle = hint;
  SideId entered = kWall;
  for (size_t steps = 0; steps < 4 * sides.size(); ++steps) {
    shuffle = shuffle * 1664525 + 1013904223;
    SideId side = 3 * triangle + static_cast<int>((shuffle >> 16) % 3);
    int tried = 0;
    while (tried < 3 && (side == entered || sides[side].opposite == kWall ||
                         Orientation(From(side).position, To(side).position, point) >= 0)) {
      side = NextSide(side);
      ++tried;
    }
    if (tried == 3) break;
    entered = sides[side].opposite;
    triangle = TriangleOf(entered);
  }
  return triangle;
}

}  // namespace fairway
