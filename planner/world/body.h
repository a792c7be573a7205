// How near a vehicle's body is to the world.
#pragma once

#include <vector>

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/geometry/footprint.h"
#include "fairway/planner/geometry/pose.h"
#include "fairway/planner/world/course.h"
#include "fairway/planner/world/world.h"

namespace fairway {

// A footprint made ready for distance queries.
class Body {
 public:
  explicit Body(const Footprint& footprint);

  bool is_disc() const { return corners_.empty(); }
  // Anticlockwise; none for a disc.
  std::span<const Vec2> corners() const { return corners_; }
  // From each corner to the next.
  struct Side {
    Vec2 direction;
    double length;
  };
  std::span<const Side> sides() const { return sides_; }
  // Of the corners.
  const Box& box() const { return box_; }
  // The radius of the disc that is as wide as the body is across its heading.
  double half_width() const { return is_disc() ? outer_radius_ : box_.size().y / 2; }
  double inner_radius() const { return inner_radius_; }
  double outer_radius() const { return outer_radius_; }
  // How far a point of the body moves for each radian that it turns: nothing, for a disc.
  double lever() const { return is_disc() ? 0 : outer_radius_; }

  // The least distance from the body to `feature` while it slides along `track` facing `direction`,
  // a unit vector. Zero or less where they overlap; may be infinite if it is over `limit`.
  double DistanceTo(const Feature& feature, const Segment& track, Vec2 direction,
                    double limit = kInfinity) const;

  // The same for the nearest feature of `world`; `limit` and no feature if none is nearer. `track`
  // is relative to `origin`. The inside of a polygon or a grid is not seen. The search ends at the
  // first feature that is nearer than `too_near`.
  Contact Nearest(const World& world, const Segment& track, Vec2 direction, double limit,
                  Vec2 origin = {}, double too_near = -kInfinity) const;

  // A lower bound on the body's distance from the edge of `stretch` as it slides, refined until it
  // is `enough` or can no longer be. For an outline, it is that of the convex hull.
  double DepthIn(const Stretch& stretch, const Segment& track, Vec2 direction, double enough) const;

  // What the body at `pose` is nearest to, and how near. Unlike Nearest(), it sees when the body is
  // wholly inside something, and then `buried` is set.
  struct Standing {
    double clearance;
    const Obstacle* obstacle;
    bool buried;
  };
  Standing StandingAt(const World& world, const Pose& pose, double limit) const;

 private:
  std::vector<Vec2> corners_;
  std::vector<Side> sides_;
  std::vector<Vec2> hull_;
  double inner_radius_;
  double outer_radius_;
  Box box_;
};

}  // namespace fairway
