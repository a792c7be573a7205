// Traffic control through crashes, pauses and take-overs, judged by where the carts truly are.
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "fairway/client/drive_session.h"
#include "fairway/tests/end_to_end/cart.h"
#include "fairway/tests/end_to_end/rpc.h"
#include "fairway/tests/end_to_end/test_postgres.h"
#include "fairway/tests/end_to_end/test_server.h"

namespace fairway::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Two halls, and between them a lane from x = -3 to 3 that takes one cart.
std::string Lane(const std::string& id = "lane", bool controlled = true) {
  return absl::StrCat("map { id: '", id, "' traffic_control: ", controlled ? "true" : "false", R"(
    boundary { points { x: -8 y: -3 } points { x: -3 y: -3 } points { x: -3 y: -0.55 }
               points { x: 3 y: -0.55 } points { x: 3 y: -3 } points { x: 8 y: -3 }
               points { x: 8 y: 3 } points { x: 3 y: 3 } points { x: 3 y: 0.55 }
               points { x: -3 y: 0.55 } points { x: -3 y: 3 } points { x: -8 y: 3 } } })");
}

std::string Metrics(const TestServer& server) { return Http(server.http_port(), "/metrics").body; }

// A cart that drives by the client library, and brakes when its command expires.
struct Driven {
  void Connect(client::ClientOptions options) {
    session.emplace(client::Client::Create(std::move(options)).value(), cart.id);
  }
  void Connect(const TestServer& server) { Connect({.server = server.address()}); }

  // False if the server needs time of its own.
  bool Step() {
    bool answered = true;
    if (session) {
      const auto response = session->Update(cart.Report(), absl::Seconds(Cart::kStep));
      EXPECT_TRUE(response.ok() || absl::IsUnavailable(response.status())) << response.status();
      if (response.ok()) last = *response;
      answered = response.ok() && last.state() != v1::DRIVE_STATE_PLANNING;
    }
    cart.Follow(cart.time <= last.command().valid_until() ? last.command() : v1::Command());
    return answered;
  }

  bool IsAt(double x) const {
    return last.state() == v1::DRIVE_STATE_ARRIVED && std::abs(cart.x - x) < 0.15;
  }

  Cart cart;
  std::optional<client::DriveSession> session;  // absent: it is silent
  v1::DriveResponse last;
};

class Traffic : public testing::Test {
 protected:
  static void Send(const Rpc& rpc, const Driven& vehicle, double x) {
    ASSERT_THAT(
        rpc.SetMission(absl::StrCat("vehicle_id: '", vehicle.cart.id, "' mission { goal { x: ", x,
                                    " y: ", vehicle.cart.id == "west" ? -2 : 2, " } }")),
        Succeeds());
  }

  void Enrol(const Rpc& rpc) {
    ASSERT_THAT(rpc.PutMap(Lane()), Succeeds());
    for (const char* id : {"west", "east"}) rpc.Enrol(id, "", "lane");
  }

  // Drives both, and fails if they touch or `done` stays false.
  void Until(const std::function<bool()>& done) {
    for (int step = 0; !done(); ++step) {
      ASSERT_LT(step, 4000) << west_.last.message() << "; " << east_.last.message();
      const bool answered = west_.Step();
      if (!east_.Step() || !answered) absl::SleepFor(absl::Seconds(Cart::kStep));
      ASSERT_GT(west_.cart.DistanceTo(east_.cart.x, east_.cart.y), 0.6);
    }
  }

  void For(double seconds) {
    Until([&, end = west_.cart.time + seconds] { return west_.cart.time >= end; });
  }

  // Until `first` is in the lane, on its way to `x`, and `second` has been sent the other way.
  void Meet(const Rpc& rpc, Driven& first, Driven& second, double x) {
    Until([&] { return first.last.has_command() && second.last.has_command(); });
    Send(rpc, first, x);
    Until([&] { return std::abs(first.cart.x) < 5; });
    Send(rpc, second, -x);
    Until([&] { return std::abs(first.cart.x) < 1.5; });
  }

  void UntilBothArrive(double west_at) {
    Until([&] { return west_.IsAt(west_at) && east_.IsAt(-west_at); });
  }

  Driven west_{{.id = "west", .x = -6, .y = -2}};
  Driven east_{{.id = "east", .x = 6, .y = 2, .heading = 3.14}};
};

TEST_F(Traffic, AfterAKillASilentVehicleKeepsItsWholePath) {
  TestServer server;
  const Rpc rpc(server.address());
  Enrol(rpc);
  west_.Connect(server);
  east_.Connect(server);
  Meet(rpc, west_, east_, 6);
  Until([&] { return !east_.last.waiting_for().empty(); });
  EXPECT_THAT(rpc.Vehicle("east").status().waiting_for(), ElementsAre("west"));
  EXPECT_GT(rpc.Vehicle("west").status().grant().points_size(), 1);
  For(0.2);
  EXPECT_THAT(Metrics(server), HasSubstr("\nfairway_floors 1"));
  EXPECT_THAT(Metrics(server),
              testing::ContainsRegex("\nfairway_waiting_seconds_total [0.]*[1-9]"));

  server.Stop(SIGKILL);
  west_.session.reset();
  server.Start();
  Until([&] { return east_.session->reconnections() > 0; });
  For(20);
  EXPECT_GT(east_.cart.x, 3);
  EXPECT_THAT(east_.last.waiting_for(), ElementsAre("west"));
  west_.Connect(server);
  UntilBothArrive(6);
}

