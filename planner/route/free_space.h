// Whether a body can drive an arc.
#pragma once

#include <span>

#include "fairway/planner/route/arc.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// A quick test for searches. It may be out by the tolerance either way, but never allows a touch.
class FreeSpace {
 public:
  // `stretch`, unless it is null, must hold the body too. All three must outlive this.
  FreeSpace(const World& world, const Body& body, const Stretch* stretch, double tolerance)
      : world_(world), body_(body), stretch_(stretch), tolerance_(tolerance) {}

  const Body& body() const { return body_; }

  // At most `limit`.
  double ClearanceAt(const Pose& pose, double limit) const;

  // Within `reach` of `place`, `clearance` is enough. A start or a goal may be tighter than a
  // search would like.
  void Relax(Vec2 place, double reach, double clearance) {
    relaxed_.push_back({place, reach, clearance});
  }

  bool Allows(const Arc& arc, double clearance) const;
  bool Allows(std::span<const Arc> arcs, double clearance) const;

  // How much of `arc` can be driven, with the sign of its length.
  double FreeLength(const Arc& arc, double clearance) const;

 private:
  struct Relaxed {
    Vec2 place;
    double reach;
    double clearance;
  };

  double Sliding(const Segment& track, Vec2 direction, double limit,
                 double too_near = -kInfinity) const;
  // If `reached` is not null, it is moved on to where the free beginning of the arc ends.
  bool AllowsPart(const Arc& arc, double from, double to, Vec2 first, Vec2 last, double clearance,
                  double* reached) const;

  const World& world_;
  const Body& body_;
  const Stretch* stretch_;
  double tolerance_;
  std::vector<Relaxed> relaxed_;
};

}  // namespace fairway
