// The simulator is the judge of other tests, so these show that it catches a server that is wrong.

#include "fairway/client/sim/flaws.h"
#include "fairway/client/sim/recording.h"
#include "fairway/client/sim/run.h"
#include "fairway/client/sim/sensor.h"
#include "loading.h"
#include "mock_server.h"

namespace fairway::sim {
namespace {

using formats::RunSummary;
using ::testing::HasSubstr;

constexpr char kAlongX[] = "start: [0, 0, 0]\nmission: {goal: [10, 0]}\n";
constexpr char kCart[] =
    "profile: {outline: {points: [[-1, -0.5], [1, -0.5], [1, 0.5], [-1, 0.5]]}}\n";

Scenario Parse(const std::string& yaml) {
  const formats::Loaded loaded = formats::MustLoad("test.yaml", yaml);
  Scenario scenario{loaded.request, loaded.simulation};
  EXPECT_TRUE(Complete(scenario).ok());
  return scenario;
}

v1::Command Command(double speed, double yaw_rate, double valid_until = 1e9) {
  v1::Command command;
  command.set_speed(speed);
  command.set_yaw_rate(yaw_rate);
  command.set_valid_until(valid_until);
  return command;
}

// Under a server that always gives `command`, and says ARRIVED from x = `stop_at`.
RunSummary DriveBlindly(const std::string& yaml, const v1::Command& command = Command(1, 0),
                        double stop_at = 9.5) {
  const test::MockServer server([&](const v1::DriveRequest& request, v1::DriveResponse& response) {
    const bool there = request.pose().x() >= stop_at;
    response.set_state(there ? v1::DRIVE_STATE_ARRIVED : v1::DRIVE_STATE_DRIVING);
    *response.mutable_command() = there ? Command(0, 0) : command;
    return grpc::Status::OK;
  });
  const Scenario scenario = Parse(yaml);
  return Drive(server.Connect(), scenario, World(scenario), {.vehicle_id = "blind"})
      .value()
      .summary;
}

RunSummary AlongX(const std::string& more) { return DriveBlindly(kAlongX + more); }

VehicleState After(double seconds, const std::string& yaml, const v1::Command& command) {
  const Scenario scenario = Parse(kAlongX + yaml);
  Vehicle vehicle(scenario);
  vehicle.Receive(command);
  for (int i = 0; i < std::lround(seconds * 1000); ++i) vehicle.Advance(0.001);
  return vehicle.state();
}

TEST(Judge, MeasuresAClearRun) {
  const RunSummary summary =
      AlongX("profile: {radius: 0.5}\nmap: {obstacles: [circle: {center: [5, 2], radius: 1}]}");
  EXPECT_EQ(summary.ending(), formats::ENDING_ARRIVED);
  EXPECT_NEAR(summary.min_clearance(), 0.5, 1e-9);
  EXPECT_NEAR(summary.distance(), 10, 0.06);
}

TEST(Judge, CatchesEveryKindOfContact) {
  const std::pair<std::string, const char*> cases[] = {
      {"map: {obstacles: [{id: wall, polyline: {points: [[5.003, -1], [5.003, 1]]}}]}",
       "hit \"wall\" at (5.0"},
      {kCart + std::string("simulation: {obstacles: [{id: post, circle: {center: [5, 0.49]}}]}"),
       "hit \"post\" at (4.0"},
      {kCart + std::string("simulation: {obstacles: [{id: inside, circle: {center: [0.2, 0]}}]}"),
       "hit \"inside\" at (0.00"},
      {"profile: {radius: 1}\nmap: {boundary: {points: [[-2, -2], [6, -2], [6, 2], [-2, 2]]}}",
       "the boundary at (5.0"},
      // Turned a quarter: one column of four cells of 2 m along +x, of which the third is unknown.
      {"map: {grid: {width: 1, height: 4, resolution: 2, origin: [-1, 1, -90deg], cells: "
       "AAD/AA==}}",
       "blocked cell at (3.0"},
      {"profile: {radius: 0.5}\nsimulation: {obstacles: [{id: slow, circle: {center: [2, 0]}, "
       "velocity: [0.5, 0]}]}",
       "hit \"slow\" at (3.5"}};
  for (const auto& [yaml, message] : cases) {
    const RunSummary summary = AlongX(yaml);
    EXPECT_EQ(summary.ending(), formats::ENDING_COLLIDED) << yaml;
    EXPECT_THAT(summary.message(), HasSubstr(message));
  }
}

TEST(Judge, CatchesACornerInATurnOnTheSpot) {
  const RunSummary summary =
      DriveBlindly(std::string(kAlongX) + kCart + "map: {obstacles: [circle: {center: [0, 1.1]}]}",
                   Command(0, 1));
  EXPECT_EQ(summary.ending(), formats::ENDING_COLLIDED);
  EXPECT_NEAR(summary.time(), plane::kPi / 2 - std::asin(0.5 / 1.1), 0.011);
}

TEST(Judge, CatchesLeavingTheCorridor) {
  const RunSummary summary = DriveBlindly(
      "profile: {radius: 0.5}\nmission: {corridor: {waypoints: [[0, 0, 2], [4, 0, 2], [4, 9]]}}");
  EXPECT_THAT(summary.message(), HasSubstr("left the corridor at (4.5"));
}

TEST(Judge, DoesNotBlameAVehicleThatIsWalkedInto) {
  const RunSummary summary =
      DriveBlindly(kAlongX + std::string("profile: {radius: 0.5}\nsimulation: {obstacles: "
                                         "[{circle: {radius: 0.2}, route: [[3, 0], [-3, 0]]}]}"),
                   Command(0, 0));
  EXPECT_EQ(summary.ending(), formats::ENDING_STUCK);
  EXPECT_EQ(summary.bumps(), 1);
}

TEST(Judge, HeedsWhenObstaclesExist) {
  EXPECT_EQ(AlongX("simulation: {obstacles: [{circle: {center: [5, 0], radius: 1}, disappears: 2},"
                   "{circle: {center: [2, 0], radius: 1}, appears: 6}]}")
                .ending(),
            formats::ENDING_ARRIVED);
}

TEST(Judge, DoesNotTakeTheServersWordForArrival) {
  EXPECT_EQ(DriveBlindly(kAlongX, Command(1, 0), 9).ending(), formats::ENDING_OFF_GOAL);
  const RunSummary askew = DriveBlindly("start: [0, 0, 0]\nmission: {goal: [10, 0, 0.2]}");
  EXPECT_EQ(askew.ending(), formats::ENDING_OFF_GOAL);
  EXPECT_DOUBLE_EQ(askew.heading_error(), 0.2);
  EXPECT_EQ(AlongX("simulation: {max_time: 3}").ending(), formats::ENDING_OUT_OF_TIME);
}

TEST(Judge, HoldsAVehicleToTheZonesThatItsBodyIsIn) {
  const auto through = [](const std::string& rule, const std::string& near_side = "-1") {
    return AlongX("profile: {radius: 0.5}\nmap: {zones: [{id: z, " + rule +
                  ", area: {points: [[5, " + near_side + "], [6, " + near_side +
                  "], [6, 3], [5, 3]]}}]}");
  };
  const RunSummary fast = through("speed_limit: 0.8");
  EXPECT_EQ(fast.ending(), formats::ENDING_BROKE_A_RULE);
  EXPECT_THAT(fast.message(), HasSubstr("over the 0.8 m/s of \"z\" at (4.5"));
  EXPECT_THAT(through("one_way: 100deg").message(), HasSubstr("the wrong way through \"z\""));
  EXPECT_EQ(through("speed_limit: 0.8", "0.45").ending(), formats::ENDING_BROKE_A_RULE);
  EXPECT_EQ(through("speed_limit: 0.8", "0.55").ending(), formats::ENDING_ARRIVED);
  EXPECT_EQ(through("speed_limit: 1").ending(), formats::ENDING_ARRIVED);
  EXPECT_EQ(through("one_way: -80deg").ending(), formats::ENDING_ARRIVED);
}

TEST(Flaws, LagAndWeakenTheResponse) {
  const VehicleState state =
      After(0.4,
            "profile: {max_acceleration: 9, speed_response_time: 0.4}\n"
            "simulation: {flaws: {speed_gain: 0.9, turn_response_time: 0.2, turn_gain: 0.5}}",
            Command(1, 1));
  EXPECT_NEAR(state.speed, 0.9 * (1 - std::exp(-1)), 1e-9);
  EXPECT_NEAR(state.yaw_rate, 0.5 * (1 - std::exp(-2)), 1e-9);
  EXPECT_EQ(After(9, "simulation: {flaws: {speed_response_time: 0.4}}", Command(1, 0, 2)).speed, 0);
}

TEST(Flaws, IgnoreSmallCommands) {
  const std::string sticky = "simulation: {flaws: {min_speed: 0.1, min_yaw_rate: 0.2}}";
  EXPECT_EQ(After(1, sticky, Command(0.09, 0.19)).position, Vec());
  EXPECT_EQ(After(1, sticky, Command(0.09, 0.19)).heading, 0);
  EXPECT_EQ(After(1, sticky, Command(0.1, 0.05)).yaw_rate, 0.05);  // the wheels already turn
}

TEST(Flaws, BendAndWidenThePath) {
  const std::string fast = "start_speed: 10\nprofile: {max_speed: 10}\nsimulation: {flaws: ";
  EXPECT_NEAR(After(1, fast + "{steering_offset: 0.01}}", Command(10, 0)).heading, 0.1, 1e-9);
  EXPECT_NEAR(After(1, fast + "{understeer: 0.01}}", Command(10, 0.5)).heading, 0.25, 1e-9);
  // At 5 m/s^2 it slides by 0.05 rad, so its whole arc is turned to the right.
  const Vec gripping = After(1, fast + "{}}", Command(10, 0.5)).position;
  const Vec sliding = After(1, fast + "{side_slip: 0.01}}", Command(10, 0.5)).position;
  EXPECT_NEAR(std::arg(sliding / gripping), -0.05, 1e-9);
}

TEST(Flaws, LoseAndDelayCommands) {
  const Scenario scenario =
      Parse(kAlongX + std::string("simulation: {latency: 0.1, flaws: {jitter: 0.2, loss: 0.25}}"));
  std::vector<double> delays;
  for (int seed = 0; seed < 400; ++seed) {
    Vehicle vehicle(scenario, seed);
    vehicle.Receive(Command(0, 1));
    for (int i = 0; i < 100; ++i) vehicle.Advance(0.01);
    if (vehicle.state().heading > 0) delays.push_back(1 - vehicle.state().heading);
  }
  EXPECT_NEAR(delays.size(), 300, 30);
  EXPECT_NEAR(std::ranges::min(delays), 0.1, 0.011);
  EXPECT_NEAR(std::ranges::max(delays), 0.3, 0.011);
}

TEST(Flaws, MakeThePoseJumpAndReturn) {
  const Scenario scenario =
      Parse(kAlongX +
            std::string("simulation: {noise: {}, flaws: {pose_jump: 0.3, pose_jump_interval: 2}}"));
  const World world(scenario);
  Sensor sensor(scenario.simulation, world, 1);
  const auto error = [&](double time) { return plane::At(sensor.Observe({.time = time}).pose()); };
  EXPECT_EQ(error(1.9), Vec());
  const Vec jump = error(2.1);
  EXPECT_NEAR(plane::Length(jump), 0.3, 1e-12);
  EXPECT_EQ(error(3.9), jump);
  EXPECT_EQ(error(4.1), Vec());
}

TEST(Flaws, OfAPresetGiveWayToWhatIsStated) {
  Scenario scenario = BuiltInScenario();
  scenario.request.mutable_profile()->set_turn_response_time(0.05);
  scenario.simulation.mutable_flaws()->set_loss(0);
  EXPECT_FALSE(AddFlaws("dire", scenario));
  ASSERT_TRUE(AddFlaws("harsh", scenario));
  EXPECT_EQ(scenario.simulation.flaws().speed_response_time(), 0.4);
  EXPECT_EQ(scenario.simulation.flaws().turn_response_time(), 0.05);
  EXPECT_EQ(scenario.simulation.flaws().loss(), 0);
  EXPECT_DOUBLE_EQ(scenario.simulation.latency(), 0.1);
  scenario.simulation.mutable_flaws()->set_speed_gain(95);
  EXPECT_EQ(Complete(scenario).message(),
            "simulation.flaws.speed_gain is 95; it must be at most 10");
}

TEST(Vehicle, ObeysLateAndWithinItsLimits) {
  const VehicleState state =
      After(3.5, "profile: {max_speed: 2, command_latency: 0.5}", Command(9, 0));
  EXPECT_NEAR(state.position.real(), 2 + 2, 1e-6);
  EXPECT_EQ(After(1, "", Command(-1, 0)).speed, 0);
  EXPECT_EQ(After(1, "profile: {can_reverse: true, max_reverse_speed: 0.3}", Command(-1, 0)).speed,
            -0.3);
  EXPECT_NEAR(After(1, "profile: {max_yaw_acceleration: 0.5}", Command(0, 2)).yaw_rate, 0.5, 1e-9);
  EXPECT_NEAR(After(2, "profile: {can_reverse: true}", Command(-1, 0)).position.real(), -1.5, 1e-6);
}

TEST(Vehicle, BrakesWhenItsCommandExpires) {
  const VehicleState state = After(5, "profile: {max_deceleration: 2}", Command(1, 0, 2));
  EXPECT_EQ(state.speed, 0);
  EXPECT_NEAR(state.position.real(), 0.5 + 1 + 0.25, 1e-6);
}

TEST(Vehicle, SteersAtALimitedRateUpToItsLock) {
  const std::string car =
      "profile: {wheelbase: 2, max_curvature: 0.25}\nsimulation: {max_steering_rate: 0.1}";
  v1::Command command = Command(1, 5);
  command.set_steering_angle(1);
  EXPECT_NEAR(After(2, car, command).curvature, std::tan(0.2) / 2, 1e-9);
  EXPECT_NEAR(After(9, car, command).yaw_rate, 0.25, 1e-9);
}

TEST(Sensor, ReportsWhatIsInItsSectorOnce) {
  const Scenario scenario = Parse(kAlongX + std::string(R"(simulation:
  sensor: {range: 5, field_of_view: 90deg}
  obstacles:
  - {id: edge-in-range, circle: {center: [5.5, 0], radius: 1}, disappears: 2}
  - {id: too-far, circle: {center: [6.5, 0], radius: 1}}
  - {id: behind, circle: {center: [-2, 0], radius: 1}}
  - {id: ends-outside, polyline: {points: [[2, -9], [2, 9]]}}
  - {id: walker, circle: {radius: 0.2}, route: [[3, 0], [3, 9]], speed: 1})"));
  const World world(scenario);
  Sensor sensor(scenario.simulation, world, 1);
  const v1::DriveRequest first = sensor.Observe({});
  EXPECT_THAT(sensor.seen(), testing::ElementsAre(true, false, false, true, true));
  EXPECT_EQ(first.detections_size(), 3);

  const v1::DriveRequest later = sensor.Observe({.time = 2});
  EXPECT_THAT(later.removed_obstacle_ids(), testing::ElementsAre("edge-in-range"));
  ASSERT_EQ(later.detections_size(), 1);
  EXPECT_DOUBLE_EQ(later.detections(0).circle().center().y(), 2);
  EXPECT_DOUBLE_EQ(later.detections(0).velocity().y(), 1);
}

TEST(Scenario, NamesASettingThatCannotBeSimulated) {
  Scenario scenario = BuiltInScenario();
  scenario.simulation.mutable_sensor()->set_field_of_view(120);
  EXPECT_THAT(std::string(Complete(scenario).message()), HasSubstr("write degrees as in 120deg"));
  scenario = BuiltInScenario();
  scenario.simulation.set_step(0);
  EXPECT_EQ(Complete(scenario).message(), "simulation.step is 0; it must be at least 0.001");
}

TEST(Difference, IgnoresIdsAndWordsButNotCommands) {
  v1::DriveResponse then;
  *then.mutable_command() = Command(1, 0);
  v1::DriveResponse now = then;
  now.set_plan_id(9);
  now.set_message("other words");
  EXPECT_EQ(Difference(then, now, 0), "");
  now.mutable_command()->set_speed(1.5);
  EXPECT_EQ(Difference(then, now, 0.1), "the speed was 1 and is 1.5");
  EXPECT_EQ(Difference(then, now, 0.6), "");
}

}  // namespace
}  // namespace fairway::sim
