// The results of simulated runs, for people.
#pragma once

#include <string>
#include <vector>

#include "fairway/client/command/outcome.h"
#include "fairway/client/sim/fleet.h"

namespace fairway::command {

// One line, for a picture.
std::string Headline(const sim::Run& run);

// The details of one run, or a table of several.
std::string RunReport(const std::vector<sim::Run>& runs);

// The same two for a fleet on one floor.
std::string FleetHeadline(const std::vector<sim::Run>& runs);
std::string FleetReport(const std::vector<sim::Member>& fleet, const std::vector<sim::Run>& runs);

// That of the worst ending: a collision, a broken rule, a failure to arrive, an interruption.
Exit ExitFor(const std::vector<sim::Run>& runs);

}  // namespace fairway::command
