// The store on PostgreSQL as it is run in practice: switched over, pooled, and upgraded.
#include <unistd.h>

#include <latch>
#include <thread>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "fairway/client/drive_session.h"
#include "fairway/server/store/database.h"
#include "fairway/server/store/store.h"
#include "fairway/tests/end_to_end/messages.h"
#include "fairway/tests/end_to_end/test_postgres.h"
#include "fairway/tests/end_to_end/test_server.h"

namespace fairway::test {
namespace {

using server::Connection;
using server::Database;
using server::OpenPostgres;
using server::Store;

std::string Psql(const std::string& url, const std::string& argument) {
  Process psql({FAIRWAY_PSQL, "-XAt", "--set=ON_ERROR_STOP=1", argument, url});
  EXPECT_EQ(psql.Wait(), 0) << psql.errors();
  return psql.output();
}

std::string Sql(const TestPostgres& postgres, const std::string& sql) {
  return Psql(postgres.url(), "--command=" + sql);
}

std::string HostAndPort(const TestPostgres& postgres) {
  return std::vector<std::string>(absl::StrSplit(postgres.url(), absl::ByAnyChar("@/")))[3];
}

std::string Port(const TestPostgres& postgres) {
  return std::vector<std::string>(absl::StrSplit(HostAndPort(postgres), ':'))[1];
}

void SetReadOnly(const TestPostgres& postgres, const std::string& value) {
  Sql(postgres, "ALTER SYSTEM SET default_transaction_read_only = " + value);
  Sql(postgres, "SELECT pg_reload_conf()");
  ASSERT_TRUE(
      Eventually([&] { return Sql(postgres, "SHOW transaction_read_only") == value + "\n"; }));
}

// Has `count` transactions open at once.
void Fill(Database& database, int count) {
  std::latch all(count);
  std::vector<std::jthread> threads(count);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      const auto meet = [&](Connection& db) {
        absl::Status patient = db.Do(database.dialect().allow_upload);
        all.arrive_and_wait();
        return patient;
      };
      EXPECT_THAT(database.Transact(meet), Succeeds());
    });
  }
}

TEST(Postgres, ASwitchoverFailsOneWriteAtMost) {
  const TestPostgres first;
  const TestPostgres second;
  for (const TestPostgres* postgres : {&first, &second}) Sql(*postgres, "CREATE TABLE t (n INT)");
  SetReadOnly(second, "on");
  const auto database = OpenPostgres(absl::StrCat("postgresql://fairway@", HostAndPort(second), ",",
                                                  HostAndPort(first), "/postgres"))
                            .value();
  const auto write = [&] { return database->Run("INSERT INTO t VALUES (1)").status(); };
  EXPECT_THAT(write(), Succeeds());
  Fill(*database, 4);

  SetReadOnly(first, "on");
  SetReadOnly(second, "off");
  EXPECT_THAT(write(), Fails("UNAVAILABLE", "read-only"));
  for (int i = 0; i < 8; ++i) EXPECT_THAT(write(), Succeeds());
  EXPECT_EQ(Sql(first, "SELECT count(*) FROM t"), "1\n");
  EXPECT_EQ(Sql(second, "SELECT count(*) FROM t"), "8\n");
}

TEST(Postgres, ThePoolShrinksToOneConnectionThatIsKeptAlive) {
  const TestPostgres postgres;
  const auto database = OpenPostgres(postgres.url()).value();
  const auto sessions = [&] {
    return database
        ->Run("SELECT client_port FROM pg_stat_activity WHERE application_name = $1", {"fairway"})
        .value();
  };
  Fill(*database, database->dialect().max_connections);
  EXPECT_EQ(sessions().size(), 10);
  ASSERT_TRUE(Eventually([&] { return sessions().size() == 1; }));

  // Linux lists a socket's timer as KIND:HUNDREDTHS, and kind 2 is the keepalive.
  const std::string ends = absl::StrFormat(":%04X 0100007F:%04X 01 ", sessions()[0][0].number,
                                           std::stoi(Port(postgres)));
  std::string timer;
  ASSERT_TRUE(Eventually([&] {
    const std::string sockets = ReadFile("/proc/net/tcp");
    const size_t at = sockets.find(ends);
    if (at != std::string::npos) timer = sockets.substr(at + ends.size() + 18, 11);
    return timer.starts_with("02:");
  }));
  EXPECT_LE(std::stoi(timer.substr(3), nullptr, 16), 1000);
}

