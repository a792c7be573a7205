#include "fairway/server/store/store.h"

#include "fairway/server/runtime/limits.h"
#include "fairway/server/runtime/log.h"
#include "fairway/server/store/schema.h"

namespace fairway::server {
namespace {

// The first row, or NotFound.
absl::StatusOr<SqlRow> Found(absl::StatusOr<SqlRows> rows, const char* kind,
                             const std::string& id) {
  if (!rows.ok()) return rows.status();
  if (rows->empty())
    return absl::NotFoundError(absl::StrCat("there is no ", kind, " ", Quoted(id)));
  return std::move(rows->front());
}

// Called after an insertion, which is rolled back if it was one too many.
absl::Status CheckCount(Connection& db, const char* table, int64_t limit, const char* flag) {
  FAIRWAY_ASSIGN_OR_RETURN(const SqlRows rows,
                           db.Run(absl::StrCat("SELECT count(*) FROM ", table)));
  return CheckLimit(table, rows[0][0].number, limit, flag);
}

absl::StatusOr<bool> Exists(Connection& db, const char* table, const std::string& id) {
  FAIRWAY_ASSIGN_OR_RETURN(const SqlRows rows,
                           db.Run(absl::StrCat("SELECT 1 FROM ", table, " WHERE id = $1"), {id}));
  return !rows.empty();
}

absl::StatusOr<int64_t> NextNumber(Connection& db, const Dialect& dialect) {
  FAIRWAY_ASSIGN_OR_RETURN(const SqlRows rows, db.Run(dialect.next_number));
  if (rows.size() != 1) return absl::DataLossError("the store is damaged: it has no counter");
  return rows[0][0].number;
}

absl::Status LockVehicle(Connection& db, const Dialect& dialect, const std::string& id) {
  return Found(db.Run(absl::StrCat("SELECT 1 FROM vehicles WHERE id = $1", dialect.lock_row), {id}),
               "vehicle", id)
      .status();
}

MapRecord ToMap(SqlRow& row) {
  return {std::move(row[0].bytes), row[1].number, std::move(row[2].bytes), std::move(row[3].bytes)};
}

std::string SelectVehicles(const char* mission, const char* condition) {
  return absl::StrCat(
      "SELECT v.id, v.revision, m.revision, v.mission_id, length(v.mission), s.fence, s.claims, "
      "r.id, s.mission_id, s.via_passed, s.corridor_leg, s.arrived, s.detections_version, "
      "s.status, v.body, ",
      mission,
      ", s.model_signature, s.scans_epoch, q.scans_epoch, c.version, s.settled_path "
      "FROM vehicles v JOIN states s ON s.id = v.id LEFT JOIN maps m ON m.id = v.map_id "
      "LEFT JOIN requests q ON q.id = v.id "
      "LEFT JOIN scanned c ON c.id = v.id AND c.epoch = coalesce(q.scans_epoch, 0) "
      "LEFT JOIN replicas r ON r.id = s.owner AND r.seen > (SELECT {now}) - ",
      1000 * Store::kOwnerLapse, " WHERE ", condition);
}

VehicleRecord ToVehicle(SqlRow& row) {
  return {
      .id = std::move(row[0].bytes),
      .revision = row[1].number,
      .map_revision = row[2].number,
      .mission_id = row[3].number,
      .has_mission = !row[4].null,
      .fence = row[5].number,
      .claims = row[6].number,
      .owner_alive = !row[7].null,
      .state = {row[8].number, row[9].number, row[10].number, row[11].number != 0, row[12].number,
                std::move(row[13].bytes), row[16].number, row[17].number, row[20].number},
      .body = std::move(row[14].bytes),
      .mission = std::move(row[15].bytes),
      .scans_epoch = row[18].number,
      .scanned_version = row[19].number};
}

template <typename Record>
absl::StatusOr<std::vector<Record>> Each(absl::StatusOr<SqlRows> rows, Record (*read)(SqlRow&)) {
  if (!rows.ok()) return rows.status();
  std::vector<Record> records;
  records.reserve(rows->size());
  for (SqlRow& row : *rows) records.push_back(read(row));
  return records;
}

absl::StatusOr<std::unique_ptr<Database>> OpenDatabase(const std::string& location) {
  if (location.starts_with("postgresql://") || location.starts_with("postgres://")) {
    return OpenPostgres(location);
  }
  if (!Store::IsPath(location)) {
    return absl::InvalidArgumentError("it must be a file's path or a postgresql:// address");
  }
  return OpenSqlite(location, [](Connection& db) {
    const Dialect& dialect = SqliteDialect();
    return ReadSchemaVersion(db, dialect, SchemaMigrations(dialect).size()).status();
  });
}

}  // namespace

Store::Store(std::unique_ptr<Database> database, Metrics& metrics)
    : database_(std::move(database)), metrics_(metrics) {}

Store::~Store() = default;

bool Store::IsPath(std::string_view location) {
  // libpq's other form of address is "host=db password=secret".
  const size_t after_word = location.find_first_not_of("abcdefghijklmnopqrstuvwxyz_ ");
  const bool has_keyword = after_word != location.npos && location[after_word] == '=';
  return !location.empty() && location.find("://") == location.npos && !has_keyword;
}

absl::StatusOr<std::unique_ptr<Store>> Store::Open(const std::string& location, Metrics& metrics) {
  FAIRWAY_ASSIGN_OR_RETURN(std::unique_ptr<Database> database, OpenDatabase(location));
  FAIRWAY_RETURN_IF_ERROR(Migrate(*database, SchemaMigrations(database->dialect())));
  std::unique_ptr<Store> store(new Store(std::move(database), metrics));
  const auto tidy = [](Connection& db, int64_t) {
    return db.Do("DELETE FROM replicas WHERE seen < {now} - 86400000");
  };
  FAIRWAY_ASSIGN_OR_RETURN(store->replica_, store->WriteNumbered(tidy));
  FAIRWAY_RETURN_IF_ERROR(store->Heartbeat());
  return store;
}

bool Store::shared() const { return database_->dialect().shared; }

absl::Status Store::health() const {
  const std::lock_guard lock(health_mutex_);
  return health_;
}

absl::Status Store::Write(const std::function<absl::Status(Connection&)>& work) {
  absl::Status status = database_->Transact(work);
  const bool failed = absl::IsUnavailable(status) || absl::IsDataLoss(status);
  if (!status.ok() && !failed) return status;  // a refusal says nothing of the store's health
  if (failed) metrics_.CountStoreFailure();
  const std::lock_guard lock(health_mutex_);
  if (failed && health_.ok()) Log(LogLevel::kError, status.message());
  if (!failed && !health_.ok()) Log(LogLevel::kInfo, "the store takes writes again");
  health_ = status;
  return status;
}

absl::StatusOr<int64_t> Store::WriteNumbered(
    const std::function<absl::Status(Connection&, int64_t)>& work) {
  int64_t number = 0;
  FAIRWAY_RETURN_IF_ERROR(Write([&](Connection& db) -> absl::Status {
    FAIRWAY_ASSIGN_OR_RETURN(number, NextNumber(db, database_->dialect()));
    return work(db, number);
  }));
  return number;
}

absl::Status Store::Heartbeat() {
  return Write([&](Connection& db) {
    return db.Do(
        "INSERT INTO replicas VALUES ($1, {now}) ON CONFLICT (id) DO UPDATE SET seen = {now}",
        {replica_});
  });
}

absl::Status Store::Resign() {
  return Write(
      [&](Connection& db) { return db.Do("DELETE FROM replicas WHERE id = $1", {replica_}); });
}

absl::StatusOr<int64_t> Store::PutMap(const MapRecord& map, int64_t max_maps) {
  const Dialect& dialect = database_->dialect();
  int64_t revision = 0;
  FAIRWAY_RETURN_IF_ERROR(Write([&](Connection& db) -> absl::Status {
    FAIRWAY_RETURN_IF_ERROR(db.Do(dialect.allow_upload));
    FAIRWAY_ASSIGN_OR_RETURN(
        const SqlRows stored,
        db.Run(absl::StrCat("SELECT revision FROM maps WHERE id = $1", dialect.lock_row),
               {map.id}));
    const bool existed = !stored.empty();
    if (map.revision != 0 && (!existed || stored[0][0].number != map.revision)) {
      return absl::AbortedError("the map was changed meanwhile; try again");
    }
    // The number is drawn under the lock, so replacements are numbered in the order of their
    // effect. Of two creations at the same moment, the one with the lesser number counts as the
    // first.
    FAIRWAY_ASSIGN_OR_RETURN(revision, NextNumber(db, dialect));
    FAIRWAY_RETURN_IF_ERROR(
        db.Do("INSERT INTO maps VALUES ($1, $2, $3, $4) ON CONFLICT (id) DO UPDATE SET "
              "revision = $2, summary = $3, body = $4 WHERE maps.revision < $2",
              {map.id, revision, Blob{map.summary}, Blob{map.body}}));
    return existed ? absl::OkStatus() : CheckCount(db, "maps", max_maps, "max-maps");
  }));
  return revision;
}

absl::StatusOr<MapRecord> Store::GetMap(const std::string& id) {
  FAIRWAY_ASSIGN_OR_RETURN(
      SqlRow row,
      Found(database_->Run("SELECT id, revision, summary, body FROM maps WHERE id = $1", {id}),
            "map", id));
  return ToMap(row);
}

absl::StatusOr<int64_t> Store::GetMapRevision(const std::string& id) {
  FAIRWAY_ASSIGN_OR_RETURN(
      const SqlRow row,
      Found(database_->Run("SELECT revision FROM maps WHERE id = $1", {id}), "map", id));
  return row[0].number;
}

absl::StatusOr<std::vector<MapRecord>> Store::ListMaps(const std::string& after, int64_t count) {
  return Each(database_->Run(
                  "SELECT id, revision, summary, NULL FROM maps WHERE id > $1 ORDER BY id LIMIT $2",
                  {after, count}),
              ToMap);
}

absl::Status Store::DeleteMap(const std::string& id) {
  return Write([&](Connection& db) -> absl::Status {
    FAIRWAY_ASSIGN_OR_RETURN(const SqlRows users,
                             db.Run("SELECT id FROM vehicles WHERE map_id = $1 LIMIT 1", {id}));
    if (!users.empty()) {
      return absl::FailedPreconditionError(
          absl::StrCat("vehicle ", Quoted(users[0][0].bytes), " uses map ", Quoted(id)));
    }
    return Found(db.Run("DELETE FROM maps WHERE id = $1 RETURNING 1", {id}), "map", id).status();
  });
}

absl::StatusOr<int64_t> Store::PutVehicle(const std::string& id, const std::string& map_id,
                                          const std::string& body, int64_t max_vehicles) {
  return WriteNumbered([&](Connection& db, int64_t revision) -> absl::Status {
    SqlValue map;
    if (!map_id.empty()) {
      map = map_id;
      FAIRWAY_RETURN_IF_ERROR(
          Found(db.Run("SELECT 1 FROM maps WHERE id = $1", {map}), "map", map_id).status());
    }
    FAIRWAY_RETURN_IF_ERROR(
        db.Do("INSERT INTO vehicles (id, map_id, revision, body) VALUES ($1, $2, $3, $4) "
              "ON CONFLICT (id) DO UPDATE SET map_id = $2, revision = $3, body = $4",
              {id, map, revision, Blob{body}}));
    FAIRWAY_ASSIGN_OR_RETURN(const bool existed, Exists(db, "states", id));
    if (existed) return absl::OkStatus();
    FAIRWAY_RETURN_IF_ERROR(db.Do("INSERT INTO states (id) VALUES ($1)", {id}));
    return CheckCount(db, "vehicles", max_vehicles, "max-vehicles");
  });
}

absl::StatusOr<int64_t> Store::SetMission(const std::string& id,
                                          const std::optional<std::string>& mission,
                                          const std::string& request_id) {
  bool is_repeat = false;
  FAIRWAY_ASSIGN_OR_RETURN(
      const int64_t number, WriteNumbered([&](Connection& db, int64_t mission_id) -> absl::Status {
        // The row is locked first, so that of two calls with one request_id only one takes effect.
        FAIRWAY_RETURN_IF_ERROR(LockVehicle(db, database_->dialect(), id));
        FAIRWAY_ASSIGN_OR_RETURN(const SqlRows last,
                                 db.Run("SELECT request_id FROM requests WHERE id = $1", {id}));
        const bool is_same = (last.empty() ? "" : last[0][0].bytes) == request_id;
        is_repeat = is_same && !request_id.empty();
        if (is_repeat) return absl::OkStatus();
        if (!is_same) {
          FAIRWAY_RETURN_IF_ERROR(
              db.Do("INSERT INTO requests (id, request_id) VALUES ($1, $2) "
                    "ON CONFLICT (id) DO UPDATE SET request_id = $2",
                    {id, Blob{request_id}}));
        }
        const SqlValue body = mission ? SqlValue(Blob{*mission}) : SqlValue();
        return db.Do("UPDATE vehicles SET mission_id = $2, mission = $3 WHERE id = $1",
                     {id, mission_id, body});
      }));
  return is_repeat ? 0 : number;
}

absl::StatusOr<int64_t> Store::ForgetScans(const std::string& id) {
  return WriteNumbered([&](Connection& db, int64_t epoch) -> absl::Status {
    FAIRWAY_RETURN_IF_ERROR(LockVehicle(db, database_->dialect(), id));
    FAIRWAY_RETURN_IF_ERROR(db.Do("DELETE FROM scanned WHERE id = $1", {id}));
    return db.Do(
        "INSERT INTO requests (id, scans_epoch) VALUES ($1, $2) "
        "ON CONFLICT (id) DO UPDATE SET scans_epoch = $2",
        {id, epoch});
  });
}

absl::StatusOr<VehicleRecord> Store::GetVehicle(const std::string& id) {
  FAIRWAY_ASSIGN_OR_RETURN(
      SqlRow row,
      Found(database_->Run(SelectVehicles("v.mission", "v.id = $1"), {id}), "vehicle", id));
  return ToVehicle(row);
}

absl::StatusOr<std::vector<VehicleRecord>> Store::ListVehicles(const std::string& after,
                                                               int64_t count) {
  return Each(
      database_->Run(SelectVehicles("NULL", "v.id > $1 ORDER BY v.id LIMIT $2"), {after, count}),
      ToVehicle);
}

absl::Status Store::DeleteVehicle(const std::string& id) {
  return Write([&](Connection& db) {
    return Found(db.Run("DELETE FROM vehicles WHERE id = $1 RETURNING 1", {id}), "vehicle", id)
        .status();
  });
}

absl::StatusOr<int64_t> Store::Claim(const std::string& id) {
  return WriteNumbered([&](Connection& db, int64_t fence) {
    return Found(db.Run("UPDATE states SET owner = $2, fence = $3, claims = claims + 1 "
                        "WHERE id = $1 RETURNING 1",
                        {id, replica_, fence}),
                 "vehicle", id)
        .status();
  });
}

absl::Status Store::Release(const std::string& id, int64_t fence) {
  return Write([&](Connection& db) {
    return db.Do("UPDATE states SET owner = 0, fence = 0 WHERE id = $1 AND fence = $2",
                 {id, fence});
  });
}

absl::StatusOr<std::vector<VehicleRecord>> Store::ListOwned() {
  return Each(database_->Run(SelectVehicles("NULL", "s.owner = $1"), {replica_}), ToVehicle);
}

absl::StatusOr<std::vector<bool>> Store::WriteStates(const std::vector<StateWrite>& writes) {
  std::vector<SqlValues> states;
  std::vector<SqlValues> claims;
  for (const StateWrite& write : writes) {
    if (!write.has_state) {
      claims.push_back({write.id, write.fence});
      continue;
    }
    const StateRecord& state = write.state;
    states.push_back({write.id, write.fence, state.mission_id, state.via_passed, state.corridor_leg,
                      int64_t{state.arrived}, state.detections_version, Blob{state.status},
                      state.model_signature, state.scans_epoch, state.settled_path});
  }
  std::vector<bool> held;
  FAIRWAY_RETURN_IF_ERROR(Write([&](Connection& db) -> absl::Status {
    // The fence is checked by the statement that locks the row, so no claim can come in between.
    FAIRWAY_ASSIGN_OR_RETURN(
        const std::vector<SqlRows> updated,
        db.RunEach("UPDATE states SET mission_id = $3, via_passed = $4, corridor_leg = $5, "
                   "arrived = $6, detections_version = $7, status = $8, "
                   "model_signature = $9, scans_epoch = $10, settled_path = $11 "
                   "WHERE id = $1 AND fence = $2 RETURNING 1",
                   states));
    FAIRWAY_ASSIGN_OR_RETURN(
        const std::vector<SqlRows> locked,
        db.RunEach(absl::StrCat("SELECT 1 FROM states WHERE id = $1 AND fence = $2",
                                database_->dialect().lock_row),
                   claims));
    std::vector<SqlValues> restarts;
    std::vector<SqlValues> snapshots;
    std::vector<SqlValues> entries;
    std::vector<SqlValues> plans;
    std::vector<SqlValues> scans;
    auto next_updated = updated.begin();
    auto next_locked = locked.begin();
    for (const auto& [id, fence, state, journal, plan, scanned, has_state] : writes) {
      held.push_back(!(has_state ? next_updated : next_locked)++->empty());
      if (!held.back()) continue;
      if (scanned) scans.push_back({id, state.scans_epoch, scanned->version, Blob{scanned->body}});
      if (journal && journal->number == 0) {
        restarts.push_back({id});
        snapshots.push_back({id, Blob{journal->body}});
      } else if (journal) {
        entries.push_back({id, journal->number, Blob{journal->body}});
      }
      if (plan) plans.push_back({id, plan->id, Blob{plan->trajectory}});
    }
    FAIRWAY_RETURN_IF_ERROR(
        db.RunEach("DELETE FROM journal WHERE id = $1 AND entry > 0", restarts).status());
    FAIRWAY_RETURN_IF_ERROR(
        db.RunEach("INSERT INTO journal VALUES ($1, 0, $2) ON CONFLICT (id, entry) DO UPDATE SET "
                   "body = $2",
                   snapshots)
            .status());
    FAIRWAY_RETURN_IF_ERROR(
        db.RunEach("INSERT INTO journal VALUES ($1, $2, $3)", entries).status());
    FAIRWAY_RETURN_IF_ERROR(
        db.RunEach("INSERT INTO scanned VALUES ($1, $2, $3, $4) ON CONFLICT (id) DO UPDATE SET "
                   "epoch = $2, version = $3, body = $4",
                   scans)
            .status());
    return db
        .RunEach(
            "INSERT INTO plans VALUES ($1, $2, $3) ON CONFLICT (id) DO UPDATE SET "
            "plan_id = $2, trajectory = $3",
            plans)
        .status();
  }));
  return held;
}

absl::StatusOr<std::vector<std::string>> Store::ReadJournal(const std::string& id) {
  return Each(
      database_->Run("SELECT body FROM journal WHERE id = $1 ORDER BY entry", {id}),
      +[](SqlRow& row) { return std::move(row[0].bytes); });
}

absl::StatusOr<std::string> Store::ReadScanned(const std::string& id, int64_t epoch) {
  FAIRWAY_ASSIGN_OR_RETURN(
      SqlRows rows,
      database_->Run("SELECT body FROM scanned WHERE id = $1 AND epoch = $2", {id, epoch}));
  return rows.empty() ? "" : std::move(rows[0][0].bytes);
}

absl::StatusOr<PlanRecord> Store::ReadPlan(const std::string& id) {
  FAIRWAY_ASSIGN_OR_RETURN(
      SqlRows rows, database_->Run("SELECT plan_id, trajectory FROM plans WHERE id = $1", {id}));
  if (rows.empty()) return PlanRecord{};
  return PlanRecord{rows[0][0].number, std::move(rows[0][1].bytes)};
}

}  // namespace fairway::server
