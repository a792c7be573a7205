// A vehicle's detections as the store keeps them: a snapshot, then the changes since.
//
// An entry is a run of DriveRequests, each after its length, so restoring is the navigator's own
// handling of them. It holds only the last report of each detection, and just the id of one that
// was reported again unchanged. When the entries outgrow the snapshot, a new snapshot replaces
// everything, so the memory and the disk that a journal takes stay in proportion to the live
// detections, even while the store is down.
#pragma once

#include <string>
#include <vector>

#include "absl/container/node_hash_map.h"
#include "absl/status/status.h"
#include "fairway/planner/navigator.h"
#include "fairway/server/store/records.h"

namespace fairway::server {

// What has yet to be stored. Not thread safe.
class Journal {
 public:
  enum class News { kWhole, kRepeated, kRemoved };
  struct Line {
    Detection detection;  // only the id and the time, unless it is whole
    News news = News::kWhole;
  };
  // An entry that is still to be encoded.
  struct Draft {
    int64_t number = 0;
    std::vector<Line> lines;
  };

  // `navigator` must outlive it.
  explicit Journal(const Navigator& navigator) : navigator_(navigator) {}

  // Call it with each observation, before the navigator has it.
  void Note(const Observation& observation);
  // Makes the next entry a snapshot: after a failed write, or a restart of the vehicle's clock.
  void Restart();

  bool pending() const { return changed_ || repeated_; }
  // Call it once for each batch. Repeats only renew a lifetime, so they may wait while more come.
  bool IsUrgent();
  // The next entry. Encode it, and tell Count().
  Draft Take();
  void Count(const JournalEntry& entry);

 private:
  // The last that was heard of one detection.
  struct Report {
    Line line;           // with the whole obstacle
    uint64_t order = 0;  // zero: it has been taken
  };

  void Enqueue(Report& report, News news);
  void ForgetTheDead();

  const Navigator& navigator_;
  absl::node_hash_map<std::string, Report> reports_;  // by id, or else by content
  std::vector<Report*> untaken_;
  double now_ = 0;
  uint64_t notes_ = 0;
  size_t most_reports_ = 0;
  bool changed_ = false;
  bool repeated_ = false;
  int quiet_batches_ = 0;
  int64_t next_number_ = 0;
  size_t bytes_since_snapshot_ = 0;
  size_t snapshot_bytes_ = 0;
};

JournalEntry Encode(const Journal::Draft& draft);

// Gives a new navigator the detections that were live at `time`, on the vehicle's clock, or at
// the journal's last update if that is later.
absl::Status Replay(const std::vector<std::string>& entries, double time, Navigator& navigator);

}  // namespace fairway::server
