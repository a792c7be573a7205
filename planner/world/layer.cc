#include "fairway/planner/world/layer.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "fairway/planner/geometry/box.h"
#include "fairway/planner/geometry/text.h"

namespace fairway {
namespace {

void AppendChain(std::span<const Vec2> points, bool closed, const Obstacle* owner,
                 std::vector<Feature>& features) {
  if (points.empty()) return;
  const size_t before = features.size();
  for (size_t i = closed ? 0 : 1; i < points.size(); ++i) {
    const Vec2 previous = i == 0 ? points.back() : points[i - 1];
    if (previous != points[i]) features.push_back({{previous, points[i]}, 0, owner});
  }
  if (features.size() == before) features.push_back({{points[0], points[0]}, 0, owner});
}

}  // namespace

const Obstacle& BoundaryOwner() {
  static const Obstacle* const owner = new Obstacle;
  return *owner;
}

const Obstacle& GridOwner() {
  static const Obstacle* const owner = new Obstacle;
  return *owner;
}

std::string NameOf(const Obstacle& obstacle) {
  if (&obstacle == &BoundaryOwner()) return "the boundary";
  if (&obstacle == &GridOwner()) return "a blocked cell or the edge of the grid";
  if (!obstacle.id.empty()) return absl::StrCat("\"", absl::Utf8SafeCEscape(obstacle.id), "\"");
  if (const auto* circle = std::get_if<Circle>(&obstacle.shape)) {
    return "the disc at " + PlaceText(circle->center);
  }
  if (const auto* polygon = std::get_if<Polygon>(&obstacle.shape)) {
    return "the polygon from " + PlaceText(polygon->points.front());
  }
  return "the wall from " + PlaceText(std::get<Polyline>(obstacle.shape).points.front());
}

void AppendFeatures(const Shape& shape, const Obstacle* owner, std::vector<Feature>& features) {
  if (const auto* circle = std::get_if<Circle>(&shape)) {
    features.push_back({{circle->center, circle->center}, circle->radius, owner});
  } else if (const auto* polygon = std::get_if<Polygon>(&shape)) {
    AppendChain(polygon->points, true, owner, features);
    for (const auto& hole : polygon->holes) AppendChain(hole, true, owner, features);
  } else {
    AppendChain(std::get<Polyline>(shape).points, false, owner, features);
  }
}

Layer::Layer(std::vector<Obstacle> obstacles, std::vector<Feature> more)
    : obstacles_(std::move(obstacles)) {
  std::vector<Feature> discs;
  for (const Obstacle& obstacle : obstacles_) {
    AppendFeatures(obstacle.shape, &obstacle, more);
    if (const auto* polygon = std::get_if<Polygon>(&obstacle.shape)) {
      Box box;
      for (const Vec2 p : polygon->points) box.Include(p, 4 * RoundingAt(p));
      discs.push_back({{box.center(), box.center()}, Norm(box.size()) / 2, &obstacle});
    }
  }
  has_discs_ = std::ranges::any_of(more, &Feature::radius);
  index_ = FeatureIndex(std::move(more));
  polygons_ = FeatureIndex(std::move(discs));
}

}  // namespace fairway
