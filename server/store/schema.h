// The store's tables, and the steps from each version of them to the next.
#pragma once

#include <vector>

#include "fairway/server/store/database.h"

namespace fairway::server {

// Entry n holds the statements that take a store from version n to n + 1. An empty database is at
// version 0. A released entry never changes: add another.
using Migrations = std::vector<std::vector<const char*>>;
Migrations SchemaMigrations(const Dialect& dialect);

// Reads the version and writes nothing. FailedPrecondition for a version after `newest`, or for a
// database that holds another program's tables.
absl::StatusOr<int> ReadSchemaVersion(Connection& connection, const Dialect& dialect, int newest);

// Brings the database up to date, in one transaction.
absl::Status Migrate(Database& database, const Migrations& migrations);

}  // namespace fairway::server
