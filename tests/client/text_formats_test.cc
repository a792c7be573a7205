#include <random>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/messages.h"
#include "fairway/tests/end_to_end/process.h"
#include "fuzz_input.h"
#include "loading.h"

namespace fairway::formats {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::StartsWith;

constexpr char kDiscs[] = "x,y,radius\n1234.5,-2.25,0.075\n3,4,1.5\n";
constexpr char kRddf[] =
    "# a route\n1,48.0000000,11.0000000,10,20,####,####,####\n2, 48.0010000,\t11.0000000,5,0\n"
    "3,48.0010000,11.0010000,5,999\n4,48.0020000,11.0010000,5,0\n";
constexpr char kTpcap[] = "1,2,0.5,8,3,-4,1,3,2,2,4,2,3,4.5\r\n";
constexpr char kMovingAi[] = "type octile\r\nheight 2\r\nwidth 3\r\nmap\r\n.@.\r\nTG.\r\n";
constexpr char kScenario[] =
    "profile: &cart {radius: 0.3, Max-Speed: '1,5'}\nstart: [1, 2, 90deg]\n"
    "mission: {goal: {x: 5}, method: g3 roadmap}\nsimulation:\n  obstacles:\n"
    "    - &post {id: a, circle: {radius: 1}}\n    - {<<: *post, id: b}\n";

std::string Utf16(const std::string& ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii) wide += big_endian ? std::string{0, c} : std::string{c, 0};
  return wide;
}

TEST(Discs, AreReadWithTheirValues) {
  const v1::Map map = MustLoad("a.csv", kDiscs).request.map();
  ASSERT_EQ(map.obstacles_size(), 2);
  EXPECT_EQ(map.obstacles(0).id(), "disc-1");
  EXPECT_EQ(plane::At(map.obstacles(0).circle().center()), plane::Vec(1234.5, -2.25));
  EXPECT_EQ(map.obstacles(0).circle().radius(), 0.075);
}

TEST(Discs, AreTheSameHoweverTheFileWasSaved) {
  const std::string clean = ToJson(MustLoad("a.csv", kDiscs).request);
  for (const std::string& saved : std::vector<std::string>{
           absl::StrCat("\xEF\xBB\xBF", kDiscs), "\xFF\xFE" + Utf16(kDiscs, false),
           Utf16(kDiscs, true), absl::StrReplaceAll(kDiscs, {{"\n", "\r\n"}}),
           absl::StrReplaceAll(kDiscs, {{"\n", "\r"}}), absl::StrReplaceAll(kDiscs, {{",", ", "}}),
           absl::StrReplaceAll(kDiscs, {{",", "   "}}),
           absl::StrReplaceAll(kDiscs, {{",", "\t"}, {".", ","}}),
           "sep=;\nX;Y;RADIUS\n1.234,5;\u22122,25;0,075\n3;4;1,5",
           "Posts: hall 2\n\n,x,y,radius,\n,,,\n,\"1,234.5\",-2.25,0.075,\n\n,3,4,1.5\n,,,\n",
           "Diameter [cm],y_m,# x_m\n15,-2.25,1234.5\n# moved\n300,4,3\n"}) {
    EXPECT_EQ(ToJson(MustLoad("a.txt", saved).request), clean) << saved;
  }
}

