// A vehicle's detections as the store keeps them: a snapshot, then the updates since.
//
// An entry is a run of DriveRequests, each after its length. Storing an update is thus an append of
// bytes that are already at hand, and restoring is the navigator's own handling of them. When the
// updates outgrow the snapshot, a new snapshot replaces everything, so the memory and the disk that
// a journal takes stay in proportion to the live detections, even while the store is down.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "fairway/planner/navigator.h"
#include "fairway/server/store/records.h"

namespace fairway::server {

// What has yet to be stored. Not thread safe.
class Journal {
 public:
  // Notes a DriveRequest, in its wire form, that the navigator has observed.
  void Append(std::string_view request);
  // Makes the next entry a snapshot: after a failed write, or a restart of the vehicle's clock.
  void Restart();

  bool pending() const { return pending_; }
  // The next entry. If its number is 0, the caller fills it with EncodeSnapshot() of the present
  // detections, and reports the size.
  JournalEntry Take();
  void set_snapshot_bytes(size_t bytes) { snapshot_bytes_ = bytes; }

 private:
  bool pending_ = false;
  int64_t next_number_ = 0;
  std::string updates_;
  size_t bytes_since_snapshot_ = 0;
  size_t snapshot_bytes_ = 0;
};

std::string EncodeSnapshot(const std::vector<Detection>& detections);

// Gives a new navigator the detections that were live at `time`, on the vehicle's clock, or at
// the journal's last update if that is later.
absl::Status Replay(const std::vector<std::string>& entries, double time, Navigator& navigator);

}  // namespace fairway::server
