// The parts of a picture that come from a request: the map, the corridor, the start and the goal.
#pragma once

#include "fairway/client/drawing/figure.h"
#include "fairway/client/sim/shape.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::drawing {

// Holds the request's start, goal, via points, corridor, boundary, obstacles, zones and known
// cells.
plane::Box SiteExtent(const v1::PlanRequest& request);

// Draws the corridor and the map, and enters them in the legend.
void DrawSite(const v1::PlanRequest& request, Figure& figure);

// The same for a grid that the server is not told of.
plane::Box GridExtent(const v1::OccupancyGrid& grid);
void DrawHiddenGrid(const v1::OccupancyGrid& grid, Figure& figure);

// Marks the start, the via points and the goal.
void DrawEnds(const v1::PlanRequest& request, Figure& figure);

// A line without thickness is drawn in the style's stroke alone.
void DrawShape(const sim::Shape& shape, Style style, Figure& figure);

}  // namespace fairway::drawing
