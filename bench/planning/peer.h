// OMPL, set up to answer Fairway's queries.
#pragma once

#include <functional>

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/methods/query.h"
#include "measure.h"

namespace fairway::bench {

struct PeerWorld {
  Box box;
  // How far the vehicle can surely drive from a pose; negative if it collides there.
  std::function<double(const Pose&)> room;
  // Where there is less room than this, a motion is sampled this often.
  double least_step = 0;
};

// These plan in the plane, with Dubins curves or with Reeds and Shepp's, as the profile needs.
// Setting OMPL up is not timed, and its paths are taken at its word. Its Dubins curves can abort
// the process.

enum class Shortening {
  kStandard,  // what OMPL's SimpleSetup does with a solution
  kOneRound,  // the least that is of use: one round of dropping vertices, and one of short cuts
};

// RRTConnect for at most `limit` seconds, then shortening.
Trial PeerFirstAnswer(const PeerWorld& world, const Query& query, double limit,
                      Shortening shortening);

// BIT* for `budget` seconds; RRT* for a steered vehicle, as BIT* needs a symmetric distance.
Trial PeerBestAnswer(const PeerWorld& world, const Query& query, double budget);

void SeedPeer(uint64_t seed);

}  // namespace fairway::bench
