// One vehicle's dealings with the floor that it shares.
#pragma once

#include <memory>
#include <string>

#include "fairway/planner/navigation/active_path.h"
#include "fairway/planner/navigation/replan.h"
#include "fairway/planner/navigation/situation.h"
#include "fairway/planner/traffic/coordinator.h"
#include "fairway/planner/traffic/floor.h"

namespace fairway {

class FloorAgent {
 public:
  FloorAgent(std::shared_ptr<Floor> floor, const std::string& id);

  const std::shared_ptr<Floor>& floor() const { return floor_; }

  // Tells the floor where the vehicle is. `intent` has its role and what it may be asked, and
  // `path` may be null.
  const Clearance& Report(const Situation& situation, const ActivePath* path, Position intent);
  // The answer to the last report.
  const Clearance& clearance() const { return clearance_; }

  // Planning with the floor as it is now: for the request's goal, or for a place aside.
  std::function<PlanResult(const Deadline&)> RouteSearch(ReplanRequest request, bool is_optional);
  std::function<PlanResult(const Deadline&)> RefugeSearch(ReplanRequest request);
  // Whether the floor lets the vehicle take up `path`. An optional one must be quicker.
  bool Offer(const ActivePath& path, const Situation& situation, bool is_optional,
             bool can_carry_on);

  // As HoldOverruns().
  std::vector<double> Hold(std::span<const Overrun> overruns);
  void Reconsider() { floor_->coordinator().Reconsider(seat_); }
  void Displace() { floor_->coordinator().Displace(seat_); }
  void RefuseCourtesy() { floor_->coordinator().RefuseCourtesy(seat_); }

  // Whether a point is on another vehicle that is within `reach` of `place`.
  std::function<bool(Vec2)> MatesNear(Vec2 place, double reach) const;
  std::vector<Vec2> grant() const { return floor_->coordinator().GrantOf(seat_); }
  std::vector<Pose> poses() const { return floor_->coordinator().PosesOf(seat_); }

 private:
  std::shared_ptr<Floor> floor_;
  Coordinator::Seat seat_;
  Clearance clearance_;
  bool holds_overruns_ = false;
};

}  // namespace fairway
