// Two replicas on one PostgreSQL, alone and behind HAProxy with the shipped configuration.
#include <array>
#include <thread>

#include "absl/time/clock.h"
#include "fairway/client/drive_session.h"
#include "fairway/tests/end_to_end/cart.h"
#include "fairway/tests/end_to_end/rpc.h"
#include "fairway/tests/end_to_end/test_postgres.h"
#include "fairway/tests/end_to_end/test_server.h"

namespace fairway::test {
namespace {

class Replicas : public testing::Test {
 protected:
  TestPostgres database_;
  TestServer a_{{"--store=" + database_.url(), "--plan-wait=0.5"}};
  TestServer b_{{"--store=" + database_.url(), "--plan-wait=0.5"}};
  Rpc at_a_{a_.address()};
  Rpc at_b_{b_.address()};
};

// Repeats the cart's report, without moving it, until the response satisfies `condition`.
template <typename Condition>
bool ReportUntil(DriveStream& stream, Cart& cart, Condition condition) {
  return Eventually([&] { return condition(stream.Exchange(cart.Report()).value()); });
}

bool IsDriving(const v1::DriveResponse& response) {
  return response.state() == v1::DRIVE_STATE_DRIVING;
}

TEST_F(Replicas, ChangesAtOneReachTheOwnerAndBothCanBeRead) {
  ASSERT_THAT(at_b_.PutMap("map { id: 'yard' }"), Succeeds());
  at_b_.Enrol("cart", "goal { x: 10 }", "yard");
  WatchStream watch = at_b_.Watch("interval: 0.02");
  DriveStream stream = at_a_.Drive();
  Cart cart{"cart"};
  ASSERT_THAT(stream.Exchange("vehicle_id: 'cart' detections { circle { center { y: 9 } } }"),
              Succeeds());
  ASSERT_TRUE(ReportUntil(stream, cart, IsDriving));
  while (!watch.Next().value().has_trajectory()) {
  }
  const v1::GetVehicleResponse seen = at_b_.Vehicle("cart");
  EXPECT_TRUE(seen.status().connected());
  EXPECT_EQ(seen.obstacles_size(), 1);
  EXPECT_NEAR(seen.trajectory().length(), 10, 1e-6);

  ASSERT_THAT(at_b_.PutMap("map { id: 'yard' obstacles { circle { center { x: 5 } radius: 1 } } }"),
              Succeeds());
  EXPECT_TRUE(ReportUntil(stream, cart, [](const v1::DriveResponse& response) {
    return response.replan_reason() == v1::REPLAN_REASON_MAP_CHANGED;
  }));
  EXPECT_GT(at_a_.Plan("map_id: 'yard' start {} mission { goal { x: 10 } }")->trajectory().length(),
            10.1);

  // The very next response after a cancel is acknowledged, wherever that was.
  ASSERT_THAT(at_b_.SetMission("vehicle_id: 'cart'"), Succeeds());
  EXPECT_EQ(stream.Exchange(cart.Report()).value().state(), v1::DRIVE_STATE_IDLE);

  ASSERT_THAT(at_b_.DeleteVehicle("vehicle_id: 'cart'"), Succeeds());
  EXPECT_THAT(stream.Next(), Fails("NOT_FOUND", "deleted"));
}

// Has a post at (5, 0), and so many far away that it takes a while to prepare.
v1::PutMapRequest SlowYard() {
  auto request = Text("map { id: 'yard' }").As<v1::PutMapRequest>();
  auto* obstacles = request.mutable_map()->mutable_obstacles();
  AddDisc("post", 5, 0, 1, obstacles);
  for (int row = 0; row < 200; ++row) {
    for (int column = 0; column < 200; ++column) AddDisc("", column, 50 + row, 0.2, obstacles);
  }
  return request;
}

TEST_F(Replicas, AMissionWaitsForTheMapThatWasPutBeforeIt) {
  ASSERT_THAT(at_a_.PutMap("map { id: 'yard' }"), Succeeds());
  at_a_.Enrol("cart", "", "yard");
  DriveStream stream = at_a_.Drive();
  Cart cart{"cart"};
  ASSERT_THAT(stream.Exchange(cart.Report()), Succeeds());

  ASSERT_THAT(at_b_.PutMap(SlowYard()), Succeeds());
  ASSERT_THAT(at_b_.SetMission("vehicle_id: 'cart' mission { goal { x: 10 } }"), Succeeds());
  v1::DriveResponse first;
  ASSERT_TRUE(ReportUntil(stream, cart, [&](const v1::DriveResponse& response) {
    first = response;
    return response.state() != v1::DRIVE_STATE_PLANNING;
  }));
  EXPECT_GT(first.trajectory().length(), 10.1);
}

TEST_F(Replicas, AStreamAtOneEndsTheStreamAtTheOther) {
  at_a_.Enrol("cart");
  DriveStream older = at_a_.Drive();
  ASSERT_THAT(older.Exchange("vehicle_id: 'cart'"), Succeeds());
  DriveStream newer = at_b_.Drive();
  ASSERT_THAT(newer.Exchange("vehicle_id: 'cart'"), Succeeds());
  EXPECT_THAT(older.Next(), Fails("ABORTED", "another replica"));
}

TEST_F(Replicas, APausedReplicaThatWakesNeitherCommandsNorWrites) {
  at_a_.Enrol("cart", "goal { x: 10 }");
  Cart cart{"cart"};
  DriveStream stale = at_a_.Drive();
  ASSERT_TRUE(ReportUntil(stale, cart, IsDriving));
  a_.process().Signal(SIGSTOP);
  v1::DriveRequest late = cart.Report();
  AddDisc("late", 0, 9, 1, late.mutable_detections());
  stale.stream().Write(late);

  // This returns only when the paused owner's heartbeat has lapsed.
  ASSERT_THAT(at_b_.SetMission("vehicle_id: 'cart' mission { goal { x: -10 } }"), Succeeds());
  DriveStream fresh = at_b_.Drive();
  ASSERT_TRUE(ReportUntil(fresh, cart, IsDriving));
  a_.process().Signal(SIGCONT);
  EXPECT_THAT(stale.Next(), Fails("ABORTED", ""));

  EXPECT_EQ(a_.Stop(), 0);
  EXPECT_TRUE(ReportUntil(fresh, cart, IsDriving));
  EXPECT_EQ(b_.Stop(), 0);
  a_.Start();
  EXPECT_EQ(Rpc(a_.address()).Vehicle("cart").obstacles_size(), 0);
}

// A vehicle in real time, on the client library. It passes a row of posts that it reports once
// each.
class Runner {
 public:
  static constexpr double kGoal = 30;  // metres
  static constexpr int kPosts = 7;
  static constexpr double kPostRadius = 0.4;

