// Reads maps, courses, requests and scenarios from the files that people have. docs/formats.md
// describes each format. Nothing here calls a server.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "fairway/client/formats/projection.h"
#include "fairway/formats/simulation.pb.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::formats {

enum class Format { kRequest, kRosMap, kGeoJson, kRddf, kWaypoints, kDiscs, kMovingAi, kTpcap };

// What the caller wants of a file, which settles whether a lone GeoJSON line is a wall or a route.
enum class Purpose { kAny, kMap, kCourse };

struct LoadOptions {
  // Absent: told from the content.
  std::optional<Format> format;
  Purpose purpose = Purpose::kAny;
  // Whether a request may give its map or its corridor as the name of another file.
  bool may_name_files = true;
  // '.' or ','. Zero: told from the content.
  char decimal_mark = 0;
  // Where (0, 0) is, for a file in latitude and longitude. Absent: at its first position.
  std::optional<LatLon> origin;
  // In metres, for the legs of a course that gives no width.
  std::optional<double> width;
  // Whether a course returns to its first waypoint.
  bool lap = false;
  // Filters on GeoJSON properties: KEY, KEY=VALUE or KEY!=VALUE. A feature must meet all of a list.
  // With no filter, every feature that is not the boundary or the route is an obstacle.
  std::vector<std::string> obstacles_where;
  std::vector<std::string> boundary_where;
  std::vector<std::string> route_where;
};

struct Loaded {
  Format format = Format::kRequest;
  // `map` for a world, `mission.corridor` for a course, and whatever else the file has.
  v1::PlanRequest request;
  // Only from a scenario.
  Simulation simulation;
  // What was repaired, assumed or left out, each as "file:line: cause".
  std::vector<std::string> warnings;
};

// Whether it has anything to keep in or out of, or a zone.
bool HasGeometry(const v1::Map& map);
// Whether it has a map that is more than the origin of a course in latitude and longitude.
bool HasMap(const v1::PlanRequest& request);

// Reads `path`, or standard input for "-". Every error is INVALID_ARGUMENT, as "file:line: cause".
// It checks a file's form; whether a request makes sense is for the server to say.
absl::StatusOr<Loaded> Load(const std::string& path, const LoadOptions& options = {});

// The same for a file that is in memory. Files that it refers to are looked for beside `path`.
absl::StatusOr<Loaded> LoadBytes(const std::string& path, std::string bytes,
                                 const LoadOptions& options = {});

}  // namespace fairway::formats
