// Shows on standard error how a simulation is going.
#pragma once

#include <chrono>
#include <mutex>
#include <vector>

#include "fairway/client/sim/vehicle.h"

namespace fairway::command {

// One vehicle gets a line for each new plan and each change of state; a fleet gets one for each
// arrival. A terminal also gets a status line that is rewritten. Thread safe.
class Progress {
 public:
  explicit Progress(size_t vehicles);
  // Clears the status line.
  ~Progress();

  // `response` is null if none came.
  void Update(size_t vehicle, const sim::VehicleState& state, const v1::DriveResponse* response);

 private:
  struct Known {
    int state = -1;  // a v1::DriveState; unspecified while the server does not answer
    uint64_t plan_id = 0;
  };

  void ShowStatus(const sim::VehicleState& state);
  void ClearStatus() const;

  const bool terminal_;
  std::mutex mutex_;
  std::vector<Known> known_;
  std::chrono::steady_clock::time_point shown_at_;
};

}  // namespace fairway::command
