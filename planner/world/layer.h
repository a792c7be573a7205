// A fixed set of obstacles that stand still, with their index.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/world/feature_index.h"

namespace fairway {

// Stand-ins that own the features of a map's boundary and of its grid.
const Obstacle& BoundaryOwner();
const Obstacle& GridOwner();

// "\"pallet-7\"", "the boundary", "the disc at (1.00, 2.00)"
std::string NameOf(const Obstacle& obstacle);

// Appends the features of `shape`. A ring or a line of one point is a point.
void AppendFeatures(const Shape& shape, const Obstacle* owner, std::vector<Feature>& features);

class Layer {
 public:
  // `more` are features that belong to none of the obstacles.
  explicit Layer(std::vector<Obstacle> obstacles, std::vector<Feature> more = {});
  Layer(const Layer&) = delete;  // features point into `obstacles_`
  Layer& operator=(const Layer&) = delete;

  std::span<const Obstacle> obstacles() const { return obstacles_; }
  const FeatureIndex& index() const { return index_; }

  // A disc round each polygon.
  const FeatureIndex& polygons() const { return polygons_; }
  bool has_discs() const { return has_discs_; }

  // Calls `visit(obstacle)` for each polygon that contains `point`.
  template <typename Visit>
  void ForEachPolygonAt(Vec2 point, Visit&& visit) const {
    polygons_.ForEachNear({point, point}, 0, [&](const Feature& bounds) {
      if (Distance(bounds.core.a, point) <= bounds.radius &&
          Contains(std::get<Polygon>(bounds.owner->shape), point)) {
        visit(*bounds.owner);
      }
    });
  }

 private:
  std::vector<Obstacle> obstacles_;
  bool has_discs_ = false;
  FeatureIndex index_;
  FeatureIndex polygons_;
};

}  // namespace fairway