TEST_F(Traffic, AVehicleThatHasLeftMemoryKeepsItsPlaceUntilItIsTakenOffTheMap) {
  TestServer server({"--idle-time=0"});
  const Rpc rpc(server.address());
  Enrol(rpc);
  west_.cart.x = west_.cart.y = 0;
  west_.Connect(server);
  Until([&] { return west_.last.has_command(); });
  west_.session.reset();
  ASSERT_TRUE(
      Eventually([&] { return Metrics(server).find("\nfairway_floors 0") != std::string::npos; }));

  east_.Connect(server);
  Send(rpc, east_, -6);
  Until([&] { return east_.last.state() == v1::DRIVE_STATE_BLOCKED; });
  EXPECT_THAT(east_.last.waiting_for(), ElementsAre("west"));
  ASSERT_THAT(rpc.PutVehicle("vehicle { id: 'west' }"), Succeeds());
  west_.cart.y = 50;
  Until([&] { return east_.IsAt(-6); });

  // It is put back where it last was, and then deleted.
  rpc.Enrol("west", "", "lane");
  Send(rpc, east_, 6);
  Until([&] { return east_.last.state() == v1::DRIVE_STATE_BLOCKED; });
  ASSERT_THAT(rpc.DeleteVehicle("vehicle_id: 'west'"), Succeeds());
  Until([&] { return east_.IsAt(6); });
}

TEST_F(Traffic, AVehicleThatHasArrivedKeepsOnlyItsPlaceAfterARestart) {
  TestServer server;
  Enrol(Rpc(server.address()));
  west_.Connect(server);
  Send(Rpc(server.address()), west_, 6);
  Until([&] { return west_.IsAt(6); });
  For(1);
  server.Stop();
  west_.session.reset();
  server.Start();
  east_.Connect(server);
  Send(Rpc(server.address()), east_, -6);
  Until([&] { return east_.IsAt(-6); });
}

TEST_F(Traffic, CanBeSwitchedOnUnderWay) {
  const TestServer server;
  const Rpc rpc(server.address());
  Enrol(rpc);
  ASSERT_THAT(rpc.PutMap(Lane("lane", false)), Succeeds());
  west_.Connect(server);
  east_.Connect(server);
  Send(rpc, west_, 6);
  Send(rpc, east_, -6);
  Until([&] { return west_.cart.x > -5; });
  ASSERT_THAT(rpc.PutMap(Lane()), Succeeds());
  EXPECT_TRUE(rpc.ListMaps("").value().maps(0).traffic_control());
  UntilBothArrive(6);
}

TEST_F(Traffic, AFloorHasALimit) {
  const TestServer server({"--max-floor-vehicles=2"});
  const Rpc rpc(server.address());
  Enrol(rpc);
  const Text third = "vehicle { id: 'third' map_id: 'lane' }";
  EXPECT_THAT(rpc.PutVehicle(third), Fails("RESOURCE_EXHAUSTED", "--max-floor-vehicles"));
  EXPECT_THAT(rpc.PutVehicle("vehicle { id: 'west' map_id: 'lane' }"), Succeeds());
  ASSERT_THAT(rpc.PutMap(Lane("lane", false)), Succeeds());
  EXPECT_THAT(rpc.PutVehicle(third), Succeeds());
  EXPECT_THAT(rpc.PutMap(Lane()), Fails("RESOURCE_EXHAUSTED", "--max-floor-vehicles"));
}

// The first replica controls the lane, and the second passes the eastern cart's stream on to it.
class TrafficOnReplicas : public Traffic {
 protected:
  void SetUp() override {
    Enrol(at_b_);
    west_.Connect(a_);
    Until([&] { return west_.last.has_command(); });
    east_.Connect(b_);
  }

  TestPostgres database_;
  TestServer a_{{"--store=" + database_.url()}};
  TestServer b_{{"--store=" + database_.url()}};
  Rpc at_b_{b_.address()};
};

