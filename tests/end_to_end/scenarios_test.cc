// The scenarios of examples/, in closed loop with latency and noise.

#include <google/protobuf/util/json_util.h>

#include "command_fixture.h"
#include "fairway/client/support/plane.h"
#include "fairway/formats/simulation.pb.h"

namespace fairway::test {
namespace {

using formats::RunSummary;
using testing::HasSubstr;

Words InTheDepot(Words words) {
  words.insert(words.end(), {Example("maps/depot.yaml"), "--radius=0.3", "--safety-margin=0.1",
                             "--from=2,2", "--to=25,12"});
  return words;
}

class Scenarios : public CommandFixture {
 protected:
  // Expects an arrival without any contact, and a picture. No name is the built-in scenario.
  RunSummary Drive(const std::string& name, Words words = {}) {
    if (!name.empty()) words.push_back(Example("scenarios/" + name));
    words.insert(words.begin(), {"sim", "--json", "--svg", folder_ / "run.svg"});
    RunSummary summary;
    EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(Do(words), &summary).ok());
    EXPECT_EQ(summary.ending(), formats::ENDING_ARRIVED);
    EXPECT_GT(summary.min_clearance(), 0);
    EXPECT_EQ(summary.bumps(), 0);
    EXPECT_NE(ReadFile(folder_ / "run.svg").find("</svg>"), std::string::npos);
    return summary;
  }

  void ExpectParks(const std::string& name) {
    for (const char* seed : {"1", "2", "3"}) {
      const RunSummary summary = Drive(name, {"--seed", seed});
      EXPECT_LE(summary.position_error(), 0.05);
      EXPECT_TRUE(summary.has_heading_error());
      EXPECT_LE(summary.heading_error(), 2 * plane::kDegree);
      EXPECT_GE(summary.reversals(), 1);
    }
  }
};

TEST_F(Scenarios, TheBuiltInOneReplansRoundWhatItFinds) {
  const RunSummary summary = Drive("");
  EXPECT_GE(summary.plans(), 2);
  EXPECT_LT(summary.distance(), 52);
  EXPECT_THAT(ReadFile(folder_ / "run.svg"), HasSubstr("never seen"));
}

TEST_F(Scenarios, ARobotCrossesAFieldOfPostsFromACsv) {
  const RunSummary summary = Drive("posts.csv");
  EXPECT_GT(summary.obstacles_seen(), 40);
  EXPECT_LT(summary.distance(), 13);
}

TEST_F(Scenarios, ACarParksAtTheKerb) { ExpectParks("parallel_parking.yaml"); }

TEST_F(Scenarios, ACarBacksIntoABay) { ExpectParks("bay_parking.yaml"); }

TEST_F(Scenarios, ACartTakesANarrowAisle) {
  EXPECT_LE(Drive("narrow_aisle.yaml").min_clearance(), 0.05);  // there is no other way
}

TEST_F(Scenarios, ALapGoesRoundADroppedCrate) {
  const RunSummary summary = Drive("lap.yaml");
  EXPECT_GT(summary.distance(), 220);
  EXPECT_EQ(summary.obstacles_seen(), 1);
}

TEST_F(Scenarios, ARobotGivesWayToWalkers) {
  EXPECT_EQ(Drive("crossing.yaml").obstacles_seen(), 4);
}

TEST_F(Scenarios, ACartResumesWhenTheDoorClears) {
  EXPECT_GT(Drive("pallet_removed.yaml").time(), 9 + 4);  // the goal is over 4 s beyond the pallet
}

TEST_F(Scenarios, AVehicleDrivesOnAMapFromSlam) {
  const Words flags = {Example("maps/depot.yaml"), "--radius=0.3", "--safety-margin=0.05",
                       "--command-latency=0.1",    "--from=2,2",   "--to=25,12"};
  EXPECT_GT(Drive("", flags).distance(), 25);
}

TEST_F(Scenarios, ACartKeepsToOneWayAislesAndASlowZone) {
  EXPECT_GT(Drive("zones.yaml").distance(), 24);  // by the far aisle; the judge checks the rest
}

TEST_F(Scenarios, AFlawedVehicleArrivesAndIsLearnt) {
  Drive("", InTheDepot({"--flaws=mild"}));
  Drive("", InTheDepot({"--flaws=harsh"}));
  Drive("", InTheDepot({"--flaw", "speed_gain=0.85", "--id=weak", "--keep"}));
  EXPECT_THAT(Do({"vehicle", "get", "weak"}), testing::ContainsRegex("speed response.*8[4-6]%"));
}

TEST_F(Scenarios, ALidarFindsAHiddenMapUntilItIsForgotten) {
  Drive("", InTheDepot({"--lidar", "--hide-obstacles", "--id=scout", "--keep"}));
  const auto remembers = [&] {
    return Do({"vehicle", "get", "scout", "--json"}).find("polyline") != std::string::npos;
  };
  EXPECT_TRUE(remembers());
  Do({"vehicle", "forget-scans", "scout"});
  EXPECT_FALSE(remembers());
}

TEST_F(Scenarios, ACartInMujocoArrivesByItsLidar) {
  const Result run =
      RunToEnd({ProgramPath("mujoco_cart"), Example("mujoco/cart.xml"), server_.address()});
  EXPECT_EQ(run.exit, 0) << run.errors << run.output;
  EXPECT_THAT(run.output, HasSubstr("arrived at"));
}

TEST_F(Scenarios, ThePythonExampleBrakesWithoutAServerAndThenArrives) {
  Do({"vehicle", "put", "cart", "--radius=0.25", "--safety-margin=0.05", "--command-latency=0.05",
      "--sensor-range=1.2"});
  Do({"mission", "set", "cart", "--to=7.5,0", "--goal-tolerance=0.2"});

  // Debian's own Python, which has its gRPC package.
  Process cart({"/usr/bin/python3", Example("python/vehicle.py"), server_.address(), "cart"},
               {"PYTHONPATH=" FAIRWAY_SOURCE_DIR "/client/python/src"});
  const auto sees_the_post = [&] {
    return Do({"vehicle", "get", "cart", "--json"}).find("\"post\"") != std::string::npos;
  };
  ASSERT_TRUE(Eventually(sees_the_post)) << cart.errors();
  server_.Stop(SIGKILL);
  EXPECT_TRUE(Eventually([&] { return cart.output().ends_with("braking\n"); }));
  server_.Start();
  EXPECT_EQ(cart.Wait(), 0) << cart.errors();
  EXPECT_THAT(Do({"vehicle", "get", "cart", "--json"}), HasSubstr("standing"));  // the barrel
  EXPECT_THAT(cart.output(), testing::ContainsRegex(
                                 "following commands\nstopped at \\(7\\.[3-7], -?0\\.[012]\\)"));
}

}  // namespace
}  // namespace fairway::test
