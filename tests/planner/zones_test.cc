// Plans among speed limits and one-way areas.

#include "expectations.h"
#include "fairway/planner/safety/certifier.h"

namespace fairway::test {
namespace {

Zone Slow(Vec2 low, Vec2 high, double limit) { return {"slow", Rectangle(low, high), limit}; }
Zone Eastwards(Vec2 low, Vec2 high) { return {"east", Rectangle(low, high), std::nullopt, 0}; }

// A ring of aisles, 2 m wide, whose southern one is one-way.
Map Ring() {
  return {.boundary = Rectangle({}, {20, 8}),
          .obstacles = {Block({2, 2}, {18, 6})},
          .zones = {Eastwards({2, 0}, {18, 2})}};
}

TEST(Zones, TheWholeBodyIsSlowFromItsNoseToItsTail) {
  const Map map{.boundary = Rectangle({-2, -1}, {22, 1}), .zones = {Slow({9, -1}, {11, 1}, 0.5)}};
  const Query query{
      .profile = {.footprint = CartBody()}, .start = {{}, 0}, .mission = {.goal = {{20, 0}}}};
  // 2.9 m at half speed, and an eighth of a second for each change between the two speeds.
  EXPECT_NEAR(Planned(map, query).duration, 21 + 2.9 + 0.25, 0.06);
}

TEST(Zones, ARouteGoesRoundASlowZoneOnlyWhenThatIsQuicker) {
  const Query query = DiscQuery(0.3, {}, {{20, 0}});
  EXPECT_LT(Planned({.zones = {Slow({6, -1.5}, {14, 1.5}, 0.2)}}, query).duration, 22);
  EXPECT_NEAR(Planned({.zones = {Slow({9, -30}, {11, 30}, 0.5)}}, query).length, 20, 0.01);
}

TEST(Zones, AVehicleInASlowStripLeavesItSideways) {
  const Map map{.zones = {Slow({-5, -1}, {25, 1}, 0.1)}};
  EXPECT_LT(Planned(map, DiscQuery(0.3, {}, {{20, 0}})).duration, 52);
}

TEST(Zones, ARouteIsFoundAmongHundredsOfThem) {
  Map map;
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    const Vec2 corner = random.Point(40);
    map.zones.push_back(Slow(corner, corner + Vec2{3, 3}, 0.2));
  }
  EXPECT_LT(Answer(map, DiscQuery(0.3, {{-45, 0}}, {{48, 0}})).trajectory.value().duration, 103);
}

TEST(Zones, AStartThatIsTooFastForALimitIsRefusedByName) {
  const Map map{.boundary = Rectangle({-2, -0.4}, {22, 0.4}),
                .zones = {Slow({0.5, -1}, {5, 1}, 0.2)}};
  Query query = DiscQuery(0.3, {{}, 0}, {{20, 0}});
  query.start_speed = 1;
  const PlanResult result = Answer(map, query);
  EXPECT_TRUE(Says(result.message, "too fast for the 0.2 m/s of zone \"slow\"")) << result.message;
}

TEST(Zones, AOneWayAisleIsTakenOneWayAndGoneRoundTheOther) {
  EXPECT_NEAR(Planned(Ring(), DiscQuery(0.3, {{1, 1}}, {{19, 1}})).length, 18, 1e-9);
  EXPECT_NEAR(Planned(Ring(), DiscQuery(0.3, {{19, 1}}, {{1, 1}})).length, 27.2, 0.3);
}

TEST(Zones, ReversingAgainstAOneWayIsAgainstItToo) {
  Query query = DiscQuery(0.3, {{12, 1}, 0}, {{8, 1}, 0});
  query.profile.can_reverse = true;
  EXPECT_NEAR(Planned(Ring(), query).length, 38, 1);
}

TEST(Zones, AOneWayMayBeCrossedAtARightAngle) {
  Map map{.zones = {Eastwards({-50, 2}, {50, 4})}};
  map.zones[0].one_way = -0.001;
  EXPECT_NEAR(Planned(map, DiscQuery(0.3, {}, {{0, 6}})).length, 6, 1e-9);
  // Further west, it must still cross squarely.
  EXPECT_NEAR(Planned(map, DiscQuery(0.3, {}, {{-4, 6}})).length, 8, 0.4);
}

TEST(Zones, ACarThatStartsTheWrongWayIsToldSo) {
  Query query = DiscQuery(0.3, {{10, 1}, kPi}, {{19, 7}});
  query.profile.max_curvature = 1;
  const PlanResult result = Answer(Ring(), query);
  EXPECT_EQ(result.outcome, Outcome::kStartBlocked);
  EXPECT_TRUE(Says(result.message, "faces the wrong way in one-way zone \"east\""))
      << result.message;
  query.profile.can_reverse = true;
  EXPECT_TRUE(Planned(Ring(), query).segments.front().reverse);
}

TEST(Zones, HavingNoLawfulWayNamesTheZone) {
  Map map = Ring();
  map.obstacles.push_back(Block({9, 6}, {11, 8}));
  const PlanResult result = Answer(map, DiscQuery(0.3, {{19, 1}}, {{1, 1}}));
  EXPECT_EQ(result.outcome, Outcome::kNotFound);
  EXPECT_TRUE(Says(result.message, "against one-way zone \"east\"")) << result.message;
}

TEST(Zones, APublishedMethodKeepsALimitAndRefusesAOneWay) {
  Query query = DiscQuery(0.3, {{1, 1}}, {{19, 1}});
  query.mission.method = Method::kCompositeBezier;
  EXPECT_GT(Planned({.zones = {Slow({9, -30}, {11, 30}, 0.25)}}, query).duration, 26);
  const absl::Status status = Plan(PrepareMap(Ring()).value(), query).status();
  EXPECT_TRUE(absl::IsInvalidArgument(status));
  EXPECT_TRUE(Says(status.ToString(), "map.zones[0] (zone \"east\")")) << status;
}

TEST(Zones, TheCertifierSeesACornerOfTheBodyGoTheWrongWay) {
  const World world(PrepareMap({.zones = {Eastwards({4, 0.305}, {4.01, 5})}}).value());
  const auto objection = [&](double y) {
    return Certify({{Bezier({{10, y}, {0, y}})}}, {.start = {{10, y}}, .goal = {{0, y}}},
                   {.footprint = CartBody()}, world)
        .objection;
  };
  EXPECT_TRUE(Says(objection(0), "wrong way in one-way zone \"east\""));
  EXPECT_EQ(objection(-0.01), "");
}

}  // namespace
}  // namespace fairway::test
