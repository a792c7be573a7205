#include "fairway/server/messages/to_proto.h"

#include <span>

namespace fairway::server {
namespace {

void Set(Vec2 point, v1::Point* out) {
  out->set_x(point.x);
  out->set_y(point.y);
}

void Set(std::span<const Vec2> points, google::protobuf::RepeatedPtrField<v1::Point>* out) {
  out->Reserve(points.size());
  for (const Vec2 point : points) Set(point, out->Add());
}

void Set(const TrajectoryPoint& point, v1::TrajectoryPoint* out) {
  out->set_time(point.time);
  out->set_distance(point.distance);
  out->set_x(point.position.x);
  out->set_y(point.position.y);
  out->set_heading(point.heading);
  out->set_curvature(point.curvature);
  out->set_speed(point.speed);
}

v1::Continuity ToProto(Continuity continuity) {
  switch (continuity) {
    case Continuity::kG1:
      return v1::CONTINUITY_G1;
    case Continuity::kG2:
      return v1::CONTINUITY_G2;
    case Continuity::kG3:
      return v1::CONTINUITY_G3;
  }
  return v1::CONTINUITY_UNSPECIFIED;
}

}  // namespace

v1::Obstacle ToProto(const Obstacle& obstacle) {
  v1::Obstacle out;
  out.set_id(obstacle.id);
  if (const auto* circle = std::get_if<Circle>(&obstacle.shape)) {
    Set(circle->center, out.mutable_circle()->mutable_center());
    out.mutable_circle()->set_radius(circle->radius);
  } else if (const auto* polygon = std::get_if<Polygon>(&obstacle.shape)) {
    Set(polygon->points, out.mutable_polygon()->mutable_points());
    for (const auto& hole : polygon->holes) {
      Set(hole, out.mutable_polygon()->add_holes()->mutable_points());
    }
  } else {
    Set(std::get<Polyline>(obstacle.shape).points, out.mutable_polyline()->mutable_points());
  }
  if (obstacle.moves()) Set(obstacle.velocity, out.mutable_velocity());
  out.set_lifetime(obstacle.lifetime);
  return out;
}

v1::Trajectory ToProto(const Trajectory& trajectory, v1::Method method) {
  v1::Trajectory out;
  for (const PathSegment& segment : trajectory.segments) {
    v1::BezierSegment* added = out.add_segments();
    Set(segment.curve.points(), added->mutable_control_points());
    added->set_reverse(segment.reverse);
  }
  out.mutable_points()->Reserve(trajectory.points.size());
  for (const TrajectoryPoint& point : trajectory.points) Set(point, out.add_points());
  out.set_length(trajectory.length);
  out.set_duration(trajectory.duration);
  out.set_method(method);
  out.set_continuity(ToProto(trajectory.continuity));

  const Certificate& proved = trajectory.certificate;
  v1::Certificate* certificate = out.mutable_certificate();
  certificate->set_min_clearance(proved.min_clearance);
  certificate->set_max_curvature(proved.max_curvature);
  if (proved.max_curvature_rate) certificate->set_max_curvature_rate(*proved.max_curvature_rate);
  return out;
}

v1::Command ToProto(const Command& command) {
  v1::Command out;
  out.set_speed(command.speed);
  out.set_yaw_rate(command.yaw_rate);
  out.set_curvature(command.curvature);
  out.set_steering_angle(command.steering_angle);
  out.set_valid_until(command.valid_until);
  return out;
}

v1::VehicleModel ToProto(const VehicleModel& model) {
  v1::VehicleModel out;
  out.set_speed_response_time(model.speed_response_time);
  out.set_turn_response_time(model.turn_response_time);
  out.set_turn_ramp_time(model.turn_ramp_time);
  out.set_speed_gain(model.speed_gain);
  out.set_turn_gain(model.turn_gain);
  out.set_steering_offset(model.steering_offset);
  out.set_understeer(model.understeer);
  out.set_side_slip(model.side_slip);
  out.set_min_speed(model.min_speed);
  out.set_min_yaw_rate(model.min_yaw_rate);
  out.set_position_noise(model.position_noise);
  out.set_heading_noise(model.heading_noise);
  out.set_speed_is_known(model.speed_is_known);
  out.set_turn_is_known(model.turn_is_known);
  return out;
}

v1::Perception ToProto(const Perceived& perceived) {
  v1::Perception out;
  for (const Obstacle& outline : perceived.standing) *out.add_standing() = ToProto(outline);
  for (const Obstacle& track : perceived.moving) *out.add_moving() = ToProto(track);
  Set(perceived.hits, out.mutable_hits());
  return out;
}

v1::Outcome ToProto(Outcome outcome) {
  switch (outcome) {
    case Outcome::kFound:
      return v1::OUTCOME_FOUND;
    case Outcome::kStartBlocked:
      return v1::OUTCOME_START_BLOCKED;
    case Outcome::kGoalBlocked:
      return v1::OUTCOME_GOAL_BLOCKED;
    case Outcome::kUnreachable:
      return v1::OUTCOME_UNREACHABLE;
    case Outcome::kNotFound:
      return v1::OUTCOME_NOT_FOUND;
  }
  return v1::OUTCOME_UNSPECIFIED;
}

v1::DriveState ToProto(DriveState state) {
  switch (state) {
    case DriveState::kIdle:
      return v1::DRIVE_STATE_IDLE;
    case DriveState::kDriving:
      return v1::DRIVE_STATE_DRIVING;
    case DriveState::kPlanning:
      return v1::DRIVE_STATE_PLANNING;
    case DriveState::kBlocked:
      return v1::DRIVE_STATE_BLOCKED;
    case DriveState::kArrived:
      return v1::DRIVE_STATE_ARRIVED;
  }
  return v1::DRIVE_STATE_UNSPECIFIED;
}

v1::ReplanReason ToProto(ReplanReason reason) {
  switch (reason) {
    case ReplanReason::kNewMission:
      return v1::REPLAN_REASON_NEW_MISSION;
    case ReplanReason::kConflict:
      return v1::REPLAN_REASON_CONFLICT;
    case ReplanReason::kMapChanged:
      return v1::REPLAN_REASON_MAP_CHANGED;
    case ReplanReason::kProfileChanged:
      return v1::REPLAN_REASON_PROFILE_CHANGED;
    case ReplanReason::kOffPath:
      return v1::REPLAN_REASON_OFF_PATH;
    case ReplanReason::kWayOpened:
      return v1::REPLAN_REASON_WAY_OPENED;
  }
  return v1::REPLAN_REASON_UNSPECIFIED;
}

}  // namespace fairway::server
