// The scenario of `fairway sim`, from its files and flags.
#pragma once

#include "fairway/client/command/arguments.h"
#include "fairway/client/sim/fleet.h"

namespace fairway::command {

struct Setup {
  sim::Scenario scenario;
  std::vector<sim::Member> fleet;  // empty unless the scenario has one
};

FlagGroup ScenarioFlags();

// The result is complete.
absl::StatusOr<Setup> ReadScenario(const Arguments& arguments);

}  // namespace fairway::command
