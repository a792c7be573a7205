// What a search over poses knows of the way ahead: the ways of a disc as wide as the vehicle.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "fairway/planner/route/channel_search.h"
#include "fairway/planner/route/pose_problem.h"
#include "fairway/planner/route/zone_search.h"

namespace fairway {

class Guide {
 public:
  using Way = ChannelSearch::Way;

  // Leads to the goal if `sense` is 1, and backwards in time to the start if it is -1. It takes
  // no gap that is `closed`.
  Guide(int sense, const PoseProblem& problem, const Surroundings& around,
        std::vector<SideId> closed = {});
  Guide(const Guide&) = delete;  // `shortest_` points at `closed_`
  Guide& operator=(const Guide&) = delete;

  // The cost of the disc's way from end to end; infinite if it has none.
  double length() const { return length_; }
  // False if it knows only a way that goes against a one-way zone.
  bool is_lawful() const { return is_lawful_; }
  // None if that is not known. With `looks_further`, a little more of the map is searched for it.
  std::optional<Way> WayFrom(Vec2 point, bool looks_further = true);
  // The narrowest gap just ahead on the way from `point`, if it is narrow enough to stop the
  // vehicle.
  std::optional<SideId> GapAhead(Vec2 point);

  // The cost of the rest from `here`, which is on `way`: the disc's, with what its bends and
  // turning towards it and away from it add, in the cheaper gear.
  struct Estimate {
    double cost = 0;
    int gear = 1;
    double heading = 0;  // that sets off along the way in that gear
  };
  Estimate EstimateFrom(const SearchEnd& here, const Way& way);

  // A place worth driving to, and the direction in which the way passes it.
  struct Target {
    Vec2 position;
    Vec2 direction;
    Way onward;
  };
  // Beside the next few corners of the way, or square in the middle of a narrow gap there.
  absl::InlinedVector<Target, 6> TargetsFrom(Vec2 point, const Way& way, double clearance);
  // A place near `point` where the body can just turn right round on the spot.
  std::optional<Vec2> TurningPlaceNear(Vec2 point);

 private:
  // From a corner's next leg on.
  struct Onward {
    double turning = -1;
    Vec2 arrival;
  };

  const ChannelSearch::Corner& corner(int index) const {
    return lawful_ ? lawful_->corner(index) : shortest_->corner(index);
  }
  bool MeetsZones(Vec2 from, const Way& way, double radius) const;
  Onward OnwardFrom(int index);
  double TurningCost(double angle, const SearchEnd& end) const;

  int sense_;
  const PoseProblem& problem_;
  const Surroundings& around_;
  const SearchEnd& far_end_;
  double turning_radius_;
  double bend_cost_;  // what a radian of bend costs beyond its length
  std::vector<SideId> closed_;
  double length_ = kInfinity;
  bool is_lawful_ = false;
  std::optional<ChannelSearch> shortest_;
  std::unique_ptr<ZoneSearch> lawful_;  // if the shortest way meets a zone
  std::vector<Onward> onward_;
  absl::flat_hash_map<const MeshVertex*, std::optional<Pose>> narrows_;
  absl::flat_hash_map<int, std::optional<Vec2>> turning_places_;  // by triangle
};

}  // namespace fairway
