#include "fairway/server/store/schema.h"

#include <algorithm>

#include "fairway/server/runtime/status.h"

namespace fairway::server {

// Large values are in the last column, where SQLite need not read past them.
Migrations SchemaMigrations(const Dialect& dialect) {
  return {{
              dialect.make_numbers,
              "CREATE TABLE fairway_schema (version BIGINT NOT NULL)",
              "INSERT INTO fairway_schema VALUES (0)",
              "CREATE TABLE replicas (id BIGINT PRIMARY KEY, seen BIGINT NOT NULL)",
              R"(CREATE TABLE maps (
           id {id} PRIMARY KEY,
           revision BIGINT NOT NULL,
           summary {blob} NOT NULL,
           body {blob} NOT NULL))",
              R"(CREATE TABLE vehicles (
           id {id} PRIMARY KEY,
           map_id {id} REFERENCES maps,
           revision BIGINT NOT NULL,
           mission_id BIGINT NOT NULL DEFAULT 0,
           body {blob} NOT NULL,
           mission {blob}))",
              "CREATE INDEX vehicles_by_map ON vehicles (map_id)",
              // The rest is written by a vehicle's owner, who locks its row of this table first.
              R"(CREATE TABLE states (
           id {id} PRIMARY KEY REFERENCES vehicles ON DELETE CASCADE,
           owner BIGINT NOT NULL DEFAULT 0,
           fence BIGINT NOT NULL DEFAULT 0,
           claims BIGINT NOT NULL DEFAULT 0,
           mission_id BIGINT NOT NULL DEFAULT 0,
           via_passed BIGINT NOT NULL DEFAULT 0,
           corridor_leg BIGINT NOT NULL DEFAULT 0,
           arrived BIGINT NOT NULL DEFAULT 0,
           detections_version BIGINT NOT NULL DEFAULT 0,
           status {blob}))",
              R"(CREATE TABLE plans (
           id {id} PRIMARY KEY REFERENCES states ON DELETE CASCADE,
           plan_id BIGINT NOT NULL,
           trajectory {blob} NOT NULL))",
              R"(CREATE TABLE journal (
           id {id} NOT NULL REFERENCES states ON DELETE CASCADE,
           entry BIGINT NOT NULL,
           body {blob} NOT NULL,
           PRIMARY KEY (id, entry)))",
          },
          {
              "ALTER TABLE states ADD COLUMN model_signature BIGINT NOT NULL DEFAULT 0",
              "ALTER TABLE states ADD COLUMN scans_epoch BIGINT NOT NULL DEFAULT 0",
              "ALTER TABLE states ADD COLUMN settled_path BIGINT NOT NULL DEFAULT 0",
              // Which replica controls the traffic on a map.
              R"(CREATE TABLE floors (
           id {id} PRIMARY KEY REFERENCES maps ON DELETE CASCADE,
           owner BIGINT NOT NULL DEFAULT 0,
           fence BIGINT NOT NULL DEFAULT 0,
           address {blob},
           certificate {blob}))",
              R"(CREATE TABLE paths (
           id {id} PRIMARY KEY REFERENCES states ON DELETE CASCADE,
           map_id {id} NOT NULL,
           version BIGINT NOT NULL,
           body {blob} NOT NULL))",
              // What any replica may change, apart from the large values of `vehicles`.
              R"(CREATE TABLE requests (
           id {id} PRIMARY KEY REFERENCES vehicles ON DELETE CASCADE,
           scans_epoch BIGINT NOT NULL DEFAULT 0,
           request_id {blob}))",
              R"(CREATE TABLE scanned (
           id {id} PRIMARY KEY REFERENCES states ON DELETE CASCADE,
           epoch BIGINT NOT NULL,
           version BIGINT NOT NULL,
           body {blob} NOT NULL))",
          }};
}

absl::StatusOr<int> ReadSchemaVersion(Connection& connection, const Dialect& dialect, int newest) {
  FAIRWAY_ASSIGN_OR_RETURN(const SqlRows tables, connection.Run(dialect.list_tables));
  if (tables.empty()) return 0;
  if (std::none_of(tables.begin(), tables.end(),
                   [](const SqlRow& row) { return row[0].bytes == "fairway_schema"; })) {
    return absl::FailedPreconditionError(absl::StrCat(
        "it is not a Fairway store: it has other tables, such as ", Quoted(tables[0][0].bytes)));
  }
  FAIRWAY_ASSIGN_OR_RETURN(const SqlRows rows,
                           connection.Run("SELECT version FROM fairway_schema"));
  if (rows.size() != 1 || rows[0][0].number < 1) {
    return absl::DataLossError("the store is damaged: it has no schema version");
  }
  const int64_t version = rows[0][0].number;
  if (version > newest) {
    return absl::FailedPreconditionError(
        absl::StrCat("a newer Fairway wrote it: its schema is version ", version,
                     ", and this server knows versions up to ", newest));
  }
  return static_cast<int>(version);
}

absl::Status Migrate(Database& database, const Migrations& migrations) {
  const int newest = static_cast<int>(migrations.size());
  return database.Transact([&](Connection& connection) -> absl::Status {
    FAIRWAY_RETURN_IF_ERROR(connection.Do(database.dialect().lock_schema));
    FAIRWAY_ASSIGN_OR_RETURN(const int version,
                             ReadSchemaVersion(connection, database.dialect(), newest));
    if (version == newest) return absl::OkStatus();
    for (int step = version; step < newest; ++step) {
      for (const char* sql : migrations[step]) FAIRWAY_RETURN_IF_ERROR(connection.Do(sql));
    }
    return connection.Do("UPDATE fairway_schema SET version = $1", {int64_t{newest}});
  });
}

}  // namespace fairway::server
