// The order of pieces on a floor, and the check of each grant.

#include "fairway/planner/traffic/timetable.h"

#include "expectations.h"
#include "fairway/planner/traffic/grant_check.h"
#include "fairway/planner/traffic/negotiation.h"
#include "test_drive.h"

namespace fairway::test {
namespace {

std::shared_ptr<const Envelope> Line(Vec2 from, Vec2 to) {
  Query query = CartTo({to});
  query.start = {from, AngleOf(to - from)};
  return std::make_shared<const Envelope>(Envelope::Along(Planned({}, query), query.profile));
}

class Ordered : public testing::Test {
 protected:
  Ordered() { timetable.Resize(3); }

  Timetable::Refusal Commit(int slot, Vec2 from, Vec2 to) {
    const auto envelope = Line(from, to);
    timetable.Place(slot, envelope, 1);
    return timetable.Extend(slot, envelope->size());
  }
  // Grants all that it may have, and returns where that ends.
  Vec2 GrantAll(int slot) {
    while (timetable[slot].granted < timetable[slot].committed &&
           timetable.WaitingFor(slot).empty()) {
      EXPECT_FALSE(FindOverlappingGrant(timetable.bookings(), slot, timetable[slot].granted));
      timetable.GrantNext(slot);
    }
    return (*timetable[slot].envelope)[timetable[slot].granted - 1].end.position;
  }

  Timetable timetable;
};

TEST(Convex, GapsAreThoseOfTheShapes) {
  Random random(1);
  for (int i = 0; i < 500; ++i) {
    const Footprint footprint = i % 3 == 0 ? Footprint{0.4} : CartBody();
    const Pose a{random.Point(1), random.Angle()};
    const Pose b{random.Point(1), random.Angle()};
    const Convex other = Cover(CartBody(), {&b, 1}, 0);
    const Map map{.obstacles = {{{}, Polygon{{other.core.begin(), other.core.end()}}}}};
    const double gap = Gap(Cover(footprint, {&a, 1}, 0), other);
    EXPECT_NEAR(std::max(gap, 0.0), std::max(TrueClearance(map, footprint, a), 0.0), 1e-9) << i;
  }
}

TEST(Envelope, HoldsTheWholeBodyAllAlongItsPath) {
  Query query = CartTo({{1, 2.5}, 2});
  query.start.heading = -2;
  for (const bool is_steered : {false, true}) {
    query.profile.footprint = {.outline = Rectangle({-0.3, -0.3}, {1.5, 0.3}).points};
    query.profile.can_reverse = is_steered;
    if (is_steered) query.profile.max_curvature = 1;
    const Trajectory trajectory = Planned({}, query);
    const Envelope envelope = Envelope::Along(trajectory, query.profile);
    for (const PathSegment& segment : trajectory.segments) {
      for (int i = 0; i <= 64; ++i) {
        const double t = i / 64.0;
        for (const Vec2 corner : query.profile.footprint.outline) {
          const Convex point{
              {segment.curve.At(t) + Rotated(corner, Direction(segment.HeadingAt(t)))}};
          double depth = 0;
          for (int i = 0; i < envelope.size(); ++i)
            depth = std::max(depth, -Gap(point, envelope[i].shape));
          ASSERT_GE(depth, envelope.pad() - 1e-9);
        }
      }
    }
  }
}

TEST_F(Ordered, TheOneThatIsDueFirstLeadsAndSpaceIsFreedByProgressAlone) {
  ASSERT_FALSE(Commit(0, {-8, 0}, {8, 0}));
  ASSERT_FALSE(Commit(1, {0, -3}, {0, 8}));
  EXPECT_NEAR(GrantAll(0).x, -1.05, 0.25);
  EXPECT_EQ(timetable.WaitingFor(0), std::vector{1});
  EXPECT_NEAR(GrantAll(1).y, 8, 1e-6);
  EXPECT_NEAR(GrantAll(0).x, -1.05, 0.25);
  timetable.Advance(1, timetable[1].envelope->PieceAt(1, 4.5));
  EXPECT_NEAR(GrantAll(0).x, 8, 1e-6);
}

TEST_F(Ordered, NobodyWaitsBehindAPlaceWhereAnotherStays) {
  ASSERT_FALSE(Commit(0, {0, 0}, {10, 0}));
  EXPECT_EQ(Commit(1, {-2, 0}, {12, 0}).blockers, std::vector{0});
  ASSERT_FALSE(Commit(1, {-2, 0}, {8, 0}));
  ASSERT_FALSE(Commit(2, {-4, 0}, {6, 0}));
  timetable.Cut(0, timetable[0].envelope->PieceAt(1, 3));
  EXPECT_NEAR(GrantAll(0).x, 2.8, 0.3);
  for (const int slot : {1, 2}) {
    const Booking& booking = timetable[slot];
    EXPECT_LT((*booking.envelope)[booking.committed - 1].end.position.x, 3 - 0.8 * slot);
  }
  EXPECT_TRUE(timetable.Retime());
}

TEST_F(Ordered, TheCheckRefusesAGrantThatOverlapsAnotherWhateverTheOrderSays) {
  ASSERT_FALSE(Commit(0, {-8, 0}, {8, 0}));
  ASSERT_FALSE(Commit(1, {0, -3}, {0, 8}));
  GrantAll(1);
  EXPECT_EQ(FindOverlappingGrant(timetable.bookings(), 0, timetable[0].envelope->PieceAt(1, 8)), 1);
}

TEST_F(Ordered, ThoseThatStandInEachOthersPathsAreCommittedTogether) {
  timetable.Place(1, Line({6, 0}, {6, 6}), 1);
  timetable.Place(2, Line({6, 4}, {0, 4}), 1);
  EXPECT_EQ(Commit(0, {0, 0}, {9, 0}).blockers, std::vector{1});
  ASSERT_TRUE(timetable.ExtendTogether(std::vector{0, 1, 2}));
  EXPECT_LT(GrantAll(0).x, 5.5);
  EXPECT_LT(GrantAll(1).y, 3.5);
  EXPECT_NEAR(GrantAll(2).x, 0, 1e-6);
}

TEST_F(Ordered, TwoThatMeetHeadOnAreNotCommittedTogether) {
  timetable.Place(0, Line({0, 0}, {9, 0}), 1);
  timetable.Place(1, Line({6, 0}, {-3, 0}), 1);
  EXPECT_FALSE(timetable.ExtendTogether(std::vector{0, 1}));
  EXPECT_EQ(timetable[0].committed, 1);
  EXPECT_EQ(timetable[1].committed, 1);
}

TEST_F(Ordered, OneThatNeverReachesItsRefugeResumesOnceItIsNotNeeded) {
  for (const bool is_moving : {false, true}) {
    ASSERT_FALSE(Commit(0, {0, 0}, {0, 2}));
    ASSERT_FALSE(Commit(1, {5, 0}, {9, 0}));
    FloorState floor{.timetable = timetable, .members = std::vector<Member>(3)};
    floor.members[0] = {.role = Role::kDriving,
                        .has_path = true,
                        .courtesy = {{Member::Courtesy::Stage::kGoing, {1}, {timetable[1]}}}};
    while (floor.now < 60 && FollowCourtesy(floor, 0) == Clearance::Wish::kNone) {
      floor.now += 0.25;
      if (is_moving) floor.members[0].moved_at = floor.now;
    }
    EXPECT_EQ(floor.now, is_moving ? 10 : 1);
  }
}

}  // namespace
}  // namespace fairway::test
