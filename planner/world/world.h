// All that one vehicle knows of at one moment: a shared map, and detections laid over it.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "fairway/planner/world/prepared_map.h"

namespace fairway {

// Detections that stand still, less those that have since been replaced or removed.
struct Overlay {
  std::shared_ptr<const Layer> layer;
  std::shared_ptr<const std::vector<bool>> gone;  // by obstacle; may be null

  bool Has(const Obstacle& obstacle) const {
    return gone == nullptr || !(*gone)[&obstacle - layer->obstacles().data()];
  }
};

// Where a probe comes nearest to an obstacle.
struct Contact {
  double distance = 0;  // negative inside a disc
  const Feature* feature = nullptr;
  Approach approach;  // of the probe and the feature's core
};

// Immutable, and cheap to copy. Distances are to the edges of what stands still, so a path that
// starts outside every solid cannot enter one unseen.
class World {
 public:
  // With the map's own moving obstacles.
  explicit World(std::shared_ptr<const PreparedMap> map);
  // `moving` are all that move, where they are at time zero.
  World(std::shared_ptr<const PreparedMap> map, std::span<const Overlay> overlays,
        std::vector<Obstacle> moving);

  // The empty plane with these obstacles on it.
  static World Of(std::vector<Obstacle> obstacles);
  // This world with more obstacles that stand still.
  World With(std::vector<Obstacle> obstacles) const;

  const PreparedMap& map() const { return *map_; }
  const std::shared_ptr<const PreparedMap>& shared_map() const { return map_; }
  std::span<const Obstacle> moving() const { return moving_; }

  // As FeatureIndex::ForEachNear, over the map and the detections.
  template <typename Visit>
  void ForEachNear(const Segment& probe, const double& reach, Visit&& visit) const {
    map_->layer().index().ForEachNear(probe, reach, visit);
    for (const Overlay& overlay : overlays_) {
      if (reach < 0) return;
      overlay.layer->index().ForEachNear(probe, reach, [&](const Feature& feature) {
        if (overlay.Has(*feature.owner)) visit(feature);
      });
    }
  }

  // As WorkLimit::CheckCrowding, for the detections.
  void CheckCrowding(const WorkLimit& limit) const {
    for (const Overlay& overlay : overlays_) limit.CheckCrowding(overlay.layer->index());
  }
  // Whether a detection may be within `reach` of `place`.
  bool HasDetectionsNear(Vec2 place, double reach) const;
  // The features of the detections alone.
  std::vector<const Feature*> DetectedFeatures() const;

  // The nearest feature to `probe`, which is given relative to `origin` so that it loses no digits.
  // With none nearer than `limit`, the distance is `limit` and the feature null. The search ends
  // at the first that is nearer than `too_near`.
  Contact Nearest(const Segment& probe, double limit, Vec2 origin = {},
                  double too_near = -kInfinity) const;

  // The polygon, grid or boundary that makes `point` solid, or null. Discs are not looked at.
  const Obstacle* SolidAt(Vec2 point) const;

 private:
  std::shared_ptr<const PreparedMap> map_;
  absl::InlinedVector<Overlay, 3> overlays_;
  std::vector<Obstacle> moving_;
};

// The prepared empty plane.
const std::shared_ptr<const PreparedMap>& EmptyPlane();

}  // namespace fairway
