// Moving AI's query lists, CL-CBS's cars, and the fleets of scenarios.

#include "fairway/client/formats/layers.h"
#include "fairway/client/sim/fleet.h"
#include "fairway/tests/end_to_end/process.h"
#include "loading.h"

namespace fairway::formats {
namespace {

using plane::Vec;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr char kGrid[] = "type octile\nheight 2\nwidth 3\nmap\n..@\n...\n";
constexpr char kQueries[] =
    "version 1\n0\tmaps/small yard.map\t3\t2\t0\t0\t2\t1\t2.4\n1 maps/small yard.map 3 2 1 1 1 0 "
    "1\n";

TEST(QueryList, HasItsRowsFromTheTopAndItsMapBesideIt) {
  const test::TempDir folder;
  folder.Write("small yard.map", kGrid);
  const Loaded loaded = MustLoad(folder / "queries.txt", kQueries);
  EXPECT_EQ(loaded.request.map().grid().width(), 3);
  const auto& vehicles = loaded.simulation.vehicles();
  ASSERT_EQ(vehicles.size(), 2);
  EXPECT_EQ(plane::At(vehicles[0].start()), Vec(0.5, 1.5));
  EXPECT_THAT(plane::AllAt(vehicles[0].goals()), ElementsAre(Vec(2.5, 0.5)));
  EXPECT_EQ(plane::At(vehicles[1].start()), Vec(1.5, 0.5));

  EXPECT_THAT(ErrorOf(folder / "a.scen", "0 small yard.map 4 2 0 0 1 1 1"),
              HasSubstr("it is for a map of 4 x 2"));
}

TEST(QueryList, NamesWhatIsWrong) {
  const test::TempDir empty;
  EXPECT_THAT(ErrorOf(empty / "a.scen", kQueries),
              HasSubstr("is not beside it; give that with --map"));
  const auto error = [](const std::string& text) {
    return ErrorOf("a.scen", text, {.has_map = true});
  };
  EXPECT_EQ(error(kQueries), "");
  EXPECT_THAT(error("version 1\n"), HasSubstr("no queries"));
  EXPECT_THAT(error("version 1\n0 a.map 3 2 0 0 2"), HasSubstr("a.scen:2: the query has 7 fields"));
  EXPECT_THAT(error("0 a.map 3 2 0 0 2 x 1"), HasSubstr("\"x\" is not a number"));
  EXPECT_THAT(error("0 a.map 3 2 0 0 2 2 1"), HasSubstr("(2, 2) is outside"));
  EXPECT_THAT(error("0 a.map 3 2 0 0 2 1 1\n0 b.map 3 2 0 0 2 1 1"), HasSubstr(":2: this query"));
}

TEST(CarFleet, HasClockwiseYawAndLosesOnlyTheDiscsUnderItsCars) {
  const Loaded loaded = LoadSample("cars.yaml");
  const FleetVehicle& red = loaded.simulation.vehicles(0);
  EXPECT_EQ(red.id(), "red");
  EXPECT_EQ(red.goals(0).heading(), -1.57);
  EXPECT_DOUBLE_EQ(loaded.request.profile().max_curvature(), 1.0 / 3);
  // At its goal its nose reaches down to y = 3, and its tail up to y = 6.
  ASSERT_EQ(loaded.request.map().obstacles_size(), 2);
  EXPECT_EQ(plane::At(loaded.request.map().obstacles(1).circle().center()), Vec(20, 7.5));
  EXPECT_THAT(loaded.warnings, ElementsAre(HasSubstr("cars.yaml:8: this disc is left out")));
  EXPECT_EQ(plane::At(loaded.request.map().boundary().points(2)), Vec(27.5, 22.5));

  const std::string map = "map: {dimensions: [9, 9], obstacles: [[-1, -1]]}\n";
  EXPECT_TRUE(MustLoad("a.yaml", map + "agents: [{start: [5, 5, 0], goal: [5, 5, 0]}]")
                  .request.map()
                  .obstacles()
                  .empty());
  EXPECT_THAT(ErrorOf("a.yaml", map + "agents: [{start: [1, 1], goal: [5, 5]}]"),
              HasSubstr("a.yaml:2: start must be a list of 3 numbers"));
}

absl::StatusOr<std::vector<sim::Member>> Fleet(const std::string& yaml) {
  const Loaded loaded = MustLoad("a.yaml", yaml);
  sim::Scenario scenario{loaded.request, loaded.simulation};
  return sim::CompleteFleet(scenario);
}

TEST(Fleet, LaysEachVehicleOverWhatAllShare) {
  const auto fleet = Fleet(R"(
profile: {radius: 0.3, max_speed: 2, command_latency: 0.1}
mission: {goal_tolerance: 0.4}
simulation:
  vehicles:
    - {start: [0, 0], goals: [[0, 5], [3, 3, 90deg]]}
    - id: cart
      start: [4, 0, 1]
      profile: {command_latency: 0.2, outline: {points: [[-1, -1], [1, -1], [0, 1]]}}
      missions: [{via: [[5, 5]], goal: [9, 0], goal_tolerance: 0.2}]
)")
                         .value();
  EXPECT_EQ(fleet[0].id, "vehicle-1");
  EXPECT_DOUBLE_EQ(fleet[0].scenario.request.start().heading(), plane::kPi / 2);
  EXPECT_EQ(fleet[0].missions.at(1).goal_tolerance(), 0.4);
  EXPECT_EQ(fleet[0].scenario.simulation.latency(), 0.1);
  const v1::VehicleProfile& cart = fleet[1].scenario.request.profile();
  EXPECT_EQ(cart.radius(), 0);
  EXPECT_EQ(cart.max_speed(), 2);
  EXPECT_EQ(fleet[1].scenario.simulation.latency(), 0.2);
  EXPECT_EQ(fleet[1].missions.at(0).goal_tolerance(), 0.2);
}

TEST(Fleet, NamesWhatCannotBeSimulated) {
  const auto error = [](const std::string& vehicles, const std::string& more = "") {
    return std::string(
        Fleet(more + "simulation: {vehicles: [" + vehicles + "]}").status().message());
  };
  EXPECT_THAT(error("{id: a}"), HasSubstr("vehicles[0] has no start"));
  EXPECT_THAT(error("{id: a, start: [0, 0]}, {id: a, start: [2, 0]}"),
              HasSubstr("vehicles[1] is the second"));
  EXPECT_THAT(error("{start: [0, 0], missions: [{}]}"), HasSubstr("no goal"));
  EXPECT_THAT(error("{start: [0, 0], goals: [[1, 1]], missions: [{}]}"), HasSubstr("both"));
  EXPECT_THAT(error("{start: [0, 0], dwell: -1}"), HasSubstr("vehicles[0].dwell"));
  EXPECT_THAT(error("{start: [0, 0]}", "start: [1, 1]\n"), HasSubstr("their own starts"));
}

TEST(TrafficControl, SurvivesTheCombiningOfMaps) {
  std::vector<Layer> layers(2);
  layers[1].map.set_traffic_control(true);
  std::vector<std::string> warnings;
  EXPECT_TRUE(Combine(layers, warnings).value().map.traffic_control());
}

}  // namespace
}  // namespace fairway::formats
