// Fleets on one floor through the `fairway` command, judged by the simulator.

#include <google/protobuf/util/json_util.h>

#include "absl/strings/str_split.h"
#include "command_fixture.h"
#include "fairway/formats/simulation.pb.h"

namespace fairway::test {
namespace {

using formats::RunSummary;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class Fleets : public CommandFixture {
 protected:
  // Expects that all arrive, without any contact.
  std::vector<RunSummary> Drive(Words words) {
    words.insert(words.begin(), {"sim", "--json", "--quiet"});
    std::vector<RunSummary> all;
    for (const absl::string_view line : absl::StrSplit(Do(words), '\n', absl::SkipEmpty())) {
      RunSummary& summary = all.emplace_back();
      EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(std::string(line), &summary).ok());
      EXPECT_EQ(summary.ending(), formats::ENDING_ARRIVED) << line;
      EXPECT_GT(summary.min_clearance(), 0) << line;
    }
    return all;
  }

  // Two discs of 0.3 m on an empty plane.
  std::string Pair(const std::string& one, const std::string& other) {
    return folder_.Write("pair.yaml",
                         "profile: {radius: 0.3, safety_margin: 0.05}\n"
                         "simulation: {vehicles: [{id: one, " +
                             one + "}, {id: other, " + other + "}]}");
  }
};

TEST_F(Fleets, WithoutTrafficControlTheSimulatorFindsTheContact) {
  const Result run = Fairway(
      {"sim", "--no-traffic-control", Pair("start: [0, 0], goals: [[8, 0]]", "start: [4, 0]")});
  EXPECT_EQ(run.exit, 9);
  EXPECT_THAT(run.output, HasSubstr("touched \"other\" at (3.4"));
  EXPECT_THAT(Do({"vehicle", "list", "--json"}), "");
}

TEST_F(Fleets, TheClearanceIsBetweenBodiesAndEachHasItsOwnTime) {
  const auto runs = Drive(
      {"--no-traffic-control", Pair("start: [0, 0], goals: [[4, 0], [8, 0]], dwell: 5, sets_off: 2",
                                    "start: [2, 1], goals: [[2, 3]], sets_off: 8")});
  EXPECT_NEAR(runs[0].min_clearance(), 0.4, 0.02);
  EXPECT_EQ(runs[0].missions(), 2);
  // At 1 m/s and 1 m/s^2, a mission takes a second more than it has metres.
  EXPECT_NEAR(runs[0].time(), 2 + 5 + 5 + 5, 0.8);
  EXPECT_NEAR(runs[1].time(), 8 + 3, 0.4);
}

TEST_F(Fleets, ALidarSeesItsMates) {
  const auto runs = Drive(
      {"--no-traffic-control", "--lidar", Pair("start: [0, 0], goals: [[8, 0]]", "start: [4, 0]")});
  EXPECT_GT(runs[0].distance(), 8.05);
}

TEST_F(Fleets, FlagsSetTrafficControlAndANewFloorPlanKeepsIt) {
  const std::string map = Example("maps/depot.yaml");
  const auto stored = [&] { return Do({"map", "list", "--json"}); };
  Do({"map", "put", "depot", map, "--traffic-control"});
  Do({"map", "put", "depot", map});
  EXPECT_THAT(stored(), ContainsRegex("\"traffic_control\": *true"));
  Do({"map", "put", "depot", map, "--no-traffic-control"});
  EXPECT_THAT(stored(), Not(ContainsRegex("\"traffic_control\": *true")));

  Do({"vehicle", "put", "cart", "--makes-way"});
  Do({"vehicle", "put", "cart", "--radius=0.3"});
  EXPECT_THAT(Do({"vehicle", "get", "cart"}), HasSubstr("makes way"));
  Do({"vehicle", "put", "cart", "--no-makes-way"});
  EXPECT_THAT(Do({"vehicle", "get", "cart"}), Not(HasSubstr("makes way")));
}

TEST_F(Fleets, TakeTurnsInASingleLane) {
  const auto runs = Drive({Example("scenarios/single_lane.yaml"), "--svg", folder_ / "run.svg"});
  ASSERT_EQ(runs.size(), 3);
  EXPECT_GT(runs[0].waited() + runs[1].waited(), 0);
  EXPECT_GT(runs[2].distance(), 1);  // aside, and back
  EXPECT_THAT(ReadFile(folder_ / "run.svg"), HasSubstr("<animateTransform"));
}

TEST_F(Fleets, WorkAWarehouse) {
  const auto runs = Drive({Example("scenarios/warehouse.yaml")});
  EXPECT_EQ(runs.size(), 12);
  for (const RunSummary& run : runs) EXPECT_EQ(run.missions(), 2);
}

TEST_F(Fleets, ComeFromTheBenchmarksFiles) {
  folder_.Write("cross.map",
                "type octile\nheight 5\nwidth 5\nmap\n@@.@@\n@@.@@\n.....\n@@.@@\n@@.@@\n");
  const std::string queries = folder_.Write(
      "cross.scen", "version 1\n0 cross.map 5 5 0 2 4 2 4\n0 cross.map 5 5 2 0 2 4 4\n");
  EXPECT_EQ(Drive({queries}).size(), 2);
  EXPECT_EQ(Drive({queries, "--vehicles=1"}).size(), 1);
  EXPECT_EQ(Drive({FAIRWAY_SOURCE_DIR "/tests/client/samples/cars.yaml"}).size(), 2);
}

TEST_F(Fleets, WatchSaysWhoIsWaitedFor) {
  const Process sim(CommandLine(server_.address(),
                                {"sim", Pair("start: [0, 0], goals: [[2, 0]]", "start: [2, 0]"),
                                 "--id=floor", "--loop", "--real-time"}));
  EXPECT_TRUE(Eventually([&] {
    return Fairway({"watch", "one", "--count=1"}).output.find("waiting for other") !=
           std::string::npos;
  }));
  EXPECT_THAT(Do({"vehicle", "get", "one"}), ContainsRegex("waiting for +other"));
}

}  // namespace
}  // namespace fairway::test
