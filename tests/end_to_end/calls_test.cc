// Plan, and the calls that keep maps and vehicles.
#include "fairway/tests/end_to_end/rpc.h"
#include "fairway/tests/end_to_end/test_server.h"

namespace fairway::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Calls : public testing::Test {
 protected:
  TestServer server_;
  Rpc rpc_{server_.address()};
};

constexpr char kPost[] = "obstacles { id: 'post' circle { center { x: 5 } radius: 1 } }";
constexpr char kTrip[] = " profile { radius: 0.3 } start {} mission { goal { x: 10 } }";

TEST_F(Calls, TheSmallestRequestGetsAPlan) {
  const v1::PlanResponse response = rpc_.Plan("start {} mission { goal { x: 5 } }").value();
  ASSERT_EQ(response.outcome(), v1::OUTCOME_FOUND);
  EXPECT_NEAR(response.trajectory().length(), 5, 1e-6);
  EXPECT_EQ(response.trajectory().points().rbegin()->speed(), 0);
  EXPECT_GE(response.trajectory().continuity(), v1::CONTINUITY_G2);
  EXPECT_GT(response.planning_time(), 0);
}

TEST_F(Calls, AStoredMapGivesTheSameTrajectoryAsOneInTheRequest) {
  const std::string map = std::string("map { id: 'yard' ") + kPost + "}";
  ASSERT_THAT(rpc_.PutMap(map), Succeeds());
  const v1::Trajectory given = rpc_.Plan(map + kTrip).value().trajectory();
  const v1::Trajectory stored = rpc_.Plan(std::string("map_id: 'yard'") + kTrip)->trajectory();
  EXPECT_GT(given.length(), 10.2);
  EXPECT_EQ(given.SerializeAsString(), stored.SerializeAsString());

  ASSERT_THAT(rpc_.PutMap("map { id: 'yard' }"), Succeeds());
  EXPECT_NEAR(rpc_.Plan(std::string("map_id: 'yard'") + kTrip)->trajectory().length(), 10, 1e-6);
}

TEST_F(Calls, HavingNoRouteIsAnAnswer) {
  const v1::PlanResponse response =
      rpc_.Plan(std::string("map {") + kPost + "} start {} mission { goal { x: 5 } }").value();
  EXPECT_EQ(response.outcome(), v1::OUTCOME_GOAL_BLOCKED);
  EXPECT_THAT(response.message(), HasSubstr("post"));
  EXPECT_FALSE(response.has_trajectory());
}

TEST_F(Calls, BadInputNamesTheFieldAndTheValue) {
  const std::pair<const char*, const char*> cases[] = {
      {"start { x: nan } mission { goal {} }", "start.x is NaN"},
      {"start {} mission { goal { y: inf } }", "mission.goal.y is inf"},
      {"start {} mission { goal {} } profile { radius: -0.5 }", "profile.radius is -0.5"},
      {"start {} mission { goal {} } map { obstacles { id: 'a' } }", "map.obstacles[0].shape"},
      {"start {} mission { goal {} method: 42 }", "mission.method is 42"},
      {"start {} mission { goal {} } time_limit: -1", "time_limit is -1"},
      {"start {}", "mission.goal is absent"},
      {"mission { goal {} }", "start is absent"},
  };
  for (const auto& [request, words] : cases) {
    EXPECT_THAT(rpc_.Plan(request), Fails("INVALID_ARGUMENT", words));
  }
  EXPECT_THAT(rpc_.PutMap("map {}"), Fails("INVALID_ARGUMENT", "map.id is empty"));
  EXPECT_THAT(rpc_.GetMap("map_id: 'a\\0b'"), Fails("INVALID_ARGUMENT", "control characters"));
  EXPECT_THAT(rpc_.PutVehicle("vehicle { id: 'a' profile { max_speed: 0 } }"),
              Fails("INVALID_ARGUMENT", "vehicle.profile.max_speed is 0"));
  EXPECT_THAT(rpc_.Raw("/fairway.v1.PlannerService/Plan", "\xff\xff"),
              Fails("INVALID_ARGUMENT", "not a fairway.v1.PlanRequest"));
}

TEST_F(Calls, AnUnknownIdIsNotFound) {
  const auto unknown = Fails("NOT_FOUND", "\"x\"");
  EXPECT_THAT(rpc_.Plan(std::string("map_id: 'x'") + kTrip), unknown);
  EXPECT_THAT(rpc_.GetMap("map_id: 'x'"), unknown);
  EXPECT_THAT(rpc_.DeleteMap("map_id: 'x'"), unknown);
  EXPECT_THAT(rpc_.PutVehicle("vehicle { id: 'a' map_id: 'x' }"), unknown);
  EXPECT_THAT(rpc_.GetVehicle("vehicle_id: 'x'"), unknown);
  EXPECT_THAT(rpc_.DeleteVehicle("vehicle_id: 'x'"), unknown);
  EXPECT_THAT(rpc_.SetMission("vehicle_id: 'x'"), unknown);
  EXPECT_THAT(rpc_.Drive().Exchange("vehicle_id: 'x'"), unknown);
  EXPECT_THAT(rpc_.Watch("vehicle_ids: 'x'").Next(), unknown);
}