TEST_F(TrafficOnReplicas, OutlastsAKillAndAPauseOfTheController) {
  Meet(at_b_, west_, east_, 6);
  EXPECT_THAT(Metrics(a_), HasSubstr("\nfairway_resident_vehicles 2"));
  EXPECT_THAT(Metrics(b_), HasSubstr("\nfairway_floors 0"));
  a_.Stop(SIGKILL);
  west_.Connect(b_);
  UntilBothArrive(6);

  // The western cart stays with the paused controller, which wakes after the other has left it.
  a_.Start();
  Meet(at_b_, west_, east_, -6);
  b_.process().Signal(SIGSTOP);
  east_.Connect(a_);
  Until([&, before = east_.last.command().valid_until()] {
    return east_.last.command().valid_until() > before;
  });
  For(3);
  EXPECT_THAT(Metrics(a_), HasSubstr("\nfairway_floors 1"));
  b_.process().Signal(SIGCONT);
  UntilBothArrive(-6);
  EXPECT_TRUE(
      Eventually([&] { return Metrics(b_).find("\nfairway_floors 0") != std::string::npos; }));
}

TEST_F(TrafficOnReplicas, GoesOnWithoutTheDatabase) {
  Meet(at_b_, west_, east_, 6);
  database_.Crash();
  Until([&] { return west_.IsAt(6); });
  database_.Start();
  UntilBothArrive(6);
}

TEST_F(TrafficOnReplicas, SpreadsFloorsAndPassesOnHowAStreamEnds) {
  ASSERT_THAT(at_b_.PutMap(Lane("other")), Succeeds());
  at_b_.Enrol("third", "", "other");
  DriveStream stream = at_b_.Drive();
  ASSERT_THAT(stream.Exchange("vehicle_id: 'third' pose { x: 6 }"), Succeeds());
  EXPECT_THAT(Metrics(b_), HasSubstr("\nfairway_floors 1"));

  // Moved to the first replica's floor, it is told to connect again, and is then passed on.
  at_b_.Enrol("third", "", "lane");
  EXPECT_THAT(stream.Next(), Fails("UNAVAILABLE", "another replica controls"));
  DriveStream relayed = at_b_.Drive();
  ASSERT_THAT(relayed.Exchange("vehicle_id: 'third' time: 5 pose { x: 6 }"), Succeeds());
  EXPECT_THAT(relayed.Exchange("time: 4"), Fails("INVALID_ARGUMENT", "time is 4"));
  DriveStream again = at_b_.Drive();
  ASSERT_THAT(again.Exchange("vehicle_id: 'third'"), Succeeds());
  ASSERT_THAT(at_b_.DeleteVehicle("vehicle_id: 'third'"), Succeeds());
  EXPECT_THAT(again.Next(), Fails("NOT_FOUND", "deleted"));
  EXPECT_THAT(Metrics(b_), HasSubstr("\nfairway_relayed_streams_total 2"));

  Until([&] { return east_.last.has_command(); });
  EXPECT_EQ(b_.Stop(), 0);  // with a stream that it is passing on
}

// Each replica has a certificate of its own, for a name that is not its address.
TEST_F(Traffic, IsPassedOnWithMutualTlsAndTheVehiclesToken) {
  const TempDir folder;
  const auto make_certificate = [&](const std::string& name, std::vector<std::string> more) {
    more.insert(more.begin(),
                {"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
                 "-nodes", "-subj", "/CN=" + name, "-keyout", folder / (name + ".key"), "-out",
                 folder / (name + ".pem")});
    ASSERT_EQ(Process(more).Wait(), 0);
  };
  make_certificate("ca", {});
  for (const char* name : {"a", "b", "client"})
    make_certificate(name, {"-CA", folder / "ca.pem", "-CAkey", folder / "ca.key"});
  const std::string tokens =
      folder.Write("tokens",
                   "operator-0123456789 operator\n"
                   "west-0123456789ab vehicle west\neast-0123456789ab vehicle east\n");
  const TestPostgres database;
  const auto flags = [&](const std::string& name) -> std::vector<std::string> {
    return {"--store=" + database.url(), "--tls-cert=" + folder / (name + ".pem"),
            "--tls-key=" + folder / (name + ".key"), "--tls-client-ca=" + folder / "ca.pem",
            "--token-file=" + tokens};
  };
  const TestServer a(flags("a"));
  const TestServer b(flags("b"));
  const auto options = [&](const TestServer& server, const std::string& token) {
    return client::ClientOptions{.server = server.address(),
                                 .tls_ca_file = folder / "ca.pem",
                                 .tls_cert_file = folder / "client.pem",
                                 .tls_key_file = folder / "client.key",
                                 .tls_server_name = &server == &a ? "a" : "b",
                                 .token = token};
  };
  const client::Client client = client::Client::Create(options(a, "operator-0123456789")).value();
  ASSERT_THAT(client.PutMap(Text(Lane()).As<v1::PutMapRequest>().map()), Succeeds());
  for (const std::string id : {"west", "east"})
    ASSERT_THAT(client.PutVehicle(Text("map_id: 'lane' id: '" + id + "'").As<v1::Vehicle>()),
                Succeeds());
  west_.Connect(options(a, "west-0123456789ab"));
  Until([&] { return west_.last.has_command(); });
  east_.Connect(options(b, "east-0123456789ab"));
  Until([&] { return east_.last.has_command(); });
  EXPECT_THAT(a.log(), HasSubstr("vehicle \"east\" is connected"));
}

}  // namespace
}  // namespace fairway::test
