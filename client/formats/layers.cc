#include "fairway/client/formats/layers.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fairway/client/formats/image.h"
#include "fairway/client/formats/masks.h"
#include "fairway/client/formats/regions.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/support/cells.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using plane::Vec;

// In metres, between the parts of a field and the box round them.
constexpr double kBoxMargin = 1;
// Edges that are less than this share of a cell apart are the same.
constexpr double kSameEdge = 1e-3;

plane::Points Outline(const v1::OccupancyGrid& grid) {
  plane::Points corners = plane::Box{Vec(), Vec(grid.width(), grid.height())}.Corners();
  for (Vec& corner : corners) corner = GridToMap(grid, corner);
  return corners;
}

// The box, in cells of `grid`, that holds `other`.
plane::Box InCells(const v1::OccupancyGrid& grid, const v1::OccupancyGrid& other) {
  plane::Box box;
  for (const Vec corner : Outline(other)) {
    box.Add((corner - plane::At(grid.origin())) * plane::Direction(-grid.origin().heading()) /
            grid.resolution());
  }
  return box;
}

bool HaveSameCells(const v1::OccupancyGrid& a, const v1::OccupancyGrid& b) {
  return a.width() == b.width() && a.height() == b.height() && a.resolution() == b.resolution() &&
         plane::At(a.origin()) == plane::At(b.origin()) &&
         a.origin().heading() == b.origin().heading() && a.unknown_is_free() == b.unknown_is_free();
}

void KeepMoreBlocked(const v1::OccupancyGrid& other, v1::OccupancyGrid& grid) {
  // A wall is worth more than an unknown cell, and that more than a free one.
  const auto rank = [](uint8_t cell) {
    return cell == cells::kUnknown ? 2 * cells::kLeastBlocked - 1 : 2 * cell;
  };
  std::string& own = *grid.mutable_cells();
  for (size_t i = 0; i < own.size(); ++i) {
    if (rank(other.cells()[i]) > rank(own[i])) own[i] = other.cells()[i];
  }
}

// Adds free cells until the grid holds `box`, which is in its cells. Whether it had to.
absl::StatusOr<bool> Pad(plane::Box box, v1::OccupancyGrid& grid) {
  const auto beyond = [](double cells) { return std::max(0.0, std::ceil(cells - kSameEdge)); };
  const double left = beyond(-box.low.real());
  const double below = beyond(-box.low.imag());
  const double width = left + grid.width() + beyond(box.high.real() - grid.width());
  const double height = below + grid.height() + beyond(box.high.imag() - grid.height());
  if (width == grid.width() && height == grid.height()) return false;
  if (!(width * height <= kMaxGridCells)) {
    return absl::InvalidArgumentError(
        absl::StrCat("the grids lie so far apart that together they take over ", kMaxGridCells,
                     " cells; check their origins"));
  }
  std::string padded(width * height, cells::kFree);
  for (size_t row = 0; row < grid.height(); ++row)
    grid.cells().copy(&padded[(row + below) * width + left], grid.width(), row * grid.width());
  plane::Put(GridToMap(grid, {-left, -below}), grid.mutable_origin());
  grid.set_width(width);
  grid.set_height(height);
  grid.set_cells(std::move(padded));
  return true;
}

absl::Status CombineGrids(std::vector<Layer*> layers, v1::Map& map,
                          std::vector<std::string>& warnings) {
  std::ranges::stable_sort(layers, {}, [](const Layer* layer) {
    return -plane::SignedArea(Outline(layer->map.grid()));
  });
  v1::OccupancyGrid& grid = *map.mutable_grid() = std::move(*layers[0]->map.mutable_grid());
  Area covered = {{Outline(grid)}};
  plane::Box extent;
  for (const Layer* layer : absl::MakeSpan(layers).subspan(1)) {
    const v1::OccupancyGrid& other = layer->map.grid();
    if (HaveSameCells(grid, other)) {
      KeepMoreBlocked(other, grid);
      continue;
    }
    AddBlockedCells(layer->name, other, !other.unknown_is_free(), map);
    covered.push_back({Outline(other)});
    const plane::Box own = InCells(grid, other);
    extent.Add(own);
    if (plane::Length(own.low) + plane::Length(own.high - Vec(grid.width(), grid.height())) > 1) {
      warnings.push_back(absl::StrCat(layer->name, ": it does not cover the same area as ",
                                      layers[0]->name,
                                      "; where only one of them reaches, that one alone applies"));
    }
  }
  ASSIGN_OR_RETURN(const bool has_grown, Pad(extent, grid));
  if (has_grown && !Confine(covered, map))
    return absl::InvalidArgumentError("the grids lie outside the boundary");
  return absl::OkStatus();
}

plane::Points PointsOf(const v1::Obstacle& obstacle) {
  if (obstacle.has_circle()) return {plane::At(obstacle.circle().center())};
  return plane::AllAt(obstacle.has_polygon() ? obstacle.polygon().points()
                                             : obstacle.polyline().points());
}

// The largest of the plain polygons that holds all of `points`; -1 if there is none.
int LargestRound(const plane::Points& points, const Layer& layer) {
  int best = -1;
  double best_area = 0;
  for (const int index : layer.plain_polygons) {
    const Rings rings = RingsOf(layer.map.obstacles(index).polygon());
    const double area = std::abs(plane::SignedArea(rings[0]));
    if (area > best_area &&
        std::ranges::all_of(points, [&](Vec p) { return Encloses(rings, p); })) {
      best = index;
      best_area = area;
    }
  }
  return best;
}

