// Telling a recorded track from a list of chosen points.
#pragma once

#include <optional>

#include "fairway/client/support/plane.h"

namespace fairway::formats {

struct TrackKind {
  bool is_logged = false;      // the file says so, by its format or by having times
  bool is_geographic = false;  // it was in latitude and longitude, so from a satellite receiver
};

// The via_tolerance, in metres, within which a smooth path can follow `points`: the largest of
// four times the noise across the track, the jitter where it stood still, and a floor. Nothing if
// the points are to be met exactly, because they are far apart or lie on a smooth curve.
std::optional<double> TrackTolerance(const plane::Points& points, TrackKind kind);

}  // namespace fairway::formats
