// Fleets on one floor through the `fairway` command, judged by the simulator.

#include <google/protobuf/util/json_util.h>

#include "absl/strings/str_split.h"
#include "command_fixture.h"
#include "fairway/formats/simulation.pb.h"

namespace fairway::test {
namespace {

using formats::RunSummary;
using testing::HasSubstr;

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

}  // namespace
}  // namespace fairway::test
