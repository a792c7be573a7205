// Ground beside its grant that a vehicle would cover if it stopped by itself.
//
// It is held only while the vehicle is fast enough to need it, and it slows rather than take any
// that another is about to be granted. So it delays others for a moment at most, and has no part in
// the order.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fairway/planner/traffic/floor_state.h"

namespace fairway {

struct Overrun {
  struct Part {
    double from;  // the way that the vehicle has gone at its start
    Convex shape;
  };
  std::vector<Part> parts;
  // It is too fast to stop in less.
  double unavoidable = 0;
};

// The vehicle holds each of `overruns` up to its first part that another has or is about to be
// granted, and nothing that it held before. Returns the way to that part of each, or infinity.
std::vector<double> HoldOverruns(FloorState& floor, int slot, std::span<const Overrun> overruns);

// For a moving vehicle that is about to change its path. It goes on along the old one if the new
// commands never reach it, so that grant and its overruns are held until it has reported twice
// more.
void HoldFormerGrant(FloorState& floor, int slot);
void AgeFormerGrant(Member& member);

// Another vehicle that holds ground under `shape`.
std::optional<int> FindOverrun(const FloorState& floor, int slot, const Convex& shape);

// For a vehicle that has fallen silent: what it holds becomes part of its place, which others plan
// round.
void KeepOverruns(FloorState& floor, int slot);

}  // namespace fairway
