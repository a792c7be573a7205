// One set of tests for both databases, and a few for what only a file can suffer.
#include "fairway/server/store/store.h"

#include <thread>

#include "fairway/server/store/schema.h"
#include "fairway/tests/end_to_end/messages.h"
#include "fairway/tests/end_to_end/test_postgres.h"

namespace fairway::server {
namespace {

using test::Fails;
using test::Succeeds;
using testing::ElementsAre;

constexpr int64_t kPlenty = 100;

class AnyStore : public testing::TestWithParam<std::string> {
 protected:
  AnyStore() {
    if (GetParam() == "PostgreSQL") location_ = postgres_.emplace().url();
  }

  absl::StatusOr<std::unique_ptr<Store>> Open() { return Store::Open(location_, metrics_); }

  std::unique_ptr<Database> OpenDirectly() {
    const auto anything = [](Connection&) { return absl::OkStatus(); };
    return (postgres_ ? OpenPostgres(location_) : OpenSqlite(location_, anything)).value();
  }

  test::TempDir folder_;
  std::optional<test::TestPostgres> postgres_;
  std::string location_ = folder_ / "new folder/state.db";
  Metrics metrics_;
};

INSTANTIATE_TEST_SUITE_P(, AnyStore, testing::Values("SQLite", "PostgreSQL"),
                         [](const auto& info) { return info.param; });

TEST_P(AnyStore, KeepsMapsExactlyAcrossARestart) {
  const std::string id = "'); DROP TABLE maps; -- $1 {now} é";
  const std::string body("\0\xff\\x00'", 7);
  const int64_t revision = Open().value()->PutMap({id, 0, "", body}, kPlenty).value();
  const auto store = Open().value();
  const MapRecord map = store->GetMap(id).value();
  EXPECT_EQ(map.body, body);
  EXPECT_EQ(map.revision, revision);

  ASSERT_THAT(store->DeleteMap(id), Succeeds());
  EXPECT_THAT(store->GetMap(id), Fails("NOT_FOUND", "no map"));
  const int64_t again = store->PutMap({id}, kPlenty).value();
  EXPECT_GT(again, revision);
  EXPECT_THAT(store->PutMap({id, revision}, kPlenty), Fails("ABORTED", "changed"));
  EXPECT_THAT(store->PutMap({id, again}, kPlenty), Succeeds());
}

TEST_P(AnyStore, ListsInByteOrderAndKeepsToItsLimits) {
  const auto store = Open().value();
  for (const char* id : {"b", "é", "B", "a"}) ASSERT_THAT(store->PutMap({id}, 4), Succeeds());
  EXPECT_THAT(store->PutMap({"c"}, 4), Fails("RESOURCE_EXHAUSTED", "--max-maps"));
  EXPECT_THAT(store->PutMap({"a"}, 1), Succeeds());
  const auto id = [](const char* text) { return testing::Field(&MapRecord::id, text); };
  EXPECT_THAT(store->ListMaps("", 2).value(), ElementsAre(id("B"), id("a")));
  EXPECT_THAT(store->ListMaps("a", 9).value(), ElementsAre(id("b"), id("é")));
  EXPECT_THAT(store->health(), Succeeds());
}

TEST_P(AnyStore, AVehicleNeedsItsMapAndKeepsItsMission) {
  const auto store = Open().value();
  EXPECT_THAT(store->PutVehicle("cart", "yard", "one", kPlenty), Fails("NOT_FOUND", "yard"));
  const int64_t map_revision = store->PutMap({"yard"}, kPlenty).value();
  ASSERT_THAT(store->PutVehicle("cart", "", "one", kPlenty), Succeeds());
  const int64_t mission_id = store->SetMission("cart", "").value();
  ASSERT_THAT(store->PutVehicle("cart", "yard", "two", kPlenty), Succeeds());
  EXPECT_THAT(store->DeleteMap("yard"), Fails("FAILED_PRECONDITION", "cart"));

  const VehicleRecord record = store->GetVehicle("cart").value();
  EXPECT_EQ(record.body, "two");
  EXPECT_EQ(record.map_revision, map_revision);
  EXPECT_EQ(record.mission_id, mission_id);
  EXPECT_TRUE(record.has_mission);
  EXPECT_NE(store->SetMission("cart", std::nullopt).value(), mission_id);
  EXPECT_FALSE(store->GetVehicle("cart")->has_mission);
}

TEST_P(AnyStore, OnlyTheLatestClaimMayWrite) {
  const auto store = Open().value();
  for (const char* id : {"a", "b"}) ASSERT_THAT(store->PutVehicle(id, "", "", kPlenty), Succeeds());
  const int64_t stale = store->Claim("a").value();
  const int64_t a = store->Claim("a").value();
  const int64_t b = store->Claim("b").value();
  EXPECT_THAT(store
                  ->WriteStates({{"a", stale, {.status = "old"}, {{0, "old"}}, {{1, "old"}}},
                                 {"b", b, {.via_passed = 2, .status = "new"}, {{0, "new"}}}})
                  .value(),
              ElementsAre(false, true));
  EXPECT_EQ(store->GetVehicle("a")->state.status, "");
  EXPECT_THAT(store->ReadJournal("a").value(), ElementsAre());
  EXPECT_EQ(store->ReadPlan("a")->id, 0);
  EXPECT_EQ(store->GetVehicle("b")->state.via_passed, 2);
  EXPECT_TRUE(store->GetVehicle("b")->owner_alive);

  ASSERT_THAT(store->Release("a", stale), Succeeds());
  EXPECT_EQ(store->ListOwned()->size(), 2);
  ASSERT_THAT(store->Release("a", a), Succeeds());
  EXPECT_EQ(store->ListOwned()->size(), 1);

  // A new vehicle with an old id has nothing of the old one, and is not its owner's.
  ASSERT_THAT(store->DeleteVehicle("b"), Succeeds());
  ASSERT_THAT(store->PutVehicle("b", "", "", kPlenty), Succeeds());
  ASSERT_THAT(store->Claim("b"), Succeeds());
  EXPECT_THAT(store->WriteStates({{"b", b}}).value(), ElementsAre(false));
  EXPECT_THAT(store->ReadJournal("b").value(), ElementsAre());
}

TEST_P(AnyStore, AJournalGrowsUntilASnapshotReplacesItAndABatchIsAtomic) {
  const auto store = Open().value();
  ASSERT_THAT(store->PutVehicle("a", "", "", kPlenty), Succeeds());
  const int64_t fence = store->Claim("a").value();
  const auto write = [&](int64_t number, const std::string& body) {
    return store->WriteStates({{"a", fence, {.status = body}, {{number, body}}}});
  };
  ASSERT_THAT(write(0, "snapshot"), Succeeds());
  ASSERT_THAT(write(1, "update"), Succeeds());
  EXPECT_FALSE(write(1, "twice").ok());
  EXPECT_FALSE(store->health().ok());
  EXPECT_EQ(store->GetVehicle("a")->state.status, "update");
  EXPECT_THAT(store->ReadJournal("a").value(), ElementsAre("snapshot", "update"));
  ASSERT_THAT(write(0, "later"), Succeeds());
  EXPECT_THAT(store->ReadJournal("a").value(), ElementsAre("later"));
  EXPECT_THAT(store->health(), Succeeds());
}

TEST_P(AnyStore, MigratesWhollyOrNotAtAllAndRefusesANewerVersion) {
  ASSERT_THAT(Open().value()->PutMap({"yard"}, kPlenty), Succeeds());
  Migrations next = SchemaMigrations(SqliteDialect());  // the steps that have run do not matter
  next.push_back({"ALTER TABLE maps ADD COLUMN note TEXT", "not SQL"});
  EXPECT_FALSE(Migrate(*OpenDirectly(), next).ok());
  EXPECT_THAT(Open(), Succeeds());

  next.back().pop_back();
  ASSERT_THAT(Migrate(*OpenDirectly(), next), Succeeds());
  EXPECT_EQ(OpenDirectly()->Run("SELECT id, note FROM maps").value().at(0).at(0).bytes, "yard");
  const std::string before = test::ReadFile(location_);
  EXPECT_THAT(Open(), Fails("FAILED_PRECONDITION", "a newer Fairway"));
  EXPECT_EQ(test::ReadFile(location_), before);
}

TEST_P(AnyStore, RefusesAnotherProgramsDatabase) {
  ASSERT_THAT(OpenDirectly()->Run("CREATE TABLE invoices (n BIGINT)"), Succeeds());
  EXPECT_THAT(Open(), Fails("FAILED_PRECONDITION", "invoices"));
}

TEST(SqliteStore, ADamagedFileIsRefusedAndLeftAsItIs) {
  const test::TempDir folder;
  Metrics metrics;
  const std::string path = folder / "state.db";
  ASSERT_THAT(Store::Open(path, metrics).value()->PutMap({"a", 0, "", std::string(99'999, 'x')}, 1),
              Succeeds());
  const std::string sound = test::ReadFile(path);
  for (const std::string& damaged :
       {sound.substr(0, sound.size() / 2), std::string(sound).replace(8192, 8192, 8192, '\x5a'),
        std::string("some notes, and no database at all")}) {
    folder.Write("state.db", damaged);
    EXPECT_THAT(Store::Open(path, metrics), Fails("DATA_LOSS", "damaged"));
    EXPECT_EQ(test::ReadFile(path), damaged);
  }
}

TEST(PostgresStore, AnAddressInKeywordsIsNotTakenForAFile) {
  Metrics metrics;
  EXPECT_THAT(Store::Open("dbname=fairway password=secret", metrics),
              Fails("INVALID_ARGUMENT", "a postgresql:// address"));
  EXPECT_TRUE(Store::IsPath("./site=north.db"));
}

TEST(PostgresStore, FailsClearlyWhileTheDatabaseIsGoneAndThenRecovers) {
  test::TestPostgres postgres;
  Metrics metrics;
  const auto store = Store::Open(postgres.url(), metrics).value();
  ASSERT_THAT(store->PutMap({"a"}, kPlenty), Succeeds());
  postgres.Crash();
  EXPECT_THAT(store->PutMap({"b"}, kPlenty), Fails("UNAVAILABLE", "the database failed"));
  EXPECT_FALSE(store->health().ok());
  postgres.Start();
  EXPECT_THAT(store->Heartbeat(), Succeeds());
  EXPECT_THAT(store->health(), Succeeds());
  EXPECT_EQ(store->ListMaps("", kPlenty)->size(), 1);
}

TEST(PostgresStore, AMapThatWaitedForAnEditReplacesIt) {
  test::TestPostgres postgres;
  Metrics metrics;
  const auto store = Store::Open(postgres.url(), metrics).value();
  ASSERT_THAT(store->PutMap({"yard"}, kPlenty), Succeeds());
  std::thread putter;
  const absl::Status edit = OpenPostgres(postgres.url()).value()->Transact([&](Connection& db) {
    EXPECT_THAT(db.Do("SELECT 1 FROM maps FOR UPDATE"), Succeeds());
    putter = std::thread([&] {
      EXPECT_THAT(store->PutMap({"yard", 0, "", "new"}, kPlenty), Succeeds());
    });
    EXPECT_TRUE(test::Eventually(
        [&] { return !db.Run("SELECT 1 FROM pg_locks WHERE NOT granted").value().empty(); }));
    return db.Do("UPDATE maps SET revision = nextval('numbers'), body = 'edited'");
  });
  putter.join();
  EXPECT_THAT(edit, Succeeds());
  EXPECT_EQ(store->GetMap("yard")->body, "new");
}

TEST(PostgresStore, AReplicaStuckInATransactionDoesNotKeepItsVehicle) {
  test::TestPostgres postgres;
  Metrics metrics;
  const auto store = Store::Open(postgres.url(), metrics).value();
  ASSERT_THAT(store->PutVehicle("a", "", "", kPlenty), Succeeds());
  const absl::Status stuck = OpenPostgres(postgres.url()).value()->Transact([&](Connection& db) {
    absl::Status locked = db.Do("UPDATE states SET via_passed = 1");
    EXPECT_THAT(store->Claim("a"), Succeeds());
    return locked;
  });
  EXPECT_THAT(stuck, Fails("UNAVAILABLE", ""));
  EXPECT_EQ(store->GetVehicle("a")->state.via_passed, 0);
}

}  // namespace
}  // namespace fairway::server
