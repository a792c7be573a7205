#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>

#include <cerrno>
#include <unordered_map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "fairway/server/runtime/status.h"
#include "fairway/server/store/database.h"

namespace fairway::server {
namespace {

// From the catalog pg_type; these numbers are fixed.
constexpr Oid kBytea = 17;
constexpr Oid kBigint = 20;
constexpr Oid kInteger = 23;
constexpr Oid kText = 25;
constexpr int kBinary = 1;

// A database that neither reads nor answers for this long counts as lost.
constexpr int kSilenceMilliseconds = 10'000;

// libpq's settings, which the address may override.
constexpr std::pair<const char*, const char*> kDefaults[] = {
    {"application_name", "fairway"},
    {"connect_timeout", "3"},
    {"target_session_attrs", "read-write"},
    // In seconds. They keep a NAT's entry alive, and find a dead peer before a call does.
    {"keepalives_idle", "10"},
    {"keepalives_interval", "2"},
    {"keepalives_count", "3"},
};

// A replica that is paused inside a transaction must not keep its vehicles' rows locked.
constexpr char kIdleLimit[] = "idle_in_transaction_session_timeout = '2s'";

constexpr Dialect kDialect = {
    .shared = true,
    .max_connections = 10,  // nine replicas fit in PostgreSQL's default of 100
    .next_number = "SELECT nextval('numbers')",
    .make_numbers = "CREATE SEQUENCE numbers",
    .list_tables = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()",
    .allow_upload = "SET LOCAL idle_in_transaction_session_timeout = '2min'",
    .lock_row = " FOR NO KEY UPDATE",
    .lock_schema = "SELECT pg_advisory_xact_lock(hashtext('fairway'))",
};

using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

// Values in libpq's binary form. It points into them, and into itself.
struct Parameters {
  explicit Parameters(const SqlValues& values)
      : numbers(values.size()), formats(values.size(), kBinary) {
    for (size_t i = 0; i < values.size(); ++i) {
      if (const auto* number = std::get_if<int64_t>(&values[i])) {
        numbers[i] = htobe64(*number);
        Add(kBigint, {reinterpret_cast<const char*>(&numbers[i]), sizeof(uint64_t)});
      } else if (const auto* text = std::get_if<std::string_view>(&values[i])) {
        Add(kText, *text);
      } else if (const auto* blob = std::get_if<Blob>(&values[i])) {
        Add(kBytea, blob->bytes);
      } else {
        Add(InvalidOid, {});  // the server infers the type
        data.back() = nullptr;
      }
    }
  }

  void Add(Oid type, std::string_view bytes) {
    types.push_back(type);
    data.push_back(bytes.empty() ? "" : bytes.data());
    lengths.push_back(static_cast<int>(bytes.size()));
  }

  std::vector<uint64_t> numbers;
  std::vector<int> formats;
  std::vector<Oid> types;
  std::vector<const char*> data;
  std::vector<int> lengths;
};

SqlRows ReadRows(const PGresult* result) {
  SqlRows rows(PQntuples(result), SqlRow(PQnfields(result)));
  for (int row = 0; row < rows.size(); ++row) {
    for (int column = 0; column < rows[row].size(); ++column) {
      SqlCell& cell = rows[row][column];
      cell.null = PQgetisnull(result, row, column);
      cell.bytes.assign(PQgetvalue(result, row, column), PQgetlength(result, row, column));
      if (const Oid type = PQftype(result, column); type == kBigint || type == kInteger) {
        uint64_t number = 0;  // big-endian; the store has no negative numbers
        for (const unsigned char byte : cell.bytes) number = number << 8 | byte;
        cell.number = static_cast<int64_t>(number);
      }
    }
  }
  return rows;
}

absl::Status Unavailable(const char* message) {
  const std::string text = message;
  return absl::UnavailableError(absl::StrCat(
      "the database failed: ", absl::StripAsciiWhitespace(text.substr(0, text.find('\n')))));
}

std::string_view StateOf(const PGresult* result) {
  const char* state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
  return state != nullptr ? state : "";
}

absl::Status Failure(const PGresult* result) {
  const std::string_view state = StateOf(result);
  const char* message = PQresultErrorMessage(result);
  if (state == "23503") return absl::FailedPreconditionError(message);  // foreign_key_violation
  if (state == "XX001" || state == "XX002") {                           // data or index corrupted
    return absl::DataLossError(absl::StrCat("the store is damaged: ", message));
  }
  if (state == "42501") {  // insufficient_privilege
    return absl::UnavailableError(absl::StrCat(
        Unavailable(message).message(),
        "; the user must own the database and its tables: ALTER DATABASE name OWNER TO user"));
  }
  return Unavailable(message);
}

std::string InPostgresWords(const std::string& sql) {
  return absl::StrReplaceAll(
      sql, {{"{id}", "TEXT COLLATE \"C\""},
            {"{blob}", "BYTEA"},
            {"{now}", "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS BIGINT)"}});
}

// Works in pipeline mode without blocking, so that a batch costs one round trip and a silent
// database cannot hold a thread for ever.
class PostgresConnection final : public Connection {
 public:
  ~PostgresConnection() override { PQfinish(connection_); }

