// Runs one vehicle's plan tasks in the lanes that all vehicles share.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>

#include "fairway/planner/navigator.h"
#include "fairway/server/fleet/drive_runtime.h"

namespace fairway::server {

// Thread safe, and no call waits for a plan. It never has more than one job in the lanes, however
// fast tasks come.
class Replanner : public std::enable_shared_from_this<Replanner> {
 public:
  // Called on a lane's thread with no lock held, so its task may just have been cancelled.
  using Deliver = std::function<void(uint64_t ticket, PlanResult)>;

  explicit Replanner(DriveRuntime& runtime) : runtime_(runtime) {}

  // Cancels the earlier task, if any. An urgent one goes ahead of other vehicles' tasks.
  void Start(PlanTask task, bool urgent, Deliver deliver);
  void Cancel();
  // The next task starts in the quick lane, however long the last one took.
  void ExpectQuickPlans();

 private:
  struct Job {
    PlanTask task;
    bool urgent = false;
    Deliver deliver;
    std::atomic<bool> cancelled = false;
  };

  void Queue();  // needs the lock
  void Run(bool slow_lane);

  DriveRuntime& runtime_;
  std::mutex mutex_;
  std::shared_ptr<Job> job_;  // whose result is wanted
  bool queued_ = false;
  bool plans_slowly_ = false;
};

}  // namespace fairway::server
