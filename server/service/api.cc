#include "fairway/server/service/api.h"

#include "fairway/planner/faults.h"
#include "fairway/server/fleet/stored.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/request_size.h"
#include "fairway/server/messages/to_proto.h"
#include "fairway/server/runtime/log.h"

namespace fairway::server {
namespace {

constexpr double kDefaultTimeLimit = 5;  // seconds
constexpr double kLeastTimeLimit = 1e-6;
constexpr int kDefaultPageSize = 100;
constexpr int kLargestPageSize = 1000;

// A token is the last id of the page before, so paging is not upset by changes meanwhile.
struct Page {
  template <typename Request>
  static absl::StatusOr<Page> Of(const Request& request) {
    FAIRWAY_RETURN_IF_ERROR(ValidateRange("page_size", request.page_size(), 0, kInfinity));
    Page page;
    if (request.page_size() > 0) page.size = std::min(request.page_size(), kLargestPageSize);
    const std::string& token = request.page_token();
    if (!token.empty() && (!absl::WebSafeBase64Unescape(token, &page.after) ||
                           !ValidateId("page_token", page.after).ok())) {
      return absl::InvalidArgumentError("page_token is not one that a response gave");
    }
    return page;
  }

  // `items` was fetched with room for one more than a page. Returns the next page's token.
  template <typename Item, typename IdOf>
  std::string Cut(std::vector<Item>& items, IdOf id_of) const {
    if (items.size() <= size) return "";
    items.pop_back();
    return absl::WebSafeBase64Escape(id_of(items.back()));
  }

