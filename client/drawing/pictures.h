// Plans, vehicles and simulated runs as SVG.
#pragma once

#include <string>
#include <vector>

#include "fairway/client/drawing/figure.h"
#include "fairway/client/sim/run.h"

namespace fairway::drawing {

// The request's site, with `trajectory` coloured by speed and the body along it. An empty
// trajectory leaves the site alone.
std::string PlanPicture(const v1::PlanRequest& request, const v1::Trajectory& trajectory,
                        const std::string& title, const std::string& subtitle);

// A vehicle where it is on `map`, with its plan, its detections and what it has scanned.
std::string VehiclePicture(const v1::Map& map, const v1::GetVehicleResponse& vehicle,
                           const std::string& subtitle);

// The true world, and the first run in full: what it saw and did not see, each plan, the driven
// track and the speeds. Other runs add their tracks. `runs` must not be empty.
std::string RunPicture(const sim::Scenario& scenario, const sim::World& world,
                       const std::vector<sim::Run>& runs, const std::string& subtitle);

// Marks where the run collided or broke a rule, and says whether it did.
bool DrawFailure(const sim::Run& run, Figure& figure);

}  // namespace fairway::drawing
