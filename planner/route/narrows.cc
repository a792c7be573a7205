#include "fairway/planner/route/narrows.h"

#include <optional>

namespace fairway {
namespace {

Vec2 NearestOn(const Feature& feature, Vec2 point) {
  return feature.core.At(Project(feature.core, point));
}

// The narrowest gap under `width` between what is nearest to `pose` and something on its other
// side.
std::optional<Pose> NarrowAt(const Pose& pose, const World& world, double width) {
  const Segment here{pose.position, pose.position};
  const Feature* nearest = world.Nearest(here, width / 2).feature;
  if (nearest == nullptr) return std::nullopt;
  const Vec2 towards = NearestOn(*nearest, pose.position) - pose.position;
  std::optional<Pose> narrow;
  double least = width;
  world.ForEachNear(here, width, [&](const Feature& other) {
    const Vec2 facing = NearestOn(other, pose.position);
    if (Dot(facing - pose.position, towards) >= 0) return;
    const Vec2 first = NearestOn(*nearest, facing);
    const Vec2 second = NearestOn(other, first);
    const double gap = Distance(first, second) - nearest->radius - other.radius;
    if (gap <= 0 || gap >= least) return;
    least = gap;
    const Vec2 across = Normalized(second - first);
    const double sense = Dot(LeftOf(across), Direction(pose.heading)) < 0 ? -1 : 1;
    narrow = {first + (nearest->radius + gap / 2) * across, AngleOf(sense * LeftOf(across))};
  });
  return narrow;
}

}  // namespace

std::vector<Pose> NarrowsOf(const Route& taut, const World& world, double width) {
  std::vector<Pose> narrows;
  for (const Arc& arc : taut) {
    if (arc.curvature == 0) continue;
    for (const Pose& pose : {arc.start, arc.End()}) {
      const std::optional<Pose> narrow = NarrowAt(pose, world, width);
      if (narrow &&
          (narrows.empty() || Distance(narrows.back().position, narrow->position) > width / 2)) {
        narrows.push_back(*narrow);
      }
    }
  }
  return narrows;
}

}  // namespace fairway
