#include "fairway/server/fleet/journal.h"

#include <random>
#include <set>

#include "fairway/planner/planner.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/to_proto.h"
#include "fairway/tests/end_to_end/cart.h"
#include "fairway/tests/end_to_end/messages.h"

namespace fairway::server {
namespace {

std::multiset<std::pair<double, std::string>> Contents(const Navigator& navigator) {
  std::multiset<std::pair<double, std::string>> contents;
  for (const Detection& detection : navigator.detections()) {
    contents.emplace(detection.time, ToProto(detection.obstacle).SerializeAsString());
  }
  return contents;
}

// Named and nameless discs, some of which expire, and removals.
v1::DriveRequest RandomUpdate(double time, std::mt19937& random) {
  v1::DriveRequest request;
  request.set_time(time);
  if (random() % 2 == 0) request.add_removed_obstacle_ids(std::to_string(random() % 50));
  for (int i = random() % 4; i > 0; --i) {
    const bool named = random() % 4 != 0;
    test::AddDisc(named ? std::to_string(random() % 50) : "", random() % 99, 0, 1,
                  request.mutable_detections());
    request.mutable_detections()->rbegin()->set_lifetime(random() % 3 + (named ? 0 : 1));
  }
  return request;
}

TEST(Journal, ReplaysToTheSameDetectionsAndStaysSmall) {
  std::mt19937 random(1);
  Navigator live({}, EmptyMap());
  Journal journal;
  std::vector<std::string> stored;
  int appended = 0;
  for (int step = 0; step < 3000; ++step) {
    const v1::DriveRequest update = RandomUpdate(0.05 * step, random);
    live.Observe(FromProto(update).value());
    journal.Append(update.SerializeAsString());
    if (random() % 10 != 0) continue;

    JournalEntry entry = journal.Take();
    if (entry.number == 0) {
      entry.body = EncodeSnapshot(live.detections());
      journal.set_snapshot_bytes(entry.body.size());
    }
    if (random() % 20 == 0) {  // the write failed
      journal.Restart();
      continue;
    }
    if (entry.number == 0) stored.clear();
    ASSERT_EQ(entry.number, stored.size());
    appended += entry.number > 0;
    stored.push_back(entry.body);
    ASSERT_LT(stored.size(), 40);

    Navigator restored({}, EmptyMap());
    ASSERT_THAT(Replay(stored, update.time(), restored), test::Succeeds());
    ASSERT_EQ(Contents(restored), Contents(live)) << "at step " << step;
  }
  EXPECT_GT(appended, 200);
}

TEST(Journal, ADamagedEntryIsDataLoss) {
  Navigator navigator({}, EmptyMap());
  const std::string entry = EncodeSnapshot({{{"a", Circle{{1, 2}, 3}}, 4}});
  EXPECT_THAT(Replay({entry.substr(0, entry.size() - 1)}, 0, navigator),
              test::Fails("DATA_LOSS", "damaged"));
}

}  // namespace
}  // namespace fairway::server
