// Plans a car's way round a tree, with the library alone.
#include <iostream>

#include "fairway/planner/planner.h"

int main() {
  const auto map = fairway::PrepareMap({.obstacles = {{"tree", fairway::Circle{{10, 0}, 2}}}});
  const fairway::Query query = {
      .profile = {.footprint = {.radius = 1}, .safety_margin = 0.2, .max_curvature = 0.25},
      .start = {.position = {0, 0}, .heading = 0},
      .mission = {.goal = {.position = {20, 0}, .heading = 0}}};

  const auto result = map.ok() ? fairway::Plan(*map, query) : map.status();
  if (!result.ok() || !result->trajectory) {  // bad input, or no route
    std::cerr << (result.ok() ? result->message : result.status().ToString()) << '\n';
    return 1;
  }
  const fairway::Trajectory& trajectory = *result->trajectory;
  std::cout << trajectory.segments.size() << " curves, " << trajectory.length << " m, at least "
            << trajectory.certificate.min_clearance << " m from the tree\n";
}
