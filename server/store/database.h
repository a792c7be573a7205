// The little that the store needs of SQLite and PostgreSQL, so that its SQL is written once.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

namespace fairway::server {

struct Blob {
  std::string_view bytes;
};

// The values of $1, $2, ...: NULL, a number, text or bytes. Users' data reaches SQL only this way.
using SqlValue = std::variant<std::monostate, int64_t, std::string_view, Blob>;
using SqlValues = std::vector<SqlValue>;

struct SqlCell {
  bool null = true;
  int64_t number = 0;
  std::string bytes;  // text too
};
using SqlRow = std::vector<SqlCell>;
using SqlRows = std::vector<SqlRow>;

// One session. A statement may contain {id} and {blob} for column types, and {now} for the
// database's clock in milliseconds. A failure is Unavailable, or DataLoss if the data is damaged; a
// broken reference between tables is FailedPrecondition.
class Connection {
 public:
  virtual ~Connection() = default;

  // Runs `sql` once with each set of values, without a round trip for each.
  virtual absl::StatusOr<std::vector<SqlRows>> RunEach(const std::string& sql,
                                                       const std::vector<SqlValues>& values) = 0;
  // Starts a transaction that will write.
  virtual absl::Status Begin() = 0;
  // False once the other end is known to have gone, or to take no more writes.
  virtual bool Usable() = 0;

  absl::StatusOr<SqlRows> Run(const std::string& sql, const SqlValues& values = {});
  // The same, when the rows do not matter.
  absl::Status Do(const std::string& sql, const SqlValues& values = {}) {
    return Run(sql, values).status();
  }
};

// Where the two databases differ.
struct Dialect {
  bool shared = false;  // other servers may use it at the same time
  int max_connections = 1;
  const char* next_number;   // returns a number greater than any that it has returned
  const char* make_numbers;  // creates what next_number needs
  const char* list_tables;
  const char* allow_upload;  // gives the transaction's next statements time to arrive
  const char* lock_row;      // ends a SELECT whose rows no other transaction may then change
  const char* lock_schema;   // keeps other servers from migrating until the transaction ends
};

// A pool of connections that replaces those that break and closes those that it can spare. Thread
// safe.
class Database {
 public:
  using Connect = std::function<absl::StatusOr<std::unique_ptr<Connection>>()>;
  using Work = std::function<absl::Status(Connection&)>;

  Database(Dialect dialect, Connect connect) : dialect_(dialect), connect_(std::move(connect)) {}

  const Dialect& dialect() const { return dialect_; }

  absl::StatusOr<SqlRows> Run(const std::string& sql, const SqlValues& values = {});
  // Commits if `work` succeeds. After an Unavailable, whether it committed is not known.
  absl::Status Transact(const Work& work);

 private:
  struct Idle {
    std::unique_ptr<Connection> connection;
    std::chrono::steady_clock::time_point since;
  };

  absl::Status Use(const Work& work);

  const Dialect dialect_;
  const Connect connect_;
  std::mutex mutex_;
  std::condition_variable freed_;
  std::deque<Idle> idle_;  // the longest idle first
  int in_use_ = 0;
  int64_t losses_ = 0;  // a connection from before a loss is not used again
};

// Creates the file if need be, and locks it against other servers. An existing file is changed only
// after it has been found sound and has passed `inspect`.
absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path,
                                                     const Database::Work& inspect);
const Dialect& SqliteDialect();

// `url` is libpq's, and never appears in a message, since it may hold a password.
absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url);

}  // namespace fairway::server