  Runner(const client::Client& client, const std::string& id)
      : session_(client, id), thread_([this](const std::stop_token& stop) { Run(stop); }) {}

  // Of the commands that it has been given.
  std::atomic<int> commands = 0;
  std::atomic<bool> arrived = false;

 private:
  static double PostAt(int index) { return 4 * (index + 1) - 1; }

  void Run(const std::stop_token& stop) {
    Cart cart;
    int reported = 0;
    for (absl::Time next = absl::Now(); !stop.stop_requested();
         absl::SleepFor(next - absl::Now())) {
      next += absl::Seconds(Cart::kStep);
      v1::DriveRequest update = cart.Report();
      if (reported < kPosts && PostAt(reported) - cart.x < 6) {
        AddDisc(std::to_string(reported), PostAt(reported), 0, kPostRadius,
                update.mutable_detections());
        ++reported;
      }
      const auto response = session_.Update(update, absl::Seconds(Cart::kStep));
      ASSERT_TRUE(response.ok() || absl::IsUnavailable(response.status())) << response.status();
      commands += response.ok();
      cart.Follow(session_.CommandAt(cart.time));
      for (int i = 0; i < kPosts; ++i) ASSERT_GT(cart.DistanceTo(PostAt(i), 0), kPostRadius + 0.3);
      if (response.ok() && response->state() == v1::DRIVE_STATE_ARRIVED) {
        EXPECT_LT(cart.DistanceTo(kGoal, 0), 0.11);
        arrived = session_.unconfirmed() == 0;
      }
    }
  }