TEST(Tables, NameTheLineAndTheCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"x,y,radius\n1,2,3\n\n1,nan,3\n", "a.csv:4: y is \"nan\"; it must be a finite number"},
      {"x,y,radius\n1,2,3\n1,2\n", "a.csv:3: radius is missing"},
      {"x,y,radius\n1,2,-3\n", "a.csv:2: radius is -3; it must be zero or more"},
      {"x,y,radius\n1,2,3\n#DIV/0!,2,3\n", "a.csv:3: x is \"#DIV/0!\""},
      {"x,y,radius\n1,5,2,5,0,3\n", "a.csv:2: the row has 6 cells where 3"},
      {"x;y;radius\n1,234;2;3\n", "a.csv:2: x is \"1,234\"; that may be 1234 or 1.234"},
      {"x;y;radius\n1,5;2,5;0.5\n",
       "a.csv:2: radius is \"0.5\"; the other numbers have a decimal comma"},
      {"id,x,y,radius\na,1,2,3\nTotal,1,2,3\n", "a.csv:3: the row looks like a total"},
      {"x,y,width (yd)\n1,2,3\n", "a.csv:1: the unit of the column"},
      {"x,y,radius\n1,2,3\n\"1,2,3\n", "a.csv:3: a quote is not closed"},
      {"1,2,3\n4,5,6\n", "a.csv:1: no header above it"},
      {"x,y,width\n0,0,0\n1,0,2\n", "a.csv:2: width is 0; it must be positive"},
      {" \n", "a.csv: it is empty"}};
  for (const auto& [text, error] : cases) EXPECT_THAT(ErrorOf("a.csv", text), StartsWith(error));
}

TEST(Tables, TakeWhatIsAmbiguousFromTheOptions) {
  const Loaded loaded =
      MustLoad("a.csv", "1,234;2;3\n", {.format = Format::kDiscs, .decimal_mark = ','});
  EXPECT_EQ(loaded.request.map().obstacles(0).circle().center().x(), 1.234);
}

TEST(Tables, KeepGoodUtf8BesideAStrayByte) {
  const Loaded loaded = MustLoad("a.csv", "id,x,y,r\nS\u00F8,0,0,1\nCaf\xE9,1,1,1\n");
  EXPECT_EQ(loaded.request.map().obstacles(0).id(), "S\u00F8");
  EXPECT_EQ(loaded.request.map().obstacles(1).id(), "Caf\u00E9");
  EXPECT_THAT(loaded.warnings, ElementsAre(StartsWith("a.csv:3: this is not UTF-8")));
}

TEST(Waypoints, ConvertUnitsAndCloseALap) {
  const v1::Corridor corridor =
      MustLoad("a.csv", "x, y, width_ft, speed (km/h)\n0, 0, 10, 36\n9, 0, 10,\n9, 9\n",
               {.lap = true})
          .request.mission()
          .corridor();
  ASSERT_EQ(corridor.waypoints_size(), 4);
  EXPECT_DOUBLE_EQ(corridor.waypoints(0).speed_limit(), 10);
  EXPECT_FALSE(corridor.waypoints(1).has_speed_limit());
  EXPECT_DOUBLE_EQ(corridor.waypoints(2).width(), 3.048);
  EXPECT_EQ(plane::At(corridor.waypoints(3)), plane::Vec(0, 0));
}

TEST(Waypoints, MoveMidwayBetweenLeftAndRight) {
  const v1::Corridor corridor =
      MustLoad("a.csv", "# x_m,y_m,w_tr_right_m,w_tr_left_m\n0,0,1,3\n10,0,2,1\n")
          .request.mission()
          .corridor();
  EXPECT_THAT(plane::AllAt(corridor.waypoints()),
              ElementsAre(plane::Vec(0, 1), plane::Vec(10, -0.5)));
  EXPECT_EQ(corridor.waypoints(0).width(), 3);
}

TEST(Waypoints, WithoutWidthsAreViaPointsUnlessOneIsGiven) {
  const std::string line = "x,y\n0,1\n2,3\n4,5\n";
  const v1::PlanRequest request = MustLoad("a.csv", line).request;
  EXPECT_EQ(plane::At(request.start()), plane::Vec(0, 1));
  EXPECT_THAT(plane::AllAt(request.mission().via()), ElementsAre(plane::Vec(2, 3)));
  EXPECT_EQ(plane::At(request.mission().goal()), plane::Vec(4, 5));
  EXPECT_EQ(MustLoad("a.csv", line, {.width = 2}).request.mission().corridor().waypoints(1).width(),
            2);
}

