// The bounds on what clients may ask of one server. Each has a flag of the same name.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "fairway/server/runtime/status.h"

namespace fairway::server {

struct Limits {
  int64_t max_message_bytes = 128 << 20;
  int64_t max_vertices = 4'000'000;  // of a map or an update; a grid counts its outlines' corners
  int64_t max_crossings = 500'000;   // of a map's edges or a corridor's legs; heaps count too
  int64_t max_detections = 10'000;   // in one update
  int64_t max_scans = 16;            // in one update
  int64_t max_beams = 40'000;        // of all scans in one update
  int64_t max_obstacles = 100'000;   // live, for one vehicle
  int64_t max_waypoints = 20'000;    // of a corridor; also via points
  int64_t max_response_points = 2'000'000;
  int64_t max_maps = 10'000;
  int64_t max_vehicles = 10'000;
  int64_t max_floor_vehicles = 1000;  // on one map with traffic control
  int64_t max_streams = 4'096;        // Drive
  int64_t max_watches = 64;
  int64_t max_queued_plans = 256;
  int64_t max_queued_calls = 4'096;    // all other calls
  int64_t max_queued_bytes = 1 << 30;  // of the requests of both
  double max_time_limit = 60;          // seconds
};

// ResourceExhausted, naming the flag if there is one, if `count` is over `limit`.
inline absl::Status CheckLimit(const char* what, int64_t count, int64_t limit, const char* flag) {
  if (count <= limit) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat(what, ": ", count, " is over the limit of ", limit,
                   flag != nullptr ? absl::StrCat(" (--", flag, ")") : ""));
}

// Counts things of which only so many may exist at once. Thread safe.
class Quota {
 public:
  // Gives its place back when destroyed, which may be after the quota is.
  using Ticket = std::shared_ptr<void>;

  Quota(const char* what, int64_t limit, const char* flag)
      : what_(what), limit_(limit), flag_(flag) {}

  absl::StatusOr<Ticket> Take(int64_t amount = 1) {
    const int64_t count = *used_ += amount;
    Ticket ticket(nullptr, [used = used_, amount](void*) { *used -= amount; });
    FAIRWAY_RETURN_IF_ERROR(CheckLimit(what_, count, limit_, flag_));
    return ticket;
  }

  int64_t used() const { return *used_; }

 private:
  const char* what_;
  int64_t limit_;
  const char* flag_;
  std::shared_ptr<std::atomic<int64_t>> used_ = std::make_shared<std::atomic<int64_t>>(0);
};

}  // namespace fairway::server
