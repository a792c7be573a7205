// What the papers compare themselves with. None of it is certified, and none is in the service.
#pragma once

#include <optional>
#include <vector>

#include "fairway/planner/methods/corridor/joints.h"
#include "fairway/planner/route/arc.h"
#include "paper_scenes.h"

namespace fairway::bench {

// Sahraei et al., as Choi, Curry and Elkaim describe it: the shortest route along the Voronoi
// diagram of the discs' centres, a cubic onto its first vertex, and then one curve with all the
// rest as control points. That last curve is never tested. None if the route has no vertex.
std::optional<Path> SahraeiPath(const test::Scene& scene);

// The shortest polyline for a point among polygons, over the graph of all corners that see each
// other.
std::vector<Vec2> VisibilityPath(const Map& map, Vec2 start, Vec2 goal);

// The shortest path of bounded curvature.
Route DubinsPath(const Pose& start, const Pose& goal, double max_curvature);

// A turn, a line and a turn after Scheuer, as short arcs. Each turn is a clothoid from zero
// curvature, an arc if the limit is reached, and a clothoid back. The goal must be roughly ahead.
Route ClothoidPath(const Pose& start, const Pose& goal, double max_curvature, double sharpness);

// Two curves that meet on the bisector with one velocity, but each with its own curvature.
Joint C1Joint(const Corner& corner);

}  // namespace fairway::bench
