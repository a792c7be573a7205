#include "fairway/client/sim/enrolment.h"

#include <random>

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::sim {
namespace {

// `lookup` is the result of getting the thing.
absl::Status MustBeNew(const absl::Status& lookup, const char* kind, const std::string& id) {
  if (absl::IsNotFound(lookup)) return absl::OkStatus();
  RETURN_IF_ERROR(lookup);
  return absl::AlreadyExistsError(absl::StrCat("the server has a ", kind, " called ",
                                               formats::Quoted(id),
                                               "; delete it, or choose another --id"));
}

}  // namespace

std::string FreshName(const std::string& prefix) {
  return absl::StrCat(prefix, "-", absl::Hex(std::random_device()() & 0xFFFFFF, absl::kZeroPad6));
}

Enrolment::~Enrolment() {
  if (keep_) return;
  for (const std::string& id : vehicle_ids_) {
    if (absl::IsUnavailable(client_.DeleteVehicle(id))) return;
  }
  if (!own_map_id_.empty()) client_.DeleteMap(own_map_id_).IgnoreError();
}

absl::Status Enrolment::Enrol(const v1::PlanRequest& request, const std::string& name, int count) {
  if (request.has_map()) {
    RETURN_IF_ERROR(MustBeNew(client_.GetMap(name).status(), "map", name));
    v1::Map map = request.map();
    map.set_id(name);
    RETURN_IF_ERROR(client_.PutMap(std::move(map)));
    own_map_id_ = name;
  }
  v1::Vehicle vehicle;
  vehicle.set_map_id(request.has_map() ? name : request.map_id());
  *vehicle.mutable_profile() = request.profile();
  for (int i = 1; i <= count; ++i) {
    vehicle.set_id(count == 1 ? name : absl::StrCat(name, "-", i));
    RETURN_IF_ERROR(MustBeNew(client_.GetVehicle(vehicle.id()).status(), "vehicle", vehicle.id()));
    RETURN_IF_ERROR(client_.PutVehicle(vehicle));
    vehicle_ids_.push_back(vehicle.id());
    RETURN_IF_ERROR(client_.SetMission(vehicle.id(), request.mission()));
  }
  return absl::OkStatus();
}

}  // namespace fairway::sim
