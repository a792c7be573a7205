// A map made ready for queries.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fairway/planner/world/grid.h"
#include "fairway/planner/world/layer.h"
#include "fairway/planner/world/map_cache.h"
#include "fairway/planner/world/mesh.h"
#include "fairway/planner/world/passages.h"
#include "fairway/planner/world/work_limit.h"
#include "fairway/planner/world/zones.h"

namespace fairway {

// Nothing in it depends on a vehicle's size, so one serves every vehicle and query.
class PreparedMap {
 public:
  // `map` must be valid. Throws WorkStopped past `limit`.
  explicit PreparedMap(Map map, const WorkLimit& limit = {});

  const Layer& layer() const { return layer_; }
  const Mesh& mesh() const { return mesh_; }
  const Passages& passages() const { return passages_; }
  const Zones& zones() const { return zones_; }
  // The obstacles that have a velocity; they are in neither the layer nor the mesh.
  std::span<const Obstacle> moving() const { return moving_; }

  // The polygon, grid or boundary that makes `point` solid, or null. Discs are not looked at.
  const Obstacle* SolidAt(Vec2 point) const;

  // The triangle of mesh() that holds `point`.
  int Locate(Vec2 point) const;

  // What methods have learnt about this map. It saves time and never changes an answer.
  MapCache& cache() const { return cache_; }

 private:
  std::vector<Feature> OutlineFeatures() const;
  Mesh BuildMesh(const WorkLimit& limit) const;
  void PlaceHints();
  int HintFor(Vec2 point) const;

  std::optional<Polygon> boundary_;
  std::optional<SolidGrid> grid_;
  std::vector<Obstacle> moving_;
  Layer layer_;
  Zones zones_;
  Mesh mesh_;
  Passages passages_;

  // A coarse square lattice over the features, with a triangle to start walking from in each cell.
  Vec2 hint_origin_;
  double hint_step_ = 1;
  int hint_columns_ = 1;
  std::vector<int32_t> hints_;

  mutable MapCache cache_;
};

}  // namespace fairway
