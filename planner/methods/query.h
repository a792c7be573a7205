// One planning question and its answer.
#pragma once

#include <optional>
#include <string>

#include "fairway/planner/methods/mission.h"
#include "fairway/planner/motion/trajectory.h"
#include "fairway/planner/safety/vehicle_profile.h"

namespace fairway {

struct Query {
  VehicleProfile profile;
  Endpoint start;
  double start_speed = 0;  // negative in reverse
  Mission mission;
};

enum class Outcome {
  kFound,
  kStartBlocked,
  kGoalBlocked,  // or a via point is
  kUnreachable,  // proved: no route exists
  kNotFound,     // not proved: the method or the time ran out
};

struct PlanResult {
  Outcome outcome = Outcome::kNotFound;
  std::string message;                   // for people: what is in the way, and where
  std::optional<Trajectory> trajectory;  // present exactly when found
};

}  // namespace fairway
