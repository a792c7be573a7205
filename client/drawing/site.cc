#include "fairway/client/drawing/site.h"

#include <map>

#include "absl/strings/str_format.h"
#include "fairway/client/formats/projection.h"
#include "fairway/client/support/cells.h"

namespace fairway::drawing {
namespace {

using plane::Box;
using sim::Shape;

constexpr char kSolid[] = "#566474";
constexpr char kOffLimits[] = "#e2e7ec";
constexpr char kUnmapped[] = "#b3bdc8";
constexpr char kMarker[] = "#1c2733";
constexpr char kGoal[] = "#d6336c";
// With more zones than this, as from a mask, their labels would hide the map.
constexpr int kMostLabelledZones = 40;
// The same for the via points of a recorded track.
constexpr int kMostRingedVias = 60;

enum class Cell { kFree, kBlocked, kUnknown };

Cell CellAt(const v1::OccupancyGrid& grid, size_t row, size_t column) {
  const size_t index = row * grid.width() + column;
  const uint8_t value = index < grid.cells().size() ? grid.cells()[index] : cells::kUnknown;
  if (value == cells::kUnknown) return grid.unknown_is_free() ? Cell::kFree : Cell::kUnknown;
  return value >= cells::kLeastBlocked ? Cell::kBlocked : Cell::kFree;
}

// The cells of one kind, in runs along rows that are merged with equal runs in the rows above.
std::vector<Box> Rectangles(const v1::OccupancyGrid& grid, Cell kind) {
  std::vector<Box> rectangles;
  std::map<std::pair<size_t, size_t>, size_t> last_row;
  for (size_t row = 0; row < grid.height(); ++row) {
    std::map<std::pair<size_t, size_t>, size_t> this_row;
    for (size_t column = 0; column < grid.width(); ++column) {
      const size_t first = column;
      while (column < grid.width() && CellAt(grid, row, column) == kind) ++column;
      if (column == first) continue;
      const auto below = last_row.find({first, column});
      const size_t index = below == last_row.end() ? rectangles.size() : below->second;
      if (index == rectangles.size()) rectangles.push_back({.low = Vec(first, row)});
      rectangles[index].high = Vec(column, row + 1);
      this_row[{first, column}] = index;
    }
    last_row = std::move(this_row);
  }
  return rectangles;
}

Vec GridUnit(const v1::OccupancyGrid& grid) {
  return grid.resolution() * plane::Direction(grid.origin().heading());
}

plane::Points Corners(const v1::OccupancyGrid& grid, const Box& cells) {
  plane::Points corners = {cells.low,
                           {cells.high.real(), cells.low.imag()},
                           cells.high,
                           {cells.low.real(), cells.high.imag()}};
  for (Vec& corner : corners) corner = plane::At(grid.origin()) + corner * GridUnit(grid);
  return corners;
}

void DrawGrid(const v1::OccupancyGrid& grid, const char* color, Figure& figure) {
  figure.Outside({Corners(grid, {Vec(), Vec(grid.width(), grid.height())})}, {.fill = kOffLimits});
  figure.Cells(Rectangles(grid, Cell::kUnknown), plane::At(grid.origin()), GridUnit(grid),
               kOffLimits);
  figure.Cells(Rectangles(grid, Cell::kBlocked), plane::At(grid.origin()), GridUnit(grid), color);
}

void DrawCorridor(const v1::Corridor& corridor, Figure& figure) {
  constexpr char kEdge[] = "#b4c6d9";
  constexpr char kRoad[] = "#e8f0f8";
  // Legs by their width in quarters of a pixel; those in a row make one line.
  std::map<double, std::vector<plane::Points>> by_width;
  for (int i = 1; i < corridor.waypoints_size(); ++i) {
    const v1::Waypoint& from = corridor.waypoints(i - 1);
    auto& lines = by_width[std::max(0.0, std::round(4 * from.width() / figure.pixel()))];
    if (lines.empty() || lines.back().back() != plane::At(from)) lines.push_back({plane::At(from)});
    lines.back().push_back(plane::At(corridor.waypoints(i)));
  }
  // All in the edge's colour, then a little narrower in the road's, leaves the union's outline.
  for (const bool edge : {true, false}) {
    for (const auto& [quarters, lines] : by_width) {
      figure.Lines(lines, false,
                   {.stroke = edge ? kEdge : kRoad, .width = quarters / 4 + (edge ? 2.4 : 0)});
    }
  }
  figure.Legend(Figure::Swatch::kArea, {.fill = kRoad, .stroke = kEdge}, "corridor");
}

// The points of a lattice, about `spacing` apart, that are at least `inset` inside `area`.
plane::Points PointsInside(const Shape& area, double spacing, double inset) {
  const Vec size = area.box().size();
  const auto count = [&](double length) { return std::clamp(length / spacing, 1.0, 40.0); };
  const int columns = count(size.real());
  const int rows = count(size.imag());
  plane::Points points;
  for (int i = 0; i < columns * rows; ++i) {
    const int row = i / columns;
    const Vec point = area.box().low + Vec(size.real() * (i % columns + 0.5) / columns,
                                           size.imag() * (row + 0.5) / rows);
    if (area.Encloses(point) && plane::Length(area.NearestOnLines(point) - point) >= inset)
      points.push_back(point);
  }
  return points;
}

void DrawZones(const v1::Map& map, Figure& figure) {
  const Style slow{.fill = "#fdf0c8", .stroke = "#c9971c", .dashes = "4 3", .opacity = 0.75};
  const Style one_way{.fill = "#d9f0ea", .stroke = "#2a8f78", .dashes = "4 3", .opacity = 0.75};
  const double pixel = figure.pixel();
  for (const v1::Zone& zone : map.zones()) {
    const Shape area = Shape::Of(zone.area());
    if (area.lines().empty()) continue;
    DrawShape(area, zone.has_one_way() ? one_way : slow, figure);
    if (zone.has_one_way()) {
      const Vec half = std::polar(9 * pixel, zone.one_way());
      for (const Vec at : PointsInside(area, 44 * pixel, 4 * pixel))
        figure.Arrow(at - half, at + half, {.stroke = one_way.stroke, .width = 1.4});
    } else if (map.zones_size() <= kMostLabelledZones) {
      // Near the top, clear of a path through the middle.
      const Vec top(area.box().center().real(), area.box().high.imag());
      const plane::Points places = PointsInside(area, 6 * pixel, 8 * pixel);
      const auto nearest =
          std::ranges::min_element(places, {}, [&](Vec p) { return std::norm(p - top); });
      figure.Label(places.empty() ? area.box().center() : *nearest,
                   absl::StrFormat("%.3g m/s", zone.speed_limit()), 0, "#8f6a0e");
    }
  }
  if (std::ranges::any_of(map.zones(), &v1::Zone::has_speed_limit))
    figure.Legend(Figure::Swatch::kArea, slow, "speed limit");
  if (std::ranges::any_of(map.zones(), &v1::Zone::has_one_way))
    figure.Legend(Figure::Swatch::kArea, one_way, "one way");
}

}  // namespace

Box GridExtent(const v1::OccupancyGrid& grid) {
  // Maps from SLAM have wide unknown borders.
  Box extent;
  for (const Box& cells : Rectangles(grid, Cell::kFree)) {
    for (const Vec corner : Corners(grid, cells)) extent.Add(corner);
  }
  return extent;
}

void DrawHiddenGrid(const v1::OccupancyGrid& grid, Figure& figure) {
  DrawGrid(grid, kUnmapped, figure);
  figure.Legend(Figure::Swatch::kArea, {.fill = kUnmapped}, "not on the map");
}

Box SiteExtent(const v1::PlanRequest& request) {
  Box extent;
  const v1::Mission& mission = request.mission();
  const Shape body = Shape::Of(request.profile());
  if (request.has_start())
    extent.Add(body.Placed(plane::At(request.start()), request.start().heading()).box());
  if (mission.has_goal())
    extent.Add(body.Placed(plane::At(mission.goal()), mission.goal().heading()).box());
  for (const v1::Point& via : mission.via()) extent.Add(plane::At(via));
  for (const v1::Waypoint& waypoint : mission.corridor().waypoints())
    extent.Add(plane::At(waypoint), waypoint.width() / 2);

  const v1::Map& map = request.map();
  extent.Add(Shape::Of(map.boundary()).box());
  for (const v1::Obstacle& obstacle : map.obstacles()) extent.Add(Shape::Of(obstacle).box());
  for (const v1::Zone& zone : map.zones()) extent.Add(Shape::Of(zone.area()).box());
  extent.Add(GridExtent(map.grid()));
  return extent;
}

void DrawShape(const Shape& shape, Style style, Figure& figure) {
  if (shape.lines().empty()) return;
  const plane::Points& line = shape.lines()[0];
  if (!shape.solid() && line.size() == 2 && line[0] == line[1]) {
    figure.Disc(line[0], shape.radius(), style);
    return;
  }
  if (!shape.solid()) {
    style.fill = "none";
    style.width *= 2;
  }
  figure.Lines(shape.lines(), shape.solid(), style);
}

void DrawSite(const v1::PlanRequest& request, Figure& figure) {
  const v1::Map& map = request.map();
  if (map.has_geodetic_origin()) {
    figure.Remark("metres east and north of " +
                  formats::PlaceText(formats::LatLonOf(map.geodetic_origin())));
  }
  if (request.mission().has_corridor()) DrawCorridor(request.mission().corridor(), figure);
  DrawZones(map, figure);
  if (map.has_grid()) DrawGrid(map.grid(), kSolid, figure);
  if (map.has_boundary()) {
    figure.Outside(Shape::Of(map.boundary()).lines(),
                   {.fill = kOffLimits, .stroke = kSolid, .width = 1.5});
  }
  const Style solid{.fill = kSolid, .stroke = kSolid};
  for (const v1::Obstacle& obstacle : map.obstacles())
    DrawShape(Shape::Of(obstacle), solid, figure);
  if (map.has_grid() || !map.obstacles().empty())
    figure.Legend(Figure::Swatch::kArea, solid, "on the map");
  if (map.has_grid() || map.has_boundary()) {
    figure.Legend(Figure::Swatch::kArea, {.fill = kOffLimits},
                  map.has_grid() ? "unknown or outside" : "outside");
  }
}

void DrawEnds(const v1::PlanRequest& request, Figure& figure) {
  const v1::Mission& mission = request.mission();
  const double pixel = figure.pixel();
  if (mission.via_size() > kMostRingedVias) {
    figure.Dots(plane::AllAt(mission.via()), 2, kGoal);
  } else {
    for (const v1::Point& via : mission.via())
      figure.Disc(plane::At(via), 3 * pixel, {.fill = "#fff", .stroke = kGoal, .width = 1.5});
  }

  const plane::Points course = plane::AllAt(mission.corridor().waypoints());
  if (mission.has_goal() || !course.empty()) {
    const Vec goal = mission.has_goal() ? plane::At(mission.goal()) : course.back();
    figure.Disc(goal, 7 * pixel, {.fill = "#fff", .stroke = kGoal, .width = 2});
    figure.Disc(goal, 3 * pixel, {.fill = kGoal});
    figure.Label(goal, "goal", 20, kGoal);
  }
  if (request.has_start() || !course.empty()) {
    const Vec start = request.has_start() ? plane::At(request.start()) : course.front();
    figure.Disc(start, 4.5 * pixel, {.fill = kMarker, .stroke = "#fff", .width = 1.5});
    figure.Label(start, "start", -20, kMarker);
  }
}

}  // namespace fairway::drawing
