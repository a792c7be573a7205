// The quickest lawful ways for a disc among a map's zones.
#pragma once

#include <optional>
#include <queue>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "fairway/planner/route/channel_search.h"
#include "fairway/planner/route/pose_problem.h"

namespace fairway {

// With zones, the best way through a chain of triangles is no longer taut, so funnels do not serve.
// This is A* over points on the mesh's edges and just outside the zones' outlines, each joined to
// the nearest others of its triangle. A point takes its parent's parent where that is in sight and
// no dearer, as in Theta*. Costs are worked out only when the search reaches them, and a zone has
// points only once it has been in the way.
class ZoneSearch {
 public:
  using Corner = ChannelSearch::Corner;
  using Way = ChannelSearch::Way;

  // Travel is towards `source` if `sense` is 1, and away from it if -1. The disc has `radius` among
  // obstacles, and `zone_radius` among zones.
  ZoneSearch(const Surroundings& around, double radius, double zone_radius, Vec2 source,
             Vec2 target, int sense);
  ZoneSearch(const ZoneSearch&) = delete;  // `cost_` points at `disc_`
  ZoneSearch& operator=(const ZoneSearch&) = delete;

  // Its distance is a cost. None if no lawful way is known.
  std::optional<Way> WayTo(Vec2 point);
  const Corner& corner(int index) const { return corners_[index]; }

 private:
  struct Step {
    double estimate;
    double cost;
    int from;
    int to;
    bool is_priced;
    bool needs_sight = false;  // it leaves its triangle
    bool operator<(const Step& other) const { return estimate > other.estimate; }
  };

  struct Neighbour {
    int point;
    bool is_beyond;  // the other's own triangles, and so perhaps out of sight
    double rank;
  };

  int AddPoint(Vec2 position, int triangle, int other_triangle = -1);
  void SeedSide(SideId side);
  bool IsOneWayAlong(const Segment& track) const;
  void SeedRing(Vec2 end);
  void SeedZoneEdge(int zone, const Segment& edge);
  void SeedZonesOn(const Segment& line);
  std::vector<Neighbour> NeighboursOf(int point, bool are_settled);
  void Offer(int from, int to, bool needs_sight);
  const std::vector<int>& PointsOf(int triangle);
  double CostBetween(int corner, Vec2 point) const;
  bool IsInSight(int point, int other) const;
  void Settle(int point, int parent, double cost);
  // Settles one more point; false if there is none.
  bool Advance();

  const Surroundings& around_;
  double radius_;
  Body disc_;
  ZoneCost cost_;
  Vec2 target_;
  int sense_;

  std::vector<Corner> corners_;  // the source, the target and the rest; unsettled: at infinity
  std::vector<std::array<int, 2>> triangles_;
  absl::flat_hash_map<int, std::vector<int>> points_;  // by triangle
  absl::flat_hash_set<int> seeded_triangles_;
  absl::flat_hash_set<int> seeded_zones_;
  std::priority_queue<Step> queue_;
};

}  // namespace fairway