TEST(Rddf, IsProjectedAndConverted) {
  const Loaded loaded = MustLoad("route.txt", kRddf);
  const auto& waypoints = loaded.request.mission().corridor().waypoints();
  ASSERT_EQ(waypoints.size(), 4);
  EXPECT_EQ(loaded.request.map().geodetic_origin().latitude(), 48);
  // A degree at 48 north is 111,190 m of latitude and 74,625 m of longitude.
  EXPECT_NEAR(waypoints[2].y(), 111.190, 2e-3);
  EXPECT_NEAR(waypoints[2].x(), 74.625, 2e-3);
  EXPECT_DOUBLE_EQ(waypoints[0].width(), 6.096);
  EXPECT_DOUBLE_EQ(waypoints[1].speed_limit(), 8.9408);
  EXPECT_FALSE(waypoints[2].has_speed_limit());
  EXPECT_THAT(loaded.warnings, ElementsAre(StartsWith("route.txt:3: the speed limit is 0")));
  EXPECT_THAT(ErrorOf("a.rddf", "1,-117.01,34.76,5,5\n"), HasSubstr("swapped"));
}

TEST(Tpcap, GivesPosesObstaclesAndItsCar) {
  const v1::PlanRequest request = MustLoad("Case.csv", kTpcap).request;
  EXPECT_EQ(request.start().heading(), 0.5);
  EXPECT_EQ(request.mission().goal().heading(), -4);
  EXPECT_EQ(plane::At(request.map().obstacles(0).polygon().points(2)), plane::Vec(3, 4.5));
  EXPECT_NEAR(request.profile().max_curvature(), 0.33271, 1e-5);
  EXPECT_THAT(ErrorOf("a.csv", "1,2,0,8,3,0,1e15,3"),
              HasSubstr("the number of obstacles is 1e+15"));
  EXPECT_THAT(ErrorOf("a.csv", "1,2,0,8,3,0,1,2,5,5,6"), HasSubstr("ends before y of corner 2"));
}

TEST(MovingAi, HasItsLastRowAtTheBottom) {
  const v1::OccupancyGrid grid = MustLoad("a.map", kMovingAi).request.map().grid();
  EXPECT_EQ(grid.width(), 3);
  EXPECT_THAT(grid.cells(), ElementsAre(100, 0, 0, 0, 100, 0));
  EXPECT_THAT(ErrorOf("a.map", "type octile\nheight 2\nwidth 3\nmap\n...\n..\n"),
              StartsWith("a.map:6: the row has 2"));
  EXPECT_THAT(ErrorOf("a.map", "type octile\nheight 99999\nwidth 99999\nmap\n"),
              HasSubstr("99999 x 99999"));
}

TEST(Scenarios, AllowShorthandsAliasesAndAnyCase) {
  const Loaded loaded = MustLoad("-", kScenario);
  EXPECT_EQ(loaded.request.profile().max_speed(), 1.5);
  EXPECT_DOUBLE_EQ(loaded.request.start().heading(), plane::kPi / 2);
  EXPECT_EQ(loaded.request.mission().method(), v1::METHOD_G3_ROADMAP);
  EXPECT_EQ(loaded.simulation.obstacles(1).id(), "b");
  EXPECT_EQ(loaded.simulation.obstacles(1).circle().radius(), 1);
}

TEST(Requests, ReadBackFromTheirJson) {
  for (const char* text : {kScenario, kMovingAi, kTpcap, kRddf}) {
    const v1::PlanRequest request = MustLoad("a", text).request;
    EXPECT_EQ(MustLoad("a", ToJson(request)).request.SerializeAsString(),
              request.SerializeAsString());
  }
}

