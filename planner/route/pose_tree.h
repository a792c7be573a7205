// One half of the search of pose_search.h: the poses that can be reached from the start, or from
// which the goal can be reached.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <queue>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "fairway/planner/route/channel_search.h"
#include "fairway/planner/route/pose_search.h"

namespace fairway {

class PoseTree {
 public:
  // `sense` is 1 for the tree that grows from the start, and -1 for the one that grows from the
  // goal, backwards in time.
  PoseTree(int sense, const PoseProblem& problem, const FreeSpace& space, const PatchedMesh& mesh,
           const Deadline& deadline);

  bool exhausted() const { return queue_.empty(); }

  // Expands the most promising pose. Returns the whole route once it has joined `other`.
  std::optional<Route> Grow(const PoseTree& other);

 private:
  struct Node {
    Pose pose;
    bool any_heading = false;
    bool escaping = false;  // it has not yet left the margin
    bool checked = false;   // `edge` is known to be free
    int8_t gear = 0;        // of `edge` at this node
    int8_t level = 0;       // a short move lands in a finer cell
    int parent = -1;
    int joins = -1;  // the node of the other tree that `edge` leads to
    double cost = 0;
    double length = 0;  // from the root
    const MeshVertex* corner = nullptr;
    Shot edge;  // in the order of driving
  };
  struct Queued {
    double priority;
    int node;
    bool operator<(const Queued& other) const { return priority > other.priority; }
  };

  ChannelSearch& guide();
  double CurvatureAt(const Node& node) const;
  ShotEnd EndAt(const Node& node) const;
  absl::InlinedVector<Shot, 3> ShotsFrom(const Node& node, const ShotEnd& to, int count) const;
  Node Child(int parent, Shot edge, int far_gear = 0) const;
  uint64_t CellOf(const Node& node) const;
  double ClearanceFrom(const Node& node) const;
  double Remaining(const Node& node, const PoseTree& other);
  void Push(Node node, double remaining, double penalty = 0);

  void Expand(int index, const PoseTree& other);
  void AddMoves(int index, Pose pose, double curvature, int gear, const PoseTree& other);
  void AddMove(int index, Shot move, int level, const PoseTree& other);
  void Refine();
  void AddCornerShots(int index, const ChannelSearch::Way& way, const PoseTree& other);
  void AddJoins(int index, const PoseTree& other, int target, int count);
  Route RouteOf(int index) const;

  int sense_;
  const PoseProblem& problem_;
  const FreeSpace& space_;
  const PatchedMesh& mesh_;
  const Deadline& deadline_;
  double turning_radius_;
  double step_;
  double half_width_;
  double greed_;
  int root_count_ = 0;
  int cramped_fineness_ = 0;

  std::optional<ChannelSearch> guide_;
  std::deque<Node> nodes_;
  std::priority_queue<Queued> queue_;
  absl::flat_hash_map<uint64_t, int> expanded_;
  // The first expanded node beside each corner: where the two trees can meet.
  absl::flat_hash_map<const MeshVertex*, int> at_corner_;
};

// Whether a vehicle that starts in `gear` can brake for every bend and change of direction.
bool SuitsStartSpeed(std::span<const Arc> arcs, const TurnLimits& steering, int gear);
// The same for a whole route, at whose end it must stop.
bool SuitsStartSpeed(const Route& route, const PoseProblem& problem);

}  // namespace fairway
