// What survives a crash, and what happens when the disk is full.
#include <sys/resource.h>

#include <map>
#include <random>
#include <thread>

#include "fairway/tests/end_to_end/cart.h"
#include "fairway/tests/end_to_end/rpc.h"
#include "fairway/tests/end_to_end/test_server.h"

namespace fairway::test {
namespace {

using testing::HasSubstr;

// The x of each disc, by its id.
using Discs = std::map<std::string, double>;

Discs DiscsOf(const v1::GetVehicleResponse& vehicle) {
  Discs discs;
  for (const auto& obstacle : vehicle.obstacles()) {
    discs[obstacle.id()] = obstacle.circle().center().x();
  }
  return discs;
}

// Streams random changes to `discs` until the server dies. Returns the states that may have
// survived: the last that was confirmed, and each one after it.
std::vector<Discs> ChangeDiscsUntilKilled(const Rpc& rpc, Discs discs, std::mt19937& random,
                                          std::atomic<bool>& confirmed_any) {
  std::map<uint64_t, Discs> candidates = {{0, discs}};
  DriveStream stream = rpc.Drive();
  for (Cart cart{"cart"};; cart.Follow({})) {
    v1::DriveRequest request = cart.Report();
    for (int i = random() % 3; i > 0; --i) {
      request.add_removed_obstacle_ids(std::to_string(random() % 200));
      discs.erase(*request.removed_obstacle_ids().rbegin());
    }
    for (int i = random() % 5; i > 0; --i) {
      const std::string id = std::to_string(random() % 200);
      discs[id] = random() % 1000;
      AddDisc(id, discs[id], 50, 0.2, request.mutable_detections());
    }
    candidates[request.sequence()] = discs;
    const auto response = stream.Exchange(request);
    if (!response.ok()) break;
    candidates.erase(candidates.begin(), candidates.find(response->stored_sequence()));
    if (response->stored_sequence() > 10) confirmed_any = true;
  }
  std::vector<Discs> states;
  states.reserve(candidates.size());
  for (auto& [sequence, state] : candidates) states.push_back(std::move(state));
  return states;
}

// Sets a mission and a map, each marked with the next number after `confirmed`, until the server
// dies. Returns the last number for which both calls returned.
int ChangeOrdersUntilKilled(const Rpc& rpc, int confirmed) {
  for (;; ++confirmed) {
    const std::string x = std::to_string(confirmed + 1);
    if (!rpc.SetMission("vehicle_id: 'cart' mission { goal { x: " + x + " } }").ok() ||
        !rpc.PutMap("map { id: 'yard' obstacles { circle { center { y: -9 x: " + x + " } } } }")
             .ok()) {
      return confirmed;
    }
  }
}

// FAIRWAY_KILL_ROUNDS sets the number of rounds.
TEST(Durability, KillsLoseNothingThatWasConfirmed) {
  const char* setting = std::getenv("FAIRWAY_KILL_ROUNDS");
  const int rounds = setting != nullptr ? std::stoi(setting) : 5;
  TestServer server({"--store-interval=0.005", "--log-level=warning"});
  ASSERT_THAT(
      Rpc(server.address()).PutMap("map { id: 'yard' obstacles { circle { center { y: -9 } } } }"),
      Succeeds());
  Rpc(server.address()).Enrol("cart", "goal {}", "yard");
  Discs discs;
  int orders = 0;
  for (int round = 0; round < rounds; ++round) {
    SCOPED_TRACE(round);
    std::mt19937 random(round);
    const std::chrono::microseconds lifetime(random() % 200'000);
    std::vector<Discs> allowed;
    {
      const Rpc rpc(server.address());
      std::atomic<bool> confirmed_any = false;
      const std::jthread driver(
          [&] { allowed = ChangeDiscsUntilKilled(rpc, discs, random, confirmed_any); });
      const std::jthread orderer([&] { orders = ChangeOrdersUntilKilled(rpc, orders); });
      EXPECT_TRUE(Eventually([&] { return confirmed_any.load(); }));
      std::this_thread::sleep_for(lifetime);
      server.Stop(SIGKILL);
    }
    server.Start();
    const Rpc rpc(server.address());
    const v1::GetVehicleResponse vehicle = rpc.Vehicle("cart");
    discs = DiscsOf(vehicle);
    ASSERT_NE(std::ranges::find(allowed, discs), allowed.end());
    const auto confirmed_or_next = testing::AnyOf(orders, orders + 1);
    ASSERT_THAT(vehicle.mission().goal().x(), confirmed_or_next);
    ASSERT_THAT(rpc.GetMap("map_id: 'yard'")->map().obstacles(0).circle().center().x(),
                confirmed_or_next);
  }
}

// The cart has passed a via point at x = 2, and has once reported a crate at x = 8.
void DriveOnPastTheCrate(DriveStream& stream, Cart& cart, v1::DriveResponse response) {
  while (response.state() != v1::DRIVE_STATE_ARRIVED) {
    cart.Follow(response.command());
    ASSERT_LT(cart.time, 60);
    ASSERT_GT(cart.x, 3) << "it went back to the via point";
    ASSERT_GT(cart.DistanceTo(8, 0), 1.3);
    response = stream.Exchange(cart.Report()).value();
  }
}

TEST(Durability, AfterAKillTheVehicleCarriesOnWithItsMissionAndObstacles) {
  TestServer server({"--plan-wait=60"});
  Cart cart{"cart"};
  uint64_t old_plan_id = 0;
  {
    const Rpc rpc(server.address());
    rpc.Enrol("cart", "via { x: 2 } goal { x: 12 }");
    DriveStream stream = rpc.Drive();
    while (cart.x < 3.5) {
      ASSERT_LT(cart.time, 60);
      cart.Follow(stream.Exchange(cart.Report()).value().command());
    }
    v1::DriveRequest once = cart.Report();
    AddDisc("crate", 8, 0, 1, once.mutable_detections());
    old_plan_id = stream.Exchange(once).value().plan_id();
    ASSERT_TRUE(Eventually([&] {
      return stream.Exchange(cart.Report()).value().stored_sequence() >= once.sequence();
    }));
    server.Stop(SIGKILL);
  }
  server.Start();
  const Rpc rpc(server.address());
  DriveStream stream = rpc.Drive();
  const v1::DriveResponse response = stream.Exchange(cart.Report()).value();
  EXPECT_GT(response.plan_id(), old_plan_id);
  DriveOnPastTheCrate(stream, cart, response);
}

// Each release adds a store of its own to this folder, and none is ever changed. All hold:
// a cart that has passed its via point and knows of a crate and a wall, after a cone was removed.
TEST(Durability, AVehicleCarriesOnFromTheStoreOfEachRelease) {
  const std::filesystem::directory_iterator stores(FAIRWAY_SOURCE_DIR "/tests/end_to_end/stores");
  ASSERT_NE(stores, end(stores));
  for (const auto& store : stores) {
    SCOPED_TRACE(store.path());
    const TempDir folder;
    TestServer server(
        {"--plan-wait=60", "--store=" + folder.Write("state.db", ReadFile(store.path()))});
    const Rpc rpc(server.address());
    EXPECT_EQ(rpc.GetMap("map_id: 'yard'").value().map().obstacles(0).id(), "tree");
    const v1::GetVehicleResponse vehicle = rpc.Vehicle("cart");
    EXPECT_EQ(vehicle.vehicle().map_id(), "yard");
    EXPECT_EQ(vehicle.vehicle().profile().radius(), 0.3);
    EXPECT_EQ(vehicle.mission().goal().x(), 12);
    EXPECT_GT(vehicle.trajectory().segments_size(), 0);
    EXPECT_EQ(DiscsOf(vehicle), (Discs{{"crate", 8}, {"wall", 0}}));

    Cart cart{.id = "cart", .x = vehicle.status().pose().x()};
    DriveStream stream = rpc.Drive();
    DriveOnPastTheCrate(stream, cart, stream.Exchange(cart.Report()).value());
  }
}

// That store also has a vehicle with a lidar, 2 m into its mission on a floor.
TEST(Durability, ScansAModelAndAFloorOpenFromTheSecondFormat) {
  const TempDir folder;
  const std::string stored = ReadFile(FAIRWAY_SOURCE_DIR "/tests/end_to_end/stores/0.2.0.db");
  TestServer server({"--store=" + folder.Write("state.db", stored)});
  const Rpc rpc(server.address());
  EXPECT_TRUE(rpc.GetMap("map_id: 'hall'").value().map().traffic_control());
  const v1::GetVehicleResponse vehicle = rpc.Vehicle("scanner");
  EXPECT_TRUE(vehicle.vehicle().makes_way());
  EXPECT_NEAR(vehicle.status().pose().x(), 1.97, 0.01);
  EXPECT_NEAR(vehicle.status().model().speed_gain(), 1, 0.02);
  ASSERT_GT(vehicle.perception().standing_size(), 0);
  EXPECT_NEAR(vehicle.perception().standing(0).polyline().points(0).y(), 3, 0.01);
}

TEST(Durability, AnIdleVehicleLeavesMemoryAndKeepsItsDetectionsAges) {
  TestServer server({"--idle-time=0"});
  const Rpc rpc(server.address());
  rpc.Enrol("cart");
  {
    DriveStream stream = rpc.Drive();
    ASSERT_THAT(
        stream.Exchange("vehicle_id: 'cart' time: 100 detections { circle {} lifetime: 10 }"),
        Succeeds());
    ASSERT_THAT(stream.Exchange("time: 106"), Succeeds());
  }
  ASSERT_TRUE(Eventually([&] {
    return Http(server.http_port(), "/metrics").body.find("\nfairway_resident_vehicles 0") !=
           std::string::npos;
  }));
  DriveStream stream = rpc.Drive();  // the vehicle's clock has restarted
  ASSERT_THAT(stream.Exchange("vehicle_id: 'cart' time: 0"), Succeeds());
  ASSERT_THAT(stream.Exchange("time: 3"), Succeeds());
  EXPECT_EQ(rpc.Vehicle("cart").obstacles_size(), 1);
  ASSERT_THAT(stream.Exchange("time: 5"), Succeeds());
  EXPECT_EQ(rpc.Vehicle("cart").obstacles_size(), 0);
}

TEST(Durability, AFullDiskFailsWritesAndNotTheDriving) {
  TestServer server({"--plan-wait=60"});
  const Rpc rpc(server.address());
  rpc.Enrol("cart", "goal { x: 10 }");
  DriveStream stream = rpc.Drive();
  Cart cart{"cart"};
  ASSERT_THAT(stream.Exchange(cart.Report()), Succeeds());

  // No file of the server's may now grow past the write-ahead log's present size.
  const auto limit_files = [&](rlim_t bytes) {
    const rlimit limit = {bytes, RLIM_INFINITY};
    ASSERT_EQ(prlimit(server.process().pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
  };
  limit_files(std::filesystem::file_size(server.store_path() + "-wal"));
  EXPECT_THAT(rpc.PutMap("map { id: 'yard' }"), Fails("UNAVAILABLE", "the store failed"));
  EXPECT_TRUE(Eventually([&] { return !rpc.Serving(); }));
  EXPECT_EQ(Http(server.http_port(), "/healthz").status, 503);
  EXPECT_THAT(Http(server.http_port(), "/metrics").body, HasSubstr("\nfairway_store_healthy 0"));

  v1::DriveRequest once = cart.Report();
  AddDisc("crate", 5, 0, 1, once.mutable_detections());
  v1::DriveResponse response = stream.Exchange(once).value();
  while (response.state() != v1::DRIVE_STATE_ARRIVED) {
    cart.Follow(response.command());
    ASSERT_LT(cart.time, 60);
    ASSERT_GT(cart.DistanceTo(5, 0), 1.3);
    ASSERT_LT(response.stored_sequence(), once.sequence());
    response = stream.Exchange(cart.Report()).value();
  }

  limit_files(RLIM_INFINITY);
  EXPECT_TRUE(Eventually(
      [&] { return stream.Exchange(cart.Report()).value().stored_sequence() >= once.sequence(); }));
  EXPECT_TRUE(Eventually([&] { return rpc.Serving(); }));
  server.Stop(SIGKILL);
  server.Start();
  EXPECT_EQ(Rpc(server.address()).Vehicle("cart").obstacles_size(), 1);
  EXPECT_THAT(Rpc(server.address()).GetMap("map_id: 'yard'"), Fails("NOT_FOUND", "yard"));
}

}  // namespace
}  // namespace fairway::test
