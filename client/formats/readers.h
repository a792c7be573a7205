// One reader for each format. Private to this folder: load.h chooses among them.
#pragma once

#include <optional>
#include <vector>

#include "fairway/client/formats/document.h"
#include "fairway/client/formats/load.h"
#include "fairway/client/formats/table.h"

namespace fairway::formats {

// One file on its way to a request.
struct Reading {
  Source source;
  LoadOptions options;
  Loaded result;

  v1::Map& map() { return *result.request.mutable_map(); }

  // Projects about the origin of the options, or else about the first place that it is given, and
  // notes that origin in the map.
  absl::StatusOr<plane::Vec> Locate(int line, LatLon place);

  // Makes a corridor of `waypoints`, closed if the options say so. If none has a width and the
  // options give none, it makes a start, via points and a goal.
  absl::Status SetCourse(std::vector<v1::Waypoint> waypoints);
};

bool IsRosMap(const Node& root);
absl::Status ReadRosMap(const Node& root, Reading& reading);

bool IsGeoJson(const Node& root);
absl::Status ReadGeoJson(const Node& root, Reading& reading);

bool IsMovingAi(const Source& source);
absl::Status ReadMovingAi(Reading& reading);

// Discs or waypoints, by the names in a header, or by their order if the options name the format.
bool HasHeader(const Table& table);
absl::Status ReadColumns(const Table& table, Reading& reading);

// The rows of a table without a header, after any title. Comments are left out.
std::vector<const Row*> DataRows(const Table& table);

bool IsRddf(const Table& table);
absl::Status ReadRddf(const Table& table, Reading& reading);

bool IsTpcap(const Table& table);
absl::Status ReadTpcap(const Table& table, Reading& reading);

}  // namespace fairway::formats
