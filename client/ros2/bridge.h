// Stands where Nav2's planner and controller would: topics in, commands out.
#pragma once

#include <atomic>

#include "fairway/client/client.h"
#include "fairway/client/ros2/settings.h"

namespace fairway::ros2 {

// Drives `vehicle` until `stop` is true, or the server refuses it or gives it to another stream.
// The last command is always zero. It says on standard error what it is doing or waiting for.
absl::Status RunBridge(const Settings& settings, const client::Client& client,
                       const v1::Vehicle& vehicle, bool keeps_mission,
                       const std::atomic<bool>& stop);

}  // namespace fairway::ros2
