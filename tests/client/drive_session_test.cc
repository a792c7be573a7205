#include "fairway/client/drive_session.h"

#include <atomic>

#include "absl/time/clock.h"
#include "fairway/tests/end_to_end/process.h"
#include "gmock/gmock.h"
#include "mock_server.h"

namespace fairway::client {
namespace {

using test::MockServer;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr absl::Duration kLong = absl::Seconds(60);
constexpr DriveOptions kPatient = {.stall_timeout = kLong};

v1::DriveRequest At(double time, const std::vector<std::string>& detections = {}) {
  v1::DriveRequest update;
  update.set_time(time);
  update.mutable_pose();
  for (const std::string& id : detections) {
    update.add_detections()->set_id(id);
    update.mutable_detections()->rbegin()->mutable_circle()->set_radius(time);
  }
  return update;
}

std::vector<std::string> Ids(const v1::DriveRequest& request) {
  std::vector<std::string> ids;
  for (const std::string& id : request.removed_obstacle_ids()) ids.push_back("-" + id);
  for (const v1::Obstacle& obstacle : request.detections()) ids.push_back(obstacle.id());
  return ids;
}

bool GetsThrough(DriveSession& session, double time) {
  return test::Eventually([&] { return session.Update(At(time), kLong).ok(); });
}

// Ends the stream with `code` at the request with this time, and confirms only the first request.
MockServer::Answer FailAt(double time, grpc::StatusCode code = grpc::UNAVAILABLE) {
  return [=](const v1::DriveRequest& request, v1::DriveResponse& response) {
    response.set_stored_sequence(1);
    return request.time() == time ? grpc::Status(code, "no") : grpc::Status::OK;
  };
}

TEST(DriveSession, ResendsWhatWasNotConfirmedBeforeItAsksForACommand) {
  MockServer server(FailAt(4));
  DriveSession session(server.Connect(), "cart", kPatient);
  ASSERT_TRUE(session.Update(At(1, {"stored", "gone"}), kLong).ok());
  ASSERT_TRUE(session.Update(At(2, {"twice"}), kLong).ok());
  v1::DriveRequest removal = At(3, {"twice"});
  removal.add_removed_obstacle_ids("gone");
  ASSERT_TRUE(session.Update(removal, kLong).ok());
  EXPECT_TRUE(absl::IsUnavailable(session.Update(At(4, {"in flight"}), kLong).status()));
  EXPECT_EQ(session.unconfirmed(), 3);
  ASSERT_TRUE(GetsThrough(session, 5));

  const auto again = server.streams().at(1);
  ASSERT_EQ(again.size(), 2);
  EXPECT_EQ(again[0].vehicle_id(), "cart");
  EXPECT_FALSE(again[0].has_pose());
  EXPECT_THAT(Ids(again[0]), ElementsAre("-gone", "twice", "in flight"));
  EXPECT_EQ(again[0].detections(0).circle().radius(), 3);
  EXPECT_EQ(session.reconnections(), 1);
}

TEST(DriveSession, AgesWhatItResends) {
  MockServer server(FailAt(1));
  DriveSession session(server.Connect(), "cart", kPatient);
  v1::DriveRequest update = At(1, {"walker", "brief"});
  update.mutable_detections(0)->set_lifetime(5);
  update.mutable_detections(0)->mutable_velocity()->set_y(1.5);
  update.mutable_detections(1)->set_lifetime(1);
  ASSERT_FALSE(session.Update(update, kLong).ok());
  ASSERT_TRUE(GetsThrough(session, 3));
  const v1::DriveRequest again = server.streams().at(1).at(0);
  ASSERT_THAT(Ids(again), ElementsAre("-brief", "walker"));
  EXPECT_EQ(again.detections(0).lifetime(), 3);
  EXPECT_EQ(again.detections(0).circle().center().y(), 3);
}

TEST(DriveSession, ResendsALargeBacklogInParts) {
  MockServer server(FailAt(1));
  DriveSession session(server.Connect(), "cart", kPatient);
  ASSERT_FALSE(session.Update(At(1, std::vector<std::string>(12000)), kLong).ok());
  ASSERT_TRUE(GetsThrough(session, 2));
  int total = 0;
  const auto again = server.streams().at(1);
  for (const v1::DriveRequest& request : again) {
    EXPECT_LE(request.detections_size(), 10000);
    total += request.detections_size();
  }
  EXPECT_EQ(total, 12000);
}

TEST(DriveSession, DropsARefusedUpdateAndKeepsTheEarlierOnes) {
  MockServer server(FailAt(3, grpc::INVALID_ARGUMENT));
  DriveSession session(server.Connect(), "cart", kPatient);
  ASSERT_TRUE(session.Update(At(1), kLong).ok());
  ASSERT_TRUE(session.Update(At(2, {"post"}), kLong).ok());
  EXPECT_TRUE(absl::IsInvalidArgument(session.Update(At(3, {"post", "bad"}), kLong).status()));
  ASSERT_TRUE(GetsThrough(session, 4));
  const v1::DriveRequest again = server.streams().at(1).at(0);
  ASSERT_THAT(Ids(again), ElementsAre("post"));
  EXPECT_EQ(again.detections(0).circle().radius(), 2);
}

TEST(DriveSession, DoesNotFightForAVehicleThatWasTakenOver) {
  MockServer server(FailAt(2, grpc::ABORTED));
  DriveSession session(server.Connect(), "cart", kPatient);
  ASSERT_TRUE(session.Update(At(1), kLong).ok());
  EXPECT_TRUE(absl::IsAborted(session.Update(At(2), kLong).status()));
  EXPECT_TRUE(absl::IsAborted(session.Update(At(3), kLong).status()));
  EXPECT_EQ(server.streams().size(), 1);
}

TEST(DriveSession, KeepsThePlanOfALateAnswerButNeverReturnsIt) {
  std::atomic<bool> released = false;
  MockServer server([&](const v1::DriveRequest& request, v1::DriveResponse& response) {
    test::Eventually([&] { return released.load(); });
    response.set_plan_id(1);
    if (request.time() == 1) response.mutable_trajectory()->set_length(7);
    response.mutable_command()->set_speed(request.time());
    return grpc::Status::OK;
  });
  DriveSession session(server.Connect(), "cart", kPatient);
  EXPECT_TRUE(absl::IsUnavailable(session.Update(At(1), absl::Milliseconds(5)).status()));
  EXPECT_TRUE(
      absl::IsUnavailable(session.Update(At(2, {"meanwhile"}), absl::Milliseconds(5)).status()));
  released = true;
  EXPECT_EQ(session.Update(At(3), kLong).value().command().speed(), 3);
  EXPECT_EQ(session.trajectory().length(), 7);
  EXPECT_THAT(Ids(server.streams().at(0).at(1)), ElementsAre("meanwhile"));
}

TEST(DriveSession, GetsPosesThroughALinkThatIsSlowerThanItsCycle) {
  std::atomic<size_t> released = 0;
  MockServer server([&](const v1::DriveRequest& request, v1::DriveResponse& response) {
    test::Eventually([&] { return released >= request.sequence(); });
    response.set_state(v1::DRIVE_STATE_BLOCKED);
    return grpc::Status::OK;
  });
  DriveSession session(server.Connect(), "cart", kPatient);
  // Each answer comes only after further cycles, and each cycle has a detection.
  int cycle = 0;
  for (size_t sent = 1; sent <= 4; released = sent++) {
    ASSERT_TRUE(test::Eventually([&] {
      for (int i = 0; i < 2; ++i) {
        EXPECT_FALSE(session.Update(At(++cycle, {"post"}), absl::Milliseconds(1)).ok());
      }
      return !server.streams().empty() && server.streams()[0].size() == sent;
    }));
  }
  const auto requests = server.streams().at(0);
  for (const v1::DriveRequest& request : requests) {
    EXPECT_TRUE(request.has_pose());
    ASSERT_THAT(Ids(request), ElementsAre("post"));
    EXPECT_EQ(request.detections(0).circle().radius(), request.time());
  }
  EXPECT_EQ(session.state(), v1::DRIVE_STATE_BLOCKED);
}

TEST(DriveSession, DropsAKeptDetectionThatIsRefusedAndHasNoId) {
  MockServer server([](const v1::DriveRequest& request, v1::DriveResponse&) {
    if (request.time() == 1) return grpc::Status(grpc::UNAVAILABLE, "away");
    return request.detections_size() > 1
               ? grpc::Status(grpc::INVALID_ARGUMENT, "detections[1].circle.radius is -1")
               : grpc::Status::OK;
  });
  DriveSession session(server.Connect(), "cart", kPatient);
  v1::DriveRequest update = At(1, {"", ""});
  update.mutable_detections(1)->mutable_circle()->set_radius(-1);
  ASSERT_FALSE(session.Update(update, kLong).ok());
  ASSERT_TRUE(GetsThrough(session, 2));
  EXPECT_EQ(server.streams().back().at(0).detections(0).circle().radius(), 1);
}

TEST(DriveSession, LeavesAServerThatHangs) {
  std::atomic<bool> released = false;
  MockServer server([&](const v1::DriveRequest& request, v1::DriveResponse&) {
    test::Eventually([&] { return released || request.time() != 1; });
    return grpc::Status::OK;
  });
  DriveSession session(server.Connect(), "cart", {.stall_timeout = absl::Milliseconds(100)});
  EXPECT_EQ(session.Update(At(1, {"post"}), kLong).status().message(),
            "the server stopped answering");
  EXPECT_TRUE(GetsThrough(session, 2));
  EXPECT_THAT(Ids(server.streams().back().at(0)), ElementsAre("post"));
  released = true;
}

TEST(DriveSession, BrakesOnceTheCommandHasExpired) {
  MockServer server([](const v1::DriveRequest&, v1::DriveResponse& response) {
    response.mutable_command()->set_speed(2);
    response.mutable_command()->set_curvature(0.5);
    response.mutable_command()->set_valid_until(1.25);
    return grpc::Status::OK;
  });
  DriveSession session(server.Connect(), "cart", kPatient);
  EXPECT_EQ(session.CommandAt(0).speed(), 0);
  ASSERT_TRUE(session.Update(At(1), kLong).ok());
  EXPECT_EQ(session.CommandAt(1.2).speed(), 2);
  EXPECT_EQ(session.CommandAt(1.3).speed(), 0);
  EXPECT_EQ(session.CommandAt(1.3).curvature(), 0.5);
}

TEST(DriveSession, BrakesWhenTheClockStartsAgain) {
  MockServer server([](const v1::DriveRequest& request, v1::DriveResponse& response) {
    response.mutable_command()->set_speed(2);
    response.mutable_command()->set_valid_until(1000.25);
    return request.time() == 1000 ? grpc::Status::OK : grpc::Status(grpc::UNAVAILABLE, "away");
  });
  DriveSession session(server.Connect(), "cart", kPatient);
  ASSERT_TRUE(session.Update(At(1000), kLong).ok());
  EXPECT_EQ(session.CommandAt(1000).speed(), 2);
  EXPECT_EQ(session.CommandAt(0).speed(), 0);
  ASSERT_FALSE(session.Update(At(0), kLong).ok());
  EXPECT_EQ(session.CommandAt(1000).speed(), 0);
}

TEST(DriveSession, FlushesUntilEverythingIsStored) {
  MockServer server([](const v1::DriveRequest& request, v1::DriveResponse& response) {
    response.set_stored_sequence(request.sequence() / 3);
    return grpc::Status::OK;
  });
  DriveSession session(server.Connect(), "cart", kPatient);
  ASSERT_TRUE(session.Update(At(1, {"post"}), kLong).ok());
  EXPECT_TRUE(session.Flush(kLong).ok());
  EXPECT_EQ(session.unconfirmed(), 0);
  EXPECT_EQ(server.streams().at(0).size(), 3);
}

TEST(Client, SendsItsTokenAndFollowsPages) {
  const MockServer server(FailAt(0));
  EXPECT_TRUE(absl::IsUnauthenticated(server.Connect().ListMaps().status()));
  const auto maps = server.Connect({.token = "key"}).ListMaps().value();
  ASSERT_EQ(maps.size(), 3);
  EXPECT_EQ(maps[2].id(), "Bearer key++");
}

TEST(Client, AWatchThatHasOutlastedItsRetryTimeStillReconnects) {
  const MockServer server(FailAt(0));
  const absl::Duration retry_for = absl::Milliseconds(200);
  int responses = 0;
  const auto take_two = [&](const v1::WatchResponse&) {
    absl::SleepFor(retry_for);
    return ++responses < 2;
  };
  EXPECT_TRUE(server.Connect({.retry_for = retry_for}).Watch({}, take_two).ok());
  EXPECT_EQ(responses, 2);
}

TEST(Client, NamesWhatIsWrongWithItsCredentials) {
  const test::TempDir folder;
  const auto error = [](const ClientOptions& options) {
    return std::string(Client::Create(options).status().message());
  };
  EXPECT_THAT(error({.token = "two\nlines"}), HasSubstr("one word"));
  EXPECT_THAT(error({.tls_ca_file = folder / "none"}), HasSubstr("cannot read the TLS authority"));
  EXPECT_THAT(error({.tls_ca_file = folder.Write("ca", "hello")}),
              HasSubstr("holds no CERTIFICATE"));
  EXPECT_THAT(error({.tls_key_file = "key"}), HasSubstr("both a certificate and its key"));
  EXPECT_EQ(ReadTokenFile(folder.Write("token", "\xEF\xBB\xBFkey\r\n")).value(), "key");
}

TEST(Client, RetriesAMissionUnderTheSameIdAndGivesTheNextANewOne) {
  test::MockServer server(nullptr);
  const Client client = server.Connect({.retry_for = absl::Minutes(1)});
  ASSERT_TRUE(client.SetMission("cart", {}).ok());
  ASSERT_TRUE(client.SetMission("cart", {}).ok());
  const std::vector<std::string> ids = server.request_ids();
  ASSERT_EQ(ids.size(), 4);
  EXPECT_EQ(ids[0], ids[1]);
  EXPECT_NE(ids[1], ids[2]);
}

TEST(Client, ReadsATokenFileInUtf16) {
  using namespace std::string_literals;
  const test::TempDir folder;
  for (const std::string& bytes : {"\xFF\xFEk\0z\0\r\0\n\0"s, "\xFE\xFF\0k\0z"s, "k\0z\0"s})
    EXPECT_EQ(ReadTokenFile(folder.Write("token", bytes)).value_or(""), "kz");
}

}  // namespace
}  // namespace fairway::client
