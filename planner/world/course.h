// A corridor as ground to drive on.
//
// A course may cross itself or run back along the same road, so only the legs near the vehicle's
// station count. A station is a distance along the centre line.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "fairway/planner/curves/path.h"
#include "fairway/planner/geometry/corridor.h"
#include "fairway/planner/geometry/segment.h"

namespace fairway {

struct Leg {
  Segment line;
  double half_width = 0;
  double station = 0;  // of line.a
  double length = 0;
  double speed_limit = kInfinity;

  // How far inside this leg `point` is; negative outside.
  double Depth(Vec2 point) const { return half_width - Distance(line, point); }
  double StationOf(Vec2 point) const { return station + length * Project(line, point); }
};

// Legs cut to a range of stations.
using Stretch = absl::InlinedVector<Leg, 8>;

// At most the distance from `point` to the edge of the stretch.
double Depth(const Stretch& stretch, Vec2 point);

// Where along a course a route or a path is after `distance`.
struct Milestone {
  double distance = 0;
  double station = 0;
};

// Interpolates between at least two milestones that are in order of distance.
double StationAt(std::span<const Milestone> milestones, double distance);

class Course {
 public:
  // Needs at least two waypoints; they may repeat.
  explicit Course(const Corridor& corridor);

  std::span<const Leg> legs() const { return legs_; }
  double length() const { return legs_.back().station + legs_.back().length; }

  int LegAt(double station) const;
  double WidthAt(double station) const { return 2 * legs_[LegAt(station)].half_width; }
  Stretch Between(double from, double to) const;

  // The station of `point` the first time from `from` on, or the last time, that the course
  // passes over it.
  std::optional<double> FirstStationOf(Vec2 point, double from = 0) const;
  std::optional<double> LastStationOf(Vec2 point) const;

  // How far a vehicle at `station` may be from that point of the centre line, along it. Cutting a
  // sharp corner skips this much.
  double SlackAt(double station) const;

  // The new station of a vehicle that was at `station`, has driven `driven` and is now at `point`
  // going in `direction`.
  double Follow(double station, double driven, Vec2 point, Vec2 direction) const;

  // The same along a whole path, in steps of about half the course's width.
  std::vector<Milestone> Follow(const Path& path, double station) const;

 private:
  std::optional<double> Scan(Vec2 point, int first, int step) const;

  std::vector<Leg> legs_;
};

}  // namespace fairway