// Whether a corner of every other obstacle is inside the one with `index`.
bool EnclosesTheRest(int index, const v1::Map& map) {
  const plane::Points ring = plane::AllAt(map.obstacles(index).polygon().points());
  return std::ranges::all_of(map.obstacles(), [&](const v1::Obstacle& other) {
    return &other == &map.obstacles(index) || std::ranges::any_of(PointsOf(other), [&](Vec p) {
      return plane::Winding(ring, p) != 0;
    });
  });
}

}  // namespace

Layer TakeLayer(const std::string& name, Loaded& loaded) {
  Layer layer{name, std::move(*loaded.request.mutable_map()), std::move(loaded.plain_polygons),
              loaded.format == Format::kKml || loaded.format == Format::kGdal};
  loaded.request.clear_map();
  return layer;
}

absl::StatusOr<Layer> Combine(std::vector<Layer> layers, std::vector<std::string>& warnings) {
  if (layers.size() == 1) return std::move(layers[0]);
  Layer all;
  v1::Map& map = all.map;
  std::vector<Layer*> grids;
  for (Layer& layer : layers) {
    if (all.plain_polygons.empty()) {
      all.name = layer.name;
      all.draws_fields = layer.draws_fields;
    }
    for (const int index : layer.plain_polygons)
      all.plain_polygons.push_back(map.obstacles_size() + index);
    map.mutable_obstacles()->MergeFrom(layer.map.obstacles());
    map.mutable_zones()->MergeFrom(layer.map.zones());
    if (map.id().empty()) map.set_id(layer.map.id());
    if (layer.map.traffic_control()) map.set_traffic_control(true);
    if (layer.map.has_geodetic_origin())
      *map.mutable_geodetic_origin() = layer.map.geodetic_origin();
    if (layer.map.has_boundary() && !Confine({RingsOf(layer.map.boundary())}, map)) {
      return absl::InvalidArgumentError(
          layer.name + ": its boundary has no area in common with that of the other maps");
    }
    if (layer.map.has_grid()) grids.push_back(&layer);
  }
  for (const Layer* layer : grids) {
    if (grids.size() > 1 && HasShades(layer->map.grid())) {
      warnings.push_back(absl::StrCat(layer->name, ": its cells under ", cells::kLeastBlocked,
                                      " count as free; if it is a speed mask, use --speed-mask"));
    }
  }
  if (!grids.empty()) RETURN_IF_ERROR(CombineGrids(std::move(grids), map, warnings));
  return all;
}

bool Confine(const Area& area, v1::Map& map) {
  const Area parts = map.has_boundary() ? Intersection({RingsOf(map.boundary())}, area)
                     : area.size() > 1  ? Union(area)
                                        : area;
  if (parts.empty()) return false;
  if (parts.size() == 1) {
    PutRings(parts[0], map.mutable_boundary());
    return true;
  }
  plane::Box box;
  for (const Rings& part : parts) {
    for (const Vec corner : part[0]) box.Add(corner, kBoxMargin);
  }
  PutRings({box.Corners()}, map.mutable_boundary());
  for (const Rings& between : Difference({{box.Corners()}}, parts)) {
    v1::Obstacle& obstacle = *map.add_obstacles();
    obstacle.set_id("outside the boundary");
    PutRings(between, obstacle.mutable_polygon());
  }
  return true;
}

void ChooseField(const plane::Points& ends, Layer& layer, std::vector<std::string>& warnings) {
  v1::Map& map = layer.map;
  if (map.has_boundary() || map.has_grid()) return;
  int index = LargestRound(ends, layer);
  const bool is_field = index >= 0 && (!ends.empty() || layer.draws_fields);
  if (index < 0 && !ends.empty()) index = LargestRound({ends[0]}, layer);
  if (index < 0 || (ends.empty() && !EnclosesTheRest(index, map))) return;

  const std::string name = absl::StrCat(layer.name, ": ", Quoted(map.obstacles(index).id()));
  if (!is_field) {
    warnings.push_back(
        name +
        " has no role, so it is an obstacle. If it is the area to stay inside, "
        "give the file with --boundary, or give the polygon the property role=boundary");
    return;
  }
  *map.mutable_boundary() = map.obstacles(index).polygon();
  map.mutable_obstacles()->DeleteSubrange(index, 1);
  layer.plain_polygons.clear();
  plane::Box box;
  for (const v1::Point& corner : map.boundary().points()) box.Add(plane::At(corner));
  warnings.push_back(
      absl::StrFormat("%s has no role, and is taken for a field of %.0f x %.0f m to stay inside%s; "
                      "--keep-out makes "
                      "it an obstacle",
                      name, box.size().real(), box.size().imag(),
                      ends.empty() ? "" : ", since the trip is inside it"));
}

plane::Points EndsOf(const v1::PlanRequest& request) {
  const plane::Points course = plane::AllAt(request.mission().corridor().waypoints());
  plane::Points ends;
  if (request.has_start() || !course.empty())
    ends.push_back(request.has_start() ? plane::At(request.start()) : course.front());
  if (request.mission().has_goal() || !course.empty())
    ends.push_back(request.mission().has_goal() ? plane::At(request.mission().goal())
                                                : course.back());
  return ends;
}

}  // namespace fairway::formats