  client::DriveSession session_;
  std::jthread thread_;
};

TEST_F(Replicas, VehiclesArriveThroughAKillAPauseAndADatabaseRestart) {
  const std::string front = "127.0.0.1:" + std::to_string(FreePort());
  Process haproxy({FAIRWAY_HAPROXY, "-db", "-f", FAIRWAY_SOURCE_DIR "/deploy/haproxy.cfg"},
                  {"LISTEN=" + front, "REPLICA_A=" + a_.address(), "REPLICA_B=" + b_.address(),
                   "HTTP_PORT_A=" + std::to_string(a_.http_port()),
                   "HTTP_PORT_B=" + std::to_string(b_.http_port())});
  ASSERT_TRUE(Eventually([&] { return Rpc(front).Serving(); })) << haproxy.errors();

  constexpr int kVehicles = 6;
  std::vector<std::unique_ptr<Runner>> runners;
  for (int i = 0; i < kVehicles; ++i) {
    Rpc(front).Enrol(std::to_string(i), "goal { x: " + std::to_string(Runner::kGoal) + " }");
    runners.push_back(
        std::make_unique<Runner>(client::Client::Create({front}).value(), std::to_string(i)));
  }
  // Waits until each has had `count` more commands, and returns the seconds that it took.
  const auto await_commands = [&](int count) {
    const absl::Time began = absl::Now();
    std::array<int, kVehicles> before{};
    for (int i = 0; i < kVehicles; ++i) before[i] = runners[i]->commands;
    for (int i = 0; i < kVehicles; ++i) {
      EXPECT_TRUE(Eventually([&] { return runners[i]->commands >= before[i] + count; }));
    }
    return absl::ToDoubleSeconds(absl::Now() - began);
  };
  const auto streams_at = [](const TestServer& server) {
    const std::string text = Http(server.http_port(), "/metrics").body;
    const std::string name = "\nfairway_drive_streams ";
    return std::stoi(text.substr(text.find(name) + name.size()));
  };

  await_commands(60);
  ASSERT_GT(streams_at(a_), 0);
  a_.Stop(SIGKILL);
  // The first of the two may have been on its way.
  const double after_kill = await_commands(2);
  EXPECT_LT(after_kill, 1);
  a_.Start();

  await_commands(60);
  ASSERT_GT(streams_at(b_), 0);
  b_.process().Signal(SIGSTOP);
  const double after_pause = await_commands(2);
  await_commands(40);
  b_.process().Signal(SIGCONT);
  std::cout << "Commands resumed " << after_kill << " s after the kill, and " << after_pause
            << " s after the pause.\n";

  await_commands(40);
  database_.Crash();
  await_commands(80);
  EXPECT_EQ(Http(a_.http_port(), "/healthz").status, 503);
  EXPECT_THAT(at_a_.PutMap("map { id: 'yard' }"), Fails("UNAVAILABLE", ""));
  database_.Start();

  for (const auto& runner : runners) {
    EXPECT_TRUE(Eventually([&] { return runner->arrived.load(); }, 90));
  }
  a_.Stop(SIGKILL);
  b_.Stop(SIGKILL);
  b_.Start();
  for (int i = 0; i < kVehicles; ++i) {
    EXPECT_EQ(Rpc(b_.address()).Vehicle(std::to_string(i)).obstacles_size(), Runner::kPosts);
  }
}

}  // namespace
}  // namespace fairway::test
