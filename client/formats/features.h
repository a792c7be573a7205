// Shapes with properties, as GIS files have them, and the map and course that they make. Private to
// this folder.
#pragma once

#include <string>
#include <vector>

#include "fairway/client/formats/document.h"
#include "fairway/client/formats/reading.h"

namespace fairway::formats {

struct Geometry {
  enum class Kind { kPoint, kLine, kPolygon };

  Kind kind;
  int line = 0;
  // A point or a line has one. A polygon has its outer ring, then its holes. None is empty.
  std::vector<std::vector<Position>> lines;
};

enum class Role { kSkipped, kObstacle, kBoundary, kRoute, kZone };

struct Feature {
  std::string id;
  int line = 0;
  Node properties{Node::Kind::kObject};
  std::vector<Geometry> parts;
  // What is wrong with its geometry. That matters only if it is used.
  absl::Status fault;
  bool is_logged = false;  // a line that a receiver recorded
  Role role = Role::kSkipped;

  // Unless it has the property already, or `text` is empty.
  void AddProperty(const std::string& name, absl::string_view text);
  // Sets the id, unless `name` is empty or too long for one.
  void Name(absl::string_view name);
};

struct FeatureOptions {
  Frame frame;
  // Whether a long edge is straight in longitude and latitude, as RFC 7946 has it, and so is curved
  // on the map. It is then divided until it is true to a millimetre.
  bool edges_follow_degrees = false;
  // Whether a file with only one line is a route, unless a map is asked for.
  bool lone_line_is_route = true;
  // Whether a layer, or else a feature, that is called "boundary" or "route" has that role.
  bool names_give_roles = true;
};

// Gives each feature its role, by the reading's filters and purpose.
absl::Status AssignRoles(const FeatureOptions& options, std::vector<Feature>& features,
                         Reading& reading);

// Assigns roles, and adds the obstacles, boundary, zones and course to the reading's request.
absl::Status ReadFeatures(std::vector<Feature> features, const FeatureOptions& options,
                          Reading& reading);

// Adds those of a GeoJSON document, with their coordinates as they are.
absl::Status CollectGeoJson(const Node& root, Source& source, std::vector<Feature>& features);

// The first coordinates to the last.
plane::Points AllCoordinates(const std::vector<Feature>& features);

}  // namespace fairway::formats
