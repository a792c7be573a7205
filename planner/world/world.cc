#include "fairway/planner/world/world.h"

namespace fairway {

World::World(std::shared_ptr<const PreparedMap> map, std::span<const Overlay> overlays,
             std::vector<Obstacle> moving)
    : map_(std::move(map)),
      overlays_(overlays.begin(), overlays.end()),
      moving_(std::move(moving)) {}

World::World(std::shared_ptr<const PreparedMap> map)
    : map_(std::move(map)), moving_(map_->moving().begin(), map_->moving().end()) {}

World World::Of(std::vector<Obstacle> obstacles) {
  return World(EmptyPlane()).With(std::move(obstacles));
}

World World::With(std::vector<Obstacle> obstacles) const {
  World world = *this;
  world.overlays_.push_back({std::make_shared<const Layer>(std::move(obstacles)), nullptr});
  return world;
}

bool World::HasDetectionsNear(Vec2 place, double reach) const {
  for (const Overlay& overlay : overlays_) {
    overlay.layer->index().ForEachNear({place, place}, reach, [&](const Feature& feature) {
      if (overlay.Has(*feature.owner) && Distance(feature.core, place) < reach + feature.radius)
        reach = -1;
    });
    if (reach < 0) return true;
  }
  return false;
}

std::vector<const Feature*> World::DetectedFeatures() const {
  std::vector<const Feature*> features;
  for (const Overlay& overlay : overlays_) {
    for (const Feature& feature : overlay.layer->index().features()) {
      if (overlay.Has(*feature.owner)) features.push_back(&feature);
    }
  }
  return features;
}

Contact World::Nearest(const Segment& probe, double limit, Vec2 origin, double too_near) const {
  Contact best{.distance = limit};
  double reach = std::max(limit, 0.0);
  const Sieve sieve(probe);
  ForEachNear(probe - -origin, reach, [&](const Feature& feature) {
    const Segment core = feature.core - origin;
    const double within = best.distance + feature.radius;
    if (within <= 0 || !sieve.MayBeWithin(core, within)) return;
    const Approach approach = ClosestApproach(probe, core);
    if (approach.squared_distance >= Square(within)) return;
    best = {approach.distance() - feature.radius, &feature, approach};
    reach = best.distance < too_near ? -1 : std::max(best.distance, 0.0);
  });
  return best;
}

const Obstacle* World::SolidAt(Vec2 point) const {
  const Obstacle* solid = map_->SolidAt(point);
  for (const Overlay& overlay : overlays_) {
    overlay.layer->ForEachPolygonAt(point, [&](const Obstacle& obstacle) {
      if (overlay.Has(obstacle)) solid = &obstacle;
    });
  }
  return solid;
}

const std::shared_ptr<const PreparedMap>& EmptyPlane() {
  static const auto* const plane =
      new std::shared_ptr<const PreparedMap>(std::make_shared<const PreparedMap>(Map{}));
  return *plane;
}

}  // namespace fairway
