// Proofs that a body stays clear along a path.
#pragma once

#include <optional>

#include "fairway/planner/curves/path.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// A margin counts as kept when it is missed by less than this many metres, so that a goal may lie
// exactly on it. Touching is never allowed.
inline constexpr double kMarginTolerance = 2e-7;

struct ClearanceRule {
  double margin = 0;
  // For a start inside the margin: its clearance, which is kept until the body is out.
  std::optional<double> escape_clearance;
  // The bound is refined until it is within about this much of the truth.
  double tolerance = kInfinity;
  // Nothing further away than this is looked at, so the bound is never larger.
  double farthest = 0;
  // If a detection overlaps the body slightly, a straight first segment may lead out of it, by the
  // rule of departure.h. The margin holds from its end on, and the bound is zero.
  bool may_start_overlapped = false;
};

// The first place at which the rule could not be proved.
struct Conflict {
  PathPlace place;
  Vec2 position;
  const Obstacle* obstacle = nullptr;  // null for the edge of a course
};

struct ClearanceProof {
  double min_clearance = 0;  // a lower bound, up to the conflict if there is one
  std::optional<Conflict> conflict;
};

// Proves that `body`, swept along `path` from `from` on, keeps `rule` from the edges in `world`.
//
// Each curve is halved by de Casteljau's algorithm. A piece lies within its control polygon's
// deviation of its chord, and its heading within the cone of its hodograph, so the body stays
// within a known distance of one that slides along the chord. A path that only grazes the margin
// may be rejected.
ClearanceProof ProveClearance(const Path& path, const Body& body, const World& world,
                              const ClearanceRule& rule, PathPlace from = {});

// The same for a turn on the spot from `pose` through `turn` radians, within `stretch` too unless
// that is null.
ClearanceProof ProveSpin(const Pose& pose, double turn, const Body& body, const World& world,
                         const Stretch* stretch, const ClearanceRule& rule);

// Proves that `body` keeps `rule` from the edges of `course`, and takes its legs in order from one
// station to the other.
ClearanceProof ProveInCourse(const Path& path, const Body& body, const Course& course,
                             double from_station, double to_station, const ClearanceRule& rule);

}  // namespace fairway
