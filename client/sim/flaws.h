// The ways in which a simulated vehicle is worse than its profile.
#pragma once

#include "absl/strings/string_view.h"
#include "fairway/client/sim/scenario.h"

namespace fairway::sim {

// Gives the scenario the flaws, noise and extra latency of the preset "mild" (a well-made vehicle)
// or "harsh" (a cheap or worn one). What it states itself, in its simulation or its profile, stays.
// False if there is no such preset.
bool AddFlaws(absl::string_view preset, Scenario& scenario);

// Gives absent flaws their defaults. INVALID_ARGUMENT names one that cannot be simulated.
absl::Status CompleteFlaws(Scenario& scenario);

// In metres: how far the reported position may be from the true one.
double PositionError(const formats::Simulation& simulation);
// In radians: the same for the heading.
double HeadingError(const formats::Simulation& simulation);

}  // namespace fairway::sim
