#include "fairway/planner/safety/certifier.h"

#include "expectations.h"

namespace fairway::test {
namespace {

Verdict Judge(const Path& path, const VehicleProfile& profile, const Map& map = {},
              std::optional<Claim> claim = std::nullopt) {
  return Certify(
      path,
      claim.value_or(Claim{.start = {path[0].curve.front()}, .goal = {path.back().curve.back()}}),
      profile, World(PrepareMap(map).value()));
}

testing::AssertionResult Objects(const Verdict& verdict, std::string_view part) {
  if (!verdict.certificate && Says(verdict.objection, part)) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the objection is \"" << verdict.objection << '"';
}

Path Line() { return {{Bezier({{0, 0}, {10, 0}})}}; }

// Whatever passes is clear at every sample, and whatever is clearly clear passes.
TEST(Certifier, AgreesWithDenseSamplingAtEveryScaleAndOffset) {
  int passed = 0;
  int refused = 0;
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const double scale = std::pow(10, random.Uniform(-2, 3));
    const Vec2 center = seed % 2 == 0 ? Vec2{} : Vec2{5e5, 6e6} + random.Point(1e5);
    const Map map{.obstacles = RandomObstacles(random, 8, scale, center)};
    VehicleProfile profile{.footprint = {scale * random.Uniform(0, 0.4)},
                           .safety_margin = scale * random.Uniform(0, 0.1),
                           .max_curvature = 3 / scale};
    if (seed % 3 == 0)
      profile.footprint = {0, Rectangle(-0.3 * Vec2{scale, scale}, {scale, scale / 4}).points};
    Bezier::Points points = {center + random.Point(8 * scale)};
    const Vec2 step = 2 * scale * Direction(random.Angle());
    for (int i = random.Below(6); i >= 0; --i)
      points.push_back(points.back() + step + random.Point(1.5 * scale));
    const Path path = {{Bezier(points)}};
    if (TrueClearance(map, profile.footprint, {points[0], path[0].HeadingAt(0)}) <=
        profile.safety_margin)
      continue;

    const double clearance = SampledClearance(map, profile.footprint, path, scale / 100);
    double curvature = 0;
    for (int i = 0; i <= 500; ++i)
      curvature = std::max(curvature, std::abs(path[0].curve.CurvatureAt(i / 500.0)));
    const Verdict verdict = Judge(path, profile, map);
    if (verdict.certificate) {
      ++passed;
      const double rounding = 1e-8;
      EXPECT_GE(clearance, profile.safety_margin - 1e-6) << seed;
      EXPECT_LE(verdict.certificate->min_clearance, clearance + rounding) << seed;
      EXPECT_GE(verdict.certificate->max_curvature, curvature * (1 - 1e-9)) << seed;
      EXPECT_LE(curvature, *profile.max_curvature * (1 + 1e-5)) << seed;
    } else {
      ++refused;
      EXPECT_TRUE(clearance < profile.safety_margin + 0.03 * scale ||
                  curvature > 0.98 * *profile.max_curvature)
          << seed << ": " << verdict.objection;
    }
  }
  EXPECT_GT(passed, 100);
  EXPECT_GT(refused, 80);
}

TEST(Certifier, TellsAMicrometreInsideTheMarginFromOneOutside) {
  const Path arch = {{Bezier({{0, 0}, {5, 4}, {10, 0}})}};  // its top is (5, 2)
  const VehicleProfile profile{.footprint = {0.5}, .safety_margin = 0.1};
  const auto under_post = [&](double shift) {
    return Judge(arch, profile, {.obstacles = {Disc({5, 2.6 + shift}, 0, "post")}});
  };
  EXPECT_TRUE(Objects(under_post(-1e-6), "\"post\""));
  EXPECT_NEAR(under_post(1e-6).certificate.value().min_clearance, 0.1, 2e-6);
}

TEST(Certifier, SeesAWallOfNoThicknessAndATouch) {
  EXPECT_TRUE(Objects(Judge(Line(), {}, {.obstacles = {Wall({{3.1, -1}, {3.1, 1}})}}), "too near"));
  EXPECT_TRUE(Objects(Judge(Line(), {}, {.obstacles = {Disc({3.1, 1}, 1)}}), "too near"));
}

TEST(Certifier, SeesAPathWhollyInsideAPolygonOrOutsideTheBoundary) {
  EXPECT_TRUE(Objects(Judge(Line(), {}, {.obstacles = {Block({-5, -5}, {15, 5})}}), "starts in"));
  EXPECT_TRUE(Objects(Judge(Line(), {}, {.boundary = Rectangle({0, 5}, {5, 9})}), "boundary"));
}

TEST(Certifier, SeesAThinPostWhollyInsideABody) {
  const Path nudge = {{Bezier({{0, 0}, {0.1, 0}})}};
  EXPECT_TRUE(
      Objects(Judge(nudge, {CarBody()}, {.obstacles = {Disc({1.5, 0.2}, 0.001, "pin")}}), "pin"));
}

TEST(Certifier, SweepsTheBodyThroughATurnOnTheSpot) {
  const Map map{.obstacles = {Disc({0.37, 0.37}, 0.01)}};  // clear at both headings
  Claim claim{.start = {{0, 0}, 0}, .goal = {{10, 0}}};
  EXPECT_TRUE(Judge(Line(), {CartBody()}, map, claim).certificate);
  claim.start.heading = kPi / 2;
  EXPECT_TRUE(Objects(Judge(Line(), {CartBody()}, map, claim), "too near"));
}

TEST(Certifier, LetsAStartInsideTheMarginLeaveButNotGoNearer) {
  const VehicleProfile profile{.footprint = {0.2}, .safety_margin = 0.3};
  EXPECT_TRUE(Judge(Line(), profile, {.obstacles = {Disc({-0.3, 0}, 0)}}).certificate);
  EXPECT_FALSE(Judge(Line(), profile, {.obstacles = {Disc({0.2, 0.3}, 0)}}).certificate);
  EXPECT_FALSE(
      Judge(Line(), profile, {.obstacles = {Disc({-0.3, 0}, 0), Disc({5, 0.45}, 0)}}).certificate);
}

TEST(Certifier, RefusesWhatCannotBeSteered) {
  const Path corner = {{Bezier({{0, 0}, {1, 0}, {1, 1}})}};  // its curvature peaks at sqrt(2)
  EXPECT_TRUE(Judge(corner, {.max_curvature = 1.4143}).certificate);
  EXPECT_TRUE(Objects(Judge(corner, {.max_curvature = 1.414}), "curvature reaches"));
  EXPECT_TRUE(Objects(Judge(corner, {.max_curvature = 2, .max_curvature_rate = 1}), "rate"));
  EXPECT_TRUE(Objects(Judge({{Bezier({{0, 0}, {1, 1}, {0, 1}, {1, 0}})}}, {}), "cusp"));
  EXPECT_TRUE(Objects(Judge({{Line()[0].curve, true}}, {}), "reverses"));
  EXPECT_TRUE(Objects(Judge({{Bezier({{0, 0}, {std::nan(""), 0}, {1, 0}})}}, {}), "malformed"));
}

TEST(Certifier, HoldsJointsToTheClaimedContinuity) {
  const auto then = [](Bezier curve) { return Path{Line()[0], {std::move(curve)}}; };
  EXPECT_TRUE(Objects(Judge(then({{10, 0.001}, {12, 0.001}}), {}), "position jumps"));
  EXPECT_TRUE(Objects(Judge(then({{10, 0}, {12, 0.01}}), {}), "heading jumps"));
  const Path bend = then({{10, 0}, {12, 0}, {14, 1}});
  EXPECT_TRUE(Objects(Judge(bend, {}), "curvature jumps"));
  EXPECT_TRUE(
      Judge(bend, {}, {}, Claim{.goal = {{14, 1}}, .continuity = Continuity::kG1}).certificate);
  EXPECT_TRUE(Objects(Judge(then({{10, 0}, {11, 0}, {12, 0}, {14, 1}}), {}, {},
                            Claim{.goal = {{14, 1}}, .continuity = Continuity::kG3}),
                      "rate jumps"));
}

TEST(Certifier, ChecksTheEndsAndTheOrderOfViaPoints) {
  const VehicleProfile car{.max_curvature = 1};
  EXPECT_TRUE(Objects(Judge(Line(), car, {}, Claim{.goal = {{10, 0.001}}}), "misses the goal"));
  EXPECT_TRUE(Objects(Judge(Line(), car, {}, Claim{{{}, 0.01}, {{10, 0}}}), "start's heading"));
  EXPECT_TRUE(Objects(Judge(Line(), car, {}, Claim{{}, {{10, 0}, 0, 0.1}}), "goal's curvature"));
  const std::vector<Vec2> via = {{7, 0}, {3, 0}};
  EXPECT_TRUE(Objects(Judge(Line(), car, {}, Claim{.goal = {{10, 0}}, .via = via}), "via point 1"));
}

TEST(Certifier, RefusesAShortCutAcrossACorridor) {
  // Out and back on legs that overlap, so the short cut never leaves the permitted area.
  const Course course({{{0, 0}, 4}, {{40, 0}, 4}, {{40, 1}, 4}, {{10, 1}, 4}});
  const Claim claim{.goal = {{10, 0}}, .course = CourseRange{&course, 0, course.length()}};
  EXPECT_TRUE(Objects(Judge(Line(), {}, {}, claim), "corridor"));
}

TEST(Certifier, ProvesATurnAtAJointOnlyIfItIsClaimedAndClear) {
  const Path corner = {{Bezier({{-3, 0}, {}})}, {Bezier({{}, {0, 3}})}};
  Claim claim{.start = {{-3, 0}}, .goal = {{0, 3}}};
  const VehicleProfile cart{.footprint = CartBody()};
  EXPECT_NE(Certify(corner, claim, cart, World::Of({})).objection.find("heading jumps"),
            std::string::npos);
  claim.may_stop_to_turn = true;
  EXPECT_EQ(Certify(corner, claim, cart, World::Of({})).objection, "");
  // Only a corner of the body, halfway round, reaches this post.
  const World post = World::Of({Disc({0.37, 0.37}, 0.01)});
  EXPECT_NE(Certify(corner, claim, cart, post).objection.find("too near"), std::string::npos);
}

TEST(Certifier, HoldsAnApproachToItsLength) {
  const Path path = {{Bezier({{-4, 1}, {-3, 0}, {-2.5, 0}, {-2, 0}})}, {Bezier({{-2, 0}, {}})}};
  const auto objection = [&](double distance) {
    const Claim claim{.start = {{-4, 1}}, .goal = {{}, 0}, .approach_distance = distance};
    return Certify(path, claim, {}, World::Of({})).objection;
  };
  EXPECT_EQ(objection(2), "");
  EXPECT_EQ(objection(2.01), "its approach is not straight");
}

}  // namespace
}  // namespace fairway::test
