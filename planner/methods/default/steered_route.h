// Routes through a task's via points, by searches over poses.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/methods/default/finish.h"
#include "fairway/planner/methods/default/search_setup.h"
#include "fairway/planner/route/disc_router.h"

namespace fairway {

// All of a task, or the part of a course that its centre line does not serve.
struct RouteRequest {
  std::optional<SearchEnd> start;  // absent: the task's own
  std::vector<Vec2> via;
  std::vector<double> via_headings;  // on a course, the centre line's at each
  std::optional<SearchEnd> goal;
  double driven = 0;                 // before the start
  const Stretch* stretch = nullptr;  // that the body must stay in
  double least_radius = 0;           // of the coarsest turns
};

// The shortest route of the disc inside the body and its margin, through gaps with a little to
// spare. It keeps the preferred clearance from corners where it can.
std::optional<Route> TautRoute(const Task& task, DiscRouter& router, Vec2 from, Vec2 to);

std::optional<CoarsePath> SteeredRoute(const SearchSetup& setup, DiscRouter& router,
                                       const RouteRequest& request, int caution);

}  // namespace fairway
