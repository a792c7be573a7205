// A vehicle as the papers' methods see it: a disc with a limit on its curvature.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/methods/query.h"
#include "fairway/planner/route/turn_limits.h"

namespace fairway {

// The radii of discs to stand in for `footprint`, the safest first. Only the first is sure to cover
// an outline; the others suit narrow places, and the certifier judges the true body.
std::vector<double> StandInRadii(const Footprint& footprint);

// The limits on bends from the query's start on, with `reserve` left for a controller.
TurnLimits TurnLimitsFromStart(const Query& query, double reserve);

// The heading with which a path must leave the start, or reach the goal. There is none where the
// vehicle may turn on the spot.
std::optional<double> BindingStartHeading(const Query& query);
std::optional<double> BindingGoalHeading(const Query& query);

// The start, the via points and the goal, without via points that repeat a neighbour.
std::vector<Vec2> StopsOf(const Query& query);

}  // namespace fairway
