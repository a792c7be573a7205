// The one place where the planner's types become messages.
#pragma once

#include "fairway/planner/methods/query.h"
#include "fairway/planner/navigator.h"
#include "fairway/v1/drive.pb.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::server {

v1::Obstacle ToProto(const Obstacle& obstacle);
v1::Trajectory ToProto(const Trajectory& trajectory, v1::Method method);
v1::Command ToProto(const Command& command);
v1::VehicleModel ToProto(const VehicleModel& model);
v1::Perception ToProto(const Perceived& perceived);
v1::Outcome ToProto(Outcome outcome);
v1::DriveState ToProto(DriveState state);
v1::ReplanReason ToProto(ReplanReason reason);

}  // namespace fairway::server