TEST(Postgres, AUserWhoDoesNotOwnTheDatabaseIsToldSo) {
  const TestPostgres postgres;
  Sql(postgres, "CREATE USER guest");
  const std::string url = absl::StrReplaceAll(postgres.url(), {{"fairway@", "guest@"}});
  server::Metrics metrics;
  EXPECT_THAT(Store::Open(url, metrics), Fails("UNAVAILABLE", "must own the database"));
  Sql(postgres, "ALTER DATABASE postgres OWNER TO guest");
  EXPECT_THAT(Store::Open(url, metrics), Succeeds());
}

// With more clients than sessions, so that each meets the sessions of the others.
TEST(Postgres, WorksThroughPgBouncerInTransactionMode) {
  const TestPostgres postgres;
  const TempDir folder;
  const int port = FreePort();
  std::filesystem::permissions(folder.path(), std::filesystem::perms::all);
  std::vector<std::string> command = {
      FAIRWAY_PGBOUNCER,
      folder.Write("pgbouncer.ini",
                   absl::StrCat("[databases]\npostgres = host=127.0.0.1 user=fairway port=",
                                Port(postgres), "\n[pgbouncer]\nlisten_addr = 127.0.0.1\n",
                                "listen_port = ", port, "\nunix_socket_dir =\nauth_type = any\n",
                                "pool_mode = transaction\ndefault_pool_size = 2\n",
                                "server_round_robin = 1\n"))};
  if (geteuid() == 0) command.emplace_back("--user=nobody");
  Process bouncer(command);
  ASSERT_TRUE(Eventually([&] { return bouncer.errors().find("process up") != std::string::npos; }))
      << bouncer.errors();
  const std::string url = absl::StrCat("postgresql://fairway@127.0.0.1:", port, "/postgres");

  std::vector<std::jthread> replicas(4);
  for (size_t replica = 0; replica < replicas.size(); ++replica) {
    replicas[replica] = std::jthread([&, replica] {
      server::Metrics metrics;
      const auto store = Store::Open(url, metrics).value();
      for (int i = 0; i < 20; ++i) {
        const std::string id = absl::StrCat(replica, "-", i);
        EXPECT_THAT(store->PutMap({id, 0, "", id}, 100), Succeeds());
        EXPECT_THAT(store->PutVehicle(id, id, "", 100), Succeeds());
        EXPECT_THAT(store->Claim(id), Succeeds());
        EXPECT_EQ(store->GetMap(id).value().body, id);
      }
    });
  }
  replicas.clear();

  const auto database = OpenPostgres(url).value();
  const char* show = "SELECT current_setting('idle_in_transaction_session_timeout')";
  EXPECT_THAT(database->Transact([&](Connection& db) {
    EXPECT_EQ(db.Run(show).value()[0][0].bytes, "2s");
    return db.RunEach("DELETE FROM vehicles WHERE id = $1", {{"0-0"}, {"1-0"}, {"2-0"}}).status();
  }),
              Succeeds());
  EXPECT_EQ(Sql(postgres, "SELECT count(*) FROM vehicles"), "77\n");
  for (int i = 0; i < 2; ++i) EXPECT_EQ(database->Run(show).value()[0][0].bytes, "0");
}

// Each release adds the pg_dump of a store of its own, and none is ever changed. All hold a cart on
// its way to (12, 0) in a yard with a tree, which knows of a crate after a cone was removed.
TEST(Postgres, AVehicleCarriesOnFromTheDatabaseOfEachRelease) {
  const std::filesystem::directory_iterator dumps(FAIRWAY_DUMPS);
  ASSERT_NE(dumps, end(dumps));
  for (const auto& dump : dumps) {
    SCOPED_TRACE(dump.path());
    const TestPostgres postgres;
    Psql(postgres.url(), "--file=" + dump.path().string());
    const TestServer server({"--plan-wait=60", "--store=" + postgres.url()});
    const client::Client client = client::Client::Create({.server = server.address()}).value();
    EXPECT_EQ(client.GetMap("yard").value().map().obstacles(0).id(), "tree");
    const v1::GetVehicleResponse cart = client.GetVehicle("cart").value();
    EXPECT_EQ(cart.mission().goal().x(), 12);
    ASSERT_EQ(cart.obstacles_size(), 1);
    EXPECT_EQ(cart.obstacles(0).id(), "crate");

    client::DriveSession session(client, "cart", {.stall_timeout = absl::Minutes(1)});
    const auto update = Text("time: 1 pose {}").As<v1::DriveRequest>();
    ASSERT_THAT(session.Update(update, absl::Minutes(1)), Succeeds());
    EXPECT_EQ(session.state(), v1::DRIVE_STATE_DRIVING);
    EXPECT_GT(session.trajectory().length(), 12.01);  // round the crate
  }
}

}  // namespace
}  // namespace fairway::test
