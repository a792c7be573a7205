#include "fairway/server/messages/from_proto.h"

#include <algorithm>
#include <limits>

#include "absl/strings/ascii.h"
#include "fairway/planner/faults.h"
#include "fairway/planner/validation.h"
#include "fairway/server/runtime/status.h"

namespace fairway::server {
namespace {

template <typename Message>
using Repeated = google::protobuf::RepeatedPtrField<Message>;

std::optional<double> IfSet(bool present, double value) {
  return present ? std::optional(value) : std::nullopt;
}

Vec2 ToVec2(const v1::Point& point) { return {point.x(), point.y()}; }

std::vector<Vec2> ToPoints(const Repeated<v1::Point>& points) {
  std::vector<Vec2> result(points.size());
  std::transform(points.begin(), points.end(), result.begin(), ToVec2);
  return result;
}

Polygon ToPolygon(const v1::Polygon& polygon) {
  Polygon result{ToPoints(polygon.points()), {}};
  for (const v1::Polyline& hole : polygon.holes()) result.holes.push_back(ToPoints(hole.points()));
  return result;
}

Endpoint ToEndpoint(const v1::Pose& pose) {
  return {{pose.x(), pose.y()},
          IfSet(pose.has_heading(), pose.heading()),
          IfSet(pose.has_curvature(), pose.curvature()),
          IfSet(pose.has_curvature_rate(), pose.curvature_rate())};
}

// The curvature fields are dropped, but a NaN in them is still a sign of a fault in the sender.
absl::StatusOr<Pose> ToPose(const char* field, const v1::Pose& pose) {
  FAIRWAY_RETURN_IF_ERROR(
      InField(field, ValidateRange("curvature", pose.curvature(), -kInfinity, kInfinity)));
  FAIRWAY_RETURN_IF_ERROR(InField(
      field, ValidateRange("curvature_rate", pose.curvature_rate(), -kInfinity, kInfinity)));
  return Pose{{pose.x(), pose.y()}, pose.heading()};
}

std::optional<Shape> ToShape(const v1::Obstacle& obstacle) {
  switch (obstacle.shape_case()) {
    case v1::Obstacle::kCircle:
      return Circle{ToVec2(obstacle.circle().center()), obstacle.circle().radius()};
    case v1::Obstacle::kPolygon:
      return ToPolygon(obstacle.polygon());
    case v1::Obstacle::kPolyline:
      return Polyline{ToPoints(obstacle.polyline().points())};
    case v1::Obstacle::SHAPE_NOT_SET:
      break;
  }
  return std::nullopt;
}

absl::Status CheckIdLength(const char* list, size_t index, const char* field,
                           const std::string& id) {
  if (id.size() <= kMaxIdBytes) return absl::OkStatus();
  return Fault(list, "[", index, "].", field, " has ", id.size(), " bytes; it may have at most ",
               kMaxIdBytes);
}

absl::StatusOr<std::vector<Obstacle>> ToObstacles(const char* field,
                                                  const Repeated<v1::Obstacle>& obstacles) {
  std::vector<Obstacle> result;
  result.reserve(obstacles.size());
  for (const v1::Obstacle& obstacle : obstacles) {
    FAIRWAY_RETURN_IF_ERROR(CheckIdLength(field, result.size(), "id", obstacle.id()));
    std::optional<Shape> shape = ToShape(obstacle);
    if (!shape) {
      return Fault(field, "[", result.size(),
                   "].shape is absent; it must be a circle, a polygon or a polyline");
    }
    result.push_back(
        {obstacle.id(), *std::move(shape), ToVec2(obstacle.velocity()), obstacle.lifetime()});
  }
  return result;
}

absl::StatusOr<std::vector<Zone>> ToZones(const Repeated<v1::Zone>& zones) {
  std::vector<Zone> result;
  for (const v1::Zone& zone : zones) {
    FAIRWAY_RETURN_IF_ERROR(CheckIdLength("map.zones", result.size(), "id", zone.id()));
    result.push_back({zone.id(), ToPolygon(zone.area()),
                      IfSet(zone.has_speed_limit(), zone.speed_limit()),
                      IfSet(zone.has_one_way(), zone.one_way())});
  }
  return result;
}

absl::StatusOr<std::vector<Scan>> ToScans(const Repeated<v1::Scan>& scans) {
  std::vector<Scan> result;
  for (const v1::Scan& scan : scans) {
    FAIRWAY_RETURN_IF_ERROR(CheckIdLength("scans", result.size(), "sensor_id", scan.sensor_id()));
    const absl::StatusOr<Pose> mount = ToPose("mount", scan.mount());
    if (!mount.ok()) return InField(absl::StrCat("scans[", result.size(), "]"), mount.status());
    result.push_back({scan.sensor_id(),
                      *mount,
                      IfSet(scan.has_time(), scan.time()),
                      scan.angle_min(),
                      scan.angle_increment(),
                      scan.range_min(),
                      scan.range_max(),
                      {scan.ranges().begin(), scan.ranges().end()}});
  }
  return result;
}

absl::StatusOr<OccupancyGrid> ToGrid(const v1::OccupancyGrid& grid) {
  constexpr double kMostCells = std::numeric_limits<int>::max();
  FAIRWAY_RETURN_IF_ERROR(ValidateRange("map.grid.width", grid.width(), 1, kMostCells));
  FAIRWAY_RETURN_IF_ERROR(ValidateRange("map.grid.height", grid.height(), 1, kMostCells));
  FAIRWAY_ASSIGN_OR_RETURN(const Pose origin, ToPose("map.grid.origin", grid.origin()));
  return OccupancyGrid{.width = static_cast<int>(grid.width()),
                       .height = static_cast<int>(grid.height()),
                       .resolution = grid.resolution(),
                       .origin = origin,
                       .cells = {grid.cells().begin(), grid.cells().end()},
                       .unknown_is_free = grid.unknown_is_free()};
}

absl::StatusOr<Method> ToMethod(v1::Method method) {
  switch (method) {
    case v1::METHOD_UNSPECIFIED:
      return Method::kDefault;
    case v1::METHOD_VORONOI_BEZIER:
      return Method::kVoronoiBezier;
    case v1::METHOD_COMPOSITE_BEZIER:
      return Method::kCompositeBezier;
    case v1::METHOD_G3_ROADMAP:
      return Method::kG3Roadmap;
    case v1::METHOD_CORRIDOR_SEGMENTS:
      return Method::kCorridorSegments;
    case v1::METHOD_CORRIDOR_CORNERS:
      return Method::kCorridorCorners;
    default:
      return Fault("mission.method is ", method, "; this server knows no such method");
  }
}

// Keeps the default where a count is absent. One too large for an int stays too large.
void SetCount(bool present, uint32_t value, int& count) {
  if (present) count = static_cast<int>(std::min<uint32_t>(value, std::numeric_limits<int>::max()));
}

absl::StatusOr<MethodOptions> ToMethodOptions(const v1::MethodOptions& options) {
  MethodOptions result;
  const v1::VoronoiBezierOptions& voronoi = options.voronoi_bezier();
  SetCount(voronoi.has_control_samples(), voronoi.control_samples(),
           result.voronoi_bezier.control_samples);
  if (voronoi.has_adjust_joints()) result.voronoi_bezier.adjust_joints = voronoi.adjust_joints();
  result.voronoi_bezier.site_spacing = IfSet(voronoi.has_site_spacing(), voronoi.site_spacing());

  const v1::CompositeBezierOptions& composite = options.composite_bezier();
  result.composite_bezier = {
      IfSet(composite.has_site_spacing(), composite.site_spacing()),
      IfSet(composite.has_crowding_threshold(), composite.crowding_threshold()),
      composite.minimize_arc_length()};

  const v1::G3RoadmapOptions& roadmap = options.g3_roadmap();
  if (!v1::SplineObjective_IsValid(roadmap.objective())) {
    return Fault("mission.method_options.g3_roadmap.objective is ", roadmap.objective(),
                 "; this server knows no such objective");
  }
  if (roadmap.objective() == v1::SPLINE_OBJECTIVE_LENGTH)
    result.g3_roadmap.objective = SplineObjective::kLength;
  result.g3_roadmap.seed = roadmap.seed();
  SetCount(roadmap.has_samples(), roadmap.samples(), result.g3_roadmap.samples);
  result.g3_roadmap.density_radius = IfSet(roadmap.has_density_radius(), roadmap.density_radius());
  SetCount(roadmap.has_density_limit(), roadmap.density_limit(), result.g3_roadmap.density_limit);

  const v1::CorridorOptions& corridor = options.corridor();
  if (corridor.has_curvature_weight())
    result.corridor.curvature_weight = corridor.curvature_weight();
  if (corridor.has_curvature_change_weight())
    result.corridor.curvature_change_weight = corridor.curvature_change_weight();
  return result;
}

}  // namespace

absl::Status ValidateId(const char* field, const std::string& id) {
  if (id.empty()) return Fault(field, " is empty; it is required");
  if (id.size() > kMaxIdBytes) {
    return Fault(field, " has ", id.size(), " bytes; it may have at most ", kMaxIdBytes);
  }
  if (!google::protobuf::internal::IsStructurallyValidUTF8(id)) {
    return Fault(field, " is not UTF-8");
  }
  if (std::any_of(id.begin(), id.end(), absl::ascii_iscntrl)) {
    return Fault(field, " is ", Quoted(id), "; it must not have control characters");
  }
  return absl::OkStatus();
}

absl::StatusOr<Map> FromProto(const v1::Map& map) {
  const v1::GeodeticOrigin& origin = map.geodetic_origin();
  FAIRWAY_RETURN_IF_ERROR(
      ValidateRange("map.geodetic_origin.latitude", origin.latitude(), -90, 90));
  FAIRWAY_RETURN_IF_ERROR(
      ValidateRange("map.geodetic_origin.longitude", origin.longitude(), -180, 180));
  Map result;
  if (map.has_boundary()) result.boundary = ToPolygon(map.boundary());
  FAIRWAY_ASSIGN_OR_RETURN(result.obstacles, ToObstacles("map.obstacles", map.obstacles()));
  FAIRWAY_ASSIGN_OR_RETURN(result.zones, ToZones(map.zones()));
  if (map.has_grid()) {
    FAIRWAY_ASSIGN_OR_RETURN(result.grid, ToGrid(map.grid()));
  }
  return result;
}

absl::StatusOr<VehicleProfile> FromProto(const v1::VehicleProfile& profile) {
  const v1::Polygon& outline = profile.outline();
  if (profile.has_outline() && outline.points().empty()) {
    return Fault("profile.outline.points has 0 entries; it needs at least 3");
  }
  if (!outline.holes().empty()) {
    return Fault("profile.outline.holes has ", outline.holes_size(), " entries; it must be empty");
  }
  VehicleProfile result{
      .footprint = {profile.radius(), ToPoints(outline.points())},
      .safety_margin = profile.safety_margin(),
      .preferred_clearance =
          IfSet(profile.has_preferred_clearance(), profile.preferred_clearance()),
      .max_curvature = IfSet(profile.has_max_curvature(), profile.max_curvature()),
      .max_curvature_rate = IfSet(profile.has_max_curvature_rate(), profile.max_curvature_rate()),
      .max_yaw_rate = IfSet(profile.has_max_yaw_rate(), profile.max_yaw_rate()),
      .can_reverse = profile.can_reverse(),
      .wheelbase = profile.wheelbase(),
      .command_latency = profile.command_latency(),
      .sensor_range = IfSet(profile.has_sensor_range(), profile.sensor_range()),
      .max_reverse_speed = IfSet(profile.has_max_reverse_speed(), profile.max_reverse_speed()),
      .max_yaw_acceleration =
          IfSet(profile.has_max_yaw_acceleration(), profile.max_yaw_acceleration()),
      .max_jerk = IfSet(profile.has_max_jerk(), profile.max_jerk()),
      .speed_response_time =
          IfSet(profile.has_speed_response_time(), profile.speed_response_time()),
      .turn_response_time = IfSet(profile.has_turn_response_time(), profile.turn_response_time()),
      .min_speed = IfSet(profile.has_min_speed(), profile.min_speed()),
      .min_yaw_rate = IfSet(profile.has_min_yaw_rate(), profile.min_yaw_rate())};
  if (profile.has_scan_timeout()) result.scan_timeout = profile.scan_timeout();
  if (profile.has_max_speed()) result.max_speed = profile.max_speed();
  if (profile.has_max_acceleration()) result.max_acceleration = profile.max_acceleration();
  if (profile.has_max_deceleration()) result.max_deceleration = profile.max_deceleration();
  if (profile.has_max_lateral_acceleration()) {
    result.max_lateral_acceleration = profile.max_lateral_acceleration();
  }
  FAIRWAY_RETURN_IF_ERROR(ValidateProfile(result));
  return result;
}

absl::StatusOr<Mission> FromProto(const v1::Mission& mission, const VehicleProfile& profile) {
  Mission result{.via = ToPoints(mission.via()),
                 .via_tolerance = IfSet(mission.has_via_tolerance(), mission.via_tolerance()),
                 .approach_distance = mission.approach_distance(),
                 .may_stop_to_turn = mission.may_stop_to_turn()};
  for (const v1::Waypoint& waypoint : mission.corridor().waypoints()) {
    result.corridor.push_back({{waypoint.x(), waypoint.y()},
                               waypoint.width(),
                               IfSet(waypoint.has_speed_limit(), waypoint.speed_limit())});
  }
  if (mission.has_corridor() && result.corridor.empty()) {
    return Fault("mission.corridor.waypoints has 0 entries; it needs at least 2");
  }
  if (mission.has_goal()) {
    result.goal = ToEndpoint(mission.goal());
  } else if (mission.has_corridor()) {
    result.goal.position = result.corridor.back().position;
  } else {
    return Fault("mission.goal is absent; it is required without a corridor");
  }
  FAIRWAY_ASSIGN_OR_RETURN(result.method, ToMethod(mission.method()));
  FAIRWAY_ASSIGN_OR_RETURN(result.method_options, ToMethodOptions(mission.method_options()));
  if (mission.has_goal_tolerance()) result.goal_tolerance = mission.goal_tolerance();
  if (mission.has_heading_tolerance()) result.heading_tolerance = mission.heading_tolerance();
  FAIRWAY_RETURN_IF_ERROR(ValidateMission(result, profile));
  return result;
}

absl::StatusOr<Query> FromProto(const v1::PlanRequest& request) {
  Query query{.start_speed = request.start_speed()};
  FAIRWAY_ASSIGN_OR_RETURN(query.profile, FromProto(request.profile()));
  FAIRWAY_ASSIGN_OR_RETURN(query.mission, FromProto(request.mission(), query.profile));
  if (request.has_start()) {
    query.start = ToEndpoint(request.start());
  } else if (!query.mission.corridor.empty()) {
    query.start.position = query.mission.corridor.front().position;
  } else {
    return Fault("start is absent; it is required without a corridor");
  }
  FAIRWAY_RETURN_IF_ERROR(ValidateQuery(query));
  return query;
}

VehicleModel FromProto(const v1::VehicleModel& model) {
  return {.speed_response_time = model.speed_response_time(),
          .turn_response_time = model.turn_response_time(),
          .turn_ramp_time = model.turn_ramp_time(),
          .speed_gain = model.speed_gain(),
          .turn_gain = model.turn_gain(),
          .steering_offset = model.steering_offset(),
          .understeer = model.understeer(),
          .side_slip = model.side_slip(),
          .min_speed = model.min_speed(),
          .min_yaw_rate = model.min_yaw_rate(),
          .position_noise = model.position_noise(),
          .heading_noise = model.heading_noise(),
          .speed_is_known = model.speed_is_known(),
          .turn_is_known = model.turn_is_known()};
}

absl::StatusOr<Observation> FromProto(const v1::DriveRequest& request) {
  const auto& removed = request.removed_obstacle_ids();
  Observation observation{.time = request.time(),
                          .speed = request.speed(),
                          .removed_obstacle_ids = {removed.begin(), removed.end()},
                          .yaw_rate = IfSet(request.has_yaw_rate(), request.yaw_rate())};
  if (request.has_pose()) {
    FAIRWAY_ASSIGN_OR_RETURN(observation.pose, ToPose("pose", request.pose()));
  }
  FAIRWAY_ASSIGN_OR_RETURN(observation.detections, ToObstacles("detections", request.detections()));
  FAIRWAY_ASSIGN_OR_RETURN(observation.scans, ToScans(request.scans()));
  FAIRWAY_RETURN_IF_ERROR(ValidateObservation(observation));
  return observation;
}

}  // namespace fairway::server
