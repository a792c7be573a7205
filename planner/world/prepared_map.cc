#include "fairway/planner/world/prepared_map.h"

#include <algorithm>
#include <iterator>

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/geometry/rings.h"

namespace fairway {
namespace {

std::vector<Obstacle> TakeMoving(std::vector<Obstacle>& obstacles) {
  std::vector<Obstacle> moving;
  std::ranges::copy_if(obstacles, std::back_inserter(moving), &Obstacle::moves);
  std::erase_if(obstacles, [](const Obstacle& obstacle) { return obstacle.moves(); });
  return moving;
}

}  // namespace

PreparedMap::PreparedMap(Map map, const WorkLimit& limit)
    : boundary_(std::move(map.boundary)),
      grid_(map.grid ? std::optional<SolidGrid>(*map.grid) : std::nullopt),
      moving_(TakeMoving(map.obstacles)),
      layer_(std::move(map.obstacles), OutlineFeatures()),
      zones_(std::move(map.zones), limit),
      mesh_(BuildMesh(limit)),
      passages_(mesh_) {
  PlaceHints();
}

std::vector<Feature> PreparedMap::OutlineFeatures() const {
  std::vector<Feature> features;
  if (grid_) {
    for (const Segment& border : grid_->TraceOutline())
      features.push_back({border, 0, &GridOwner()});
  }
  if (boundary_) AppendFeatures(*boundary_, &BoundaryOwner(), features);
  return features;
}

Mesh PreparedMap::BuildMesh(const WorkLimit& limit) const {
  limit.CheckCrowding(layer_.index());
  MeshInput input;
  input.vertices.reserve(2 * layer_.index().features().size());
  for (const Feature& feature : layer_.index().features()) input.Add(feature.core, feature.radius);
  input.OutlineLargeDiscs(input.vertices.size(), 0);
  if (grid_) input.is_solid = [this](Vec2 point) { return grid_->IsBlocked(point); };
  return Triangulate(input, limit);
}

const Obstacle* PreparedMap::SolidAt(Vec2 point) const {
  if (boundary_ && !Contains(*boundary_, point)) return &BoundaryOwner();
  if (grid_ && grid_->IsBlocked(point)) return &GridOwner();
  const Obstacle* solid = nullptr;
  layer_.ForEachPolygonAt(point, [&](const Obstacle& obstacle) { solid = &obstacle; });
  return solid;
}

void PreparedMap::PlaceHints() {
  constexpr int kTrianglesPerHint = 32;
  Box box;
  for (const MeshVertex& vertex : mesh_.vertices) {
    if (vertex.radius >= 0) box.Include(vertex.position);
  }
  if (!box.empty()) {
    hint_columns_ = 1 + static_cast<int>(std::sqrt(mesh_.triangle_count() / kTrianglesPerHint));
    hint_origin_ = box.low;
    hint_step_ = std::max({box.size().x, box.size().y, 1e-9}) / hint_columns_;
  }
  int triangle = 0;
  for (int row = 0; row < hint_columns_; ++row) {
    if (row > 0) triangle = hints_[(row - 1) * hint_columns_];
    for (int column = 0; column < hint_columns_; ++column) {
      triangle = mesh_.Locate(hint_origin_ + hint_step_ * Vec2{column + 0.5, row + 0.5}, triangle);
      hints_.push_back(triangle);
    }
  }
}

int PreparedMap::HintFor(Vec2 point) const {
  const Vec2 cell = (point - hint_origin_) / hint_step_;
  const auto clamped = [this](double value) {
    return static_cast<int>(std::clamp(value, 0.0, hint_columns_ - 1.0));
  };
  return hints_[clamped(cell.y) * hint_columns_ + clamped(cell.x)];
}

int PreparedMap::Locate(Vec2 point) const { return mesh_.Locate(point, HintFor(point)); }

}  // namespace fairway
