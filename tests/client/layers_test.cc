// Maps laid over each other, judged by the simulator's own geometry.

#include "fairway/client/formats/layers.h"

#include <random>

#include "fairway/client/formats/masks.h"
#include "fairway/client/sim/world.h"
#include "fairway/tests/end_to_end/process.h"
#include "loading.h"

namespace fairway::formats {
namespace {

using plane::Vec;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

bool IsOpen(const v1::Map& map, Vec point) {
  sim::Scenario scenario;
  *scenario.request.mutable_map() = map;
  return sim::World(scenario).Near(sim::Shape::Line({point}), 0, 0).empty();
}

v1::Map MapOf(const std::string& yaml) { return MustLoad("a.yaml", yaml).request.map(); }

v1::OccupancyGrid Grid(uint32_t width, const std::vector<uint8_t>& cells) {
  v1::OccupancyGrid grid;
  grid.set_width(width);
  grid.set_height(cells.size() / width);
  grid.set_resolution(1);
  grid.set_cells(std::string(cells.begin(), cells.end()));
  return grid;
}

// Nothing if it is outside the grid.
std::optional<uint8_t> CellAt(const v1::OccupancyGrid& grid, Vec point) {
  const Vec at =
      (point - plane::At(grid.origin())) / std::polar(grid.resolution(), grid.origin().heading());
  if (at.real() < 0 || at.imag() < 0 || at.real() >= grid.width() || at.imag() >= grid.height())
    return std::nullopt;
  return grid.cells()[static_cast<int>(at.imag()) * grid.width() + static_cast<int>(at.real())];
}

TEST(Combine, OpensExactlyWhatAGridCoversAndNoneBlocks) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> share;
  int open = 0;
  for (int round = 0; round < 60; ++round) {
    std::vector<Layer> layers(2 + round % 2);
    for (Layer& layer : layers) {
      std::vector<uint8_t> cells(48);
      for (uint8_t& cell : cells) cell = std::array{0, 0, 0, 100, 255}[random() % 5];
      v1::OccupancyGrid& grid = *layer.map.mutable_grid() = Grid(8, cells);
      if (round % 5 == 0) continue;
      grid.set_resolution(0.3 + share(random));
      plane::Put(std::polar(3.0, 7 * share(random)), grid.mutable_origin());
      if (round % 3 == 0) grid.mutable_origin()->set_heading(share(random));
    }
    std::vector<std::string> warnings;
    const v1::Map map = Combine(layers, warnings).value().map;
    for (int i = 0; i < 200; ++i) {
      const double x = 14 * share(random) - 4;
      const Vec point(x, 12 * share(random) - 4);
      const auto cell = [&](const Layer& layer) { return CellAt(layer.map.grid(), point); };
      const bool expected =
          std::ranges::any_of(layers, [&](auto& one) { return cell(one).has_value(); }) &&
          std::ranges::none_of(layers, [&](auto& one) { return cell(one) > 0; });
      ASSERT_EQ(IsOpen(map, point), expected) << "round " << round << " at " << point;
      open += expected;
    }
  }
  EXPECT_GT(open, 1000);
}

TEST(Combine, KeepsEveryObstacleZoneAndBoundary) {
  std::vector<std::string> warnings;
  const Layer hall{"hall", LoadSample("hall.geojson").request.map()};
  const v1::Map map =
      Combine({hall, {"lease", MapOf("boundary: {points: [[1, 1], [28, 1], [28, 8], [1, 8]]}")}},
              warnings)
          .value()
          .map;
  EXPECT_EQ(map.zones_size(), 2);
  for (const Vec point : {Vec(10, 5), Vec(27, 5)}) EXPECT_TRUE(IsOpen(map, point)) << point;
  for (const Vec point : {Vec(12.5, 5), Vec(22, 5), Vec(29, 5), Vec(10, 9)})
    EXPECT_FALSE(IsOpen(map, point)) << point;
  EXPECT_THAT(
      std::string(Combine({hall, {"far", MapOf("boundary: {points: [[50, 0], [60, 0], [60, 9]]}")}},
                          warnings)
                      .status()
                      .message()),
      HasSubstr("far: its boundary has no area in common"));
}

TEST(Combine, IsWhatARequestDoesWithAListOfFiles) {
  const test::TempDir folder;
  folder.Write("hall.geojson", SampleText("hall.geojson"));
  folder.Write("bins.csv", "x,y,radius\n7,7,1\n");
  const v1::Map map = MustLoad(folder / "s.yaml", "map: [hall.geojson, bins.csv]").request.map();
  EXPECT_TRUE(IsOpen(map, {9, 7}));
  EXPECT_FALSE(IsOpen(map, {7, 7}) || IsOpen(map, {12.5, 5}));
}

TEST(ChooseField, TakesAPlainPolygonOnlyIfTheTripIsInsideIt) {
  const auto choose = [](const plane::Points& ends, const std::string& properties = "",
                         Purpose purpose = Purpose::kMap) {
    Loaded loaded = MustLoad(
        "a",
        R"({"type": "Feature", "properties": {)" + properties +
            R"(}, "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [9, 9], [0, 9]]]}})",
        {.purpose = purpose, .units = Units()});
    Layer layer = TakeLayer("a", loaded);
    ChooseField(ends, layer, loaded.warnings);
    return std::pair(layer.map.has_boundary(), loaded.warnings.size());
  };
  const plane::Points inside = {{1, 1}, {8, 8}};
  EXPECT_EQ(choose(inside), std::pair(true, size_t{1}));
  EXPECT_EQ(choose({{1, 1}, {18, 8}}), std::pair(false, size_t{1}));
  EXPECT_EQ(choose({}), std::pair(false, size_t{1}));
  EXPECT_EQ(choose({{-1, 1}, {18, 8}}), std::pair(false, size_t{0}));
  EXPECT_FALSE(choose(inside, R"("role": "obstacle")").first);
  EXPECT_FALSE(choose(inside, R"("building": "barn")").first);
  EXPECT_FALSE(choose(inside, "", Purpose::kKeepOut).first);
  EXPECT_TRUE(choose({}, "", Purpose::kBoundary).first);
}

TEST(SpeedMask, GivesAZoneForEachRegionOfOneLimit) {
  const v1::OccupancyGrid mask = Grid(4, {0, 25, 25, 255, 60, 0, 25, 100});
  v1::Map map;
  std::vector<std::string> warnings;
  ASSERT_TRUE(AddSpeedZones("maps/slow.yaml", mask, {.full_speed = 2}, map, warnings).ok());
  ASSERT_EQ(map.zones_size(), 2);
  EXPECT_EQ(map.zones(0).id(), "slow-1");
  EXPECT_DOUBLE_EQ(map.zones(0).speed_limit(), 1.5);
  EXPECT_EQ(plane::SignedArea(plane::AllAt(map.zones(0).area().points())), 3);
  EXPECT_DOUBLE_EQ(map.zones(1).speed_limit(), 0.8);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("no limit, as in Nav2, in 2 cells")));
  ASSERT_TRUE(AddSpeedZones("a", Grid(1, {30}), {0.1, 0.01}, map, warnings).ok());
  EXPECT_DOUBLE_EQ(map.zones(2).speed_limit(), 0.4);
  EXPECT_FALSE(AddSpeedZones("a", Grid(2, {0, 100}), {.full_speed = 2}, map, warnings).ok());
}

}  // namespace
}  // namespace fairway::formats
