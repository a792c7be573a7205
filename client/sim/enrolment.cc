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

absl::StatusOr<std::string> Enrolment::PutMap(const v1::PlanRequest& request,
                                              const std::string& name) {
  if (!request.has_map()) return request.map_id();
  RETURN_IF_ERROR(MustBeNew(client_.GetMap(name).status(), "map", name));
  v1::Map map = request.map();
  map.set_id(name);
  RETURN_IF_ERROR(client_.PutMap(std::move(map)));
  return own_map_id_ = name;
}

absl::Status Enrolment::PutVehicle(const v1::Vehicle& vehicle) {
  RETURN_IF_ERROR(MustBeNew(client_.GetVehicle(vehicle.id()).status(), "vehicle", vehicle.id()));
  RETURN_IF_ERROR(client_.PutVehicle(vehicle));
  vehicle_ids_.push_back(vehicle.id());
  return absl::OkStatus();
}

absl::Status Enrolment::Enrol(const v1::PlanRequest& request, const std::string& name, int count) {
  v1::Vehicle vehicle;
  ASSIGN_OR_RETURN(*vehicle.mutable_map_id(), PutMap(request, name));
  *vehicle.mutable_profile() = request.profile();
  for (int i = 1; i <= count; ++i) {
    vehicle.set_id(count == 1 ? name : absl::StrCat(name, "-", i));
    RETURN_IF_ERROR(PutVehicle(vehicle));
    RETURN_IF_ERROR(client_.SetMission(vehicle.id(), request.mission()));
  }
  return absl::OkStatus();
}

absl::Status Enrolment::EnrolFleet(const v1::PlanRequest& request, const std::string& name,
                                   const std::vector<Member>& members, const std::string& prefix) {
  v1::Vehicle vehicle;
  ASSIGN_OR_RETURN(*vehicle.mutable_map_id(), PutMap(request, name));
  for (const Member& member : members) {
    vehicle.set_id(prefix + member.id);
    *vehicle.mutable_profile() = member.scenario.request.profile();
    vehicle.set_makes_way(member.makes_way);
    if (const absl::Status status = PutVehicle(vehicle); !status.ok())
      return {status.code(), absl::StrCat(formats::Quoted(member.id), ": ", status.message())};
  }
  return absl::OkStatus();
}

}  // namespace fairway::sim
