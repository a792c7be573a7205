#include "fairway/planner/world/passages.h"

#include <algorithm>

namespace fairway {
namespace {

// Whether even a point cannot cross.
bool IsShut(const Mesh& mesh, SideId side) {
  return mesh.is_wall[side] || Gap(mesh.From(side), mesh.To(side)) <= 0;
}

}  // namespace

Passages::Passages(const Mesh& mesh) {
  LinkByWidth(mesh);
  FindDeadEnds(mesh);
}

void Passages::LinkByWidth(const Mesh& mesh) {
  std::vector<std::pair<double, SideId>> gaps;
  for (SideId side = 0; side < std::ssize(mesh.sides); ++side) {
    if (side < mesh.Across(side)) gaps.emplace_back(-Gap(mesh.From(side), mesh.To(side)), side);
  }
  std::ranges::sort(gaps);
  links_.resize(mesh.triangle_count());
  std::vector<int32_t> sizes(links_.size(), 1);
  const auto root = [&](int triangle) {
    while (links_[triangle].parent >= 0) triangle = links_[triangle].parent;
    return triangle;
  };
  for (const auto& [minus_width, side] : gaps) {
    int small = root(TriangleOf(side));
    int large = root(TriangleOf(mesh.Across(side)));
    if (small == large) continue;
    if (sizes[small] > sizes[large]) std::swap(small, large);
    sizes[large] += sizes[small];
    links_[small] = {large, side, -minus_width};
  }
}

Passages::Bottleneck Passages::Between(int from, int to) const {
  Bottleneck narrowest;
  while (from != to) {
    // Climb from the end that was linked first. Ties in width were linked in the order of sides.
    const auto order = [](const Link& link) { return std::pair(-link.width, link.side); };
    if (order(links_[to]) < order(links_[from])) std::swap(from, to);
    const Link& link = links_[from];
    narrowest = {link.width, link.side};
    if (link.parent < 0) break;
    from = link.parent;
  }
  return narrowest;
}

void Passages::FindDeadEnds(const Mesh& mesh) {
  way_out_.assign(mesh.triangle_count(), -1);
  for (int seed = 0; seed < mesh.triangle_count(); ++seed) {
    for (int triangle = seed; way_out_[triangle] < 0;) {
      int exits = 0;
      SideId exit = kWall;
      for (SideId side = 3 * triangle; side < 3 * triangle + 3; ++side) {
        if (IsShut(mesh, side) || way_out_[TriangleOf(mesh.Across(side))] >= 0) continue;
        ++exits;
        exit = side;
      }
      if (exits != 1) break;
      way_out_[triangle] = static_cast<int8_t>(exit % 3);
      triangle = TriangleOf(mesh.Across(exit));
    }
  }
}

}  // namespace fairway
