// From a channel to the string that is pulled tight through it.
#pragma once

#include <optional>

#include "fairway/planner/route/arc.h"
#include "fairway/planner/route/channel_search.h"
#include "fairway/planner/world/world.h"

namespace fairway {

struct TautRadii {
  double wanted;  // kept from corners and discs, unless an end of the route is nearer
  double least;   // a route that comes nearer than this to anything is no route
};

// The shortest route from the search's source to `goal` that goes the same way round as `way`:
// tangents and arcs round the world's own corners and discs. None if the channel pinches, which a
// mesh cannot always see between discs of unequal size.
std::optional<Route> PullTaut(const World& world, const ChannelSearch& search,
                              const ChannelSearch::Way& way, Vec2 goal, TautRadii radii);

}  // namespace fairway
