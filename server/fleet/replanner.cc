#include "fairway/server/fleet/replanner.h"

#include <algorithm>
#include <utility>

#include "fairway/server/messages/request_size.h"
#include "fairway/server/messages/to_proto.h"

namespace fairway::server {

void Replanner::Start(PlanTask task, bool urgent, Deliver deliver) {
  const std::lock_guard lock(mutex_);
  if (job_) job_->cancelled = true;
  job_ = std::make_shared<Job>();
  job_->task = std::move(task);
  job_->urgent = urgent;
  job_->deliver = std::move(deliver);
  Queue();
}

void Replanner::Cancel() {
  const std::lock_guard lock(mutex_);
  if (job_) job_->cancelled = true;
  job_.reset();
}

void Replanner::ExpectQuickPlans() {
  const std::lock_guard lock(mutex_);
  plans_slowly_ = false;
}

void Replanner::Queue() {
  if (std::exchange(queued_, true)) return;
  WorkPool& lane = plans_slowly_ ? runtime_.slow_lane : runtime_.quick_lane;
  lane.Run([self = shared_from_this(), slow = plans_slowly_] { self->Run(slow); }, job_->urgent);
}

void Replanner::Run(bool slow_lane) {
  std::unique_lock lock(mutex_);
  const std::shared_ptr<Job> job = job_;
  queued_ = job != nullptr;
  if (!job) return;
  lock.unlock();

  const double limit = runtime_.options.replan_time_limit;
  const double allowed = slow_lane ? limit : std::min(limit, DriveRuntime::kQuickSeconds);
  const Clock::time_point began = Clock::now();
  PlanResult result = job->task.run(Deadline::After(allowed, &job->cancelled));
  const double seconds = SecondsSince(began);
  runtime_.metrics.CountPlan("replan", v1::Outcome_Name(ToProto(result.outcome)), seconds);
  const bool was_slow = seconds >= DriveRuntime::kQuickSeconds;
  const bool cut_short = allowed < limit && was_slow && result.outcome == Outcome::kNotFound;
  if (result.trajectory) {
    if (const absl::Status size = CheckSize(*result.trajectory, runtime_.limits); !size.ok()) {
      result = {Outcome::kNotFound, std::string(size.message())};
    }
  }

  lock.lock();
  if (was_slow || !job->cancelled) plans_slowly_ = was_slow;
  const bool is_done = job == job_ && !cut_short;
  if (is_done) job_.reset();
  queued_ = false;
  if (job_) Queue();
  lock.unlock();
  if (is_done) job->deliver(job->task.ticket, std::move(result));
}

}  // namespace fairway::server
