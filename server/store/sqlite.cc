#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <unordered_map>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_replace.h"
#include "fairway/server/runtime/status.h"
#include "fairway/server/store/database.h"

namespace fairway::server {
namespace {

// How long to wait for another program, such as a backup, to let go of the file.
constexpr int kBusyMilliseconds = 5000;

void Bind(sqlite3_stmt* statement, int index, const SqlValue& value) {
  // SQLite takes a null pointer for NULL, even with a length of zero.
  const auto data = [](std::string_view bytes) { return bytes.empty() ? "" : bytes.data(); };
  if (const auto* number = std::get_if<int64_t>(&value)) {
    sqlite3_bind_int64(statement, index, *number);
  } else if (const auto* text = std::get_if<std::string_view>(&value)) {
    sqlite3_bind_text64(statement, index, data(*text), text->size(), SQLITE_STATIC, SQLITE_UTF8);
  } else if (const auto* blob = std::get_if<Blob>(&value)) {
    sqlite3_bind_blob64(statement, index, data(blob->bytes), blob->bytes.size(), SQLITE_STATIC);
  }
}

SqlRow ReadRow(sqlite3_stmt* statement) {
  SqlRow row(sqlite3_column_count(statement));
  for (int i = 0; i < row.size(); ++i) {
    const int type = sqlite3_column_type(statement, i);
    row[i].null = type == SQLITE_NULL;
    if (type == SQLITE_INTEGER) {
      row[i].number = sqlite3_column_int64(statement, i);
    } else if (const void* bytes = sqlite3_column_blob(statement, i)) {
      row[i].bytes.assign(static_cast<const char*>(bytes), sqlite3_column_bytes(statement, i));
    }
  }
  return row;
}

class SqliteConnection final : public Connection {
 public:
  ~SqliteConnection() override {
    for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
    sqlite3_close(db_);
    // Last, because closing any descriptor of a file drops the process's record locks on it.
    if (lock_ >= 0) close(lock_);
  }

  absl::Status Open(const std::string& path, const Database::Work& inspect) {
    lock_ = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock_ < 0) return absl::UnavailableError(std::strerror(errno));
    if (flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      return absl::FailedPreconditionError(
          "another server is using it; give this one its own --store, or share a PostgreSQL one");
    }
    if (sqlite3_open_v2(path.c_str(), &db_, SQLITE_OPEN_READWRITE, nullptr) != SQLITE_OK) {
      return Failure();
    }
    sqlite3_busy_timeout(db_, kBusyMilliseconds);

    // Closing would otherwise copy the write-ahead log into a file that is being refused.
    sqlite3_db_config(db_, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    FAIRWAY_ASSIGN_OR_RETURN(const SqlRows verdict, Run("PRAGMA quick_check(1)"));
    if (const std::string& text = verdict.at(0).at(0).bytes; text != "ok") {
      return absl::DataLossError("the store is damaged: " + text);
    }
    FAIRWAY_RETURN_IF_ERROR(inspect(*this));
    sqlite3_db_config(db_, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr);

    for (const char* setting : {"journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON",
                                "journal_size_limit = 16777216", "temp_store = MEMORY"}) {
      FAIRWAY_RETURN_IF_ERROR(Do(absl::StrCat("PRAGMA ", setting)));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<SqlRows>> RunEach(const std::string& sql,
                                               const std::vector<SqlValues>& values) override {
    FAIRWAY_ASSIGN_OR_RETURN(sqlite3_stmt* const statement, Prepare(sql));
    std::vector<SqlRows> results;
    for (const SqlValues& set : values) {
      const absl::Cleanup reset = [&] {
        sqlite3_reset(statement);
        sqlite3_clear_bindings(statement);
      };
      for (int i = 0; i < set.size(); ++i) Bind(statement, i + 1, set[i]);
      SqlRows& rows = results.emplace_back();
      int step = 0;
      while ((step = sqlite3_step(statement)) == SQLITE_ROW) rows.push_back(ReadRow(statement));
      if (step != SQLITE_DONE) return Failure();
    }
    return results;
  }

  absl::Status Begin() override { return Do("BEGIN IMMEDIATE"); }
  bool Usable() override { return true; }

 private:
  absl::StatusOr<sqlite3_stmt*> Prepare(const std::string& sql) {
    sqlite3_stmt*& statement = statements_[sql];
    if (statement != nullptr) return statement;
    const std::string text = absl::StrReplaceAll(
        sql, {{"$", "?"},
              {"{id}", "TEXT"},
              {"{blob}", "BLOB"},
              {"{now}", "CAST((julianday('now') - 2440587.5) * 86400000 AS INTEGER)"}});
    if (sqlite3_prepare_v2(db_, text.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
      return Failure();
    }
    return statement;
  }

  absl::Status Failure() const {
    const std::string cause = sqlite3_errmsg(db_);
    if (sqlite3_extended_errcode(db_) == SQLITE_CONSTRAINT_FOREIGNKEY) {
      return absl::FailedPreconditionError(cause);
    }
    if (const int code = sqlite3_errcode(db_); code == SQLITE_CORRUPT || code == SQLITE_NOTADB) {
      return absl::DataLossError("the store is damaged: " + cause);
    }
    const int error = sqlite3_errcode(db_) == SQLITE_IOERR ? sqlite3_system_errno(db_) : 0;
    return absl::UnavailableError(absl::StrCat("the store failed: ", cause, error != 0 ? ": " : "",
                                               error != 0 ? std::strerror(error) : ""));
  }

  int lock_ = -1;
  sqlite3* db_ = nullptr;
  std::unordered_map<std::string, sqlite3_stmt*> statements_;
};

}  // namespace

const Dialect& SqliteDialect() {
  static constexpr Dialect kDialect = {
      .next_number = "UPDATE numbers SET last = last + 1 RETURNING last",
      .make_numbers = "CREATE TABLE numbers AS SELECT 0 AS last",
      .list_tables = "SELECT name FROM sqlite_master WHERE type = 'table'",
      .allow_upload = "SELECT 1",
      .lock_row = "",
      .lock_schema = "SELECT 1",
  };
  return kDialect;
}

absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path,
                                                     const Database::Work& inspect) {
  // An absolute path is never taken for ":memory:" or a "file:" address.
  std::error_code error;
  const std::filesystem::path file = std::filesystem::absolute(path, error);
  if (!error) std::filesystem::create_directories(file.parent_path(), error);
  if (error) return absl::UnavailableError(error.message());
  return std::make_unique<Database>(
      SqliteDialect(), [file, inspect]() -> absl::StatusOr<std::unique_ptr<Connection>> {
        auto connection = std::make_unique<SqliteConnection>();
        FAIRWAY_RETURN_IF_ERROR(connection->Open(file, inspect));
        return connection;
      });
}

}  // namespace fairway::server
