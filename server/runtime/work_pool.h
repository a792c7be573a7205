// A fixed set of threads that run jobs, now or at a set time.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace fairway::server {

using Clock = std::chrono::steady_clock;

// `seconds` must be under a century.
inline Clock::time_point InSeconds(double seconds) {
  return Clock::now() +
         std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
}

inline double SecondsSince(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// Thread safe. The queue has no bound of its own: whoever submits holds a ticket of a Quota, or has
// at most one job at a time for each vehicle or stream.
class WorkPool {
 public:
  using Job = std::function<void()>;

  // The threads run `niceness` steps below the process, so that they yield to those that answer
  // vehicles. The name shows in `top` and in debuggers.
  WorkPool(const std::string& name, int threads, int niceness = 0);
  ~WorkPool() { Stop(); }

  // Jobs start in the order of submission, urgent ones before all others.
  void Run(Job job, bool urgent = false);
  void RunAt(Clock::time_point when, Job job);
  // Runs `job` again and again, with a pause of `seconds` before each run.
  void Repeat(double seconds, Job job);

  // Waits for the running jobs. Those that wait, and any submitted later, are dropped.
  void Stop();

 private:
  void Work();
  // Blocks until a job is due; empty when the pool stops.
  Job Take();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> urgent_;
  std::deque<Job> ordinary_;
  std::multimap<Clock::time_point, Job> timed_;
  bool stopped_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace fairway::server
