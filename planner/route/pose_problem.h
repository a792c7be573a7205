// What a search over poses is asked, and what it may spend.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/route/deadline.h"
#include "fairway/planner/route/free_space.h"
#include "fairway/planner/route/shot.h"
#include "fairway/planner/route/turn_limits.h"
#include "fairway/planner/route/zone_cost.h"
#include "fairway/planner/world/patched_mesh.h"

namespace fairway {

struct SearchEnd {
  Vec2 position;
  std::optional<double> heading;  // absent: any
  int gear = 0;                   // of the driving on the far side of this end; 0: at rest
  bool may_spin = false;
};

// One of the resolutions at which a search works. Each is finer than the last, and keeps less room
// and less steering in hand for smoothing.
struct Resolution {
  double step = 0;  // the length of a straight move
  // Poses count as the same within a cell that is this long, and this many radians wide.
  double cell = 0;
  double cell_turn = 0;
  TurnLimits limits;
  double clearance = 0;
  double zone_reach = 0;  // a zone counts from this near

  double radius() const { return 1 / limits.max_curvature; }
};

struct PoseProblem {
  SearchEnd start;
  SearchEnd goal;
  bool ends_at_rest = true;
  DrivingCost cost;
  std::vector<Resolution> levels;  // the coarsest first
};

// All must outlive the search.
struct Surroundings {
  const FreeSpace& space;
  const ZoneCost& zones;
  const PatchedMesh& mesh;
  const Deadline& deadline;
};

// A route, with the resolution at which each of its arcs was found.
struct FoundRoute {
  Route arcs;
  std::vector<int> levels;
  double cost = kInfinity;
};

// Whether a vehicle that starts in `gear` can brake for every bend and every stop.
bool SuitsStartSpeed(std::span<const Arc> arcs, const TurnLimits& limits, int gear);
// The same for a whole route, and for its end.
bool SuitsStartSpeed(std::span<const Arc> route, const PoseProblem& problem);

}  // namespace fairway
