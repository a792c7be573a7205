#include "fairway/server/runtime/metrics.h"

#include <unistd.h>

#include <fstream>

#include "prometheus/counter.h"
#include "prometheus/gauge.h"
#include "prometheus/histogram.h"
#include "prometheus/registry.h"
#include "prometheus/text_serializer.h"

namespace fairway::server {
namespace {

prometheus::Histogram::BucketBoundaries Seconds() {
  return {25e-6, 1e-4, 25e-5, 1e-3, 25e-4, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10};
}

double ResidentBytes() {
  double mapped_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  return resident_pages * sysconf(_SC_PAGESIZE);
}

}  // namespace

struct Metrics::Families {
  template <typename Builder>
  auto Add(Builder builder, const char* name, const char* help)
      -> decltype(builder.Register(std::declval<prometheus::Registry&>())) {
    return builder.Name(name).Help(help).Register(registry);
  }

  prometheus::Registry registry;
  prometheus::Family<prometheus::Counter>& calls =
      Add(prometheus::BuildCounter(), "fairway_calls_total", "Finished calls and streams.");
  prometheus::Histogram& updates = Add(prometheus::BuildHistogram(), "fairway_update_seconds",
                                       "From reading a Drive request to sending its response.")
                                       .Add({}, Seconds());
  prometheus::Family<prometheus::Histogram>& plans =
      Add(prometheus::BuildHistogram(), "fairway_plan_seconds", "Time spent on each plan.");
  prometheus::Histogram& batches = Add(prometheus::BuildHistogram(), "fairway_store_batch_seconds",
                                       "Time to store one batch of vehicles' state.")
                                       .Add({}, Seconds());
  prometheus::Counter& failures =
      Add(prometheus::BuildCounter(), "fairway_store_failures_total", "Writes that failed.")
          .Add({});
  prometheus::Counter& waiting = Add(prometheus::BuildCounter(), "fairway_waiting_seconds_total",
                                     "Time that vehicles have waited for others, on their clocks.")
                                     .Add({});
  prometheus::Counter& relays =
      Add(prometheus::BuildCounter(), "fairway_relayed_streams_total",
          "Drive streams passed on to the replica that controls their floor.")
          .Add({});
};

Metrics::Metrics() : families_(std::make_unique<Families>()) {}
Metrics::~Metrics() = default;

void Metrics::CountCall(const char* method, absl::StatusCode code) {
  families_->calls.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}}).Increment();
}

void Metrics::CountUpdate(double seconds) { families_->updates.Observe(seconds); }

void Metrics::CountPlan(const char* kind, const std::string& outcome, double seconds) {
  families_->plans.Add({{"kind", kind}, {"outcome", outcome}}, Seconds()).Observe(seconds);
}

void Metrics::CountBatch(double seconds) { families_->batches.Observe(seconds); }

void Metrics::CountStoreFailure() { families_->failures.Increment(); }

void Metrics::CountWaiting(double seconds) { families_->waiting.Increment(seconds); }

void Metrics::CountRelay() { families_->relays.Increment(); }

std::string Metrics::Render(const Levels& levels) {
  prometheus::Registry gauges;
  const auto add = [&](const char* name, const char* help, double value) {
    prometheus::BuildGauge().Name(name).Help(help).Register(gauges).Add({}).Set(value);
  };
  add("fairway_store_healthy", "1 while the store takes writes.", levels.store_healthy);
  add("fairway_drive_streams", "Open Drive streams.", levels.drive_streams);
  add("fairway_watch_streams", "Open Watch streams and live views.", levels.watch_streams);
  add("fairway_resident_vehicles", "Vehicles held in memory.", levels.resident_vehicles);
  add("fairway_queued_plans", "Plan calls waiting or running.", levels.queued_plans);
  add("fairway_floors", "Floors whose traffic this replica controls.", levels.floors);
  add("process_resident_memory_bytes", "Resident memory.", ResidentBytes());
  const prometheus::TextSerializer serializer;
  return serializer.Serialize(families_->registry.Collect()) +
         serializer.Serialize(gauges.Collect());
}

}  // namespace fairway::server
