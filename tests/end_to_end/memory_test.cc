// What the server remembers of a vehicle besides its detections: its last request, its learnt model
// and what it has scanned. Each must outlast a restart, and a move to another replica.
#include <map>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "fairway/tests/end_to_end/cart.h"
#include "fairway/tests/end_to_end/rpc.h"
#include "fairway/tests/end_to_end/test_postgres.h"
#include "fairway/tests/end_to_end/test_server.h"

namespace fairway::test {
namespace {

// All round, in a world with only a barrel of radius 0.5 at (3, 0).
v1::DriveRequest ReportWithScan(Cart& cart) {
  v1::DriveRequest request = cart.Report();
  v1::Scan& scan = *request.add_scans();
  scan.set_angle_increment(std::numbers::pi / 180);
  scan.set_range_max(8);
  for (int beam = 0; beam < 360; ++beam) {
    const double angle = cart.heading + beam * scan.angle_increment();
    const double along = (3 - cart.x) * std::cos(angle) - cart.y * std::sin(angle);
    const double depth = 0.25 - std::pow(cart.DistanceTo(3, 0), 2) + along * along;
    scan.add_ranges(along > 0 && depth >= 0 ? along - std::sqrt(depth) : INFINITY);
  }
  return request;
}

bool KnowsTheBarrel(const Rpc& rpc) { return rpc.Vehicle("cart").perception().standing_size() > 0; }

void ScanTheBarrel(const Rpc& rpc, DriveStream& stream, Cart& cart) {
  ASSERT_TRUE(Eventually([&] {
    cart.Follow({});
    return stream.Exchange(ReportWithScan(cart)).ok() && KnowsTheBarrel(rpc);
  }));
}

// To (6, 0), by a vehicle whose lidar has no reading at all.
double PlannedLength(const Rpc& rpc, DriveStream& stream, Cart& cart) {
  EXPECT_THAT(rpc.SetMission("vehicle_id: 'cart' mission { goal { x: 6 } }"), Succeeds());
  cart.Follow({});
  v1::DriveRequest request = ReportWithScan(cart);
  std::ranges::fill(*request.mutable_scans(0)->mutable_ranges(), NAN);
  return stream.Exchange(request).value().trajectory().length();
}

// The two ways in which a vehicle comes to a server that has never seen it.
class Memory : public testing::TestWithParam<std::string> {
 protected:
  Memory() {
    std::vector<std::string> flags = {"--plan-wait=60"};
    if (GetParam() == "AnotherReplica") {
      flags.push_back("--store=" + database_.emplace().url());
      other_.emplace(flags);
    }
    server_.emplace(flags);
    rpc_.emplace(server_->address());
  }

  // Afterwards `rpc_` leads to the new server. A replica is left once it has stored `stored`.
  void Move(const std::function<bool(const Rpc&)>& stored) {
    if (other_) {
      rpc_.emplace(other_->address());
      ASSERT_TRUE(Eventually([&] { return stored(*rpc_); }));
      return;
    }
    server_->Stop();
    server_->Start();
    rpc_.emplace(server_->address());
    ASSERT_TRUE(stored(*rpc_));
  }

