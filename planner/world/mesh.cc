#include "fairway/planner/world/mesh.h"

#include <algorithm>

namespace fairway {

void MeshInput::Add(const Segment& segment, double radius, Kind kind) {
  const auto first = static_cast<int32_t>(vertices.size());
  vertices.push_back({segment.a, radius});
  if (segment.a == segment.b) return;
  vertices.push_back({segment.b, radius});
  edges.push_back({first, first + 1, kind});
}

void MeshInput::OutlineLargeDiscs(size_t count, double harmless_radius) {
  constexpr int kCorners = 12;
  constexpr double kUsualSpread = 1.5;  // times the median radius
  std::vector<double> radii;
  radii.reserve(vertices.size());
  for (const MeshVertex& vertex : vertices) radii.push_back(std::max(vertex.radius, 0.0));
  if (radii.empty()) return;
  std::ranges::nth_element(radii, radii.begin() + radii.size() / 2);
  const double largest = std::max(kUsualSpread * radii[radii.size() / 2], harmless_radius);
  for (size_t i = 0; i < count; ++i) {
    const auto [center, radius] = vertices[i];
    const double inside = radius * (1 - 1e-4) - 4 * RoundingAt(center);
    if (radius <= largest || inside < 1e3 * RoundingAt(center)) continue;
    const auto first = static_cast<int32_t>(vertices.size());
    for (int k = 0; k < kCorners; ++k) {
      vertices.push_back({center + inside * Direction(2 * kPi * k / kCorners), 0});
      edges.push_back({first + k, first + (k + 1) % kCorners});
    }
  }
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
