// The local planner in one task's world: free splines between places that may be only partly given.
#pragma once

#include <optional>

#include "fairway/planner/methods/roadmap/local_planner.h"
#include "fairway/planner/methods/task.h"

namespace fairway {

struct Link {
  Bezier curve;
  double length = 0;
};

inline Endpoint EndpointOf(const Configuration& node) {
  return {node.position, node.heading, node.curvature, node.curvature_rate};
}

// In each call, `travelled` is how far the link begins from the start. A vehicle that starts fast
// needs gentler bends at first, and one that starts inside its margin may leave from there.
class Linker {
 public:
  // `task` must outlive the linker.
  explicit Linker(const Task& task);

  // Whether it is worth trying to link the two.
  bool MayLink(const Endpoint& from, const Endpoint& to, double travelled) const;
  // The first free spline that comes to hand.
  std::optional<Link> Guess(const Endpoint& from, const Endpoint& to, double travelled) const;
  // The best quintic for the mission's objective if it is free, and otherwise the best of degree 7.
  // None that is longer than `longest`.
  std::optional<Link> Optimize(const Endpoint& from, const Endpoint& to, double travelled,
                               double longest = kInfinity) const;

  bool IsFree(const Bezier& curve, double travelled) const;

 private:
  SplineLimits LimitsAfter(double travelled) const;
  std::pair<Configuration, Configuration> Complete(const Endpoint& from, const Endpoint& to,
                                                   double travelled) const;

  const Task& task_;
  Body body_;
  SplineLimits limits_;
  std::optional<double> escape_clearance_;
};

}  // namespace fairway
