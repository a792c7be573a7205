// Drives one simulated vehicle through a server.
#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <vector>

#include "fairway/client/client.h"
#include "fairway/client/sim/vehicle.h"
#include "fairway/client/sim/world.h"

namespace fairway::sim {

struct RunOptions {
  // Of a vehicle that is on the server with the scenario's mission.
  std::string vehicle_id;
  // Added to the scenario's seed.
  uint64_t seed_offset = 0;
  // False: as fast as the server answers, but in real time while it plans or is away, so that the
  // vehicle feels those delays as a real one would.
  bool real_time = false;
  // After each arrival it heads back to where it came from, until it collides or is stopped. It
  // then obeys any mission that someone else sets, and keeps no history.
  bool loop = false;
  // Whether to ask the server now and then what it has made of the scans.
  bool keeps_perception = false;
  // Ends the run when it becomes true. May be null.
  const std::atomic<bool>* stop = nullptr;
  // Called after each update, with no response if none came in time. May be empty.
  std::function<void(const VehicleState&, const v1::DriveRequest&, const v1::DriveResponse*)>
      on_update;
};

struct ReceivedPlan {
  VehicleState when;
  v1::Trajectory trajectory;
};

struct Run {
  formats::RunSummary summary;
  std::vector<VehicleState> track;  // at each update, and at the end
  std::vector<bool> waiting;        // at the same times: whether it stood and waited for others
  std::vector<ReceivedPlan> plans;
  std::vector<bool> seen;  // for each of the world's hidden things
  // The server's at the end, but with each moving thing wherever it was asked about.
  v1::Perception perception;
};

// A collision or a failure to arrive is a result. An error is a refusal by the server, or its
// absence for half a minute.
absl::StatusOr<Run> Drive(const client::Client& client, const Scenario& scenario,
                          const World& world, const RunOptions& options);

}  // namespace fairway::sim
