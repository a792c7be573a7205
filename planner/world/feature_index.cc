#include "fairway/planner/world/feature_index.h"

#include <algorithm>

#include "fairway/planner/geometry/box.h"

namespace fairway {

FeatureIndex::FeatureIndex(std::vector<Feature> features) : features_(std::move(features)) {
  features_.shrink_to_fit();
  if (!features_.empty()) Build(0, static_cast<int>(features_.size()));
  nodes_.shrink_to_fit();
}

// Splits a range at its median along its longer side, on a multiple of the leaf size.
int FeatureIndex::Halve(int begin, int end) {
  if (end - begin <= kLeafSize) return end;
  Box centers;
  for (int i = begin; i < end; ++i) centers.Include(features_[i].core.At(0.5));
  const auto axis = centers.size().x >= centers.size().y ? &Vec2::x : &Vec2::y;
  const int middle = begin + ((end - begin) / 2 + kLeafSize - 1) / kLeafSize * kLeafSize;
  std::nth_element(features_.begin() + begin, features_.begin() + middle, features_.begin() + end,
                   [axis](const Feature& f, const Feature& g) {
                     return f.core.a.*axis + f.core.b.*axis < g.core.a.*axis + g.core.b.*axis;
                   });
  return middle;
}

int FeatureIndex::Build(int begin, int end) {
  const int id = static_cast<int>(nodes_.size());
  nodes_.emplace_back();
  const int middle = Halve(begin, end);
  const std::array<int, 5> cuts = {begin, Halve(begin, middle), middle, Halve(middle, end), end};
  Node node{};
  for (int i = 0; i < 4; ++i) {
    const int count = cuts[i + 1] - cuts[i];
    if (count == 0) {
      node.half_x[i] = node.half_y[i] = -1e100;  // overlaps nothing
      node.count[i] = -1;
      continue;
    }
    Box box;
    for (int k = cuts[i]; k < cuts[i + 1]; ++k) {
      box.Include(features_[k].core.a, features_[k].radius);
      box.Include(features_[k].core.b, features_[k].radius);
    }
    const double slop = 4 * (RoundingAt(box.low) + RoundingAt(box.high));
    node.x[i] = box.center().x;
    node.y[i] = box.center().y;
    node.half_x[i] = box.size().x / 2 + slop;
    node.half_y[i] = box.size().y / 2 + slop;
    node.count[i] = count <= kLeafSize ? count : 0;
    node.first[i] = count <= kLeafSize ? cuts[i] : Build(cuts[i], cuts[i + 1]);
  }
  nodes_[id] = node;
  return id;
}

}  // namespace fairway
