// The pieces that all obstacles are broken into, and a spatial index of them.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "fairway/planner/geometry/segment.h"
#include "fairway/planner/world/map.h"

namespace fairway {

// All within `radius` of a segment: a disc, a wall, or an edge of a polygon or a grid.
struct Feature {
  Segment core;
  double radius = 0;
  const Obstacle* owner = nullptr;
};

// A static tree of boxes with four children a node. Memory is linear in the number of features,
// whatever their sizes and spread.
class FeatureIndex {
 public:
  FeatureIndex() = default;
  explicit FeatureIndex(std::vector<Feature> features);

  std::span<const Feature> features() const { return features_; }

  // Calls `visit(feature)` for every feature within `reach` of `probe`, and for some others.
  // `visit` may lower `reach` as it goes; a negative reach ends the search.
  template <typename Visit>
  void ForEachNear(const Segment& probe, const double& reach, Visit&& visit) const;

 private:
  static constexpr int kLeafSize = 4;

  // Children as centres and half sizes. A leaf has `count` features from `first`; an inner child
  // has count 0 and is the node `first`.
  struct Node {
    std::array<double, 4> x, y, half_x, half_y;
    std::array<int32_t, 4> first, count;
  };

  int Build(int begin, int end);
  int Halve(int begin, int end);

  std::vector<Feature> features_;
  std::vector<Node> nodes_;
};

template <typename Visit>
void FeatureIndex::ForEachNear(const Segment& probe, const double& reach, Visit&& visit) const {
  if (nodes_.empty()) return;
  const Vec2 middle = probe.At(0.5);
  const Vec2 half = 0.5 * (probe.b - probe.a);
  const Vec2 extent{std::abs(half.x), std::abs(half.y)};
  const double half_length = Norm(half);
  const double slop = 8 * (RoundingAt(middle) + RoundingAt(half));
  std::array<int32_t, 64> stack;
  int size = 0;
  stack[size++] = 0;
  while (size > 0) {
    const Node& node = nodes_[stack[--size]];
    const double within = reach + slop;
    // Separating axes: x, y and the probe's normal.
    std::array<double, 4> gap;
    for (int i = 0; i < 4; ++i) {
      const double dx = node.x[i] - middle.x;
      const double dy = node.y[i] - middle.y;
      const double gap_x = std::abs(dx) - node.half_x[i] - extent.x - within;
      const double gap_y = std::abs(dy) - node.half_y[i] - extent.y - within;
      const double gap_normal = std::abs(dx * half.y - dy * half.x) - node.half_x[i] * extent.y -
                                node.half_y[i] * extent.x - within * half_length;
      gap[i] = std::max(std::max(gap_x, gap_y), gap_normal);
    }
    for (int i = 0; i < 4; ++i) {
      if (gap[i] > 0) continue;
      if (node.count[i] == 0) stack[size++] = node.first[i];
      for (int k = 0; k < node.count[i]; ++k) {
        visit(features_[node.first[i] + k]);
        if (reach < 0) return;
      }
    }
  }
}

}  // namespace fairway
