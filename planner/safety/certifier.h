// The one gate through which every path leaves the library.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "fairway/planner/curves/path.h"
#include "fairway/planner/safety/certificate.h"
#include "fairway/planner/safety/vehicle_profile.h"
#include "fairway/planner/safety/zone_rules.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// The part of a course that a path is to follow.
struct CourseRange {
  const Course* course = nullptr;
  double from_station = 0;
  double to_station = 0;

  // The legs that a body at `station` may be in.
  Stretch Around(double station, const Body& body) const {
    const double slack = course->SlackAt(station) + body.lever();
    return course->Between(station - slack, station + slack);
  }
};

// What a path is said to do.
struct Claim {
  Endpoint start;
  Endpoint goal;
  // A vehicle that turns on the spot may do so at either end, unless it starts moving.
  double start_speed = 0;
  std::span<const Vec2> via;
  std::optional<CourseRange> course;
  Continuity continuity = Continuity::kG2;
  double via_tolerance = 0;
  double approach_distance = 0;
  // A vehicle that turns on the spot may also do so at a joint.
  bool may_stop_to_turn = false;
  // The vehicle is being driven, and cannot choose how it starts. It may be too fast for a zone, or
  // slightly overlapped by a detection. Speed limits begin a margin early, for errors of tracking.
  bool is_live = false;
};

// With no tolerance of its own, a via point is passed when the path comes within this share of the
// vehicle's scale.
inline constexpr double kViaTolerance = 0.01;

struct Verdict {
  std::optional<Certificate> certificate;
  std::string objection;  // for people, when there is no certificate
  std::vector<SpeedZone>
      speed_zones;  // the map's limits along the path, which its speeds must keep
};

// Proves, for every parameter value and against the original shapes, that `path`:
//
//   - runs from the start through the via points to the goal, with the headings, curvatures and
//     rates that they give;
//   - is as continuous as claimed, and reverses only if the vehicle can;
//   - has a velocity that never vanishes, and keeps the limits on curvature and its rate. A path
//     that claims only G1 is not held to the limit of a vehicle that turns on the spot;
//   - keeps the whole body `safety_margin` from all that stands still, turns on the spot included.
//     A body that starts inside the margin comes no nearer until it is out;
//   - stays in its course, and takes the legs in order;
//   - ends with a straight approach, or is one if it starts on it;
//   - goes the right way in one-way zones, and leaves room to slow down for each speed limit.
//
// It shares no code with the searches or the smoother beyond distances between shapes.
Verdict Certify(const Path& path, const Claim& claim, const VehicleProfile& profile,
                const World& world);

}  // namespace fairway
