#include "fairway/server/store/database.h"

#include "absl/cleanup/cleanup.h"
#include "fairway/server/runtime/status.h"

namespace fairway::server {
namespace {

constexpr auto kLongestIdle = std::chrono::seconds(5);

}  // namespace

absl::StatusOr<SqlRows> Connection::Run(const std::string& sql, const SqlValues& values) {
  FAIRWAY_ASSIGN_OR_RETURN(std::vector<SqlRows> results, RunEach(sql, {values}));
  return std::move(results.front());
}

absl::StatusOr<SqlRows> Database::Run(const std::string& sql, const SqlValues& values) {
  SqlRows rows;
  FAIRWAY_RETURN_IF_ERROR(Use([&](Connection& connection) -> absl::Status {
    FAIRWAY_ASSIGN_OR_RETURN(rows, connection.Run(sql, values));
    return absl::OkStatus();
  }));
  return rows;
}

absl::Status Database::Transact(const Work& work) {
  return Use([&](Connection& connection) {
    absl::Status status = connection.Begin();
    if (status.ok()) status = work(connection);
    if (status.ok()) status = connection.Do("COMMIT");
    // The database may have rolled back already, and then refuses to do so again.
    if (!status.ok() && connection.Usable()) connection.Do("ROLLBACK").IgnoreError();
    return status;
  });
}

absl::Status Database::Use(const Work& work) {
  std::unique_ptr<Connection> connection;
  int64_t losses = 0;
  {
    std::unique_lock lock(mutex_);
    freed_.wait(lock, [&] { return in_use_ < dialect_.max_connections; });
    ++in_use_;
    losses = losses_;
    if (!idle_.empty()) {
      connection = std::move(idle_.back().connection);
      idle_.pop_back();
    }
    const auto now = std::chrono::steady_clock::now();
    while (!idle_.empty() && now - idle_.front().since > kLongestIdle) idle_.pop_front();
  }
  bool lost = false;
  const absl::Cleanup give_back = [&] {
    const std::lock_guard lock(mutex_);
    --in_use_;
    if (lost) {  // the others lead to the same place, and each would fail a call of its own
      ++losses_;
      idle_.clear();
    }
    if (connection && losses == losses_) {
      idle_.push_back({std::move(connection), std::chrono::steady_clock::now()});
    }
    freed_.notify_one();
  };
  if (connection && !connection->Usable()) connection.reset();
  if (!connection) {
    FAIRWAY_ASSIGN_OR_RETURN(connection, connect_());
  }
  absl::Status status = work(*connection);
  lost = !status.ok() && !connection->Usable();
  return status;
}

}  // namespace fairway::server
