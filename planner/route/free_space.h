// Whether a body can drive an arc.
#pragma once

#include <span>

#include "fairway/planner/route/arc.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// A quick test for searches. It errs towards refusing, by at most the tolerance.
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

 private:
  struct Relaxed {
    Vec2 place;
    double reach;
    double clearance;
  };

  double Sliding(const Segment& track, Vec2 direction, double limit) const;
  bool AllowsPart(const Arc& arc, double from, double to, Vec2 first, Vec2 last,
                  double clearance) const;

  const World& world_;
  const Body& body_;
  const Stretch* stretch_;
  double tolerance_;
  std::vector<Relaxed> relaxed_;
};

}  // namespace fairway
