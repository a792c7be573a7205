// A site as its user describes it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "fairway/planner/geometry/pose.h"
#include "fairway/planner/geometry/shapes.h"

namespace fairway {

struct Obstacle {
  std::string id;  // may be empty; a detection with a known id replaces the earlier one
  Shape shape;
  Vec2 velocity;        // in m/s; zero: it stands still
  double lifetime = 0;  // a detection is forgotten this long after its last report; 0: never

  bool moves() const { return velocity != Vec2{}; }

  friend bool operator==(const Obstacle&, const Obstacle&) = default;
};

// An obstacle with the time, on the vehicle's clock, at which it was last reported.
struct Detection {
  Obstacle obstacle;
  double time = 0;
};

// As in ROS nav_msgs/OccupancyGrid. A blocked cell is a solid square; all outside is blocked.
struct OccupancyGrid {
  static constexpr uint8_t kBlockedFrom = 65;
  static constexpr uint8_t kUnknown = 255;

  int width = 0;
  int height = 0;
  double resolution = 0;
  Pose origin;                 // the outer corner of cell (0, 0); its heading turns the grid
  std::vector<uint8_t> cells;  // row by row from the origin: 0 to 100, or kUnknown
  bool unknown_is_free = false;
};

// A rule for all vehicles. It holds while any part of the body is in the area. Exactly one of the
// rules is set.
struct Zone {
  std::string id;  // may be empty
  Polygon area;
  std::optional<double> speed_limit;
  std::optional<double> one_way;  // a heading; travel is within a right angle of it
};

struct Map {
  std::optional<Polygon> boundary;  // the vehicle stays inside
  std::vector<Obstacle> obstacles;
  std::optional<OccupancyGrid> grid;
  std::vector<Zone> zones;
};

// A map with its index and triangulation: immutable, and shared between threads and vehicles.
class PreparedMap;

}  // namespace fairway
