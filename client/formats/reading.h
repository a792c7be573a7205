// One file on its way to a request, and the steps that all readers share. Private to this folder.
#pragma once

#include <vector>

#include "fairway/client/formats/load.h"
#include "fairway/client/formats/source.h"

namespace fairway::formats {

// Two coordinates as a file has them; in degrees, the longitude is the first.
struct Position {
  plane::Vec at;
  int line = 0;
};

// What coordinates mean.
struct Frame {
  Units units;
  int epsg = 0;  // unless it is zero, they are projected, and `units` does not count
};

struct Reading {
  Source source;
  LoadOptions options;
  Loaded result;

  v1::Map& map() { return *result.request.mutable_map(); }

  // Projects about the origin of the options, or else about the first place that it is given, and
  // notes that origin in the map.
  absl::StatusOr<plane::Vec> Locate(int line, LatLon place);

  // Turns each position into the map's metres.
  absl::Status ToMetres(const Frame& frame, const std::vector<Position*>& positions);

  // Makes a corridor of `waypoints`, closed if the options say so. If none has a width and the
  // options give none, it makes a start, via points and a goal. A track that was recorded, as the
  // file may say by `is_logged` or as its noise shows, is thinned and gets a via_tolerance.
  absl::Status SetCourse(std::vector<v1::Waypoint> waypoints, bool is_logged = false);

  // The result, with the source's warnings.
  Loaded Finish() &&;
};

}  // namespace fairway::formats
