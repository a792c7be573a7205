// The Drive and Watch streams.
#include "fairway/tests/end_to_end/cart.h"
#include "fairway/tests/end_to_end/rpc.h"
#include "fairway/tests/end_to_end/test_server.h"

namespace fairway::test {
namespace {

class Driving : public testing::Test {
 protected:
  Driving() { rpc_.Enrol("cart", "goal { x: 10 }"); }

  v1::DriveResponse Step(DriveStream& stream, const v1::DriveRequest& request) {
    v1::DriveResponse response = stream.Exchange(request).value();
    EXPECT_EQ(response.sequence(), request.sequence());
    cart_.Follow(response.command());
    return response;
  }

  // Returns the last response.
  v1::DriveResponse Steps(DriveStream& stream, int count) {
    v1::DriveResponse response;
    for (int i = 0; i < count; ++i) response = Step(stream, cart_.Report());
    return response;
  }

  // Responses wait for their plans, so that what they say does not depend on the machine's speed.
  TestServer server_{{"--plan-wait=60"}};
  Rpc rpc_{server_.address()};
  Cart cart_{"cart"};
};

TEST_F(Driving, AVehicleGoesRoundWhatItSeesAndArrives) {
  DriveStream stream = rpc_.Drive();
  std::vector<v1::ReplanReason> reasons;
  uint64_t plan_id = 0;
  v1::DriveResponse response;
  while (response.state() != v1::DRIVE_STATE_ARRIVED) {
    ASSERT_LT(cart_.time, 60) << response.DebugString();
    v1::DriveRequest request = cart_.Report();
    if (cart_.DistanceTo(6, 0) < 4) AddDisc("crate", 6, 0, 0.5, request.mutable_detections());
    response = Step(stream, request);
    ASSERT_GT(cart_.DistanceTo(6, 0), 0.8);
    EXPECT_GT(response.command().valid_until(), request.time());
    EXPECT_EQ(response.has_trajectory(), response.plan_id() > plan_id);
    if (response.has_trajectory()) reasons.push_back(response.replan_reason());
    plan_id = std::max(plan_id, response.plan_id());
  }
  EXPECT_LT(cart_.DistanceTo(10, 0), 0.11);
  ASSERT_GE(reasons.size(), 2);
  EXPECT_EQ(reasons[0], v1::REPLAN_REASON_NEW_MISSION);
  EXPECT_EQ(reasons[1], v1::REPLAN_REASON_CONFLICT);
}

TEST_F(Driving, GetVehicleShowsEverything) {
  DriveStream stream = rpc_.Drive();
  const v1::DriveResponse response =
      stream
          .Exchange(
              "vehicle_id: 'cart' time: 7 pose { x: 1 heading: 0.1 } "
              "detections { id: 'a' circle { center { y: 5 } radius: 1 } }")
          .value();
  const v1::GetVehicleResponse vehicle = rpc_.Vehicle("cart");
  EXPECT_EQ(vehicle.status().state(), v1::DRIVE_STATE_DRIVING);
  EXPECT_TRUE(vehicle.status().connected());
  EXPECT_EQ(vehicle.status().time(), 7);
  EXPECT_EQ(vehicle.status().pose().x(), 1);
  EXPECT_EQ(vehicle.status().plan_id(), response.plan_id());
  EXPECT_EQ(vehicle.mission().goal().x(), 10);
  ASSERT_EQ(vehicle.obstacles_size(), 1);
  EXPECT_EQ(vehicle.obstacles(0).id(), "a");
  EXPECT_EQ(vehicle.trajectory().DebugString(), response.trajectory().DebugString());
}

TEST_F(Driving, OnlyARequestWithAPoseGetsACommandAndEachGetsAResponse) {
  DriveStream stream = rpc_.Drive();
  for (const char* request : {"vehicle_id: 'cart' sequence: 1", "sequence: 2 pose {}"}) {
    stream.stream().Write(Text(request).As<v1::DriveRequest>());
  }
  stream.stream().WritesDone();
  EXPECT_FALSE(stream.Next().value().has_command());
  EXPECT_TRUE(stream.Next().value().has_command());
  EXPECT_THAT(stream.Next(), Fails("OUT_OF_RANGE", "ended"));
  EXPECT_TRUE(Eventually([&] { return !rpc_.Vehicle("cart").status().connected(); }));
}

TEST_F(Driving, AfterACancelEveryCommandBrakes) {
  DriveStream stream = rpc_.Drive();
  ASSERT_GT(Steps(stream, 30).command().speed(), 0.5);
  ASSERT_THAT(rpc_.SetMission("vehicle_id: 'cart'"), Succeeds());
  for (int i = 0; i < 30; ++i) {
    const double speed = cart_.speed;
    const v1::DriveResponse response = Steps(stream, 1);
    EXPECT_EQ(response.state(), v1::DRIVE_STATE_IDLE);
    EXPECT_TRUE(response.command().speed() < speed || response.command().speed() == 0);
  }
  EXPECT_EQ(cart_.speed, 0);
}

TEST_F(Driving, AChangedMapOrProfileReachesTheVehicle) {
  ASSERT_THAT(rpc_.PutMap("map { id: 'yard' }"), Succeeds());
  rpc_.Enrol("cart", "", "yard");
  DriveStream stream = rpc_.Drive();
  Steps(stream, 5);
  ASSERT_THAT(rpc_.PutMap("map { id: 'yard' obstacles { circle { center { x: 6 } radius: 1 } } }"),
              Succeeds());
  const v1::DriveResponse detour = Steps(stream, 1);
  EXPECT_EQ(detour.replan_reason(), v1::REPLAN_REASON_MAP_CHANGED);
  EXPECT_GT(detour.trajectory().length(), 10.1);

  ASSERT_THAT(rpc_.PutVehicle("vehicle { id: 'cart' map_id: 'yard' profile { radius: 1.5 } }"),
              Succeeds());
  EXPECT_EQ(Steps(stream, 1).replan_reason(), v1::REPLAN_REASON_PROFILE_CHANGED);
}

TEST_F(Driving, ANewStreamEndsTheOlderOneAndIsSentThePlan) {
  DriveStream older = rpc_.Drive();
  const uint64_t plan_id = Steps(older, 3).plan_id();
  EXPECT_FALSE(rpc_.Drive().Exchange("vehicle_id: 'cart' speed: nan").ok());
  Steps(older, 1);  // a refused stream has ended nothing

  DriveStream newer = rpc_.Drive();
  const v1::DriveResponse first = Steps(newer, 1);
  EXPECT_EQ(first.plan_id(), plan_id);
  EXPECT_TRUE(first.has_trajectory());
  EXPECT_THAT(older.Next(), Fails("ABORTED", "newer stream"));
}

TEST_F(Driving, ABadUpdateEndsTheStreamAndChangesNothing) {
  const std::pair<const char*, const char*> cases[] = {
      {"time: 4", "time is 4"},
      {"time: 6 vehicle_id: 'other'", "this stream drives \"cart\""},
      {"time: 6 pose { heading: inf }", "pose.heading is inf"},
      {"time: 6 detections { circle { radius: -0.5 } }", "detections[1].circle.radius is -0.5"},
  };
  for (const auto& [fault, words] : cases) {
    DriveStream stream = rpc_.Drive();
    ASSERT_THAT(stream.Exchange("vehicle_id: 'cart' time: 5"), Succeeds());
    EXPECT_THAT(stream.Exchange(std::string("detections { id: 'a' circle {} } ") + fault),
                Fails("INVALID_ARGUMENT", words));
    EXPECT_EQ(rpc_.Vehicle("cart").obstacles_size(), 0);
    EXPECT_EQ(rpc_.Vehicle("cart").status().time(), 5);
  }
  EXPECT_THAT(rpc_.Drive().Exchange("time: 1"), Fails("INVALID_ARGUMENT", "vehicle_id is empty"));
}

TEST_F(Driving, DeletingTheVehicleEndsItsStream) {
  DriveStream stream = rpc_.Drive();
  Steps(stream, 1);
  ASSERT_THAT(rpc_.DeleteVehicle("vehicle_id: 'cart'"), Succeeds());
  EXPECT_THAT(stream.Next(), Fails("NOT_FOUND", "deleted"));
}

TEST_F(Driving, SigtermEndsTheStreamsAndStoresWhatWasNotYetConfirmed) {
  DriveStream stream = rpc_.Drive();
  WatchStream watch = rpc_.Watch("interval: 3600");
  ASSERT_THAT(watch.Next(), Succeeds());
  ASSERT_THAT(stream.Exchange("vehicle_id: 'cart' detections { id: 'a' circle {} }"), Succeeds());
  EXPECT_EQ(server_.Stop(), 0);
  EXPECT_THAT(stream.Next(), Fails("UNAVAILABLE", "stopping"));
  EXPECT_THAT(watch.Next(), Fails("UNAVAILABLE", "stopping"));
  server_.Start();
  EXPECT_EQ(Rpc(server_.address()).Vehicle("cart").obstacles_size(), 1);
}

TEST_F(Driving, WatchSendsEachLargePartOnce) {
  WatchStream watch = rpc_.Watch("interval: 0.02 include_obstacles: true");
  v1::WatchResponse news = watch.Next().value();
  EXPECT_EQ(news.vehicle().id(), "cart");
  EXPECT_EQ(news.mission().goal().x(), 10);
  EXPECT_FALSE(news.status().connected());

  DriveStream stream = rpc_.Drive();
  v1::DriveRequest request = cart_.Report();
  AddDisc("a", 0, 5, 1, request.mutable_detections());
  Step(stream, request);
  int obstacles = 0;
  do {
    news = watch.Next().value();
    EXPECT_FALSE(news.has_mission());
    obstacles += news.obstacles().obstacles_size();
  } while (!news.has_trajectory());
  EXPECT_EQ(obstacles, 1);

  Steps(stream, 5);
  while (news.status().time() < 4.5 * Cart::kStep) {
    news = watch.Next().value();
    EXPECT_FALSE(news.has_trajectory() || news.has_obstacles());
  }
}

TEST_F(Driving, WatchReportsVehiclesThatComeAndGo) {
  WatchStream all = rpc_.Watch("interval: 0.02");
  WatchStream one = rpc_.Watch("interval: 0.02 vehicle_ids: 'cart'");
  ASSERT_THAT(all.Next(), Succeeds());
  ASSERT_THAT(one.Next(), Succeeds());
  rpc_.Enrol("later");
  EXPECT_EQ(all.Next().value().vehicle().id(), "later");
  ASSERT_THAT(rpc_.DeleteVehicle("vehicle_id: 'cart'"), Succeeds());
  EXPECT_TRUE(all.Next().value().deleted());
  EXPECT_TRUE(one.Next().value().deleted());
}

TEST(Draining, TheServerGoesOnServingWhileItIsNotReady) {
  TestServer server({"--drain-delay=600"});
  const Rpc rpc(server.address());
  rpc.Enrol("cart");
  DriveStream stream = rpc.Drive();
  server.process().Signal(SIGTERM);
  ASSERT_TRUE(Eventually([&] { return Http(server.http_port(), "/healthz").status == 503; }));
  EXPECT_FALSE(rpc.Serving());
  EXPECT_TRUE(rpc.Serving("liveness"));
  EXPECT_THAT(stream.Exchange("vehicle_id: 'cart' pose {}"), Succeeds());
}

}  // namespace
}  // namespace fairway::test
