// What the vehicles of one server share while they drive.
#pragma once

#include "fairway/server/runtime/limits.h"
#include "fairway/server/runtime/metrics.h"
#include "fairway/server/runtime/work_pool.h"

namespace fairway::server {

struct DriveOptions {
  int threads = 1;
  double plan_wait = 0.02;       // seconds that a response waits for a plan under way
  double replan_time_limit = 5;  // seconds
};

// Replans have two lanes. Each starts in the quick one; if it needs longer than kQuickSeconds it
// starts again in the slow one, so that a few hard missions cannot hold up everyone's replans. Both
// yield to the threads that answer vehicles, and Plan calls yield to both.
struct DriveRuntime {
  static constexpr double kQuickSeconds = 0.25;
  static constexpr int kQuickNiceness = 2;
  static constexpr int kSlowNiceness = 4;
  static constexpr int kPlanCallNiceness = 6;

  void Stop() {
    timers.Stop();
    quick_lane.Stop();
    slow_lane.Stop();
    paths.Stop();
  }

  const DriveOptions options;
  const Limits limits;
  Metrics& metrics;
  WorkPool quick_lane{"replan", 2 * options.threads, kQuickNiceness};
  WorkPool slow_lane{"slow-replan", options.threads, kSlowNiceness};
  // These wait for the store, which must hold up no replan of a vehicle that is on no floor.
  WorkPool paths{"store-path", 2};
  WorkPool timers{"plan-wait", 2};
};

}  // namespace fairway::server
