// The checks that all input passes before it is planned with.
//
// Each returns InvalidArgument for the first fault, with the field's path in the API and its value:
//
//   detections[3].circle.radius is -0.5; it must be zero or more
//
// The ranges are wide enough for any ground vehicle, and narrow enough that no product or quotient
// of two inputs overflows.
#pragma once

#include "absl/status/status.h"
#include "fairway/planner/methods/query.h"
#include "fairway/planner/navigator.h"
#include "fairway/planner/world/map.h"

namespace fairway {

// In metres. Doubles still resolve two micrometres here.
inline constexpr double kMaxCoordinate = 1e10;
// Checking that an outline is simple takes quadratic time, and each edge slows every proof.
inline constexpr int kMaxOutlineVertices = 256;

// Fields are named "map....". Obstacles may overlap, cross themselves or have no area.
absl::Status ValidateMap(const Map& map);

// Fields are named "profile....".
absl::Status ValidateProfile(const VehicleProfile& profile);

// Fields are named "mission....". The profile, which must be valid, bounds the goal's curvature.
// What the mission's method cannot serve is refused, with the method's name.
absl::Status ValidateMission(const Mission& mission, const VehicleProfile& profile);

// The profile, the mission, and a start that the profile allows.
absl::Status ValidateQuery(const Query& query);

// A reported speed may exceed the profile's: it is a fact, not a request.
absl::Status ValidateObservation(const Observation& observation);

}  // namespace fairway
