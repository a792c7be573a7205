// The store's part in traffic control: who controls each floor, and where its vehicles may be.

#include "fairway/server/runtime/status.h"
#include "fairway/server/store/database.h"
#include "fairway/server/store/store.h"

namespace fairway::server {

absl::StatusOr<FloorLease> Store::ClaimFloor(const std::string& map_id, const Peer& self) {
  FloorLease lease;
  const auto claim = [&](Connection& db, int64_t fence) -> absl::Status {
    FAIRWAY_RETURN_IF_ERROR(
        db.Do("INSERT INTO floors (id) VALUES ($1) ON CONFLICT (id) DO NOTHING", {map_id}));
    FAIRWAY_ASSIGN_OR_RETURN(
        SqlRows held,
        db.Run(absl::StrCat("SELECT owner, address, certificate FROM floors WHERE id = $1",
                            database_->dialect().lock_row),
               {map_id}));
    if (held.empty()) return absl::NotFoundError("there is no map " + Quoted(map_id));
    if (const int64_t owner = held[0][0].number; shared() && owner != replica_) {
      FAIRWAY_ASSIGN_OR_RETURN(
          const SqlRows alive,
          db.Run(absl::StrCat("SELECT 1 FROM replicas WHERE id = $1 AND seen > {now} - ",
                              1000 * kOwnerLapse),
                 {owner}));
      if (!alive.empty()) {
        lease.owner = {std::move(held[0][1].bytes), std::move(held[0][2].bytes)};
        return absl::OkStatus();
      }
    }
    lease.fence = fence;
    return db.Do(
        "UPDATE floors SET owner = $2, fence = $3, address = $4, certificate = $5 WHERE id = $1",
        {map_id, replica_, fence, Blob{self.address}, Blob{self.certificate}});
  };
  FAIRWAY_RETURN_IF_ERROR(WriteNumbered(claim).status());
  return lease;
}

absl::StatusOr<int64_t> Store::ReadFloorFence(const std::string& map_id) {
  FAIRWAY_ASSIGN_OR_RETURN(const SqlRows rows,
                           database_->Run("SELECT fence FROM floors WHERE id = $1", {map_id}));
  return rows.empty() ? 0 : rows[0][0].number;
}

absl::Status Store::WritePath(const std::string& map_id, int64_t floor_fence,
                              const PathRecord& path) {
  return Write([&](Connection& db) -> absl::Status {
    // Under this lock, whoever takes the floor over either sees the path or prevents it.
    FAIRWAY_ASSIGN_OR_RETURN(
        const SqlRows held,
        db.Run(absl::StrCat("SELECT 1 FROM floors WHERE id = $1 AND fence = $2 AND EXISTS "
                            "(SELECT 1 FROM states WHERE states.id = $3 AND states.fence = $4)",
                            database_->dialect().lock_row),
               {map_id, floor_fence, path.id, path.fence}));
    if (held.empty()) return absl::AbortedError("another replica has taken over");
    FAIRWAY_ASSIGN_OR_RETURN(
        const SqlRows written,
        db.Run("INSERT INTO paths VALUES ($1, $2, $3, $4) ON CONFLICT (id) DO UPDATE SET "
               "map_id = $2, version = $3, body = $4 WHERE paths.version < $3 RETURNING 1",
               {path.id, map_id, path.version, Blob{path.body}}));
    return written.empty() ? absl::AbortedError("a later path is stored") : absl::OkStatus();
  });
}

absl::StatusOr<std::vector<std::string>> Store::ListIdsOnMap(const std::string& map_id) {
  FAIRWAY_ASSIGN_OR_RETURN(SqlRows rows,
                           database_->Run("SELECT id FROM vehicles WHERE map_id = $1", {map_id}));
  std::vector<std::string> ids;
  ids.reserve(rows.size());
  for (SqlRow& row : rows) ids.push_back(std::move(row[0].bytes));
  return ids;
}

absl::StatusOr<std::vector<Occupant>> Store::ListOccupants(const std::string& map_id,
                                                           const std::string& id) {
  FAIRWAY_ASSIGN_OR_RETURN(
      SqlRows rows,
      database_->Run(absl::StrCat("SELECT v.id, v.body, s.status, p.body FROM vehicles v "
                                  "JOIN states s ON s.id = v.id LEFT JOIN paths p ON p.id = v.id "
                                  "AND p.map_id = v.map_id AND p.version > s.settled_path "
                                  "WHERE v.map_id = $1 AND v.id ",
                                  id.empty() ? ">" : "=", " $2"),
                     {map_id, id}));
  std::vector<Occupant> occupants;
  occupants.reserve(rows.size());
  for (SqlRow& row : rows) {
    occupants.push_back({std::move(row[0].bytes), std::move(row[1].bytes), std::move(row[2].bytes),
                         std::move(row[3].bytes)});
  }
  return occupants;
}

}  // namespace fairway::server
