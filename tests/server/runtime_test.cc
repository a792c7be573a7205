#include <future>

#include "fairway/server/runtime/limits.h"
#include "fairway/server/runtime/work_pool.h"
#include "gmock/gmock.h"

namespace fairway::server {
namespace {

TEST(WorkPool, RunsUrgentJobsFirstAndTimedOnesWhenDue) {
  std::vector<std::string> order;
  std::promise<void> all_submitted;
  std::promise<void> done;
  WorkPool pool("test", 1);
  pool.Run([&] { all_submitted.get_future().wait(); }, /*urgent=*/true);
  const Clock::time_point due = InSeconds(0.02);
  pool.RunAt(InSeconds(3600), [&] { order.emplace_back("never"); });
  pool.RunAt(due, [&] { done.set_value(); });
  pool.Run([&] { order.emplace_back("first"); });
  pool.Run([&] { order.emplace_back("second"); });
  pool.Run([&] { order.emplace_back("urgent"); }, /*urgent=*/true);
  std::promise<void> drained;
  pool.Run([&] { drained.set_value(); });
  all_submitted.set_value();
  drained.get_future().wait();
  done.get_future().wait();
  EXPECT_GE(Clock::now(), due);
  pool.Stop();
  EXPECT_THAT(order, testing::ElementsAre("urgent", "first", "second"));
}

TEST(Quota, ARefusalTakesNoPlaceAndATicketGivesItsOwnBack) {
  Quota quota("bytes", 10, "max-bytes");
  auto ticket = quota.Take(7);
  EXPECT_EQ(quota.Take(4).status().message(), "bytes: 11 is over the limit of 10 (--max-bytes)");
  EXPECT_EQ(quota.used(), 7);
  ticket->reset();
  EXPECT_TRUE(quota.Take(10).ok());
}

}  // namespace
}  // namespace fairway::server
