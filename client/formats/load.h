// Reads maps, courses, requests and scenarios from the files that people have. docs/formats.md
// describes each format. Nothing here calls a server.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "fairway/client/formats/projection.h"
#include "fairway/formats/simulation.pb.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::formats {

enum class Format {
  // Those that LoadOptions may name.
  kRequest,
  kRosMap,
  kGeoJson,
  kRddf,
  kWaypoints,
  kDiscs,
  kMovingAi,
  kTpcap,
  // Those whose content leaves no doubt.
  kGpx,
  kKml,
  kMavlink,
  kNav2Parameters,
  kGdal,
  kQueryList,
  kCarFleet,
};

// What the caller wants of a file, which settles what its shapes without a role are.
enum class Purpose { kAny, kMap, kCourse, kBoundary, kKeepOut };

// Of coordinates, where a file leaves them in doubt.
struct Units {
  bool degrees = false;  // x is the longitude
  double metres = 1;     // otherwise, the length of one unit
};

struct LoadOptions {
  // Absent: told from the content.
  std::optional<Format> format;
  Purpose purpose = Purpose::kAny;
  // Whether a request may give its map or its corridor as the name of another file.
  bool may_name_files = true;
  // Whether a map is given elsewhere, so that a list of queries need not find its own.
  bool has_map = false;
  // Whether GDAL's ogr2ogr may be run.
  bool may_run_gdal = true;
  // '.' or ','. Zero: told from the content.
  char decimal_mark = 0;
  // Where (0, 0) is, for a file in latitude and longitude. Absent: at its first position.
  std::optional<LatLon> origin;
  std::optional<Units> units;
  // The EPSG code of projected coordinates, for a file that names none. Zero: none.
  int epsg = 0;
  // In metres, for the legs of a course that gives no width.
  std::optional<double> width;
  // In metres, for a course that becomes via points. Absent: as a recorded track needs.
  std::optional<double> via_tolerance;
  // Whether a course returns to its first waypoint.
  bool lap = false;
  // Filters on features' properties: KEY, KEY=VALUE or KEY!=VALUE. A feature must meet all of a
  // list. With no filter, every feature without another role is an obstacle.
  std::vector<std::string> obstacles_where;
  std::vector<std::string> boundary_where;
  std::vector<std::string> route_where;
  std::vector<std::string> zone_where;
  // False: a filter that chooses nothing is an error. True: the file is then read without it.
  bool filters_may_miss = false;
};

struct Loaded {
  Format format = Format::kRequest;
  // `map` for a world, `mission.corridor` for a course, and whatever else the file has.
  v1::PlanRequest request;
  // Only from a scenario or a fleet.
  Simulation simulation;
  // The indices of those of the map's obstacles that are polygons of which the file does not say
  // whether they are solid. One of them may be a field; see ChooseField() in layers.h.
  std::vector<int> plain_polygons;
  // Whether the start is the first of a list of points to pass.
  bool starts_on_course = false;
  // The options that bore on this file, by the names of their flags: "lap", "where" and so on.
  std::set<std::string> options_used;
  // What was repaired, assumed or left out, each as "file:line: cause".
  std::vector<std::string> warnings;
};

// Whether it has anything to keep in or out of, or a zone.
bool HasGeometry(const v1::Map& map);
// Whether it has a map that is more than the origin of a course in latitude and longitude.
bool HasMap(const v1::PlanRequest& request);

// The parts of `loaded` that are not among `used`, which are the same words: "map", "mission",
// "start", "profile" and "simulation". As a phrase such as "its start and profile"; empty if none.
std::string UnusedParts(const Loaded& loaded, const std::set<std::string>& used);

// Reads `path`, or standard input for "-". Every error is INVALID_ARGUMENT, as "file:line: cause".
// It checks a file's form; whether a request makes sense is for the server to say.
absl::StatusOr<Loaded> Load(const std::string& path, const LoadOptions& options = {});

// The same for a file that is in memory. Files that it refers to are looked for beside `path`.
absl::StatusOr<Loaded> LoadBytes(const std::string& path, std::string bytes,
                                 const LoadOptions& options = {});

}  // namespace fairway::formats