TEST(Requests, NameTheLineAndTheField) {
  const std::pair<const char*, const char*> cases[] = {
      {"{\"start\": {},\n\"profile\": {\n\"radios\": 1\n}}",
       "a:3: profile has no field \"radios\"; it has radius"},
      {"{\"start\": {\n\"y\": null}}", "a:2: start.y is empty"},
      {"{\"start\": {},\n\"start\": {}}", "a:2: \"start\" is given twice"},
      {"{\"start\": {},\n}", "a:2: not valid JSON"},
      {"map:\n  obstacles:\n  - circle: {radius: .inf}",
       "a:3: map.obstacles[0].circle.radius is \".inf\""},
      {"profile:\n  radius: 1\n  outline: {}", "a:3: profile.outline and radius exclude"},
      {"profile:\n  radius: 1,234", "a:2: profile.radius is \"1,234\""},
      {"grid: {width: 4000000000, height: 9, cells: AA==}",
       "a: the grid is 4000000000 x 9, but has 1 cell"},
      {"radius: 1\nmax_curvature:\nmax_speed: 2", "a:2: max_curvature is empty"},
      {R"({"profile": {"outline": null}})", "a:1: profile.outline is empty"},
      {"start: [1,5, 2,5]", "a:1: start is a list of 4"},
      {"start: {}\n---\nstart: {}", "a:3: a second document"}};
  for (const auto& [text, error] : cases) EXPECT_THAT(ErrorOf("a", text), StartsWith(error));
}

TEST(Nav2Parameters, GiveTheBodyAndTheLeastOfEachLimit) {
  const v1::VehicleProfile profile = LoadSample("nav2_params.yaml").request.profile();
  EXPECT_EQ(plane::At(profile.outline().points(2)), plane::Vec(-0.1, -0.3));
  EXPECT_EQ(profile.safety_margin(), 0.03);
  EXPECT_EQ(profile.max_speed(), 0.6);
  EXPECT_EQ(profile.max_yaw_rate(), 1.9);
  EXPECT_EQ(profile.max_acceleration(), 1.5);
  EXPECT_EQ(profile.max_deceleration(), 2.5);
  EXPECT_EQ(profile.max_yaw_acceleration(), 3.2);
  EXPECT_EQ(profile.max_curvature(), 2.5);
  EXPECT_TRUE(profile.can_reverse());
  EXPECT_EQ(profile.max_reverse_speed(), 0.25);
  EXPECT_FALSE(profile.has_min_speed());

  const v1::VehicleProfile disc =
      MustLoad("a.yaml",
               "/robot/global_costmap/global_costmap: {ros__parameters: {footprint: '[]', "
               "robot_radius: 0.2}}\n"
               "robot: {controller_server: {ros__parameters: {FollowPath.max_vel_x: 0.3, "
               "FollowPath.min_vel_x: 0}}}")
          .request.profile();
  EXPECT_EQ(disc.radius(), 0.2);
  EXPECT_EQ(disc.max_speed(), 0.3);
  EXPECT_FALSE(disc.can_reverse());
  EXPECT_THAT(ErrorOf("a.yaml",
                      absl::StrReplaceAll(SampleText("nav2_params.yaml"), {{"\"Ackermann\"", ""}})),
              HasSubstr("motion_model is empty"));
  EXPECT_THAT(ErrorOf("a.yaml", "local_costmap: {ros__parameters: {robot_radius: }}"),
              HasSubstr("robot_radius is empty"));
}

TEST(ForeignFiles, AreNamedAsWhatTheyAre) {
  const std::tuple<const char*, std::string, const char*> cases[] = {
      {"a.yaml", "name: hall\nlevels: {ground: {walls: []}}", "an Open-RMF building map"},
      {"a.json", R"({"metaInformation": {}, "layouts": []})", "VDMA's LIF"},
      {"a.geojson",
       R"({"type": "FeatureCollection", "features": [{"properties": {"startid": 1, "endid": 2}}]})",
       "route graph of Nav2"},
      {"a.json", R"({"type": "Topology", "arcs": [], "objects": {}})", "TopoJSON"},
      {"a.osm", "<osm version='0.6'/>", "OpenStreetMap"},
      {"a.kmz", "PK\3\4", "a KMZ archive"},
      {"a.bag", "#ROSBAG V2.0\n", "a ROS 1 bag"},
      {"a.json", R"({"colour": "red"})", "none has the field \"colour\""}};
  for (const auto& [name, bytes, words] : cases)
    EXPECT_THAT(ErrorOf(name, bytes), HasSubstr(words));
}

