// A Drive stream kept as lines of JSON, and sent again.
#pragma once

#include <atomic>
#include <string>
#include <vector>

#include "fairway/client/client.h"
#include "fairway/formats/simulation.pb.h"

namespace fairway::sim {

// A recording is SetupLine(), then one UpdateLine() for each update.
std::string SetupLine(const v1::PlanRequest& setup);
std::string UpdateLine(const v1::DriveRequest& request, const v1::DriveResponse* response);

// Errors name the file and the line. The result has at least the set-up.
absl::StatusOr<std::vector<formats::RecordedLine>> ReadRecording(const std::string& path);

// How `now` differs from `then` for a vehicle: in state, in whether a plan comes with it, or by
// more than `tolerance` in the command or the plan. Empty if it does not. Ids and wording do not
// count.
std::string Difference(const v1::DriveResponse& then, const v1::DriveResponse& now,
                       double tolerance);

struct Divergence {
  size_t update;  // from 1
  double time;
  std::string difference;
};

// Sends the updates to a new vehicle, which it deletes afterwards. CANCELLED once `stop` is true.
absl::StatusOr<std::vector<Divergence>> Replay(const client::Client& client,
                                               const std::vector<formats::RecordedLine>& recording,
                                               double tolerance, const std::atomic<bool>& stop);

}  // namespace fairway::sim
