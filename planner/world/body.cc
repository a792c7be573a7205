#include "fairway/planner/world/body.h"

#include <array>

#include "fairway/planner/geometry/rings.h"

namespace fairway {
namespace {

// A leg is convex, so a triangle that slides is as deep in it as its shallowest corner, at one end
// of the slide. A triangle that no one leg holds is halved.
double TriangleDepth(const Stretch& stretch, std::array<Vec2, 3> corners, Vec2 slide, double enough,
                     int splits) {
  double best = -kInfinity;
  for (const Leg& leg : stretch) {
    double depth = kInfinity;
    for (const Vec2 p : corners) depth = std::min({depth, leg.Depth(p), leg.Depth(p + slide)});
    best = std::max(best, depth);
  }
  if (best >= enough || splits == 0) return best;
  for (const Vec2 p : corners) {
    if (Depth(stretch, p) < enough) return best;
  }
  while (Distance(corners[0], corners[1]) <
         std::max(Distance(corners[1], corners[2]), Distance(corners[2], corners[0]))) {
    std::ranges::rotate(corners, corners.begin() + 1);
  }
  if (Distance(corners[0], corners[1]) < Norm(slide)) return best;  // the slide needs halving first
  const Vec2 middle = Lerp(corners[0], corners[1], 0.5);
  const double first =
      TriangleDepth(stretch, {corners[0], middle, corners[2]}, slide, enough, splits - 1);
  if (first < enough) return best;
  return std::max(best, std::min(first, TriangleDepth(stretch, {middle, corners[1], corners[2]},
                                                      slide, enough, splits - 1)));
}

// False only if `segment` is further than `reach` from `box`, by the box's axes or its own normal.
bool MayComeWithin(const Box& box, const Segment& segment, double reach) {
  Box around;
  around.Include(segment.a);
  around.Include(segment.b);
  if (SquaredDistance(around, box) > Square(reach)) return false;
  const Vec2 along = segment.b - segment.a;
  const double gap = std::abs(Cross(along, box.center() - segment.a)) -
                     (std::abs(along.y) * box.size().x + std::abs(along.x) * box.size().y) / 2;
  return gap <= 0 || Square(gap) <= Square(reach) * SquaredNorm(along);
}

}  // namespace

Body::Body(const Footprint& footprint)
    : corners_(Corners(footprint.outline)),
      hull_(ConvexHull(corners_)),
      inner_radius_(footprint.InnerRadius()),
      outer_radius_(footprint.OuterRadius()) {
  for (size_t i = 0; i < corners_.size(); ++i) {
    const Vec2 side = corners_[(i + 1) % corners_.size()] - corners_[i];
    sides_.push_back({Normalized(side), Norm(side)});
    box_.Include(corners_[i]);
  }
}

// Two polygons that start apart come nearest, and first touch, at a corner of one and an edge of
// the other.
double Body::DistanceTo(const Feature& feature, const Segment& track, Vec2 direction,
                        double limit) const {
  if (is_disc()) return Distance(track, feature.core) - feature.radius - outer_radius_;
  const Segment core{Unrotated(feature.core.a - track.a, direction),
                     Unrotated(feature.core.b - track.a, direction)};
  const Vec2 slide = Unrotated(track.b - track.a, direction);
  if (Encloses(corners_, core.a)) return -feature.radius;
  const double farthest = Square(std::max(limit, 0.0) + feature.radius + 1e-9);
  double least = farthest;
  const auto consider = [&least](const Segment& s, const Segment& t) {
    const double gap_x = std::max(std::min(s.a.x, s.b.x) - std::max(t.a.x, t.b.x),
                                  std::min(t.a.x, t.b.x) - std::max(s.a.x, s.b.x));
    const double gap_y = std::max(std::min(s.a.y, s.b.y) - std::max(t.a.y, t.b.y),
                                  std::min(t.a.y, t.b.y) - std::max(s.a.y, s.b.y));
    if (Square(std::max(gap_x, 0.0)) + Square(std::max(gap_y, 0.0)) >= least) return;
    least = std::min(least, ClosestApproach(s, t).squared_distance);
  };
  for (size_t i = 0, previous = corners_.size() - 1; i < corners_.size(); previous = i++) {
    const Segment edge{corners_[previous], corners_[i]};
    consider(edge, {core.a, core.a - slide});
    if (core.a == core.b) continue;
    if (Crosses(edge, core)) consider(edge, core);
    consider(edge, {core.b, core.b - slide});
    consider(core, {edge.b, edge.b + slide});
  }
  return least < farthest ? std::sqrt(least) - feature.radius : kInfinity;
}

Contact Body::Nearest(const World& world, const Segment& track, Vec2 direction, double limit,
                      Vec2 origin, double too_near) const {
  if (is_disc()) {
    Contact contact = world.Nearest(track, limit + outer_radius_, origin, too_near + outer_radius_);
    contact.distance = contact.feature == nullptr ? limit : contact.distance - outer_radius_;
    return contact;
  }
  Contact best{.distance = limit};
  const Vec2 slide = Unrotated(track.b - track.a, direction);
  Box swept = box_;
  swept.Include(box_.low + slide);
  swept.Include(box_.high + slide);
  const Circle cover{box_.center(), Norm(box_.size()) / 2};
  const Segment center_track = track - -Rotated(cover.center, direction);
  double reach = cover.radius + std::max(limit, 0.0);
  world.ForEachNear(center_track - -origin, reach, [&](const Feature& feature) {
    const Feature local{feature.core - origin, feature.radius};
    // A box in the body's frame rules most features out cheaply.
    const Segment seen{Unrotated(local.core.a - track.a, direction),
                       Unrotated(local.core.b - track.a, direction)};
    if (!MayComeWithin(swept, seen, std::max(best.distance, 0.0) + feature.radius)) return;
    const double distance = DistanceTo(local, track, direction, best.distance);
    if (distance >= best.distance) return;
    best = {distance, &feature};
    reach = distance <= 0 || distance < too_near ? -1 : cover.radius + distance;
  });
  return best;
}

double Body::DepthIn(const Stretch& stretch, const Segment& track, Vec2 direction,
                     double enough) const {
  constexpr int kSplits = 14;  // down to about a hundredth of the body
  if (is_disc()) {
    double best = -kInfinity;
    for (const Leg& leg : stretch) {
      best = std::max(best, std::min(leg.Depth(track.a), leg.Depth(track.b)));
    }
    return best - outer_radius_;
  }
  const auto placed = [&](size_t i) {
    return track.a + Rotated(hull_[i % hull_.size()], direction);
  };
  double depth = kInfinity;
  for (size_t i = 1; i + 1 < std::max<size_t>(hull_.size(), 3); ++i) {
    depth = std::min(depth, TriangleDepth(stretch, {placed(0), placed(i), placed(i + 1)},
                                          track.b - track.a, enough, kSplits));
  }
  return depth;
}

Body::Standing Body::StandingAt(const World& world, const Pose& pose, double limit) const {
  const Vec2 direction = Direction(pose.heading);
  const Contact contact = Nearest(world, {}, direction, limit, pose.position);
  const Obstacle* nearest = contact.feature == nullptr ? nullptr : contact.feature->owner;
  const Vec2 on_body = pose.position + (is_disc() ? Vec2{} : Rotated(corners_[0], direction));
  const Obstacle* solid = world.SolidAt(on_body);
  if (solid != nullptr && (is_disc() || contact.distance > 0)) return {0, solid, true};
  return {contact.distance, nearest, false};
}

}  // namespace fairway
