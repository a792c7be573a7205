#include "fairway/planner/validation.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <string>

#include "absl/strings/str_cat.h"
#include "fairway/planner/faults.h"
#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/geometry/text.h"
#include "fairway/planner/methods/refusal.h"

namespace fairway {
namespace {

// A vehicle's size, a corridor's width or a cell, in metres: a tenth of a millimetre to 100 km.
constexpr double kLeastSize = 1e-4;
constexpr double kMostSize = 1e5;
// Limits on speed, acceleration and yaw rate. The top leaves room for those who mean "no limit".
constexpr double kLeastLimit = 1e-4;
constexpr double kMostLimit = 1e9;
// In 1/m; their squares bound the curvature rate.
constexpr double kLeastCurvature = 1e-6;
constexpr double kMostCurvature = 1e6;
// Of anything that is said to be moving now, in m/s.
constexpr double kMostSpeed = 1e4;
// In seconds. Unix time fits, with a resolution of 0.1 ms at worst; nanoseconds by mistake do not.
constexpr double kMostTime = 1e12;
constexpr double kMostLatency = 60;
// The search for a first cubic takes the cube of its samples, and a roadmap the square of its own.
constexpr int kMostControlSamples = 40;
constexpr int kMostRoadmapSamples = 20'000;

absl::Status FirstFault(std::initializer_list<absl::Status> checks) {
  for (const absl::Status& check : checks) {
    if (!check.ok()) return check;
  }
  return absl::OkStatus();
}

absl::Status Optional(const char* field, std::optional<double> value, double least, double most) {
  return value ? ValidateRange(field, *value, least, most) : absl::OkStatus();
}

// Paths are put together only after a fault, so that valid input costs no allocation.
template <typename Item, typename Check>
absl::Status Each(const char* field, const std::vector<Item>& items, Check check) {
  for (size_t i = 0; i < items.size(); ++i) {
    if (const absl::Status status = check(items[i]); !status.ok()) {
      return InField(absl::StrCat(field, "[", i, "]"), status);
    }
  }
  return absl::OkStatus();
}

absl::Status Components(Vec2 vector, double most) {
  if (std::abs(vector.x) <= most && std::abs(vector.y) <= most) return absl::OkStatus();
  return FirstFault(
      {ValidateRange("x", vector.x, -most, most), ValidateRange("y", vector.y, -most, most)});
}

absl::Status Position(Vec2 point) { return Components(point, kMaxCoordinate); }

absl::Status PoseOf(const Pose& pose) {
  return FirstFault(
      {Position(pose.position), ValidateRange("heading", pose.heading, -kInfinity, kInfinity)});
}

absl::Status Points(const std::vector<Vec2>& points, size_t fewest) {
  if (points.size() < fewest) {
    return Fault("points has ", points.size(), " entries; it needs at least ", fewest);
  }
  return Each("points", points, Position);
}

absl::Status Rings(const Polygon& polygon, size_t fewest) {
  return FirstFault({Points(polygon.points, fewest),
                     Each("holes", polygon.holes, [](auto& hole) { return Points(hole, 1); })});
}

absl::Status ShapeOf(const Shape& shape) {
  if (const auto* circle = std::get_if<Circle>(&shape)) {
    return FirstFault({InField("circle.center", Position(circle->center)),
                       ValidateRange("circle.radius", circle->radius, 0, kMaxCoordinate)});
  }
  if (const auto* polygon = std::get_if<Polygon>(&shape)) {
    return InField("polygon", Rings(*polygon, 1));
  }
  return InField("polyline", Points(std::get<Polyline>(shape).points, 1));
}

absl::Status ObstacleOf(const Obstacle& obstacle) {
  return FirstFault({ShapeOf(obstacle.shape),
                     InField("velocity", Components(obstacle.velocity, kMostSpeed)),
                     ValidateRange("lifetime", obstacle.lifetime, 0, kMostTime)});
}

absl::Status ZoneOf(const Zone& zone) {
  if (zone.speed_limit.has_value() == zone.one_way.has_value()) {
    return Fault("rule is ", zone.one_way ? "given twice" : "absent",
                 "; it must be either speed_limit or one_way");
  }
  return FirstFault({InField("area", Rings(zone.area, 3)),
                     Optional("speed_limit", zone.speed_limit, kLeastLimit, kMostLimit),
                     Optional("one_way", zone.one_way, -kInfinity, kInfinity)});
}

absl::Status Grid(const OccupancyGrid& grid) {
  absl::Status status =
      FirstFault({ValidateRange("width", grid.width, 1, kInfinity),
                  ValidateRange("height", grid.height, 1, kInfinity),
                  ValidateRange("resolution", grid.resolution, kLeastSize, kMostSize),
                  InField("origin", PoseOf(grid.origin))});
  if (!status.ok()) return status;

  const size_t cells = static_cast<size_t>(grid.width) * grid.height;
  if (grid.cells.size() != cells) {
    return Fault("cells has ", grid.cells.size(), " bytes; width x height is ", cells);
  }
  const auto odd = std::find_if(grid.cells.begin(), grid.cells.end(), [](uint8_t cell) {
    return cell > 100 && cell != OccupancyGrid::kUnknown;
  });
  if (odd != grid.cells.end()) {
    return Fault("cells[", odd - grid.cells.begin(), "] is ", int{*odd},
                 "; it must be from 0 to 100, or 255 for unknown");
  }
  const Vec2 size = grid.resolution * Vec2{1.0 * grid.width, 1.0 * grid.height};
  for (const Vec2 corner : {Vec2{size.x, 0}, size, Vec2{0, size.y}}) {
    if (!Position(grid.origin.position + Rotated(corner, Direction(grid.origin.heading))).ok()) {
      return Fault("resolution is ", ExactText(grid.resolution), ", which takes a corner beyond ",
                   ExactText(kMaxCoordinate), " m");
    }
  }
  return absl::OkStatus();
}

absl::Status Outline(const std::vector<Vec2>& ring) {
  if (ring.size() > kMaxOutlineVertices) {
    return Fault("points has ", ring.size(), " entries; it may have at most ", kMaxOutlineVertices);
  }
  absl::Status status =
      FirstFault({Each("points", ring, [](Vec2 point) { return Components(point, kMostSize); }),
                  Points(ring, 3)});
  if (!status.ok()) return status;

  if (CrossesItself(ring)) return Fault("points crosses itself; an outline must be simple");
  if (const double area = std::abs(SignedArea(ring)); area < Square(kLeastSize)) {
    return Fault("points encloses ", ExactText(area), " m^2; an outline must have an area");
  }
  return absl::OkStatus();
}

absl::Status FootprintOf(const Footprint& footprint) {
  if (!footprint.is_disc()) return InField("outline", Outline(footprint.outline));
  if (footprint.radius > 0 && footprint.radius < kLeastSize) {
    return Fault("radius is ", ExactText(footprint.radius), "; it must be zero, or at least ",
                 ExactText(kLeastSize));
  }
  return ValidateRange("radius", footprint.radius, 0, kMostSize);
}

absl::Status SeesPastItself(const VehicleProfile& profile) {
  if (!profile.sensor_range) return absl::OkStatus();
  const double reach = profile.footprint.OuterRadius() + profile.safety_margin;
  if (*profile.sensor_range > reach) return absl::OkStatus();
  return Fault("sensor_range is ", ExactText(*profile.sensor_range),
               "; it is measured from the pose, so it must be more than the ", LengthText(reach),
               " that the body and its margin reach");
}

absl::Status WithinLimit(const char* field, std::optional<double> value, const char* name,
                         double limit) {
  if (!value) return absl::OkStatus();
  if (!std::isfinite(*value)) return ValidateRange(field, *value, -limit, limit);
  if (std::abs(*value) <= limit) return absl::OkStatus();
  return Fault(field, " is ", ExactText(*value), "; its size must be at most ", name, ", ",
               ExactText(limit));
}

absl::Status EndpointOf(const Endpoint& end, const VehicleProfile& profile) {
  return FirstFault(
      {PoseOf({end.position, end.heading.value_or(0)}),
       WithinLimit("curvature", end.curvature,
                   profile.max_curvature ? "profile.max_curvature" : "the sharpest smooth bend",
                   profile.CurvatureLimit()),
       WithinLimit("curvature_rate", end.curvature_rate,
                   profile.max_curvature_rate ? "profile.max_curvature_rate" : "the largest rate",
                   profile.max_curvature_rate.value_or(Square(kMostCurvature)))});
}

absl::Status CorridorOf(const Corridor& corridor) {
  if (corridor.size() == 1) return Fault("waypoints has 1 entry; it needs at least 2");
  return Each("waypoints", corridor, [&](const Waypoint& waypoint) {
    const bool starts_leg = &waypoint != &corridor.back();
    return FirstFault(
        {Position(waypoint.position),
         ValidateRange("width", waypoint.width, starts_leg ? kLeastSize : 0, kMostSize),
         Optional("speed_limit", waypoint.speed_limit, starts_leg ? kLeastLimit : 0, kMostLimit)});
  });
}

absl::Status OptionsOf(const MethodOptions& options) {
  const auto& [voronoi, composite, roadmap, corridor] = options;
  if (corridor.curvature_weight == 0 && corridor.curvature_change_weight == 0) {
    return Fault("corridor.curvature_weight is 0; one of the two weights must be more than zero");
  }
  return FirstFault({
      ValidateRange("voronoi_bezier.control_samples", voronoi.control_samples, 3,
                    kMostControlSamples),
      Optional("voronoi_bezier.site_spacing", voronoi.site_spacing, kLeastSize, kMostSize),
      Optional("composite_bezier.site_spacing", composite.site_spacing, kLeastSize, kMostSize),
      Optional("composite_bezier.crowding_threshold", composite.crowding_threshold, 0, kMostSize),
      ValidateRange("g3_roadmap.samples", roadmap.samples, 10, kMostRoadmapSamples),
      Optional("g3_roadmap.density_radius", roadmap.density_radius, kLeastSize, kMostSize),
      ValidateRange("g3_roadmap.density_limit", roadmap.density_limit, 1, kMostRoadmapSamples),
      ValidateRange("corridor.curvature_weight", corridor.curvature_weight, 0, kMostLimit),
      ValidateRange("corridor.curvature_change_weight", corridor.curvature_change_weight, 0,
                    kMostLimit),
  });
}

absl::Status ApproachOf(const Mission& mission) {
  if (mission.approach_distance > 0 && !mission.goal.heading) {
    return Fault("approach_distance is ", ExactText(mission.approach_distance),
                 "; it needs a goal with a heading");
  }
  return ValidateRange("approach_distance", mission.approach_distance, 0, kMostSize);
}

absl::Status ScanOf(const Scan& scan, double now) {
  constexpr double kLeastIncrement = 1e-6;  // rad
  // Clocks that are copied through a float or a sum may be ahead by this many seconds.
  constexpr double kClockSlack = 1e-3;
  absl::Status status = FirstFault(
      {InField("mount",
               FirstFault({Components(scan.mount.position, kMostSize), PoseOf(scan.mount)})),
       Optional("time", scan.time, -kMostTime, kMostTime),
       ValidateRange("angle_min", scan.angle_min, -kInfinity, kInfinity),
       ValidateRange("angle_increment", scan.angle_increment, -2 * kPi, 2 * kPi),
       ValidateRange("range_min", scan.range_min, 0, kMaxCoordinate),
       ValidateRange("range_max", scan.range_max, 0, kInfinity)});
  if (!status.ok()) return status;
  if (scan.time && *scan.time > now + kClockSlack) {
    return Fault("time is ", ExactText(*scan.time), "; it must not be after the request's, ",
                 ExactText(now));
  }
  if (std::abs(scan.angle_increment) < kLeastIncrement) {
    return Fault("angle_increment is ", ExactText(scan.angle_increment),
                 "; its size must be at least ", ExactText(kLeastIncrement));
  }
  if (scan.range_max <= scan.range_min) {
    return Fault("range_max is ", ExactText(scan.range_max), "; it must be more than range_min, ",
                 ExactText(scan.range_min));
  }
  return absl::OkStatus();
}

absl::Status Served(const std::string& refusal) {
  return refusal.empty() ? absl::OkStatus() : Fault(refusal);
}

}  // namespace

absl::Status ValidateMap(const Map& map) {
  return FirstFault(
      {map.boundary ? InField("map.boundary", Rings(*map.boundary, 3)) : absl::OkStatus(),
       Each("map.obstacles", map.obstacles, ObstacleOf), Each("map.zones", map.zones, ZoneOf),
       map.grid ? InField("map.grid", Grid(*map.grid)) : absl::OkStatus()});
}

absl::Status ValidateProfile(const VehicleProfile& profile) {
  const absl::Status status = FirstFault({
      FootprintOf(profile.footprint),
      ValidateRange("safety_margin", profile.safety_margin, 0, kMostSize),
      Optional("preferred_clearance", profile.preferred_clearance, 0, kMostSize),
      Optional("max_curvature", profile.max_curvature, kLeastCurvature, kMostCurvature),
      Optional("max_curvature_rate", profile.max_curvature_rate, Square(kLeastCurvature),
               Square(kMostCurvature)),
      ValidateRange("max_speed", profile.max_speed, kLeastLimit, kMostLimit),
      ValidateRange("max_acceleration", profile.max_acceleration, kLeastLimit, kMostLimit),
      ValidateRange("max_deceleration", profile.max_deceleration, kLeastLimit, kMostLimit),
      ValidateRange("max_lateral_acceleration", profile.max_lateral_acceleration, kLeastLimit,
                    kMostLimit),
      Optional("max_yaw_rate", profile.max_yaw_rate, kLeastLimit, kMostLimit),
      ValidateRange("wheelbase", profile.wheelbase, 0, kMostSize),
      ValidateRange("command_latency", profile.command_latency, 0, kMostLatency),
      Optional("sensor_range", profile.sensor_range, kLeastSize, kMaxCoordinate),
      Optional("max_reverse_speed", profile.max_reverse_speed, kLeastLimit, kMostLimit),
      Optional("max_yaw_acceleration", profile.max_yaw_acceleration, kLeastLimit, kMostLimit),
      Optional("max_jerk", profile.max_jerk, kLeastLimit, kMostLimit),
      Optional("speed_response_time", profile.speed_response_time, 0, kMostLatency),
      Optional("turn_response_time", profile.turn_response_time, 0, kMostLatency),
      Optional("min_speed", profile.min_speed, 0, profile.TopSpeed(profile.can_reverse)),
      Optional("min_yaw_rate", profile.min_yaw_rate, 0,
               profile.max_yaw_rate.value_or(VehicleProfile::kDefaultSpinRate)),
      ValidateRange("scan_timeout", profile.scan_timeout, kLeastLimit, kMostLimit),
  });
  return InField("profile", status.ok() ? SeesPastItself(profile) : status);
}

absl::Status ValidateMission(const Mission& mission, const VehicleProfile& profile) {
  // The corridor comes first, because the goal may be a copy of its last waypoint.
  const absl::Status status = FirstFault({
      InField("corridor", CorridorOf(mission.corridor)),
      InField("goal", EndpointOf(mission.goal, profile)),
      Each("via", mission.via, Position),
      ValidateRange("goal_tolerance", mission.goal_tolerance, 0, kMaxCoordinate),
      ValidateRange("heading_tolerance", mission.heading_tolerance, 0, kInfinity),
      InField("method_options", OptionsOf(mission.method_options)),
      Optional("via_tolerance", mission.via_tolerance, 0, kMaxCoordinate),
      ApproachOf(mission),
  });
  return status.ok() ? Served(RefusalOf(mission, profile)) : InField("mission", status);
}

absl::Status ValidateQuery(const Query& query) {
  const VehicleProfile& profile = query.profile;
  absl::Status status = FirstFault({
      ValidateProfile(profile),
      ValidateMission(query.mission, profile),
      InField("start", EndpointOf(query.start, profile)),
      WithinLimit("start_speed", query.start_speed, "profile.max_speed", profile.max_speed),
      ValidateRange("start_speed", query.start_speed, -kMostSpeed, kMostSpeed),
  });
  if (status.ok() && query.start_speed < 0 && !profile.can_reverse) {
    return Fault("start_speed is ", ExactText(query.start_speed),
                 "; it must be zero or more without profile.can_reverse");
  }
  return status.ok() ? Served(RefusalOf(query)) : status;
}

absl::Status ValidateObservation(const Observation& observation) {
  return FirstFault({
      ValidateRange("time", observation.time, -kMostTime, kMostTime),
      observation.pose ? InField("pose", PoseOf(*observation.pose)) : absl::OkStatus(),
      ValidateRange("speed", observation.speed, -kMostSpeed, kMostSpeed),
      Optional("yaw_rate", observation.yaw_rate, -kMostSpeed, kMostSpeed),
      Each("detections", observation.detections, ObstacleOf),
      Each("scans", observation.scans,
           [&](const Scan& scan) { return ScanOf(scan, observation.time); }),
  });
}

}  // namespace fairway
