// The scenario of `fairway sim`, from its files and flags.
#pragma once

#include "fairway/client/command/arguments.h"
#include "fairway/client/sim/scenario.h"

namespace fairway::command {

FlagGroup ScenarioFlags();

// The result is complete.
absl::StatusOr<sim::Scenario> ReadScenario(const Arguments& arguments);

}  // namespace fairway::command
