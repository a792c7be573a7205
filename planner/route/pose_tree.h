// One half of the search of pose_search.h: the poses that can be reached from the start, or from
// which the goal can be reached.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <queue>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "fairway/planner/route/guide.h"

namespace fairway {

// Each resolution has a queue and cells of its own, and they share their poses. A pose whose cell
// is taken is not dropped if it is near an obstacle, but passed on to the next resolution. So the
// coarse ones flood rooms cheaply while the fine ones work at the gap that the guide wants.
class PoseTree {
 public:
  // `sense` is 1 for the tree that grows from the start, and -1 for the one that grows from the
  // goal, backwards in time.
  PoseTree(int sense, const PoseProblem& problem, const Surroundings& around);

  Guide& guide();
  // Follows another guide from now on.
  void Follow(std::unique_ptr<Guide> guide);

  // The expanded pose that is furthest along the guide's way.
  struct Front {
    Vec2 position;
    double to_go = kInfinity;
    int age = 0;  // in expansions, since it last moved on by much
  };
  const Front& front() const { return front_; }
  // What the whole route was expected to cost, once the root has been expanded.
  double estimate() const { return nodes_[0].remaining; }
  bool is_exhausted() const { return waiting_ == 0; }
  // Expansions since it last reached new ground.
  int stagnation() const { return stagnation_; }

  // Expands one pose, or returns a whole route that joins `other`.
  std::optional<FoundRoute> Grow(const PoseTree& other);
  // From now on, drops the poses that cannot lead to a route cheaper than `bound`, and those of
  // resolutions finer than `finest`.
  void Narrow(double bound, int finest) {
    bound_ = bound;
    finest_ = finest;
  }

 private:
  struct Node {
    Pose pose;
    bool any_heading = false;
    bool is_checked = false;        // `edge` is known to be free, and `cost` includes its zones
    bool is_cramped = false;        // a move from it, or from its parent, was blocked
    bool is_listed = false;         // in `by_place_`
    bool is_turning_place = false;  // which has cells of its own
    bool has_aimed = false;         // `remaining` is at least the cost of a shot at the far end
    int8_t gear = 0;                // of `edge` at this node
    int8_t level = 0;               // at which `edge` was found
    int parent = -1;
    int joins = -1;  // the node of the other tree that `edge` leads to
    double cost = 0;
    double remaining = 0;
    double unearned = 0;  // progress on the way here that earns no reward
    double length = 0;    // from the root
    uint64_t aim = 0;     // the cell that `edge` was shot at
    Shot edge;            // in the order of driving
  };
  struct Queued {
    double priority;
    int node;
    bool operator<(const Queued& other) const { return priority > other.priority; }
  };
  struct Level {
    std::priority_queue<Queued> queue;
    double spent = 0;
  };
  // How often shots at one target were blocked, and how many were then left out.
  struct Misses {
    int blocked = 0;
    int skipped = 0;
  };

  static constexpr uint64_t kFarEnd = 1;  // as an aim

  int NextLevel() const;
  void Enqueue(int index, int level);
  void Offer(int index, int level);
  bool Check(int index);
  uint64_t CellOf(const Pose& pose, double length, int level) const;
  uint64_t CellOf(const Node& node, int level) const {
    return CellOf(node.pose, node.length, level) + static_cast<uint64_t>(node.is_turning_place);
  }
  double CurvatureAt(const Node& node, int level) const;
  SearchEnd EndAt(const Node& node) const;
  Node Child(int parent, Shot edge, int level) const;
  FoundRoute RouteThrough(const Node& join, const PoseTree& other) const;

  // In pose_moves.cc.
  void Expand(int index, int level, const PoseTree& other);
  bool AddMoves(int index, int level, const Pose& from, int gear, double curvature);
  bool AddSpins(int index, int level, const std::optional<Guide::Way>& way);
  bool AddMove(int index, int level, Shot move, std::optional<Guide::Way> way = {});
  ShotEnd ShotEndAt(const Node& node, int level) const;
  absl::InlinedVector<Shot, 3> ShotsFrom(const Node& node, int level, ShotEnd to, int count) const;
  // Returns whether that raised its estimate.
  bool Aim(int index, int level, const PoseTree& other);
  bool IsWorthAShot(uint64_t aim);
  void AddTargetShots(int index, int level, const Guide::Way& way);
  void AddShot(int index, int level, const ShotEnd& to, uint64_t aim, const Guide::Way& onward);
  void Append(Node node, int level);
  void AddJoins(int index, int level, const PoseTree& other, int target, int count);
  uint64_t PlaceOf(Vec2 position) const;
  void List(int index);
  int PartnerFor(const Node& node, int level) const;

  int sense_;
  const PoseProblem& problem_;
  const Surroundings& around_;
  const SearchEnd& root_;
  Vec2 axis_;              // of the cells
  double turning_radius_;  // at the coarsest resolution
  double bound_ = kInfinity;
  int finest_;
  int waiting_ = 0;
  int stagnation_ = 0;

  Front front_;
  double milestone_ = kInfinity;  // what was to go when the front last moved on by much

  std::unique_ptr<Guide> guide_;
  std::deque<Node> nodes_;
  std::vector<Level> levels_;
  absl::flat_hash_set<uint64_t> taken_;
  absl::flat_hash_map<uint64_t, Misses> misses_;
  // Some expanded nodes of each neighbourhood, for the other tree to join.
  absl::flat_hash_map<uint64_t, std::vector<int>> by_place_;
};

// A key for a cell of a lattice, from its coordinates before rounding.
uint64_t CellKey(std::initializer_list<double> coordinates);

}  // namespace fairway
