// Holds requests and responses to the server's limits, before the work that their size would cause.
//
// Past a limit the answer is ResourceExhausted, and names the flag that sets it.
#pragma once

#include <string_view>

#include "fairway/planner/motion/trajectory.h"
#include "fairway/server/runtime/limits.h"
#include "fairway/v1/drive.pb.h"

namespace fairway::server {

// Parses `bytes`, after counting what they hold: an empty obstacle is two bytes on the wire and
// seventy in memory, so the size of a message does not bound the cost of parsing it.
absl::Status ParseRequest(std::string_view bytes, const Limits& limits,
                          google::protobuf::Message& request);

absl::Status CheckSize(const v1::Map& map, const Limits& limits);
absl::Status CheckSize(const v1::Mission& mission, const Limits& limits);
absl::Status CheckSize(const v1::DriveRequest& request, const Limits& limits);
absl::Status CheckSize(const Trajectory& trajectory, const Limits& limits);

}  // namespace fairway::server