  std::string after;
  int size = kDefaultPageSize;
};

absl::StatusOr<double> TimeLimit(const v1::PlanRequest& request, const Limits& limits) {
  if (!request.has_time_limit()) return std::min(kDefaultTimeLimit, limits.max_time_limit);
  const double seconds = request.time_limit();
  FAIRWAY_RETURN_IF_ERROR(ValidateRange("time_limit", seconds, kLeastTimeLimit, kInfinity));
  if (seconds <= limits.max_time_limit) return seconds;
  return absl::ResourceExhaustedError(absl::StrCat("time_limit: ", seconds,
                                                   " is over the limit of ", limits.max_time_limit,
                                                   " (--max-time-limit)"));
}

absl::Status CheckRightAndId(const CallContext& call, Action action, const char* field,
                             const std::string& id, std::string_view subject = {}) {
  FAIRWAY_RETURN_IF_ERROR(call.caller.May(action, subject));
  return ValidateId(field, id);
}

}  // namespace

Api::Api(Fleet& fleet, const Limits& limits, Metrics& metrics)
    : drives("Drive streams", limits.max_streams, "max-streams"),
      watches("Watch streams", limits.max_watches, "max-watches"),
      plans("queued plans", limits.max_queued_plans, "max-queued-plans"),
      calls("queued calls", limits.max_queued_calls, "max-queued-calls"),
      request_bytes("bytes of queued requests", limits.max_queued_bytes, "max-queued-bytes"),
      fleet_(fleet),
      view_(fleet),
      limits_(limits),
      metrics_(metrics) {}

Levels Api::levels() {
  return {.store_healthy = fleet_.store().health().ok(),
          .drive_streams = drives.used(),
          .watch_streams = watches.used(),
          .resident_vehicles = static_cast<int64_t>(fleet_.Residents().size()),
          .queued_plans = plans.used(),
          .floors = std::ssize(fleet_.floors().All())};
}

Api::Result<v1::PlanResponse> Api::Plan(const CallContext& call, const v1::PlanRequest& request) {
  FAIRWAY_RETURN_IF_ERROR(call.caller.May(Action::kPlan));
  FAIRWAY_ASSIGN_OR_RETURN(const double time_limit, TimeLimit(request, limits_));
  FAIRWAY_RETURN_IF_ERROR(CheckSize(request.mission(), limits_));
  FAIRWAY_ASSIGN_OR_RETURN(const Query query, FromProto(request));
  Site site;
  if (request.has_map()) {
    FAIRWAY_ASSIGN_OR_RETURN(site.map, Prepare(request.map(), limits_, call.UntilCancelled()));
  } else if (request.has_map_id()) {
    FAIRWAY_RETURN_IF_ERROR(ValidateId("map_id", request.map_id()));
    FAIRWAY_ASSIGN_OR_RETURN(site, fleet_.maps().Get(request.map_id()));
  }
  FAIRWAY_ASSIGN_OR_RETURN(
      PlanResult result,
      fairway::Plan(site.map, query, Deadline::After(time_limit, &call.cancelled)));

  v1::PlanResponse response;
  response.set_outcome(ToProto(result.outcome));
  response.set_message(std::move(result.message));
  if (result.trajectory) {
    FAIRWAY_RETURN_IF_ERROR(CheckSize(*result.trajectory, limits_));
    *response.mutable_trajectory() = ToProto(*result.trajectory, request.mission().method());
  }
  site = {};  // freeing the request's own map is part of the work
  response.set_planning_time(SecondsSince(call.received));
  metrics_.CountPlan("call", v1::Outcome_Name(response.outcome()), response.planning_time());
  return response;
}

Api::Result<v1::PutMapResponse> Api::PutMap(const CallContext& call,
                                            const v1::PutMapRequest& request) {
  FAIRWAY_RETURN_IF_ERROR(CheckRightAndId(call, Action::kChange, "map.id", request.map().id()));
  FAIRWAY_RETURN_IF_ERROR(fleet_.PutMap(request.map(), 0, call.UntilCancelled()));
  Log(LogLevel::kInfo, "map ", Quoted(request.map().id()), " is stored");
  return v1::PutMapResponse();
}

Api::Result<v1::GetMapResponse> Api::GetMap(const CallContext& call,
                                            const v1::GetMapRequest& request) {
  FAIRWAY_RETURN_IF_ERROR(CheckRightAndId(call, Action::kRead, "map_id", request.map_id()));
  FAIRWAY_ASSIGN_OR_RETURN(const MapRecord record, fleet_.store().GetMap(request.map_id()));
  v1::GetMapResponse response;
  FAIRWAY_ASSIGN_OR_RETURN(*response.mutable_map(), ParseStored<v1::Map>(record.body));
  response.set_revision(record.revision);
  return response;
}

Api::Result<v1::ListMapsResponse> Api::ListMaps(const CallContext& call,
                                                const v1::ListMapsRequest& request) {
  FAIRWAY_RETURN_IF_ERROR(call.caller.May(Action::kRead));
  FAIRWAY_ASSIGN_OR_RETURN(const Page page, Page::Of(request));
  FAIRWAY_ASSIGN_OR_RETURN(auto records, fleet_.store().ListMaps(page.after, page.size + 1));
  v1::ListMapsResponse response;
  response.set_next_page_token(page.Cut(records, [](const MapRecord& map) { return map.id; }));
  for (const MapRecord& record : records) {
    v1::MapSummary& summary = *response.add_maps();
    FAIRWAY_ASSIGN_OR_RETURN(summary, ParseStored<v1::MapSummary>(record.summary));
    summary.set_revision(record.revision);
  }
  return response;
}

Api::Result<v1::DeleteMapResponse> Api::DeleteMap(const CallContext& call,
                                                  const v1::DeleteMapRequest& request) {
  FAIRWAY_RETURN_IF_ERROR(CheckRightAndId(call, Action::kChange, "map_id", request.map_id()));
  FAIRWAY_RETURN_IF_ERROR(fleet_.maps().Delete(request.map_id()));
  Log(LogLevel::kInfo, "map ", Quoted(request.map_id()), " is deleted");
  return v1::DeleteMapResponse();
}

Api::Result<v1::PutVehicleResponse> Api::PutVehicle(const CallContext& call,
                                                    const v1::PutVehicleRequest& request) {
  const v1::Vehicle& vehicle = request.vehicle();
  FAIRWAY_RETURN_IF_ERROR(CheckRightAndId(call, Action::kChange, "vehicle.id", vehicle.id()));
  if (!vehicle.map_id().empty()) {
    FAIRWAY_RETURN_IF_ERROR(ValidateId("vehicle.map_id", vehicle.map_id()));
  }
  FAIRWAY_RETURN_IF_ERROR(fleet_.PutVehicle(vehicle));
  Log(LogLevel::kInfo, "vehicle ", Quoted(vehicle.id()), " is stored");
  return v1::PutVehicleResponse();
}

Api::Result<v1::GetVehicleResponse> Api::GetVehicle(const CallContext& call,
                                                    const v1::GetVehicleRequest& request) {
  const std::string& id = request.vehicle_id();
  FAIRWAY_RETURN_IF_ERROR(CheckRightAndId(call, Action::kRead, "vehicle_id", id, /*subject=*/id));
  return view_.Get(id);
}

Api::Result<v1::ListVehiclesResponse> Api::ListVehicles(const CallContext& call,
                                                        const v1::ListVehiclesRequest& request) {
  FAIRWAY_RETURN_IF_ERROR(call.caller.May(Action::kRead));
  FAIRWAY_ASSIGN_OR_RETURN(const Page page, Page::Of(request));
  FAIRWAY_ASSIGN_OR_RETURN(auto summaries, view_.List(page.after, page.size + 1));
  v1::ListVehiclesResponse response;
  response.set_next_page_token(
      page.Cut(summaries, [](const v1::VehicleSummary& last) { return last.vehicle().id(); }));
  for (v1::VehicleSummary& summary : summaries) *response.add_vehicles() = std::move(summary);
  return response;
}

Api::Result<v1::DeleteVehicleResponse> Api::DeleteVehicle(const CallContext& call,
                                                          const v1::DeleteVehicleRequest& request) {
  FAIRWAY_RETURN_IF_ERROR(
      CheckRightAndId(call, Action::kChange, "vehicle_id", request.vehicle_id()));
  FAIRWAY_RETURN_IF_ERROR(fleet_.DeleteVehicle(request.vehicle_id()));
  Log(LogLevel::kInfo, "vehicle ", Quoted(request.vehicle_id()), " is deleted");
  return v1::DeleteVehicleResponse();
}

Api::Result<v1::SetMissionResponse> Api::SetMission(const CallContext& call,
                                                    const v1::SetMissionRequest& request) {
  const v1::Mission* mission = request.has_mission() ? &request.mission() : nullptr;
  FAIRWAY_RETURN_IF_ERROR(
      CheckRightAndId(call, Action::kChange, "vehicle_id", request.vehicle_id()));
  if (request.request_id().size() > kMaxIdBytes) {
    return Fault("request_id has ", request.request_id().size(), " bytes; it may have at most ",
                 kMaxIdBytes);
  }
  FAIRWAY_RETURN_IF_ERROR(fleet_.SetMission(request.vehicle_id(), mission, request.request_id()));
  Log(LogLevel::kInfo, "vehicle ", Quoted(request.vehicle_id()),
      mission != nullptr ? " has a new mission" : " has its mission cancelled");
  return v1::SetMissionResponse();
}

Api::Result<v1::ForgetScansResponse> Api::ForgetScans(const CallContext& call,
                                                      const v1::ForgetScansRequest& request) {
  FAIRWAY_RETURN_IF_ERROR(
      CheckRightAndId(call, Action::kChange, "vehicle_id", request.vehicle_id()));
  FAIRWAY_RETURN_IF_ERROR(fleet_.ForgetScans(request.vehicle_id()));
  Log(LogLevel::kInfo, "vehicle ", Quoted(request.vehicle_id()), " forgets what it has scanned");
  return v1::ForgetScansResponse();
}

Api::Result<Watcher> Api::Watch(const CallContext& call, const v1::WatchRequest& request) {
  const bool one = request.vehicle_ids_size() == 1;
  FAIRWAY_RETURN_IF_ERROR(call.caller.May(Action::kRead, one ? request.vehicle_ids(0) : ""));
  return Watcher::Open(view_, request);
}

}  // namespace fairway::server
