#include "fairway/client/drawing/pictures.h"
#include "fairway/client/formats/document.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/sampling.h"
#include "fairway/client/formats/writers.h"
#include "fairway/client/vda5050/edges.h"
#include "fairway/client/vda5050/order.h"
#include "fairway/tests/end_to_end/process.h"
#include "loading.h"

namespace fairway::formats {
namespace {

using plane::Points;
using plane::Vec;
using ::testing::HasSubstr;
using ::testing::Not;

void AddSegment(const Points& controls, bool reverse, v1::Trajectory& trajectory) {
  v1::BezierSegment& segment = *trajectory.add_segments();
  plane::PutAll(controls, segment.mutable_control_points());
  segment.set_reverse(reverse);
}

void AddPoint(double time, double distance, Vec position, double speed,
              v1::Trajectory& trajectory) {
  v1::TrajectoryPoint& point = *trajectory.add_points();
  point.set_time(time);
  point.set_distance(distance);
  plane::Put(position, &point);
  point.set_speed(speed);
}

// The parabola y = x^2 from x = 0 to 1, from rest at 2 m/s^2, with a profile of two points.
v1::Trajectory Parabola() {
  const double length = std::sqrt(5.0) / 2 + std::asinh(2.0) / 4;
  v1::Trajectory trajectory;
  AddSegment({{0, 0}, {0.5, 0}, {1, 1}}, false, trajectory);
  AddPoint(0, 0, {0, 0}, 0, trajectory);
  AddPoint(std::sqrt(length), length, {1, 1}, 2 * std::sqrt(length), trajectory);
  return trajectory;
}

// One metre east, a quarter turn on the spot in two seconds, and one metre north.
v1::Trajectory Corner() {
  v1::Trajectory trajectory;
  AddSegment({{0, 0}, {1, 0}}, false, trajectory);
  AddSegment({{1, 0}, {1, 1}}, false, trajectory);
  AddPoint(0, 0, {0, 0}, 1, trajectory);
  AddPoint(2, 1, {1, 0}, 0, trajectory);
  AddPoint(4, 1, {1, 0}, 0, trajectory);
  AddPoint(6, 2, {1, 1}, 1, trajectory);
  for (const int i : {2, 3}) trajectory.mutable_points(i)->set_heading(plane::kPi / 2);
  return trajectory;
}

Node Parse(const std::string& json) {
  return ParseJson(Source::Decode("out", json).value()).value();
}
v1::PlanRequest Request(const std::string& yaml) { return MustLoad("a.yaml", yaml).request; }
double Number(const Node& node) { return node.AsNumber().value_or(NAN); }

// De Boor's algorithm on a VDA 5050 trajectory whose weights are all 1.
Vec Evaluate(const Node& nurbs, double u) {
  const int degree = Number(*nurbs.Find("degree"));
  std::vector<double> knots;
  for (const Node& knot : nurbs.Find("knotVector")->items) knots.push_back(Number(knot));
  Points points;
  for (const Node& p : nurbs.Find("controlPoints")->items)
    points.emplace_back(Number(*p.Find("x")), Number(*p.Find("y")));
  EXPECT_EQ(knots.size(), points.size() + degree + 1);
  const int span = std::ranges::upper_bound(knots, u) - knots.begin() - 1;
  for (int round = 1; round <= degree; ++round) {
    for (int i = span; i >= span - degree + round; --i) {
      const double share = (u - knots[i]) / (knots[i + degree + 1 - round] - knots[i]);
      points[i] = (1 - share) * points[i - 1] + share * points[i];
    }
  }
  return points[span];
}

TEST(Vda5050, HasOneExactEdgeForEachDirection) {
  v1::Trajectory trajectory = Parabola();
  AddSegment({{1, 1}, {2, 3}, {3, 3}, {4, 3}}, false, trajectory);
  AddSegment({{4, 3}, {3.5, 3}}, true, trajectory);
  AddPoint(9, 6, {3.5, 3}, -0.5, trajectory);
  const Node order = Parse(vda5050::Order(Request("profile: {max_reverse_speed: 0.5}"), trajectory,
                                          {"ac\"me\n", "7", "o", "depot", absl::UnixEpoch()}));
  EXPECT_EQ(order.Find("manufacturer")->text, "ac\"me\n");
  EXPECT_EQ(order.Find("timestamp")->text, "1970-01-01T00:00:00.00Z");
  const auto& nodes = order.Find("nodes")->items;
  const auto& edges = order.Find("edges")->items;
  ASSERT_EQ(nodes.size(), 3);
  ASSERT_EQ(edges.size(), 2);
  EXPECT_EQ(edges[1].Find("startNodeId")->text, nodes[1].Find("nodeId")->text);
  EXPECT_EQ(Number(*edges[1].Find("sequenceId")), 3);
  EXPECT_EQ(Number(*edges[1].Find("orientation")), plane::kPi);
  EXPECT_EQ(Number(*edges[1].Find("maxSpeed")), 0.5);
  EXPECT_EQ(Number(*nodes[1].Find("nodePosition")->Find("theta")), 0);

  const Node& nurbs = *edges[0].Find("trajectory");
  const double joint = Number(nurbs.Find("knotVector")->items[4]);
  for (int i = 0; i < 10; ++i) {
    const double t = i / 10.0;
    EXPECT_LT(plane::Length(Evaluate(nurbs, t * joint) - Vec(t, t * t)), 1e-14);
    const Vec cubic(1 + 3 * t, 3 - 2 * std::pow(1 - t, 3));
    EXPECT_LT(plane::Length(Evaluate(nurbs, std::lerp(joint, 1.0, t)) - cubic), 1e-14);
  }
}

TEST(Vda5050, IsOneNodeForAVehicleAtItsGoal) {
  v1::Trajectory still;
  AddPoint(0, 0, {2, 3}, 0, still);
  const Node order = Parse(vda5050::Order({}, still, {}));
  EXPECT_EQ(Number(*order.Find("nodes")->items.at(0).Find("nodePosition")->Find("y")), 3);
  EXPECT_TRUE(order.Find("edges")->items.empty());
}

TEST(SampleDensely, StaysOnTheCurveAndKeepsTheAcceleration) {
  const std::vector<Sample> samples = SampleDensely(Parabola(), 1e-3);
  ASSERT_GT(samples.size(), 10);
  for (size_t i = 1; i < samples.size(); ++i) {
    const Vec middle = (samples[i - 1].position + samples[i].position) / 2.0;
    EXPECT_NEAR(middle.imag(), middle.real() * middle.real(), 2e-3);
    EXPECT_NEAR(samples[i].distance, samples[i].time * samples[i].time, 1e-9);
    EXPECT_NEAR(samples[i].speed, 2 * samples[i].time, 1e-9);
  }
}

TEST(SampleDensely, KeepsATurnOnTheSpotBetweenItsTwoCurves) {
  const std::vector<Sample> samples = SampleDensely(Corner(), 1e-3, 0.1);
  ASSERT_GT(samples.size(), 20);
  EXPECT_TRUE(std::ranges::is_sorted(samples, {}, &Sample::time));
  EXPECT_EQ(std::ranges::count(samples, Vec(1, 0), &Sample::position), 2);
  for (const Sample& sample : samples)
    EXPECT_DOUBLE_EQ(sample.heading, sample.time <= 2 ? 0 : plane::kPi / 2);
}

TEST(Vda5050, HasANodeWhereTheVehicleTurnsOnTheSpot) {
  const Node order = Parse(vda5050::Order({}, Corner(), {}));
  ASSERT_EQ(order.Find("edges")->items.size(), 2);
  const Node& turn = *order.Find("nodes")->items[1].Find("nodePosition");
  EXPECT_EQ(Number(*turn.Find("x")), 1);
  EXPECT_EQ(Number(*turn.Find("theta")), plane::kPi / 2);
}

TEST(Vda5050, StartsWithTheVehiclesHeadingIfThatIsKnown) {
  const auto first = [](const std::string& yaml) {
    return *Parse(vda5050::Order(Request(yaml), Corner(), {}))
                .Find("nodes")
                ->items[0]
                .Find("nodePosition");
  };
  EXPECT_EQ(first("start: [0, 0, 2]").TextOf("theta"), "2");
  EXPECT_EQ(first("start: [0, 0]").Find("theta"), nullptr);
}

TEST(Vda5050, NamesItsFieldsAsEachVersionDoes) {
  const Node order = Parse(vda5050::Order({}, Corner(), {.version = vda5050::Version::k3Point0}));
  EXPECT_EQ(order.TextOf("version"), "3.0.0");
  EXPECT_EQ(order.Find("edges")->items[0].TextOf("maximumSpeed"), "1");
  EXPECT_EQ(order.Find("edges")->items[0].Find("maxSpeed"), nullptr);
}

TEST(Vda5050, CutsEdgesWhereTheBodyEntersAndLeavesALimit) {
  v1::Trajectory line;
  AddSegment({{0, 0}, {1, 0}, {20, 0}}, false, line);
  const std::vector<vda5050::Edge> edges = vda5050::CutIntoEdges(Request(R"(
profile: {outline: {points: [[-0.5, -0.4], [1.5, -0.4], [1.5, 0.4], [-0.5, 0.4]]}, max_speed: 3}
map: {zones: [{speed_limit: 0.5, area: {points: [[5, 0.3], [7, 0.3], [7, 9], [5, 9]]}}]}
mission: {corridor: {waypoints: [[0, 0, 4, 9], [12, 0, 4, 2], [20, 0]]}})"),
                                                                 line);
  ASSERT_EQ(edges.size(), 4);
  const double limits[] = {3, 0.5, 3, 2};
  for (int i = 0; i < 4; ++i) EXPECT_EQ(edges[i].speed_limit, limits[i]);
  EXPECT_NEAR(edges[1].start().real(), 3.5 - 0.02, 0.02);
  EXPECT_NEAR(edges[1].end().real(), 7.5 + 0.02, 0.02);
  EXPECT_NEAR(edges[3].start().real(), 12 - 0.1, 0.1);
}

TEST(Vda5050, ChordsKeepEveryCornerOfTheBodyNearThePath) {
  const std::vector<vda5050::Edge> edges = vda5050::CutIntoEdges(
      Request("profile: {outline: {points: [[0, -0.1], [2, 0], [0, 0.1]]}}"), Parabola(), 0.05);
  EXPECT_LT(edges.size(), 70);
  EXPECT_EQ(edges.back().end(), Vec(1, 1));
  for (const vda5050::Edge& edge : edges) {
    for (const double share : {0.0, 0.5, 1.0}) {
      const Vec at = edge.start() + (edge.end() - edge.start()) * share;
      const Vec on_path =
          Vec(at.real(), at.real() * at.real()) + std::polar(2.0, std::atan(2 * at.real()));
      EXPECT_LE(plane::Length(at + std::polar(2.0, edge.FirstHeading()) - on_path), 0.05);
    }
  }
}

TEST(Pictures, ShowZonesAndCoordinates) {
  const std::string svg = drawing::PlanPicture(
      MustLoad("a.yaml",
               "zones:\n"
               "- {speed_limit: 0.25, area: {points: [[100, -30], [110, -30], [110, -20]]}}\n"
               "- {one_way: 0, area: {points: [[120, -30], [130, -30], [130, -20]]}}")
          .request,
      {}, "", "");
  for (const char* text : {">0.25 m/s<", ">one way<", ">110<", ">-24<"})
    EXPECT_THAT(svg, HasSubstr(text));
}

TEST(TrajectoryGeoJson, ReadsBackOntoTheCurve) {
  const LatLon origin{-33.9, 151.2};
  const v1::Mission mission =
      MustLoad("a", TrajectoryGeoJson(Parabola(), origin), {.origin = origin}).request.mission();
  ASSERT_GT(mission.via_size(), 4);
  for (const v1::Point& via : mission.via()) EXPECT_NEAR(via.y(), via.x() * via.x(), 1e-6);
}

TEST(TrajectoryCsv, HasARowForEachPointWithEveryDigit) {
  v1::Trajectory trajectory;
  AddPoint(0.5, 1, {4484378811.24645, -2}, -0.25, trajectory);
  EXPECT_EQ(TrajectoryCsv(trajectory, std::nullopt),
            "time,distance,x,y,heading,curvature,speed\n0.5,1,4484378811.24645,-2,0,0,-0.25\n");
  EXPECT_THAT(TrajectoryCsv(Parabola(), LatLon{0, 11}),
              HasSubstr("speed,latitude,longitude\n0,0,0,0,0,0,0,0,11\n"));
}

TEST(Pictures, ShowTextAsText) {
  const std::string svg = drawing::PlanPicture({}, Parabola(), "<script>&\x1B", "\xFF");
  EXPECT_THAT(svg, HasSubstr(">&lt;script&gt;&amp;\\x1b<"));
  EXPECT_THAT(svg, HasSubstr(">\\xff<"));
}

TEST(Pictures, HaveOnlyFiniteNumbersWhenThereIsLittleToShow) {
  v1::PlanRequest request;
  v1::Trajectory still;
  for (const Vec goal : {Vec(1e10, 0), Vec(1e10 + 5, 0)}) {
    plane::Put({1e10, 0}, request.mutable_start());
    plane::Put(goal, request.mutable_mission()->mutable_goal());
    EXPECT_THAT(drawing::PlanPicture(request, still, "", ""),
                Not(testing::ContainsRegex("nan|inf")));
    AddPoint(0, 0, goal, 0, still);
  }
  EXPECT_THAT(drawing::PlanPicture({}, {}, "", ""), Not(testing::ContainsRegex("nan|inf")));
}

TEST(Printable, EscapesControlsAndKeepsLetters) {
  EXPECT_EQ(Printable("\u00C5s\n\x1B[2J\xC2\x9B"), "\u00C5s\\x0a\\x1b[2J\\xc2\\x9b");
}

TEST(WriteFile, ReplacesAFileAndLeavesNothingElse) {
  const test::TempDir folder;
  ASSERT_TRUE(WriteFile(folder.Write("out", "old"), "new").ok());
  EXPECT_EQ(test::ReadFile(folder / "out"), "new");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
  EXPECT_THAT(std::string(WriteFile(folder / "no/out", "").message()),
              HasSubstr("no/out: cannot write it"));
}

}  // namespace
}  // namespace fairway::formats
