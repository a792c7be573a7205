// The search for the way round: which chain of triangles a disc should take.
#pragma once

#include <limits>
#include <optional>
#include <queue>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/world/patched_mesh.h"

namespace fairway {

// A* over the edges of a mesh, each shortened at both ends by the disc's radius. Every label
// carries the funnel of shortest paths that reach its edge, so costs are those of taut paths and
// not of detours through midpoints. An edge keeps a label only if it is the best so far for one of
// the edge's ends or for the target, which keeps the work linear at a small risk of missing a
// slightly shorter way.
//
// The search can go on after it has reached its target, and so gives the distance from the source
// to any point.
class ChannelSearch {
 public:
  // A corner of a shortest path, in a tree whose root is the source.
  struct Corner {
    Vec2 position;
    double distance = 0;                 // from the source
    const MeshVertex* vertex = nullptr;  // what it bends round; null for the source
    int parent = -1;
    int side = 0;  // 1 if the vertex is on the left of a path from the source, -1 on the right
  };

  // The ends of an edge that a channel crosses, as seen from the source.
  struct Portal {
    const MeshVertex* left;
    const MeshVertex* right;
    SideId side;
  };

  // The shortest known way to a point.
  struct Way {
    double distance = 0;
    int last_corner = 0;
    int label = -1;
  };

  // The edges of `closed` sides are not crossed. It and `mesh` must outlive the search.
  ChannelSearch(const PatchedMesh& mesh, double radius, Vec2 source, Vec2 target,
                const Deadline& deadline, std::span<const SideId> closed = {});

  // None if the disc cannot get there, if the deadline has passed, or if the search would have to
  // go on for more than `most_steps`.
  std::optional<Way> WayTo(Vec2 point, int most_steps = std::numeric_limits<int>::max());

  const Corner& corner(int index) const { return corners_[index]; }
  // From the source on.
  std::vector<Portal> PortalsOf(const Way& way) const;

 private:
  struct Funnel {
    int left = 0;
    int right = 0;
    int apex = 0;
    // The corners that follow the apex on the two chains.
    int first_left = 0;
    int first_right = 0;
  };
  struct Label {
    Funnel funnel;
    SideId entered;
    int previous;      // on the way from the source
    int next_at_side;  // another label of the same side
  };
  // The best that any label of one side has achieved.
  struct Record {
    double to_left = kInfinity;
    double to_right = kInfinity;
    double to_target = kInfinity;
    int first_label = -1;
  };
  // The corner from which a point beyond the funnel's mouth is seen, and the chain that it is on.
  struct Sight {
    int corner;
    int side;
  };

  Sight See(const Funnel& funnel, Vec2 point) const;
  int NextAfter(int apex, int corner) const;
  double DistanceVia(int corner, Vec2 point) const;
  void Pass(int label, const Funnel& funnel, SideId side);
  bool IsNeedlessDeadEnd(SideId entered) const;
  void OpenDeadEnd(int triangle);
  bool HasLabel(int triangle) const;
  void AdvanceTo(int triangle, int most_steps);

  const PatchedMesh& mesh_;
  double radius_;
  Vec2 target_;
  const Deadline& deadline_;
  std::span<const SideId> closed_;
  int source_triangle_;
  int source_map_triangle_;
  bool has_reached_target_ = false;

  std::vector<Corner> corners_;
  std::vector<Label> labels_;
  absl::flat_hash_map<SideId, Record> records_;
  absl::flat_hash_set<int> open_dead_ends_;
  struct Queued {
    double estimate;
    int label;
    bool operator<(const Queued& other) const { return estimate > other.estimate; }
  };
  std::priority_queue<Queued> queue_;
};

}  // namespace fairway
