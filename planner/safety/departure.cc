#include "fairway/planner/safety/departure.h"

#include <array>

#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// An overlap is slight while it leaves this share of the body's inner radius clear.
constexpr double kClearCore = 0.5;
// In radians: an edge that is this near to parallel with the slide does not lead.
constexpr double kParallel = 1e-9;

bool Sweeps(const Segment& edge, Vec2 slide, const Feature& feature) {
  const std::array<Vec2, 4> swept = {edge.a, edge.b, edge.b + slide, edge.a + slide};
  for (int i = 0; i < 4; ++i) {
    if (Distance(Segment{swept[i], swept[(i + 1) % 4]}, feature.core) <= feature.radius)
      return true;
  }
  return Encloses(swept, feature.core.a);
}

// `feature` is relative to where the slide starts.
bool Recedes(const Feature& feature, Vec2 slide, Vec2 facing, const Body& body) {
  if (body.is_disc()) return Dot(slide, feature.core.At(Project(feature.core, {}))) <= 0;
  const auto corners = body.corners();
  for (size_t i = 0; i < corners.size(); ++i) {
    const Segment edge{Rotated(corners[i], facing),
                       Rotated(corners[(i + 1) % corners.size()], facing)};
    const bool leads = Cross(Normalized(slide), Normalized(edge.b - edge.a)) > kParallel;
    if (leads && Sweeps(edge, slide, feature)) return false;
  }
  return true;
}

}  // namespace

bool IsSlightlyOverlapped(const Body& body, const Pose& pose, const World& world) {
  const Body core(Footprint{kClearCore * body.inner_radius()});
  const World map_alone(world.shared_map(), {}, {});
  return body.StandingAt(world, pose, kMarginTolerance).obstacle != nullptr &&
         body.StandingAt(map_alone, pose, kMarginTolerance).obstacle == nullptr &&
         core.StandingAt(world, pose, kMarginTolerance).obstacle == nullptr;
}

bool ProveDeparture(const Segment& track, Vec2 facing, const Body& body, const World& world,
                    double margin) {
  if (!IsSlightlyOverlapped(body, {track.a, AngleOf(facing)}, world)) return false;
  const Vec2 slide = track.b - track.a;
  const double needed = std::max(margin, 2 * kMarginTolerance);
  bool holds = true;
  world.ForEachNear(track, body.outer_radius() + needed, [&](const Feature& near) {
    const Feature feature{near.core - track.a, near.radius};
    const double at_first = body.DistanceTo(feature, {}, facing);
    const double least = body.DistanceTo(feature, {{}, slide}, facing);
    holds &= at_first <= kMarginTolerance
                 ? Recedes(feature, slide, facing, body)
                 : least >= std::min(needed, at_first) - kMarginTolerance / 2;
  });
  return holds;
}

}  // namespace fairway
