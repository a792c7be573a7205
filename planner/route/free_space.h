// Whether a body can drive an arc.
#pragma once

#include <span>

#include "absl/container/inlined_vector.h"
#include "fairway/planner/route/arc.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// A quick test for searches. An arc must start where the body touches nothing; from nearer than
// the clearance, it may move away.
class FreeSpace {
 public:
  // `stretch`, unless it is null, must hold the body too, to within `tolerance`. All three must
  // outlive this.
  FreeSpace(const World& world, const Body& body, const Stretch* stretch, double tolerance)
      : world_(world), body_(body), stretch_(stretch), tolerance_(tolerance) {}

  const World& world() const { return world_; }
  const Body& body() const { return body_; }

  // At most `limit`.
  double ClearanceAt(const Pose& pose, double limit) const;
  bool Fits(const Pose& pose, double clearance) const;

  // Within about `reach` of `place`, `clearance` is enough, and `on_the_spot` for turning there. A
  // start or a goal may be tighter than a search would like.
  void Relax(Vec2 place, double reach, double clearance, double on_the_spot) {
    relaxed_.push_back({place, reach, clearance, on_the_spot});
  }

  bool Allows(const Arc& arc, double clearance) const { return Follow(arc, clearance, true) == 1; }
  // With `sense` -1, it is the end of `arcs` that is known to touch nothing.
  bool Allows(std::span<const Arc> arcs, double clearance, int sense = 1) const;

  // How much of `arc` can be driven, from 0 to 1.
  double FreeShare(const Arc& arc, double clearance) const { return Follow(arc, clearance, false); }

 private:
  struct Relaxed {
    Vec2 place;
    double reach;
    double clearance;
    double on_the_spot;
  };

  double Follow(const Arc& arc, double clearance, bool is_any_enough) const;
  double ShareInStretch(const Arc& arc, double clearance) const;

  const World& world_;
  const Body& body_;
  const Stretch* stretch_;
  double tolerance_;
  absl::InlinedVector<Relaxed, 2> relaxed_;
};

}  // namespace fairway
