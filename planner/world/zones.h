// A map's zones, and which of them a body is in.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "fairway/planner/world/layer.h"
#include "fairway/planner/world/work_limit.h"

namespace fairway {

class Body;

// Travel may be this many radians past a right angle to a one-way zone's heading, so that a
// rounded heading does not close the aisle that crosses it.
inline constexpr double kOneWayTolerance = 0.02;

// Zones are numbered as in the map.
class Zones {
 public:
  struct Rule {
    double speed_limit = kInfinity;
    std::optional<Vec2> one_way;  // unit

    // Whether travel along `travel`, of any length, is within a right angle and `tolerance`.
    bool Allows(Vec2 travel, double tolerance = kOneWayTolerance) const {
      return !one_way || Dot(*one_way, travel) >= -tolerance * Norm(travel);
    }
  };

  // `zones` must be valid. Throws WorkStopped if they are too crowded for `limit`.
  Zones(std::vector<Zone> zones, const WorkLimit& limit);

  bool empty() const { return rules_.empty(); }
  int size() const { return static_cast<int>(rules_.size()); }
  const Rule& rule(int zone) const { return rules_[zone]; }
  const Polygon& area(int zone) const { return std::get<Polygon>(areas_.obstacles()[zone].shape); }
  // "zone \"door\"", or "zone 3" without an id.
  std::string NameOf(int zone) const;

  // The edges of all areas, and the zone that one of them belongs to.
  const FeatureIndex& edges() const { return areas_.index(); }
  int ZoneOf(const Feature& edge) const { return ZoneOf(*edge.owner); }

  struct Visit {
    int zone;
    bool is_throughout;  // if not, a shorter slide may miss the zone
  };
  using Visits = absl::InlinedVector<Visit, 6>;
  // Every zone that `body` comes within `reach` of while it slides along `track` facing
  // `direction`.
  Visits VisitsOf(const Body& body, const Segment& track, Vec2 direction, double reach) const;

 private:
  int ZoneOf(const Obstacle& area) const {
    return static_cast<int>(&area - areas_.obstacles().data());
  }

  std::vector<Rule> rules_;
  Layer areas_;
};

}  // namespace fairway
