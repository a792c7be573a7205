// Dijkstra's algorithm on a graph whose arcs are costly to test.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <queue>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "fairway/planner/geometry/vec2.h"
#include "fairway/planner/route/deadline.h"

namespace fairway {

using NodeId = int64_t;

// The nodes of the cheapest way from `source` to a node for which `is_target` holds. None if there
// is no way, or if the deadline expires.
//
// `arcs(node, add)` calls `add(next, least)` for each arc, with a lower bound on its cost.
// `cost(node, next, least)` gives the true cost, or infinity. It is asked only when the arc is the
// best that is left, so most arcs are never tested.
template <typename IsTarget, typename Arcs, typename Cost>
std::optional<std::vector<NodeId>> ShortestPath(NodeId source, IsTarget is_target, Arcs arcs,
                                                Cost cost, const Deadline& deadline) {
  struct Step {
    double total;
    NodeId node;
    NodeId parent;
    double least;
    bool is_tested;

    bool operator<(const Step& other) const {
      return std::tie(other.total, other.node, other.parent) < std::tie(total, node, parent);
    }
  };
  absl::flat_hash_map<NodeId, NodeId> parents;  // of the settled nodes
  std::priority_queue<Step> open;
  open.push({0, source, source, 0, true});
  while (!open.empty()) {
    const Step step = open.top();
    open.pop();
    if (parents.contains(step.node)) continue;
    if (deadline.Expired()) break;
    const double excess =
        step.is_tested ? 0 : cost(step.parent, step.node, step.least) - step.least;
    if (excess > 0) {
      if (excess < kInfinity) open.push({step.total + excess, step.node, step.parent, 0, true});
      continue;
    }
    parents[step.node] = step.parent;
    if (is_target(step.node)) {
      std::vector<NodeId> way = {step.node};
      while (way.back() != source) way.push_back(parents[way.back()]);
      std::ranges::reverse(way);
      return way;
    }
    arcs(step.node, [&](NodeId next, double least) {
      if (!parents.contains(next)) open.push({step.total + least, next, step.node, least, false});
    });
  }
  return std::nullopt;
}

}  // namespace fairway
