// Drives several simulated vehicles on one floor, on one clock.
#pragma once

#include <string>
#include <vector>

#include "fairway/client/sim/run.h"

namespace fairway::sim {

struct Member {
  std::string id;     // in the scenario
  Scenario scenario;  // complete, and without the map and the obstacles, which are the world's
  std::vector<v1::Mission> missions;
  bool makes_way = false;
  double sets_off = 0;
  double dwell = 0;
};

// The vehicles of a scenario's fleet, in place of Complete(). INVALID_ARGUMENT names the setting
// that cannot be simulated.
absl::StatusOr<std::vector<Member>> CompleteFleet(Scenario& scenario);

// `options` has one for each member, of a vehicle that is on the server with no mission; the first
// gives `real_time`, `loop` and `stop` for all. The run ends when all have arrived, at the first
// collision, or when all have stood for half a minute. In a loop each starts its missions again.
absl::StatusOr<std::vector<Run>> DriveFleet(const client::Client& client,
                                            const std::vector<Member>& members, const World& world,
                                            const std::vector<RunOptions>& options);

}  // namespace fairway::sim
