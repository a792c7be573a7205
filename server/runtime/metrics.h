// What the server counts, for Prometheus. No label ever holds a user's text.
#pragma once

#include <memory>
#include <string>

#include "absl/status/status.h"

namespace fairway::server {

// The figures that are read when they are asked for, not counted as they happen.
struct Levels {
  bool store_healthy = true;
  int64_t drive_streams = 0;
  int64_t watch_streams = 0;
  int64_t resident_vehicles = 0;
  int64_t queued_plans = 0;
  int64_t floors = 0;
};

// Thread safe.
class Metrics {
 public:
  Metrics();
  ~Metrics();

  void CountCall(const char* method, absl::StatusCode code);
  void CountUpdate(double seconds);
  // `kind` is "call" or "replan".
  void CountPlan(const char* kind, const std::string& outcome, double seconds);
  void CountBatch(double seconds);
  void CountStoreFailure();
  void CountWaiting(double seconds);
  void CountRelay();

  // In Prometheus's text format.
  std::string Render(const Levels& levels);

 private:
  struct Families;
  std::unique_ptr<Families> families_;
};

}  // namespace fairway::server
