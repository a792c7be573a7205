// The bridge's calls that may take long, on a thread of their own so that commands keep coming.
#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "fairway/client/client.h"

namespace fairway::ros2 {

// Only the latest map and the latest mission are kept. Each is sent until a server answers. A
// refusal is noted on standard error.
class Uploader {
 public:
  // With `awaits_map`, the vehicle is put only after its map. Its old mission is then cancelled,
  // unless it `keeps_mission`, so that starting the bridge does not set a robot off.
  Uploader(client::Client client, v1::Vehicle vehicle, bool awaits_map, bool keeps_mission);

  // A grid that is the same as the last is not sent again.
  void PutGrid(v1::OccupancyGrid grid);
  void SetMission(v1::Mission mission);

  enum class Stage { kAwaitsMap, kEnrolling, kReady };
  Stage stage() const;
  // Why the vehicle could not be put. That is final.
  absl::Status failure() const;

 private:
  void Run(const std::stop_token& stop);
  absl::Status Enrol() const;

  const client::Client client_;
  const v1::Vehicle vehicle_;
  const bool keeps_mission_;
  std::string last_grid_;  // the caller's thread alone uses it

  mutable std::mutex mutex_;
  std::condition_variable_any changed_;
  Stage stage_;
  absl::Status failure_;
  std::optional<v1::Map> map_;
  std::optional<v1::Mission> mission_;
  std::jthread thread_;
};

}  // namespace fairway::ros2
