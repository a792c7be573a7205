#include "fairway/server/fleet/journal.h"

#include <random>
#include <set>

#include "fairway/planner/planner.h"
#include "fairway/planner/validation.h"
#include "fairway/server/fleet/scan_store.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/to_proto.h"
#include "fairway/tests/end_to_end/cart.h"
#include "fairway/tests/end_to_end/messages.h"

namespace fairway::server {
namespace {

std::multiset<std::pair<double, std::string>> Contents(const Navigator& navigator) {
  std::multiset<std::pair<double, std::string>> contents;
  for (const Detection& detection : navigator.detections()) {
    const bool ages = detection.obstacle.lifetime > 0 || detection.obstacle.moves();
    contents.emplace(ages ? detection.time : 0, ToProto(detection.obstacle).SerializeAsString());
  }
  return contents;
}

// Named and nameless discs, some of which expire or move, and removals. Most come again unchanged.
v1::DriveRequest RandomUpdate(double time, int ids, std::mt19937& random) {
  v1::DriveRequest request;
  request.set_time(time);
  if (random() % 2 == 0) request.add_removed_obstacle_ids(std::to_string(random() % ids));
  for (int i = random() % (ids / 8); i > 0; --i) {
    const int id = random() % ids;
    const int variant = id + (random() % 8 == 0);
    test::AddDisc(id % 4 != 0 ? std::to_string(id) : "", id, 0, 1, request.mutable_detections());
    v1::Obstacle& disc = *request.mutable_detections()->rbegin();
    disc.set_lifetime(variant % 3);
    if (variant % 7 == 0) disc.mutable_velocity()->set_x(1);
  }
  return request;
}

class Journals : public testing::Test {
 protected:
  void Observe(const v1::DriveRequest& update) {
    Observation observation = FromProto(update).value();
    journal_.Note(observation);
    live_.Observe(std::move(observation));
  }

  JournalEntry Take() {
    JournalEntry entry = Encode(journal_.Take());
    journal_.Count(entry);
    return entry;
  }

  // Counts the entries that were no snapshots.
  void ReplayRandomUpdates(int ids, int& appended) {
    std::mt19937 random(ids);
    std::vector<std::string> stored;
    for (int step = 0; step < 3000; ++step) {
      const v1::DriveRequest update = RandomUpdate(0.05 * step, ids, random);
      Observe(update);
      if (random() % 10 != 0) continue;
      if (journal_.pending()) {
        const JournalEntry entry = Take();
        if (random() % 20 == 0) {  // the write failed
          journal_.Restart();
          continue;
        }
        if (entry.number == 0) stored.clear();
        ASSERT_EQ(entry.number, stored.size());
        appended += entry.number > 0;
        stored.push_back(entry.body);
        ASSERT_LT(stored.size(), 40);
      }
      Navigator restored({}, EmptyMap());
      ASSERT_THAT(Replay(stored, update.time(), restored), test::Succeeds());
      ASSERT_EQ(Contents(restored), Contents(live_)) << "at step " << step;
    }
  }

  // A hundred crates with forty corners each.
  static v1::DriveRequest Crates(double time, double lifetime) {
    v1::DriveRequest request;
    request.set_time(time);
    for (int i = 0; i < 100; ++i) {
      Polygon outline;
      for (int k = 0; k < 40; ++k) {
        outline.points.push_back({3 * i + std::cos(k * kPi / 20), std::sin(k * kPi / 20)});
      }
      *request.add_detections() = ToProto(Obstacle{std::to_string(i), outline, {}, lifetime});
    }
    return request;
  }

  Navigator live_{{}, EmptyMap()};
  Journal journal_{live_};
};

TEST_F(Journals, OfAFewDetectionsAreSnapshots) {
  int appended = 0;
  ReplayRandomUpdates(24, appended);
  EXPECT_EQ(appended, 0);
}

TEST_F(Journals, OfManyReplayToTheSameDetectionsAndStaySmall) {
  int appended = 0;
  ReplayRandomUpdates(200, appended);
  EXPECT_GT(appended, 200);
}

TEST_F(Journals, HoldNothingOfARepeatWithoutALifetime) {
  Observe(Crates(0, 0));
  Take();
  Observe(Crates(1, 0));
  EXPECT_FALSE(journal_.pending());
}

TEST_F(Journals, HoldOnlyTheIdOfARepeatAndLetItWaitWhileMoreCome) {
  Observe(Crates(0, 5));
  EXPECT_TRUE(journal_.IsUrgent());
  const JournalEntry first = Take();
  for (int time = 1; time <= 10; ++time) {
    Observe(Crates(time, 5));
    EXPECT_FALSE(journal_.IsUrgent());
  }
  EXPECT_TRUE(journal_.IsUrgent() || journal_.IsUrgent() || journal_.IsUrgent());
  const JournalEntry repeats = Take();
  EXPECT_LT(repeats.body.size(), first.body.size() / 100);

  Navigator restored({}, EmptyMap());
  ASSERT_THAT(Replay({first.body, repeats.body}, 14, restored), test::Succeeds());
  EXPECT_EQ(Contents(restored), Contents(live_));
}

TEST(ScanStore, LeavesOutOnlyAnOutlineBeyondThePlane) {
  const Obstacle near{"near", Polyline{{{1, 2}, {3, 4}}}};
  const Obstacle beyond{"beyond", Polyline{{{-kMaxCoordinate - 2, 0}, {-kMaxCoordinate, 1}}}};
  const ScanMemory memory = DecodeScanMemory(EncodeScanMemory({{beyond, near}, {"rear"}})).value();
  EXPECT_EQ(memory.outlines, std::vector{near});
  EXPECT_THAT(memory.sensor_ids, testing::ElementsAre("rear"));
  EXPECT_THAT(DecodeScanMemory("\xff"), test::Fails("DATA_LOSS", "damaged"));
}

TEST(Journal, ADamagedEntryIsDataLoss) {
  const Detection disc{{"a", Circle{{1, 2}, 3}}, 4};
  const std::string whole = Encode({0, {{disc}}}).body;
  for (const std::string& entry :
       {whole.substr(0, whole.size() - 1), Encode({0, {{disc, Journal::News::kRepeated}}}).body}) {
    Navigator navigator({}, EmptyMap());
    EXPECT_THAT(Replay({entry}, 0, navigator), test::Fails("DATA_LOSS", "damaged"));
  }
}

}  // namespace
}  // namespace fairway::server