TEST_F(Calls, ARefusedRequestChangesNothing) {
  ASSERT_THAT(rpc_.PutMap(std::string("map { id: 'yard' ") + kPost + "}"), Succeeds());
  rpc_.Enrol("cart", "goal { x: 9 curvature: 2 }", "yard");
  const std::string map = rpc_.GetMap("map_id: 'yard'")->DebugString();
  const std::string vehicle = rpc_.Vehicle("cart").DebugString();

  EXPECT_FALSE(rpc_.PutMap("map { id: 'yard' obstacles { circle { radius: -1 } } }").ok());
  EXPECT_FALSE(rpc_.PutVehicle("vehicle { id: 'cart' map_id: 'nowhere' }").ok());
  EXPECT_FALSE(rpc_.SetMission("vehicle_id: 'cart' mission {}").ok());
  EXPECT_THAT(rpc_.PutVehicle("vehicle { id: 'cart' profile { max_curvature: 1 } }"),
              Fails("FAILED_PRECONDITION", "mission.goal.curvature"));
  EXPECT_THAT(rpc_.DeleteMap("map_id: 'yard'"), Fails("FAILED_PRECONDITION", "\"cart\""));

  EXPECT_EQ(rpc_.GetMap("map_id: 'yard'")->DebugString(), map);
  EXPECT_EQ(rpc_.Vehicle("cart").DebugString(), vehicle);
}

TEST_F(Calls, AMapComesBackAsItWasPutUntilItIsDeleted) {
  const auto put = Text(std::string("map { id: 'yard' ") + kPost +
                        "geodetic_origin { latitude: 47.4 longitude: 8.5 } "
                        "grid { width: 2 height: 1 resolution: 9 cells: '\\0\\377' } }")
                       .As<v1::PutMapRequest>();
  ASSERT_THAT(rpc_.PutMap(put), Succeeds());
  const v1::GetMapResponse got = rpc_.GetMap("map_id: 'yard'").value();
  EXPECT_EQ(got.map().DebugString(), put.map().DebugString());

  const v1::MapSummary summary = rpc_.ListMaps("")->maps(0);
  EXPECT_EQ(summary.revision(), got.revision());
  EXPECT_EQ(summary.obstacle_count(), 1);
  EXPECT_EQ(summary.grid_width(), 2);
  EXPECT_EQ(summary.geodetic_origin().latitude(), 47.4);

  ASSERT_THAT(rpc_.DeleteMap("map_id: 'yard'"), Succeeds());
  EXPECT_THAT(rpc_.Plan(std::string("map_id: 'yard'") + kTrip), Fails("NOT_FOUND", "yard"));
}