TEST(Requests, RefuseWhatWouldExhaustMemory) {
  EXPECT_THAT(ErrorOf("a.json", std::string(100000, '[')), HasSubstr("nested more than 64"));
  EXPECT_THAT(ErrorOf("a.yaml", std::string(1000, '[') + std::string(1000, ']')),
              HasSubstr("nested more than 64"));
  std::string doubling = "k0: &k0 [x, x]\n";
  for (int i = 1; i < 40; ++i)
    absl::StrAppend(&doubling, "k", i, ": &k", i, " [*k", i - 1, ", *k", i - 1, "]\n");
  EXPECT_THAT(ErrorOf("a.yaml", doubling), HasSubstr("aliases expand to too much"));

  const test::TempDir folder;
  std::filesystem::resize_file(folder.Write("huge.csv", ""), kMaxFileBytes + 1);
  EXPECT_THAT(std::string(Load(folder / "huge.csv").status().message()),
              HasSubstr("larger than the limit"));
}

TEST(Scenarios, NameOtherFilesButNotThemselves) {
  const test::TempDir folder;
  folder.Write("posts.csv", kDiscs);
  folder.Write("route.txt", kRddf);
  EXPECT_EQ(MustLoad(folder / "s.yaml", "map: posts.csv").request.map().obstacles_size(), 2);
  EXPECT_EQ(MustLoad(folder / "s.yaml", "mission: {corridor: route.txt}")
                .request.mission()
                .corridor()
                .waypoints_size(),
            4);
  EXPECT_THAT(ErrorOf(folder / "s.yaml", "map: posts.csv\nmission: {corridor: route.txt}"),
              HasSubstr("not tied to the Earth"));
  EXPECT_THAT(ErrorOf(folder / "s.yaml", "map_id: farm\nmission: {corridor: route.txt}"),
              HasSubstr("name the map with --map-id"));
  EXPECT_THAT(ErrorOf(folder / "s.yaml", "map: route.txt"), HasSubstr("has no map"));
  EXPECT_THAT(ErrorOf(folder.Write("s.yaml", "map: s.yaml"), "map: s.yaml"),
              HasSubstr("cannot name another file"));
}

TEST(Readers, AnswerMutatedFilesWithAResultOrANamedError) {
  std::vector<std::string> seeds = {
      kDiscs,
      kRddf,
      kTpcap,
      kMovingAi,
      kScenario,
      "P2 2 1 255 0 9",
      "x,y,left,right\n0,0,1,2\n5,0,1,2\n",
      R"({"type":"Polygon","coordinates":[[[5,52],[5.1,52.1],[5.1,52],[5,52.1]]]})"};
  for (const auto& file : std::filesystem::directory_iterator(FAIRWAY_SAMPLES_DIR))
    seeds.push_back(SampleText(file.path().filename()));
  std::ranges::sort(seeds);
  constexpr absl::string_view kAlphabet = "0123456789-.,;e\n\"#[]{}<>: &*\xFF";
  std::mt19937 random(7);
  int refused = 0;
  constexpr int kRounds = 8000;
  for (int round = 0; round < kRounds; ++round) {
    std::string bytes = seeds[round % seeds.size()];
    for (int edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
      bytes.replace(random() % bytes.size(), random() % 3, random() % 3,
                    kAlphabet[random() % kAlphabet.size()]);
    }
    const char choice =
        random() & (random() % 4 == 0 ? 0xFF : 0x37);  // mostly, no format is forced
    const absl::Status status = ReadArbitraryBytes(bytes + static_cast<char>(choice ^ '\n'));
    refused += !status.ok();
    ASSERT_TRUE(status.ok() ||
                (absl::IsInvalidArgument(status) && status.message().find("/nowhere/file") == 0))
        << status;
  }
  EXPECT_GT(refused, kRounds / 10);
  EXPECT_LT(refused, kRounds * 9 / 10);
}

}  // namespace
}  // namespace fairway::formats
