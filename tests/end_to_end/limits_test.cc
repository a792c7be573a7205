// The limits, and clients that would hold up others.
#include <sys/resource.h>

#include <fstream>
#include <random>
#include <thread>

#include "fairway/tests/end_to_end/cart.h"
#include "fairway/tests/end_to_end/rpc.h"
#include "fairway/tests/end_to_end/test_server.h"
#include "grpcpp/create_channel.h"

namespace fairway::test {
namespace {

auto IsOver(const char* flag) { return Fails("RESOURCE_EXHAUSTED", flag); }

std::string Repeat(const std::string& text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

// An update with `count` discs, named from `first` on, in rows well to the side of the x axis.
v1::DriveRequest Discs(int first, int count) {
  v1::DriveRequest request;
  request.set_vehicle_id("cart");
  for (int i = first; i < first + count; ++i) {
    const int row = i / 300;
    AddDisc(std::to_string(i), i % 300, 10 + row, 0.1, request.mutable_detections());
  }
  return request;
}

// A request that keeps a planning thread busy: a car among many posts, by way of many points.
v1::PlanRequest SlowPlan() {
  auto request = Text(
                     "profile { radius: 0.2 max_curvature: 0.8 } start { heading: 0 } "
                     "mission { goal { x: -5 } } time_limit: 60")
                     .As<v1::PlanRequest>();
  *request.mutable_map()->mutable_obstacles() = Discs(0, 9000).detections();
  for (int i = 0; i < 20'000; ++i) {
    v1::Point& via = *request.mutable_mission()->add_via();
    via.set_x(i * 137 % 299 + 0.5);
    via.set_y(i * 11 % 29 + 10.5);
  }
  return request;
}

bool HasMetric(const TestServer& server, const std::string& line) {
  return Http(server.http_port(), "/metrics").body.find("\n" + line + "\n") != std::string::npos;
}

TEST(Limits, EachRefusalNamesItsFlag) {
  TestServer server({"--max-vertices=4", "--max-detections=2", "--max-obstacles=3",
                     "--max-waypoints=2", "--max-response-points=3", "--max-maps=1",
                     "--max-vehicles=1", "--max-time-limit=2", "--max-message-bytes=200000",
                     "--max-queued-bytes=100000"});
  const Rpc rpc(server.address());
  EXPECT_THAT(rpc.PutMap("map { id: 'a' " + Repeat("obstacles { circle {} }", 5) + "}"),
              IsOver("--max-vertices"));
  EXPECT_THAT(rpc.PutMap("map { id: 'a' grid { width: 4 height: 3 resolution: 1 "
                         "cells: '\\0d\\0dd\\0d\\0\\0d\\0d' } }"),
              IsOver("--max-vertices"));
  EXPECT_THAT(rpc.PutMap("map { id: 'a' " + Repeat("obstacles {}", 40'000) + "}"),
              IsOver("--max-vertices"));
  EXPECT_THAT(rpc.PutMap("map { id: '" + std::string(150'000, 'a') + "' }"),
              IsOver("--max-queued-bytes"));
  EXPECT_THAT(rpc.PutMap("map { id: '" + std::string(200'000, 'a') + "' }"), IsOver("200000"));
  EXPECT_THAT(rpc.Drive().Exchange("vehicle_id: '" + std::string(200'000, 'a') + "'"),
              IsOver("200000"));
  EXPECT_THAT(rpc.Plan("start {} mission { goal {} via {} via {} via {} }"),
              IsOver("--max-waypoints"));
  EXPECT_THAT(rpc.Plan("start {} mission { goal {} } time_limit: 3"), IsOver("--max-time-limit"));
  EXPECT_THAT(rpc.Plan("start {} mission { goal { x: 50 } }"), IsOver("--max-response-points"));

  for (int twice = 0; twice < 2; ++twice) {
    EXPECT_THAT(rpc.PutMap("map { id: 'a' }"), Succeeds());
    rpc.Enrol("cart");
  }
  EXPECT_THAT(rpc.PutMap("map { id: 'b' }"), IsOver("--max-maps"));
  EXPECT_THAT(rpc.PutVehicle("vehicle { id: 'b' }"), IsOver("--max-vehicles"));

  EXPECT_THAT(rpc.Drive().Exchange(Discs(0, 3)), IsOver("--max-detections"));
  DriveStream stream = rpc.Drive();
  EXPECT_THAT(stream.Exchange(Discs(0, 2)), Succeeds());
  EXPECT_THAT(stream.Exchange(Discs(1, 2)), Succeeds());  // one replaces, one is new
  v1::DriveRequest swap = Discs(3, 1);
  swap.add_removed_obstacle_ids("0");
  EXPECT_THAT(stream.Exchange(swap), Succeeds());
  EXPECT_THAT(stream.Exchange(Discs(4, 1)), IsOver("--max-obstacles"));
  EXPECT_EQ(rpc.Vehicle("cart").obstacles_size(), 3);
}

TEST(Limits, AMapWhoseWallsCrossTooOftenIsRefused) {
  TestServer server({"--max-crossings=1"});
  const Rpc rpc(server.address());
  const auto wall = [](const std::string& from, const std::string& to) {
    return "obstacles { polyline { points { " + from + " } points { " + to + " } } }";
  };
  const std::string cross = wall("x: -5", "x: 5") + wall("y: -5", "y: 5");
  EXPECT_THAT(rpc.PutMap("map { id: 'a' " + cross + "}"), Succeeds());
  EXPECT_THAT(rpc.PutMap("map { id: 'a' " + cross + wall("x: 1 y: -5", "x: 1 y: 5") + "}"),
              IsOver("--max-crossings"));
}

TEST(Limits, ACorridorThatCrossesItselfTooOftenIsRefused) {
  TestServer server;
  const Rpc rpc(server.address());
  std::minstd_rand random(1);
  const auto tangle = [&](int waypoints) {
    std::string text = "mission { goal { x: 1 } corridor { waypoints { width: 2 } ";
    for (int i = 0; i < waypoints; ++i) {
      absl::StrAppend(&text, "waypoints { x: ", random() % 997, " y: ", random() % 997,
                      " width: 2 } ");
    }
    return text + "waypoints { x: 1 width: 2 } } }";
  };
  EXPECT_THAT(rpc.Plan("start {} " + tangle(20)).status(), Succeeds());
  EXPECT_THAT(rpc.Plan("start {} " + tangle(10'000)).status(), IsOver("--max-crossings"));
  ASSERT_THAT(rpc.PutVehicle("vehicle { id: 'cart' }"), Succeeds());
  EXPECT_THAT(rpc.SetMission("vehicle_id: 'cart' " + tangle(10'000)), IsOver("--max-crossings"));
}

// The sanitizers reserve terabytes, and end a process whose allocation fails.
#ifndef FAIRWAY_SANITIZED
TEST(Limits, RunningOutOfMemoryFailsOneCall) {
  TestServer server;
  const Rpc rpc(server.address());
  std::string map = "map { id: 'a' ";
  for (int i = 0; i < 650; ++i) {  // their crossings take over 100 MB
    absl::StrAppend(&map, "obstacles { polyline { points { x: -1 y: ", i,
                    " } points { x: 999 y: ", i,
                    " } } } obstacles { polyline { points { y: -1 x: ", i,
                    " } points { y: 999 x: ", i, " } } }");
  }
  const std::string small = "start {} mission { goal { x: 5 } }";
  ASSERT_THAT(rpc.Plan(small).status(), Succeeds());

  rlim_t pages = 0;
  std::ifstream sizes(absl::StrCat("/proc/", server.process().pid(), "/statm"));
  for (int field = 0; field < 6; ++field) sizes >> pages;  // the sixth is of data and stacks
  const rlimit tight{pages * sysconf(_SC_PAGESIZE) + (30 << 20), RLIM_INFINITY};
  ASSERT_EQ(prlimit(server.process().pid(), RLIMIT_DATA, &tight, nullptr), 0);
  EXPECT_THAT(rpc.PutMap(map + "}"), Fails("RESOURCE_EXHAUSTED", "memory ran out"));
  EXPECT_THAT(rpc.Plan(small).status(), Succeeds());
  EXPECT_THAT(rpc.PutMap("map { id: 'a' }"), Succeeds());
}
#endif

TEST(Limits, StreamsAreCountedAndTheirPlacesComeBack) {
  TestServer server({"--max-streams=1", "--max-watches=1"});
  const Rpc rpc(server.address());
  rpc.Enrol("cart");
  {
    DriveStream drive = rpc.Drive();
    ASSERT_THAT(drive.Exchange("vehicle_id: 'cart'"), Succeeds());
    WatchStream watch = rpc.Watch("");
    ASSERT_THAT(watch.Next(), Succeeds());
    EXPECT_THAT(rpc.Drive().Exchange("vehicle_id: 'cart'"), IsOver("--max-streams"));
    EXPECT_THAT(rpc.Watch("").Next(), IsOver("--max-watches"));
  }
  EXPECT_TRUE(Eventually([&] { return rpc.Drive().Exchange("vehicle_id: 'cart'").ok(); }));
  EXPECT_TRUE(Eventually([&] { return rpc.Watch("").Next().ok(); }));
}

TEST(Limits, AVehicleMayHoldAHundredThousandObstacles) {
  TestServer server({"--plan-wait=60", "--replan-time-limit=60"});
  const Rpc rpc(server.address());
  rpc.Enrol("cart", "goal { x: 10 }");
  DriveStream stream = rpc.Drive();
  for (int i = 0; i < 10; ++i) ASSERT_THAT(stream.Exchange(Discs(i * 10'000, 10'000)), Succeeds());
  EXPECT_EQ(stream.Exchange("pose {}").value().state(), v1::DRIVE_STATE_DRIVING);
  EXPECT_EQ(server.Stop(), 0);
  server.Start();
  EXPECT_EQ(Rpc(server.address()).Vehicle("cart").obstacles_size(), 100'000);
}

TEST(Limits, SlowPlansFillTheirQueueButNotTheVehicles) {
  TestServer server({"--threads=1", "--max-queued-plans=2", "--plan-wait=60"});
  const Rpc rpc(server.address());
  const v1::PlanRequest slow = SlowPlan();
  const std::unique_ptr<grpc::ClientContext> contexts[] = {rpc.Context(), rpc.Context()};
  std::vector<std::jthread> callers;
  for (const auto& context : contexts) {
    callers.emplace_back([&] {
      v1::PlanResponse response;
      EXPECT_EQ(rpc.stub().Plan(context.get(), slow, &response).error_code(), grpc::CANCELLED)
          << response.message();
    });
  }
  EXPECT_TRUE(Eventually([&] { return HasMetric(server, "fairway_queued_plans 2"); }));
  EXPECT_THAT(rpc.Plan("start {} mission { goal { x: 1 } }"), IsOver("--max-queued-plans"));
  rpc.Enrol("cart", "goal { x: 10 }");
  EXPECT_EQ(rpc.Drive().Exchange("vehicle_id: 'cart' pose {}").value().state(),
            v1::DRIVE_STATE_DRIVING);

  for (const auto& context : contexts) context->TryCancel();
  EXPECT_TRUE(Eventually([&] { return HasMetric(server, "fairway_queued_plans 0"); }));
}

TEST(Limits, APlanStopsAtItsTimeLimitOrItsDeadline) {
  TestServer server;
  const Rpc rpc(server.address());
  v1::PlanRequest slow = SlowPlan();
  v1::PlanResponse response;
  EXPECT_EQ(rpc.stub().Plan(rpc.Context(0.2).get(), slow, &response).error_code(),
            grpc::DEADLINE_EXCEEDED);
  EXPECT_TRUE(Eventually([&] { return HasMetric(server, "fairway_queued_plans 0"); }));
  slow.set_time_limit(0.01);
  EXPECT_EQ(rpc.Plan(slow).value().outcome(), v1::OUTCOME_NOT_FOUND);
}

TEST(Limits, AClientThatFloodsAndNeverReadsIsHeldBackAlone) {
  TestServer server;
  const Rpc rpc(server.address());
  rpc.Enrol("cart");
  rpc.Enrol("flood");

  // With a small window that does not grow, the server's writes soon have nowhere to go.
  grpc::ChannelArguments narrow;
  narrow.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  narrow.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto stub = v1::PlannerService::NewStub(
      grpc::CreateCustomChannel(server.address(), grpc::InsecureChannelCredentials(), narrow));
  const auto context = rpc.Context();
  const auto flood = stub->Drive(context.get());
  constexpr int kUpdates = 2'000'000;
  std::atomic<int> written = 0;
  std::jthread flooder([&] {
    for (Cart cart{"flood"}; written < kUpdates && flood->Write(cart.Report()); ++written) {
      cart.Follow({});
    }
  });

  DriveStream stream = rpc.Drive();
  Cart cart{"cart"};
  double reached = 0;
  EXPECT_TRUE(Eventually([&] {
    for (int i = 0; i < 200; ++i) EXPECT_THAT(stream.Exchange(cart.Report()), Succeeds());
    const double before = std::exchange(reached, rpc.Vehicle("flood").status().time());
    return reached > 0 && reached == before;
  }));
  EXPECT_LT(written, kUpdates);
  context->TryCancel();
}

TEST(Limits, APeerThatGoesSilentIsDropped) {
  TestServer server({"--keepalive=0.5"});
  const Rpc rpc(server.address());
  rpc.Enrol("cart");
  Process peer({FAIRWAY_BUF, "curl", "--protocol=grpc", "--http2-prior-knowledge", "--data={}",
                "http://" + server.address() + "/fairway.v1.PlannerService/Watch"});
  ASSERT_TRUE(Eventually([&] { return !peer.output().empty(); })) << peer.errors();
  ASSERT_TRUE(HasMetric(server, "fairway_watch_streams 1"));
  peer.Signal(SIGSTOP);
  EXPECT_TRUE(Eventually([&] { return HasMetric(server, "fairway_watch_streams 0"); }));
}

TEST(Limits, FrequentPingsAreWelcome) {
  TestServer server;
  Rpc(server.address()).Enrol("cart");
  grpc::ChannelArguments eager;
  eager.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 1000);
  eager.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  eager.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  const auto stub = v1::PlannerService::NewStub(
      grpc::CreateCustomChannel(server.address(), grpc::InsecureChannelCredentials(), eager));
  // By default gRPC drops a client at its fourth ping in five minutes.
  const auto context = Rpc(server.address()).Context(6);
  const auto watch = stub->Watch(context.get(), {});
  for (v1::WatchResponse news; watch->Read(&news);) {
  }
  EXPECT_EQ(watch->Finish().error_code(), grpc::DEADLINE_EXCEEDED);
}

}  // namespace
}  // namespace fairway::test