TEST_F(Calls, ListsComeInPages) {
  for (const char* id : {"c", "a", "é", "B", "d"}) rpc_.Enrol(id);
  std::vector<std::string> ids;
  std::vector<int> sizes;
  auto request = Text("page_size: 2").As<v1::ListVehiclesRequest>();
  do {
    const v1::ListVehiclesResponse page = rpc_.ListVehicles(request).value();
    for (const auto& summary : page.vehicles()) ids.push_back(summary.vehicle().id());
    sizes.push_back(page.vehicles_size());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  EXPECT_THAT(ids, ElementsAre("B", "a", "c", "d", "é"));
  EXPECT_THAT(sizes, ElementsAre(2, 2, 1));
  EXPECT_THAT(rpc_.ListMaps("page_token: '?!'"), Fails("INVALID_ARGUMENT", "page_token"));
  EXPECT_THAT(rpc_.ListMaps("page_size: -1"), Fails("INVALID_ARGUMENT", "page_size is -1"));
}

TEST_F(Calls, HealthAndMetricsAreServed) {
  EXPECT_TRUE(rpc_.Serving());
  EXPECT_TRUE(rpc_.Serving("fairway.v1.PlannerService"));
  EXPECT_EQ(Http(server_.http_port(), "/healthz").status, 200);
  ASSERT_THAT(rpc_.Plan(kTrip), Succeeds());
  EXPECT_THAT(Http(server_.http_port(), "/metrics").body,
              HasSubstr("fairway_calls_total{code=\"OK\",method=\"Plan\"} 1"));
  const std::string http = "--http=127.0.0.1:" + std::to_string(server_.http_port());
  EXPECT_EQ(Process({ProgramPath("fairway-server"), "--probe", http}).Wait(), 0);
  server_.Stop();
  EXPECT_EQ(Process({ProgramPath("fairway-server"), "--probe", http}).Wait(), 1);
}

TEST_F(Calls, ReflectionLetsAClientCallWithNoProtoFiles) {
  const auto call = [&](const std::string& method, const std::string& json) {
    Process buf({FAIRWAY_BUF, "curl", "--protocol=grpc", "--http2-prior-knowledge",
                 "--data=" + json, "http://" + server_.address() + "/" + method});
    EXPECT_EQ(buf.Wait(), 0) << buf.errors();
    return buf.output();
  };
  EXPECT_THAT(call("fairway.v1.PlannerService/Plan", R"({"start":{},"mission":{"goal":{"x":5}}})"),
              HasSubstr("OUTCOME_FOUND"));
  EXPECT_THAT(call("grpc.health.v1.Health/Check", "{}"), HasSubstr("\"SERVING\""));
}

// What the server says when it refuses to start with `flags`.
std::string Complaint(std::vector<std::string> flags,
                      const std::vector<std::string>& variables = {}) {
  const TempDir folder;
  flags.insert(flags.begin(), {ProgramPath("fairway-server"), "--listen=127.0.0.1:0", "--http=off",
                               "--store=" + folder / "state.db"});
  Process server(flags, variables);
  EXPECT_THAT(server.Wait(), testing::AnyOf(1, 2));
  return server.errors();
}

TEST(Starting, BadSettingsAreNamed) {
  EXPECT_THAT(Complaint({"--lisen=x"}), HasSubstr("no flag \"--lisen\""));
  EXPECT_THAT(Complaint({"--listen", "50051"}), HasSubstr("--listen is \"50051\""));
  EXPECT_THAT(Complaint({"--max-streams=0"}), HasSubstr("--max-streams is 0"));
  EXPECT_THAT(Complaint({}, {"FAIRWAY_THREADS=many"}), HasSubstr("FAIRWAY_THREADS is \"many\""));
  EXPECT_THAT(Complaint({"--tls-cert=/absent.pem"}), HasSubstr("--tls-key"));
  EXPECT_THAT(Complaint({"--token-file=/absent"}), HasSubstr("No such file"));
  EXPECT_THAT(Complaint({"--store=postgresql://me:hunter2@[::1/db"}),
              AllOf(HasSubstr("must look like"), Not(HasSubstr("hunter2"))));
}

TEST(Starting, BeyondLoopbackNeedsCredentialsOrConsent) {
  // The store cannot be opened, so even a server that passed the check would never listen.
  EXPECT_THAT(Complaint({"--listen=0.0.0.0:0", "--store=/"}), HasSubstr("--allow-anonymous"));
  EXPECT_THAT(Complaint({"--http=[::]:0", "--store=/"}), HasSubstr("--allow-anonymous"));
  EXPECT_THAT(Complaint({"--listen=0.0.0.0:0", "--store=/", "--allow-anonymous"}),
              HasSubstr("cannot use the store"));
}

TEST(Starting, APortOrAStoreInUseIsRefused) {
  TestServer first;
  EXPECT_THAT(Complaint({"--listen=" + first.address()}), HasSubstr("cannot listen"));
  EXPECT_THAT(Complaint({"--http=127.0.0.1:" + std::to_string(first.http_port())}),
              HasSubstr("change --http"));
  EXPECT_THAT(Complaint({"--store=" + first.store_path()}), HasSubstr("another server"));
}

TEST(Starting, TheDefaultStoreIsInTheStateFolder) {
  const TempDir folder;
  Process server({ProgramPath("fairway-server")}, {"FAIRWAY_LISTEN=127.0.0.1:0", "FAIRWAY_HTTP=off",
                                                   "XDG_STATE_HOME=" + folder / ""});
  ASSERT_TRUE(Eventually([&] { return !server.output().empty(); })) << server.errors();
  EXPECT_TRUE(std::filesystem::exists(folder / "fairway/state.db"));
}

TEST(Logging, AUsersTextStaysTextInJson) {
  TestServer server({"--log-format=json"});
  ASSERT_THAT(Rpc(server.address()).PutMap(R"(map { id: '"},{%v {}' })"), Succeeds());
  EXPECT_EQ(server.Stop(), 0);
  EXPECT_THAT(server.log(),
              HasSubstr(R"("level":"info","message":"map \"\\\"},{%v {}\" is stored"})"));
  EXPECT_THAT(server.log(), testing::MatchesRegex("(\\{\"time\":[^\n]*\\}\n)+"));
}

}  // namespace
}  // namespace fairway::test
