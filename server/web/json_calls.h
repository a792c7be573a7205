// The calls that the live view makes, in Protobuf's JSON. They are the page's own, not an API.
#pragma once

#include <string>

#include "fairway/server/service/api.h"

namespace fairway::server {

// `name` is ListMaps, GetMap, SetMission, AddObstacles or RemoveObstacles. The last two take a Map
// with an id and obstacles, and change the stored map with that id; an obstacle to remove is given
// in full, since it may have no id.
absl::StatusOr<std::string> CallWithJson(Api& api, const CallContext& call, const std::string& name,
                                         const std::string& request);

absl::StatusOr<Watcher> WatchWithJson(Api& api, const CallContext& call,
                                      const std::string& request);

// One line.
std::string ToJson(const google::protobuf::Message& message);

}  // namespace fairway::server
