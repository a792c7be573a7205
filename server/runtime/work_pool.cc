#include "fairway/server/runtime/work_pool.h"

#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

namespace fairway::server {

WorkPool::WorkPool(const std::string& name, int threads, int niceness) {
  for (int i = 0; i < threads; ++i) {
    threads_.emplace_back([this, name, niceness] {
      pthread_setname_np(pthread_self(), name.c_str());
      // Linux keeps a niceness for each thread.
      setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + niceness);
      Work();
    });
  }
}

void WorkPool::Run(Job job, bool urgent) {
  {
    const std::lock_guard lock(mutex_);
    if (stopped_) return;
    (urgent ? urgent_ : ordinary_).push_back(std::move(job));
  }
  changed_.notify_one();
}

void WorkPool::RunAt(Clock::time_point when, Job job) {
  {
    const std::lock_guard lock(mutex_);
    if (stopped_) return;
    const auto entry = timed_.emplace(when, std::move(job));
    if (entry != timed_.begin()) return;
  }
  changed_.notify_all();  // each sleeper has its alarm set for a later job
}

void WorkPool::Repeat(double seconds, Job job) {
  RunAt(InSeconds(seconds), [this, seconds, job = std::move(job)] {
    job();
    Repeat(seconds, job);
  });
}

void WorkPool::Stop() {
  // Dropped jobs are destroyed without the lock, since what they own may submit more.
  decltype(urgent_) urgent;
  decltype(ordinary_) ordinary;
  decltype(timed_) timed;
  decltype(threads_) threads;
  {
    const std::lock_guard lock(mutex_);
    stopped_ = true;
    urgent.swap(urgent_);
    ordinary.swap(ordinary_);
    timed.swap(timed_);
    threads.swap(threads_);
  }
  changed_.notify_all();
  for (std::thread& thread : threads) thread.join();
}

void WorkPool::Work() {
  while (const Job job = Take()) job();
}

WorkPool::Job WorkPool::Take() {
  std::unique_lock lock(mutex_);
  while (!stopped_) {
    while (!timed_.empty() && timed_.begin()->first <= Clock::now()) {
      ordinary_.push_back(std::move(timed_.extract(timed_.begin()).mapped()));
    }
    if (auto& queue = urgent_.empty() ? ordinary_ : urgent_; !queue.empty()) {
      Job job = std::move(queue.front());
      queue.pop_front();
      return job;
    }
    if (timed_.empty()) {
      changed_.wait(lock);
    } else {
      const Clock::time_point due = timed_.begin()->first;
      changed_.wait_until(lock, due);
    }
  }
  return nullptr;
}

}  // namespace fairway::server
