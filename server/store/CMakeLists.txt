fairway_library(fairway_server_store
  SOURCES database.cc floor_store.cc postgres.cc schema.cc sqlite.cc store.cc
  PUBLIC fairway_server_runtime
  PRIVATE absl::cleanup PostgreSQL::PostgreSQL SQLite::SQLite3)
