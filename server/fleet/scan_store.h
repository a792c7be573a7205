// What a vehicle has scanned, as the store keeps it, and when it is due to be written.
//
// The stored form is a DriveRequest whose detections are the outlines, and whose scans name the
// sensors. It is written whole and seldom, since losing the last seconds costs only another look.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "fairway/planner/perception/scan.h"
#include "fairway/server/runtime/work_pool.h"

namespace fairway::server {

std::string EncodeScanMemory(const ScanMemory& memory);
absl::StatusOr<ScanMemory> DecodeScanMemory(const std::string& body);

// Not thread safe.
class ScanSchedule {
 public:
  bool IsBehind(uint64_t version) const { return version != stored_; }
  // A vehicle without a stream will scan no more, so there is nothing to wait for.
  bool IsDue(uint64_t version, bool has_stream) const {
    return IsBehind(version) && (!has_stream || Clock::now() >= due_);
  }
  // `version` is in the store, where it took `bytes`.
  void Stored(uint64_t version, size_t bytes);

 private:
  uint64_t stored_ = 0;
  Clock::time_point due_;
};

}  // namespace fairway::server
