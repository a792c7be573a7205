// The unary calls of PlannerService, apart from how they travel. gRPC and the web port share it.
#pragma once

#include <atomic>

#include "fairway/server/access/access.h"
#include "fairway/server/fleet/fleet_view.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::server {

struct CallContext {
  Caller caller;
  Clock::time_point received = Clock::now();
  std::atomic<bool> cancelled = false;  // also when the call's deadline passes

  Deadline UntilCancelled() const {
    return Deadline(Deadline::Clock::time_point::max(), &cancelled);
  }
};

// Thread safe. Each call checks the caller's rights, validates, and blocks until it is done.
class Api {
 public:
  template <typename Response>
  using Result = absl::StatusOr<Response>;

  Api(Fleet& fleet, const Limits& limits, Metrics& metrics);

  Result<v1::PlanResponse> Plan(const CallContext& call, const v1::PlanRequest& request);

  Result<v1::PutMapResponse> PutMap(const CallContext& call, const v1::PutMapRequest& request);
  Result<v1::GetMapResponse> GetMap(const CallContext& call, const v1::GetMapRequest& request);
  Result<v1::ListMapsResponse> ListMaps(const CallContext& call,
                                        const v1::ListMapsRequest& request);
  Result<v1::DeleteMapResponse> DeleteMap(const CallContext& call,
                                          const v1::DeleteMapRequest& request);

  Result<v1::PutVehicleResponse> PutVehicle(const CallContext& call,
                                            const v1::PutVehicleRequest& request);
  Result<v1::GetVehicleResponse> GetVehicle(const CallContext& call,
                                            const v1::GetVehicleRequest& request);
  Result<v1::ListVehiclesResponse> ListVehicles(const CallContext& call,
                                                const v1::ListVehiclesRequest& request);
  Result<v1::DeleteVehicleResponse> DeleteVehicle(const CallContext& call,
                                                  const v1::DeleteVehicleRequest& request);
  Result<v1::SetMissionResponse> SetMission(const CallContext& call,
                                            const v1::SetMissionRequest& request);
  Result<v1::ForgetScansResponse> ForgetScans(const CallContext& call,
                                              const v1::ForgetScansRequest& request);

  // The caller of this holds a ticket of `watches` for as long as it uses the result.
  Result<Watcher> Watch(const CallContext& call, const v1::WatchRequest& request);

  Fleet& fleet() { return fleet_; }
  const Limits& limits() const { return limits_; }
  Metrics& metrics() { return metrics_; }
  Levels levels();

  Quota drives;
  Quota watches;
  Quota plans;
  Quota calls;
  Quota request_bytes;

 private:
  Fleet& fleet_;
  FleetView view_;
  const Limits limits_;
  Metrics& metrics_;
};

}  // namespace fairway::server
