// What a simulation starts from.
#pragma once

#include <optional>

#include "absl/status/status.h"
#include "fairway/client/support/plane.h"
#include "fairway/formats/simulation.pb.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::sim {

struct Scenario {
  // What the server is told. Its map is part of the true world too.
  v1::PlanRequest request;
  formats::Simulation simulation;
  // A part of the true world that is left for the lidars to find.
  std::optional<v1::OccupancyGrid> hidden_grid;
};

// The set-up of section IV of Choi, Curry and Elkaim's paper on Bezier curves along the Voronoi
// diagram (2010): from (5, 2.5) to (45, 22.5) at 10 m/s, with a sensor of 20 m and 120 degrees.
// The 11 obstacles are Fairway's own.
Scenario BuiltInScenario();

// If the map is only discs inside the field of the BARN benchmark, adds that field's walls, start
// and goal, and a robot of its size, and returns true.
bool AddBarnCourse(Scenario& scenario);

// Unless there are lidars already, puts one in the sensor's place, with its range and its angle.
void AddLidar(Scenario& scenario);

// Takes the obstacles out of the map, and leaves them for the sensor to find. Lidars are left the
// grid too. The boundary and the zones are rules, and stay.
void HideObstacles(Scenario& scenario);

// Gives every absent setting, the start and the goal their defaults, and names the obstacles.
// INVALID_ARGUMENT names a setting that cannot be simulated.
absl::Status Complete(Scenario& scenario);
// Two parts of that. False: the mission has no goal and no corridor.
absl::Status CompleteActors(formats::Simulation& simulation);
bool CompleteMission(v1::Mission& mission);

// INVALID_ARGUMENT unless the value of simulation.`name` is from `least` to `most`.
absl::Status InRange(absl::string_view name, double value, double least,
                     double most = plane::kInfinity);

// The shape, id, velocity and lifetime of one as the other.
v1::Obstacle ToObstacle(const formats::Actor& actor);
formats::Actor ToActor(const v1::Obstacle& obstacle);

}  // namespace fairway::sim