  absl::Status Open(const std::string& url) {
    std::vector<const char*> keys;
    std::vector<const char*> values;
    for (const auto& [key, value] : kDefaults) {
      keys.push_back(key);
      values.push_back(value);
    }
    keys.insert(keys.end(), {"dbname", nullptr});
    values.insert(values.end(), {url.c_str(), nullptr});
    connection_ = PQconnectdbParams(keys.data(), values.data(), /*expand_dbname=*/1);
    if (PQstatus(connection_) != CONNECTION_OK || PQsetnonblocking(connection_, 1) != 0 ||
        PQenterPipelineMode(connection_) != 1) {
      return Lost();
    }
    PQsetNoticeProcessor(
        connection_, [](void*, const char*) {}, nullptr);
    // A pooler such as PgBouncer greets a client with a process number of its own invention.
    FAIRWAY_ASSIGN_OR_RETURN(const SqlRows process, Run("SELECT pg_backend_pid()"));
    own_session_ = process.at(0).at(0).number == PQbackendPID(connection_);
    return own_session_ ? Do(absl::StrCat("SET ", kIdleLimit)) : absl::OkStatus();
  }

  absl::Status Begin() override {
    FAIRWAY_RETURN_IF_ERROR(Do("BEGIN"));
    return own_session_ ? absl::OkStatus() : Do(absl::StrCat("SET LOCAL ", kIdleLimit));
  }

  absl::StatusOr<std::vector<SqlRows>> RunEach(const std::string& sql,
                                               const std::vector<SqlValues>& values) override {
    std::vector<SqlRows> results;
    if (values.empty()) return results;
    FAIRWAY_ASSIGN_OR_RETURN(const std::string statement,
                             own_session_ ? Prepare(sql, values.front()) : InPostgresWords(sql));
    for (const SqlValues& set : values) {
      // The server starts its idle timer at a sync, so each statement has one.
      if (!Send(statement, Parameters(set)) || !PQpipelineSync(connection_)) return Lost();
    }
    absl::Status status;
    for (size_t i = 0; i < values.size() && !lost_; ++i) {
      status.Update(Collect(results.emplace_back()));
    }
    if (!status.ok()) return status;
    return results;
  }

  // An idle session hears from the server only when that is closing it.
  bool Usable() override {
    pollfd socket{.fd = PQsocket(connection_), .events = POLLIN};
    return !lost_ && PQstatus(connection_) == CONNECTION_OK && poll(&socket, 1, 0) == 0;
  }

 private:
  // `statement` is a prepared one's name in a session of our own, and otherwise its text.
  bool Send(const std::string& statement, const Parameters& bound) {
    const int count = static_cast<int>(bound.data.size());
    if (own_session_) {
      return PQsendQueryPrepared(connection_, statement.c_str(), count, bound.data.data(),
                                 bound.lengths.data(), bound.formats.data(), kBinary) == 1;
    }
    return PQsendQueryParams(connection_, statement.c_str(), count, bound.types.data(),
                             bound.data.data(), bound.lengths.data(), bound.formats.data(),
                             kBinary) == 1;
  }

  absl::StatusOr<std::string> Prepare(const std::string& sql, const SqlValues& example) {
    if (const auto known = names_.find(sql); known != names_.end()) return known->second;
    const std::string name = absl::StrCat("s", names_.size());
    const std::string text = InPostgresWords(sql);
    if (!PQsendPrepare(connection_, name.c_str(), text.c_str(), static_cast<int>(example.size()),
                       Parameters(example).types.data()) ||
        !PQpipelineSync(connection_)) {
      return Lost();
    }
    SqlRows none;
    FAIRWAY_RETURN_IF_ERROR(Collect(none));
    return names_[sql] = name;
  }

  // Reads up to the next sync.
  absl::Status Collect(SqlRows& rows) {
    absl::Status status;
    while (true) {
      if (const absl::Status waited = AwaitResult(); !waited.ok()) {
        status.Update(waited);
        return status;
      }
      const Result result(PQgetResult(connection_), PQclear);
      if (!result) continue;  // the end of one statement's results
      const ExecStatusType kind = PQresultStatus(result.get());
      if (kind == PGRES_PIPELINE_SYNC) return status;
      if (kind == PGRES_TUPLES_OK) {
        rows = ReadRows(result.get());
      } else if (kind != PGRES_COMMAND_OK) {
        status.Update(Failure(result.get()));
        // read_only_sql_transaction: another server has become the primary.
        if (StateOf(result.get()) == "25006") lost_ = true;
      }
    }
  }

  absl::Status AwaitResult() {
    while (PQstatus(connection_) == CONNECTION_OK) {
      const int unsent = PQflush(connection_);
      if (unsent < 0) break;
      if (!PQisBusy(connection_)) return absl::OkStatus();
      pollfd socket{.fd = PQsocket(connection_),
                    .events = static_cast<short>(unsent != 0 ? POLLIN | POLLOUT : POLLIN)};
      if (poll(&socket, 1, kSilenceMilliseconds) == 0) {
        lost_ = true;
        return Unavailable("it does not answer");
      }
      if (!PQconsumeInput(connection_)) break;
    }
    return Lost();
  }

  absl::Status Lost() {
    lost_ = true;
    return Unavailable(PQerrorMessage(connection_));
  }

  PGconn* connection_ = nullptr;
  bool lost_ = false;
  // Through a pooler each transaction may run in another session, so none may leave anything there.
  bool own_session_ = false;
  std::unordered_map<std::string, std::string> names_;  // of prepared statements, by their SQL
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url) {
  // libpq's own complaint would quote the address.
  PQconninfoOption* const options = PQconninfoParse(url.c_str(), nullptr);
  if (options == nullptr) {
    return absl::InvalidArgumentError(
        "the address must look like postgresql://user:password@host:port/database");
  }
  PQconninfoFree(options);
  return std::make_unique<Database>(kDialect,
                                    [url]() -> absl::StatusOr<std::unique_ptr<Connection>> {
                                      auto connection = std::make_unique<PostgresConnection>();
                                      FAIRWAY_RETURN_IF_ERROR(connection->Open(url));
                                      return connection;
                                    });
}

}  // namespace fairway::server
