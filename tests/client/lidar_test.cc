// The simulator's lidar, against ranges that are worked out by hand.

#include "fairway/client/sim/recording.h"
#include "fairway/client/sim/sensor.h"
#include "fairway/tests/end_to_end/process.h"
#include "loading.h"

namespace fairway::sim {
namespace {

using ::testing::ElementsAre;
using ::testing::FloatNear;

constexpr float kNothing = std::numeric_limits<float>::infinity();

class Lidars : public ::testing::Test {
 protected:
  void Build(const std::string& yaml, bool hide = false) {
    const formats::Loaded loaded =
        formats::MustLoad("test.yaml", "start: [0, 0, 0]\nmission: {goal: [1, 0]}\n" + yaml);
    scenario_ = {loaded.request, loaded.simulation};
    if (hide) HideObstacles(scenario_);
    ASSERT_TRUE(Complete(scenario_).ok());
    sensor_.emplace(scenario_.simulation, world_.emplace(scenario_), 1);
  }
  v1::Scan Scan(const VehicleState& state = {}) { return sensor_->Observe(state).scans().at(0); }

  Scenario scenario_;
  std::optional<World> world_;
  std::optional<Sensor> sensor_;
};

TEST_F(Lidars, SeeOnlyTheNearestThingAlongEachBeam) {
  Build(R"(map: {obstacles: [polyline: {points: [[-2, -1], [-2, 1]]}]}
simulation:
  lidars: [{beams: 4, noise: 0, range: 8}]
  obstacles:
  - {circle: {center: [5, 0], radius: 1}}
  - {circle: {center: [3, 0.3], radius: 0.5}}
  - {polygon: {points: [[-1, 4], [1, 6], [-1, 6]]}}
  - {circle: {center: [0, -9], radius: 0.5}})");
  const v1::DriveRequest request = sensor_->Observe({});
  EXPECT_EQ(request.scans(0).angle_min(), -plane::kPi);
  EXPECT_THAT(request.scans(0).ranges(), ElementsAre(2, kNothing, 2.6F, 5));
  EXPECT_THAT(sensor_->seen(), ElementsAre(false, true, true, false));
  EXPECT_EQ(request.detections_size(), 0);
}

TEST_F(Lidars, FollowTheirMountAndMayHangUpsideDown) {
  Build(R"(map: {boundary: {points: [[-5, -4], [6, -4], [6, 7], [-5, 7]]}}
simulation:
  lidars: [{beams: 3, noise: 0, field_of_view: 180deg, mount: [1, 0, 90deg], upside_down: true}])");
  // The sensor is at (0, 1) and looks along -x. Its first beam is on its left.
  const v1::Scan scan = Scan({.heading = plane::kPi / 2});
  EXPECT_THAT(scan.ranges(), ElementsAre(5, 5, 6));
  EXPECT_DOUBLE_EQ(scan.angle_min(), plane::kPi / 2);
  EXPECT_DOUBLE_EQ(scan.angle_increment(), -plane::kPi / 2);
}

TEST_F(Lidars, FindAGridThatTheServerIsNotToldOf) {
  // Turned a quarter: one column of four cells of 2 m along +x, of which the third is blocked.
  Build(
      R"(map: {grid: {width: 1, height: 4, resolution: 2, origin: [-1, 1, -90deg], cells: AABkAA==}}
simulation: {lidars: [{beams: 8, noise: 0}]})",
      /*hide=*/true);
  EXPECT_FALSE(scenario_.request.map().has_grid());
  const v1::Scan scan = Scan({.position = {0.5, 0.25}});
  EXPECT_THAT(scan.ranges(),
              ElementsAre(1.5, FloatNear(1.768, 1e-3), 1.25, FloatNear(1.768, 1e-3), 2.5,
                          FloatNear(1.061, 1e-3), 0.75, FloatNear(1.061, 1e-3)));
}

TEST_F(Lidars, SeeNothingAtTheEndOfTheirRangeInAFreeGrid) {
  // The next cell begins 1 mm beyond the range.
  Build(R"(map: {grid: {width: 4, height: 1, resolution: 2, origin: [-0.999, -1], cells: AAAAAA==}}
simulation: {lidars: [{beams: 100, field_of_view: 0.001, noise: 0.02, range: 3}]})");
  EXPECT_THAT(Scan().ranges(), testing::Each(kNothing));
}

TEST_F(Lidars, ScanAtTheirOwnPaceAndSendLate) {
  Build("simulation: {lidars: [{beams: 4, period: 0.2, delay: 0.1}]}");
  std::vector<std::pair<int, int>> taken_and_sent;
  for (int i = 0; i < 12; ++i) {
    const v1::DriveRequest request = sensor_->Observe({.time = i * 0.05});
    for (const v1::Scan& scan : request.scans())
      taken_and_sent.emplace_back(std::lround(scan.time() / 0.05), i);
  }
  EXPECT_THAT(taken_and_sent, ElementsAre(std::pair(0, 2), std::pair(4, 6), std::pair(8, 10)));
}

TEST_F(Lidars, HaveNoiseDustAndDropOuts) {
  Build(R"(map: {obstacles: [polyline: {points: [[5, -1], [5, 1]]}]}
simulation: {lidars: [{beams: 10000, field_of_view: 0.001, noise: 0.02, dust: 0.1, drop_out: 0.2}]})");
  int missing = 0;
  int early = 0;
  int within_a_deviation = 0;
  const v1::Scan scan = Scan();
  for (const float range : scan.ranges()) {
    missing += std::isnan(range);
    early += range < 4.9;
    within_a_deviation += std::abs(range - 5) <= 0.02;
  }
  EXPECT_NEAR(missing, 2000, 150);
  EXPECT_NEAR(early, 800, 100);
  EXPECT_NEAR(within_a_deviation, 0.68 * 7200, 250);
}

TEST(Recording, KeepsEveryRangeAlsoInfiniteAndMissingOnes) {
  v1::DriveRequest request;
  v1::Scan& scan = *request.add_scans();
  for (const float range : {1.2345678F, kNothing, -kNothing, NAN}) scan.add_ranges(range);
  const test::TempDir folder;
  const auto read = ReadRecording(folder.Write("a", SetupLine({}) + UpdateLine(request, nullptr)));
  ASSERT_TRUE(read.ok()) << read.status();
  EXPECT_THAT(read->at(1).request().scans(0).ranges(),
              ElementsAre(1.2345678F, kNothing, -kNothing, testing::IsNan()));
}

}  // namespace
}  // namespace fairway::sim
