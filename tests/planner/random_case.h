// Seeded planning problems of every kind that the default planner serves.
#pragma once

#include <string_view>

#include "scenes.h"

namespace fairway::test {

struct Case {
  Map map;
  Query query;
};

// The start and the goal are clear, but nothing says that a way joins them. `kind` has any of
// these words; with none, it is a disc at rest in a 20 m field of 25 obstacles.
//
//   dense     three times the obstacles         scale    from centimetres to kilometres
//   grid      an occupancy grid too             utm      millions of metres from the origin
//   point     no radius                         body     a rectangle, or an L
//   car       a curvature limit and headings    rate     a limit on its rate, and end curvatures
//   reverse   it can                            moving   a start speed
//   via       one to three via points           roomy    a preferred clearance
//   margin    the start is inside it            course   a corridor with speed limits
//   zones     slow and one-way areas            track    noisy via points with a tolerance
//   turns     it may stop to turn               dock     a straight approach
//   inertia   a limit on yaw acceleration
Case RandomCase(uint64_t seed, std::string_view kind);

}  // namespace fairway::test
