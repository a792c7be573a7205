// A course cut at the bisectors of its corners into one convex cell for each leg.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/world/course.h"

namespace fairway {

// The points p with normal . p <= offset. The normal is a unit vector.
struct HalfPlane {
  Vec2 normal;
  double offset = 0;
};

// The paper's G_i, which it leaves undefined. The strip of a leg between two bisectors has a tip
// outside each corner that reaches beyond the corridor, so that is cut off.
struct Cell {
  Vec2 along;  // the unit direction of its leg
  double length = 0;
  std::vector<HalfPlane> sides;
};

// Where two cells meet.
struct Corner {
  Vec2 waypoint;
  Vec2 through;           // the mean of the two legs' directions, a unit vector
  Vec2 outward;           // along the bisector; with no turn, to the right
  double turn = 0;        // its size, in radians
  double half_width = 0;  // of the narrower leg
  double shorter_leg = 0;
};

struct CellChain {
  std::vector<Cell> cells;
  std::vector<Corner> corners;  // one fewer
};

// The cells of `legs`, which have lengths and never turn right back, for a path from `start` to
// `goal`. The first and the last cell give way as far as they must to hold those two.
CellChain CutIntoCells(std::span<const Leg> legs, Vec2 start, Vec2 goal);

}  // namespace fairway
