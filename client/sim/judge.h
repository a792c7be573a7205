// Checks a simulated vehicle against the true world, and measures its run.
#pragma once

#include <set>
#include <vector>

#include "fairway/client/sim/vehicle.h"
#include "fairway/client/sim/world.h"

namespace fairway::sim {

class Judge {
 public:
  // The arguments must outlive it. It writes its findings into `summary`.
  Judge(const Scenario& scenario, const World& world, formats::RunSummary& summary);

  // The longest step from `state` over which CheckMove() cannot miss a contact of any depth that
  // matters: no point of an outline moves more than a centimetre.
  double LongestStep(const VehicleState& state) const;

  // Accounts for a short move. False after a collision or a broken rule, which is then the
  // summary's ending.
  bool CheckMove(const VehicleState& from, const VehicleState& to);

  // Where the last move left the body.
  const Shape& body() const { return placed_; }
  // Accounts for another vehicle's body after the same move. Any contact is a collision.
  void CheckMate(const Shape& mate, const std::string& id, const VehicleState& state);

  // Notes the errors from the goal. True if they are within the mission's tolerances, widened by
  // what the noise hides from the server.
  bool MeasureArrival(const VehicleState& state);

 private:
  // The least so far, or the farthest that is looked.
  double Clearance() const;
  // Whether touching `thing` is the vehicle's fault.
  bool DroveInto(const Thing& thing, const VehicleState& state) const;
  // Whether `body` is in the zone by more than the margin and the error of the pose.
  bool IsWellInside(const Shape& body, const Shape& zone) const;
  bool CheckZones(const Shape& body, const VehicleState& state);
  bool Fail(formats::Ending ending, const std::string& what, const VehicleState& state);

  const Scenario& scenario_;
  const World& world_;
  formats::RunSummary& summary_;
  const Shape body_;
  Shape placed_;
  struct Zone {
    const v1::Zone* rule;
    Shape area;
    bool was_obeyed = false;  // a vehicle that starts too fast may brake first
  };
  std::vector<Zone> zones_;
  size_t corridor_leg_ = 0;
  double direction_ = 0;
  std::set<const Thing*> bumped_;
};

}  // namespace fairway::sim
