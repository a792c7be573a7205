#include "fairway/server/web/json_calls.h"

#include "fairway/server/runtime/log.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/message_differencer.h"

namespace fairway::server {
namespace {

namespace util = google::protobuf::util;

template <typename Message>
absl::StatusOr<Message> FromJson(const std::string& json) {
  Message message;
  const auto status = util::JsonStringToMessage(json, &message);
  if (status.ok()) return message;
  return absl::InvalidArgumentError(absl::StrCat("the request is not a ", message.GetTypeName(),
                                                 " in JSON: ", status.message().ToString()));
}

template <typename Request, typename Response>
absl::StatusOr<std::string> Call(Api::Result<Response> (Api::*method)(const CallContext&,
                                                                      const Request&),
                                 Api& api, const CallContext& call, const std::string& json) {
  FAIRWAY_ASSIGN_OR_RETURN(const Request request, FromJson<Request>(json));
  FAIRWAY_ASSIGN_OR_RETURN(const Response response, (api.*method)(call, request));
  return ToJson(response);
}

absl::Status Remove(const v1::Obstacle& unwanted, v1::Map& map) {
  auto& obstacles = *map.mutable_obstacles();
  const auto found = std::find_if(obstacles.begin(), obstacles.end(), [&](const auto& obstacle) {
    return obstacle.id() == unwanted.id() && util::MessageDifferencer::Equals(obstacle, unwanted);
  });
  if (found == obstacles.end()) return absl::NotFoundError("the map has no such obstacle");
  obstacles.erase(found);
  return absl::OkStatus();
}

absl::StatusOr<std::string> EditObstacles(bool add, Api& api, const CallContext& call,
                                          const std::string& json) {
  FAIRWAY_RETURN_IF_ERROR(call.caller.May(Action::kChange));
  FAIRWAY_ASSIGN_OR_RETURN(const v1::Map edit, FromJson<v1::Map>(json));
  v1::GetMapRequest request;
  request.set_map_id(edit.id());
  FAIRWAY_ASSIGN_OR_RETURN(v1::GetMapResponse stored, api.GetMap(call, request));
  v1::Map& map = *stored.mutable_map();
  for (const v1::Obstacle& obstacle : edit.obstacles()) {
    if (add) {
      *map.add_obstacles() = obstacle;
    } else {
      FAIRWAY_RETURN_IF_ERROR(Remove(obstacle, map));
    }
  }
  FAIRWAY_RETURN_IF_ERROR(api.fleet().PutMap(map, /*replaces=*/stored.revision()));
  Log(LogLevel::kInfo, "map ", Quoted(map.id()), " is changed from the live view");
  return "{}";
}

}  // namespace

std::string ToJson(const google::protobuf::Message& message) {
  std::string json;
  util::MessageToJsonString(message, &json);  // fails only for types it lacks
  return json;
}

absl::StatusOr<std::string> CallWithJson(Api& api, const CallContext& call, const std::string& name,
                                         const std::string& request) {
  if (name == "ListMaps") return Call(&Api::ListMaps, api, call, request);
  if (name == "GetMap") return Call(&Api::GetMap, api, call, request);
  if (name == "SetMission") return Call(&Api::SetMission, api, call, request);
  if (name == "ForgetScans") return Call(&Api::ForgetScans, api, call, request);
  if (name == "AddObstacles") return EditObstacles(/*add=*/true, api, call, request);
  if (name == "RemoveObstacles") return EditObstacles(/*add=*/false, api, call, request);
  return absl::NotFoundError("there is no such call");
}

absl::StatusOr<Watcher> WatchWithJson(Api& api, const CallContext& call,
                                      const std::string& request) {
  FAIRWAY_ASSIGN_OR_RETURN(const v1::WatchRequest parsed, FromJson<v1::WatchRequest>(request));
  return api.Watch(call, parsed);
}

}  // namespace fairway::server
