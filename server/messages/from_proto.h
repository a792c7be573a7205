// The one place where messages become the planner's types.
//
// Whatever is returned has passed the planner's validation. A fault is InvalidArgument and names
// the field by its path in the request.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "fairway/planner/methods/query.h"
#include "fairway/planner/navigator.h"
#include "fairway/v1/drive.pb.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::server {

inline constexpr size_t kMaxIdBytes = 256;

// The id of a map or a vehicle: 1 to kMaxIdBytes of UTF-8, with no control characters.
absl::Status ValidateId(const char* field, const std::string& id);

// The exception: a map may be large, so its validation is left to PrepareMap().
absl::StatusOr<Map> FromProto(const v1::Map& map);
absl::StatusOr<VehicleProfile> FromProto(const v1::VehicleProfile& profile);
// With a corridor, an absent goal becomes its last waypoint.
absl::StatusOr<Mission> FromProto(const v1::Mission& mission, const VehicleProfile& profile);
// All but the world. With a corridor, an absent start becomes its first waypoint.
absl::StatusOr<Query> FromProto(const v1::PlanRequest& request);
absl::StatusOr<Observation> FromProto(const v1::DriveRequest& request);
// Needs no validation: a navigator holds it within bounds.
VehicleModel FromProto(const v1::VehicleModel& model);

}  // namespace fairway::server
