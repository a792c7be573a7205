// The maps and vehicles that a simulation or a replay puts on a server, for as long as it runs.
#pragma once

#include <string>
#include <vector>

#include "fairway/client/client.h"
#include "fairway/client/sim/fleet.h"

namespace fairway::sim {

// `prefix`, a hyphen and six random characters.
std::string FreshName(const std::string& prefix);

class Enrolment {
 public:
  explicit Enrolment(client::Client client) : client_(std::move(client)) {}
  Enrolment(const Enrolment&) = delete;
  Enrolment& operator=(const Enrolment&) = delete;
  // Deletes what it put, if the server can still be reached.
  ~Enrolment();

  // Puts the request's map under `name`, unless it names a stored one, and `count` vehicles with
  // its profile and mission. One vehicle is called `name`; several are name-1, name-2 and so on. It
  // never replaces anything: a name that is taken is ALREADY_EXISTS.
  absl::Status Enrol(const v1::PlanRequest& request, const std::string& name, int count);
  // The same for a fleet, whose vehicles are called `prefix` and their id, and get no mission.
  absl::Status EnrolFleet(const v1::PlanRequest& request, const std::string& name,
                          const std::vector<Member>& members, const std::string& prefix);

  const std::vector<std::string>& vehicle_ids() const { return vehicle_ids_; }

  // Leaves everything on the server.
  void Keep() { keep_ = true; }

 private:
  // Gives the id of the vehicles' map.
  absl::StatusOr<std::string> PutMap(const v1::PlanRequest& request, const std::string& name);
  absl::Status PutVehicle(const v1::Vehicle& vehicle);

  const client::Client client_;
  std::string own_map_id_;
  std::vector<std::string> vehicle_ids_;
  bool keep_ = false;
};

}  // namespace fairway::sim