  std::optional<TestPostgres> database_;
  std::optional<TestServer> server_;
  std::optional<TestServer> other_;
  std::optional<Rpc> rpc_;
  Cart cart_{"cart"};
};

INSTANTIATE_TEST_SUITE_P(, Memory, testing::Values("ARestart", "AnotherReplica"),
                         [](const auto& info) { return info.param; });

TEST_P(Memory, ARepeatedRequestDoesNotRestartTheMission) {
  rpc_->Enrol("cart");
  const auto order = [&](const std::string& request_id) {
    EXPECT_THAT(rpc_->SetMission("vehicle_id: 'cart' mission { goal { x: 6 } } request_id: '" +
                                 request_id + "'"),
                Succeeds());
    return rpc_->Vehicle("cart").status().mission_id();
  };
  const uint64_t first = order("one");
  EXPECT_EQ(order("one"), first);
  Move([&](const Rpc& rpc) { return rpc.Vehicle("cart").has_mission(); });
  EXPECT_EQ(order("one"), first);
  const uint64_t second = order("two");
  EXPECT_NE(second, first);
  const uint64_t third = order("");
  EXPECT_NE(third, second);
  EXPECT_NE(order(""), third);
}

TEST_P(Memory, TheModelStaysUntilTheProfileStatesAnother) {
  const auto gain = [](const Rpc& rpc) {
    return rpc.Vehicle("cart").status().model().speed_gain();
  };
  const auto gain_on_a_new_stream = [&] {
    cart_.Follow({});
    EXPECT_THAT(rpc_->Drive().Exchange(cart_.Report()), Succeeds());
    return gain(*rpc_);
  };
  rpc_->Enrol("cart", "goal { x: 10 }");
  for (DriveStream stream = rpc_->Drive(); cart_.time < 20;) {
    v1::Command command = stream.Exchange(cart_.Report()).value().command();
    command.set_speed(0.8 * command.speed());
    cart_.Follow(command);
  }
  const double learnt = gain(*rpc_);
  EXPECT_NEAR(learnt, 0.8, 0.03);
  EXPECT_NEAR(gain_on_a_new_stream(), learnt, 0.01);
  Move([&](const Rpc& rpc) { return std::abs(gain(rpc) - learnt) < 0.01; });
  EXPECT_NEAR(gain_on_a_new_stream(), learnt, 0.01);

  ASSERT_THAT(rpc_->PutVehicle("vehicle { id: 'cart' profile { radius: 0.4 } }"), Succeeds());
  EXPECT_NEAR(gain_on_a_new_stream(), learnt, 0.01);
  ASSERT_THAT(
      rpc_->PutVehicle("vehicle { id: 'cart' profile { radius: 0.4 speed_response_time: 0.3 } }"),
      Succeeds());
  EXPECT_NEAR(gain_on_a_new_stream(), 1, 0.01);
}

TEST_P(Memory, WhatWasScannedStaysUntilItIsForgotten) {
  rpc_->Enrol("cart");
  {
    DriveStream stream = rpc_->Drive();
    ScanTheBarrel(*rpc_, stream, cart_);
  }
  Move(KnowsTheBarrel);
  DriveStream stream = rpc_->Drive();
  EXPECT_GT(PlannedLength(*rpc_, stream, cart_), 6.05);

  // At the first server, which is not the owner if there are two.
  ASSERT_THAT(Rpc(server_->address()).ForgetScans("vehicle_id: 'cart'"), Succeeds());
  EXPECT_FALSE(KnowsTheBarrel(*rpc_));
  EXPECT_NEAR(PlannedLength(*rpc_, stream, cart_), 6, 1e-3);
  server_->Stop(SIGKILL);
  server_->Start();
  EXPECT_FALSE(KnowsTheBarrel(Rpc(server_->address())));
}

TEST(Repeats, RenewALifetimeInTheStoreOnceTheyAreConfirmed) {
  TestServer server;
  const std::string cone = " detections { id: 'cone' circle { center { x: 3 } } lifetime: 10 }";
  {
    const Rpc rpc(server.address());
    rpc.Enrol("cart");
    DriveStream stream = rpc.Drive();
    uint64_t sequence = 0;
    // The repeats go on, so that nothing but the routine write can confirm them.
    for (const char* time : {"0", "8"}) {
      const uint64_t first = sequence + 1;
      ASSERT_TRUE(Eventually([&] {
        const Text update =
            absl::StrCat("vehicle_id: 'cart' sequence: ", ++sequence, " time: ", time, cone);
        return stream.Exchange(update).value().stored_sequence() >= first;
      }));
    }
    server.Stop(SIGKILL);
  }
  server.Start();
  const Rpc rpc(server.address());
  DriveStream stream = rpc.Drive();
  ASSERT_THAT(stream.Exchange("vehicle_id: 'cart' time: 17.9"), Succeeds());
  EXPECT_EQ(rpc.Vehicle("cart").obstacles_size(), 1);
  ASSERT_THAT(stream.Exchange("time: 18.1"), Succeeds());
  EXPECT_EQ(rpc.Vehicle("cart").obstacles_size(), 0);
}

TEST(Scans, AreWatchedOnlyByThoseWhoAsk) {
  const TestServer server;
  const Rpc rpc(server.address());
  rpc.Enrol("cart");
  Cart cart{"cart"};
  DriveStream stream = rpc.Drive();
  ScanTheBarrel(rpc, stream, cart);
  EXPECT_FALSE(rpc.Watch("").Next().value().has_perception());

  WatchStream watch = rpc.Watch("include_perception: true");
  const v1::Perception seen = watch.Next().value().perception();
  EXPECT_GT(seen.standing_size(), 0);
  EXPECT_EQ(seen.hits_size(), 19);  // the barrel spans 9.6 degrees to each side
  for (const v1::Point& hit : seen.hits()) EXPECT_NEAR(std::hypot(hit.x() - 3, hit.y()), 0.5, 0.01);
  ASSERT_THAT(rpc.ForgetScans("vehicle_id: 'cart'"), Succeeds());
  const v1::WatchResponse after = watch.Next().value();
  EXPECT_TRUE(after.has_perception());
  EXPECT_EQ(after.perception().standing_size(), 0);
  EXPECT_THAT(rpc.ForgetScans("vehicle_id: 'other'"), Fails("NOT_FOUND", "other"));
}

TEST(Scans, ThatAreBadOrTooLargeAreRefusedByName) {
  const TestServer server({"--max-scans=2", "--max-beams=3"});
  const Rpc rpc(server.address());
  rpc.Enrol("cart");
  const auto send = [&](const std::string& scans) {
    return rpc.Drive().Exchange("vehicle_id: 'cart' time: 5 pose {} " + scans);
  };
  const std::string good = "scans { angle_increment: 0.1 range_max: 5 ranges: [inf, nan] } ";
  EXPECT_THAT(send(good), Succeeds());
  for (const auto& [fields, name] : std::map<std::string, std::string>{
           {"range_max: 5", "scans[1].angle_increment"},
           {"angle_increment: 0.1", "scans[1].range_max"},
           {"angle_increment: 0.1 range_max: 5 range_min: -1", "scans[1].range_min"},
           {"angle_increment: 0.1 range_max: 5 angle_min: nan", "scans[1].angle_min"},
           {"angle_increment: 0.1 range_max: 5 time: 6", "scans[1].time"},
           {"angle_increment: 0.1 range_max: 5 mount { x: inf }", "scans[1].mount"}}) {
    EXPECT_THAT(send(absl::StrCat(good, "scans { ", fields, " }")),
                Fails("INVALID_ARGUMENT", name));
  }
  EXPECT_THAT(send(good + good), Fails("RESOURCE_EXHAUSTED", "--max-beams"));
  EXPECT_THAT(send("scans {} scans {} scans {}"), Fails("RESOURCE_EXHAUSTED", "--max-scans"));
}

}  // namespace
}  // namespace fairway::test
