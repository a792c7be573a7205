// The learning phase: a graph of random configurations, joined by splines that are free on a map.
#pragma once

#include <memory>
#include <random>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/methods/roadmap/local_planner.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/safety/vehicle_profile.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// All that a roadmap depends on, beside its map.
struct RoadmapKey {
  // Takes from the profile and the options only what matters to learning.
  RoadmapKey(const VehicleProfile& profile, G3RoadmapOptions options, const Box& region);

  // The least room in which the vehicle can turn, given both of its limits.
  double TurningRadius() const;
  SplineLimits Limits() const { return {{max_curvature}, max_curvature_rate}; }

  Footprint footprint;
  double clearance;
  double max_curvature;
  double max_curvature_rate;
  G3RoadmapOptions options;
  Vec2 low;  // the corners of the region that nodes are drawn from
  Vec2 high;

  friend bool operator==(const RoadmapKey&, const RoadmapKey&) = default;
};

// It is learnt in rounds. A node is joined only to earlier ones, so the nodes of the first rounds
// are a roadmap of their own, which is the same however much more has been learnt since.
class Roadmap : public MapCache::Entry {
 public:
  struct Edge {
    int to;
    Spline spline;
  };

  explicit Roadmap(RoadmapKey key) : key_(std::move(key)), random_(key_.options.seed) {}

  // Goes on until `rounds` are complete or the deadline expires; a later call carries on from
  // there. `world` holds the map alone.
  void Learn(const World& world, int rounds, const Deadline& deadline);

  const RoadmapKey& key() const { return key_; }
  int rounds() const { return static_cast<int>(round_ends_.size()); }
  // The nodes of the first `rounds`, which must be complete.
  std::span<const Configuration> NodesOf(int rounds) const {
    return {nodes_.data(), rounds == 0 ? 0 : round_ends_[rounds - 1]};
  }
  // Some may lead to the nodes of later rounds.
  std::span<const Edge> EdgesFrom(int node) const { return edges_[node]; }

  bool Supersedes(const Roadmap& other) const { return drawn_ > other.drawn_; }

 private:
  double Uniform(double low, double high);
  double Spacing() const;
  std::optional<Configuration> Draw(const World& world, const Body& body);
  bool IsCrowded(Vec2 position) const;
  void Add(const Configuration& node, const World& world, const Body& body);

  RoadmapKey key_;
  std::mt19937_64 random_;
  int drawn_ = 0;
  int64_t tried_places_ = 0;
  int free_places_ = 0;
  std::vector<Configuration> nodes_;
  std::vector<Vec2> directions_;
  std::vector<bool> is_connected_;
  std::vector<std::vector<Edge>> edges_;
  std::vector<size_t> round_ends_;
};

// The roadmap of `map` for `key` with `rounds` complete, unless the deadline expires first. It is
// kept in the map's cache, so only what is missing is learnt.
std::shared_ptr<const Roadmap> RoadmapOf(const std::shared_ptr<const PreparedMap>& map,
                                         const RoadmapKey& key, int rounds,
                                         const Deadline& deadline);

// Whether a spline may join two poses within `limits`, by a cubic's small-angle estimate. `chord`
// runs from the first to the second, and both directions are unit vectors.
bool MayJoin(Vec2 leaving, Vec2 chord, Vec2 arriving, const SplineLimits& limits);

// The `count` of `nodes` that are nearest to `place` among those that are wanted, nearest first.
std::vector<int> NearestNodes(std::span<const Configuration> nodes, Vec2 place, size_t count,
                              absl::FunctionRef<bool(int)> is_wanted);

}  // namespace fairway
