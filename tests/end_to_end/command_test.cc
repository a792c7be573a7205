// The `fairway` command as a user meets it.

#include "command_fixture.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;
using Command = CommandFixture;

TEST_F(Command, PlansFromARequestInAFileOrOnStandardInput) {
  EXPECT_THAT(Do({"plan", Example("request.json")}), ContainsRegex("length +1[01]\\.[0-9]+ m"));
  const Result piped =
      RunToEnd({"sh", "-c", R"("$0" --server="$1" plan - --json < "$2")", ProgramPath("fairway"),
                server_.address(), Example("request.json")});
  EXPECT_THAT(piped.output, HasSubstr(R"("outcome": "OUTCOME_FOUND")"));
}

TEST_F(Command, PlansOnARosMapAndWritesEveryForm) {
  Do({"plan", "--map", Example("maps/depot.yaml"), "--radius", "0.3", "--from", "2,2", "--to",
      "25,12", "--svg", folder_ / "a.svg", "--csv", folder_ / "a.csv", "--vda5050",
      folder_ / "a.json", "--vda5050-agv=acme/7", "--origin=52N,5E", "--geojson",
      folder_ / "a.geojson"});
  EXPECT_THAT(ReadFile(folder_ / "a.svg"), HasSubstr("A route of 2"));
  EXPECT_THAT(ReadFile(folder_ / "a.csv"), HasSubstr("longitude\n0,0,2,2,"));
  EXPECT_THAT(ReadFile(folder_ / "a.json"),
              HasSubstr(R"("manufacturer": "acme", "serialNumber": "7")"));
  EXPECT_THAT(ReadFile(folder_ / "a.geojson"), HasSubstr("[[5.0000291"));
}

TEST_F(Command, TakesGeographicEndsOnAStoredMap) {
  Do({"map", "put", "farm", Example("maps/farm.geojson")});
  EXPECT_THAT(Do({"map", "list"}),
              ContainsRegex("farm +[0-9]+ +3 +yes +- +52.0000000N,5.6000000E"));
  const std::string csv = Do({"plan", "--map-id=farm", "--radius=1", "--from=52.0001N,5.6002E",
                              "--to=5.6018e,52.0005n", "--csv=-"});
  EXPECT_THAT(csv, ContainsRegex("\n0,0,13\\.73[0-9]*,11\\.12"));
  EXPECT_THAT(csv, ContainsRegex(",0,52\\.000(5|4999)[0-9]*,5\\.601(8|7999)[0-9]*\n$"));

  Do({"vehicle", "put", "rover", "--map-id=farm"});
  Do({"mission", "set", "rover",
      folder_.Write("route.csv", "lat,lon\n52.0001,5.6002\n52.0001,5.6012\n")});
  EXPECT_THAT(Do({"vehicle", "get", "rover"}), HasSubstr("to (82.41, 11.13), by 1 via point"));
}

TEST_F(Command, KeepsMapsVehiclesAndMissions) {
  Do({"map", "put", "depot", Example("maps/depot.yaml")});
  const std::string saved = Do({"map", "get", "depot", "--json"});
  Do({"map", "put", "depot", folder_.Write("saved.json", saved)});
  EXPECT_EQ(Do({"map", "get", "depot", "--json"}), saved);

  Do({"vehicle", "put", "cart", "--map-id", "depot", "--box", "0.9,0.62"});
  Do({"vehicle", "put", "cart", "--max-speed", "0.5"});
  EXPECT_THAT(Do({"vehicle", "list"}), ContainsRegex("cart +depot +0.9 x 0.62 m +no +idle"));
  EXPECT_THAT(Do({"vehicle", "list", "--json"}), HasSubstr(R"("max_speed":0.5)"));
  Do({"mission", "set", "cart", "--to", "25,12,90Deg"});
  EXPECT_THAT(Do({"watch", "cart", "--count=1"}), HasSubstr("mission to (25.00, 12.00) 90 deg"));
  Do({"mission", "cancel", "cart"});
  EXPECT_THAT(Do({"vehicle", "get", "cart"}), ContainsRegex("mission +-"));

  EXPECT_EQ(Fairway({"map", "delete", "depot"}).exit, 5);
  Do({"vehicle", "delete", "cart"});
  Do({"map", "delete", "depot"});
  EXPECT_EQ(Do({"map", "list"}), "");
}

TEST_F(Command, ACourseIsNeverTakenForAMapNorAMapDroppedInSilence) {
  Do({"map", "put", "farm", Example("maps/farm.geojson")});
  const Result put =
      Fairway({"map", "put", "farm", folder_.Write("route.csv", "lat,lon\n52,5.6\n52,5.601\n")});
  EXPECT_EQ(put.exit, 3);
  EXPECT_THAT(put.errors, HasSubstr("route.csv: it has no map"));
  EXPECT_THAT(Do({"map", "list"}), ContainsRegex("farm +[0-9]+ +3 "));
  EXPECT_THAT(
      Fairway({"plan", "--map-id=farm", "--origin=51N,5E", "--from=9,9", "--to=52N,5.6E"}).errors,
      HasSubstr("--origin differs"));

  Do({"vehicle", "put", "cart"});
  Do({"mission", "set", "cart", Example("scenarios/lap.yaml")});
  EXPECT_THAT(Do({"vehicle", "get", "cart"}), HasSubstr("waypoints"));
  const Result set = Fairway({"mission", "set", "cart", Example("request.json")});
  EXPECT_EQ(set.exit, 0);
  EXPECT_THAT(set.errors, HasSubstr("not its obstacles"));
}

TEST_F(Command, FlagsUndoWhatAVehicleHasButNeverLoseItsBody) {
  Do({"vehicle", "put", "cart", "--box=0.9,0.6", "--can-reverse"});
  Do({"vehicle", "put", "cart", "--radius=0.7", "--no-reverse"});
  const std::string slow = folder_.Write("slow.yaml", "max_speed: 0.3");
  EXPECT_EQ(Fairway({"vehicle", "put", "cart", "--profile", slow}).exit, 2);
  EXPECT_THAT(Do({"vehicle", "list"}), HasSubstr("radius 0.7 m"));
  EXPECT_THAT(Do({"vehicle", "get", "cart", "--json"}), HasSubstr(R"("can_reverse": false)"));
}

TEST_F(Command, HasAFlagForEveryNumberOfAProfileAndAMission) {
  for (const auto* type : {v1::VehicleProfile::descriptor(), v1::Mission::descriptor()}) {
    for (int i = 0; i < type->field_count(); ++i) {
      if (type->field(i)->type() != google::protobuf::FieldDescriptor::TYPE_DOUBLE) continue;
      std::string flag = "--" + type->field(i)->name();
      std::ranges::replace(flag, '_', '-');
      EXPECT_THAT(Do({"convert", Example("request.json"), flag, "0.625"}),
                  HasSubstr('"' + type->field(i)->name() + "\": 0.625"));
    }
  }
  EXPECT_THAT(Do({"convert", Example("request.json"), "--may-stop-to-turn"}),
              HasSubstr(R"("may_stop_to_turn": true)"));
}

TEST_F(Command, ASimulationWithItsOwnEndsStartsOnAnEmptyPlane) {
  const std::string report =
      Do({"sim", "--from=10,7.2", "--to=20,7.2"});  // through a built-in rock
  EXPECT_THAT(report, ContainsRegex("least clearance +over 10 m"));
  EXPECT_THAT(report, ContainsRegex("top speed +1.0"));
}

TEST_F(Command, EndsWithACodeAndALineForEachKindOfFailure) {
  const std::string blind =
      folder_.Write("blind.yaml",
                    "start: [0, 0]\nmission: {goal: [5, 0]}\nprofile: {sensor_range: 5}\n"
                    "simulation: {sensor: {range: 0}, obstacles: [{id: \"\\e[2J\", circle: "
                    "{center: [3, 0], radius: 1}}]}");
  const std::tuple<Words, int, const char*> cases[] = {
      {{"plan", "--form", "1,2"}, 2, "plan has no flag --form"},
      {{"plan", "--from", "1;2", "--to", "3,4"}, 2, "--from is \"1;2\""},
      {{"plan", "--from=0,0", "--to=1,1", "--radius=0,3"}, 2, "with a decimal point"},
      {{"plan", "--map", Example("maps/depot.yaml"), "--from=52N,5E", "--to=3,4"},
       2,
       "not tied to the Earth"},
      {{"map", "remove"}, 2, "there is no command \"map remove\""},
      {{"convert", folder_ / "none.csv"}, 3, "none.csv: cannot read it"},
      {{"plan", "--from=0,0", "--to=1,1", "--max-speed=0"},
       5,
       "INVALID_ARGUMENT: profile.max_speed"},
      {{"vehicle", "get", "nobody"}, 6, "NOT_FOUND"},
      {{"plan", Example("request.json"), "--to=4,0"}, 8, "GOAL_BLOCKED: "},
      {{"sim", blind}, 9, "hit \"\\x1b[2J\""},
      {{"sim", "--flaw=lag=1"}, 2, "with one of speed_response_time, "},
      {{"sim", "--max-time=1"}, 10, "Out of time"}};
  for (const auto& [words, exit, message] : cases) {
    const Result result = Fairway(words);
    EXPECT_EQ(result.exit, exit) << message;
    EXPECT_THAT(result.errors + result.output, HasSubstr(message));
  }
  server_.Stop();
  const Result alone = Fairway({"map", "list"});
  EXPECT_EQ(alone.exit, 4);
  EXPECT_THAT(alone.errors, StartsWith("fairway: no server answers at " + server_.address()));
  EXPECT_THAT(Do({"convert", Example("maps/circuit.csv")}), HasSubstr("\"corridor\""));
}

TEST_F(Command, SimulatesAFleetAndLeavesNothingBehind) {
  EXPECT_THAT(Do({"sim", Example("scenarios/posts.csv"), "--vehicles=4"}),
              HasSubstr("4 of 4 arrived, and 0 collided"));
  EXPECT_EQ(Do({"vehicle", "list"}) + Do({"map", "list"}), "");
}

TEST_F(Command, ASimulationNeverReplacesAVehicle) {
  Do({"vehicle", "put", "cart", "--radius=0.7"});
  EXPECT_EQ(Fairway({"sim", "--id=cart"}).exit, 5);
  EXPECT_THAT(Do({"vehicle", "get", "cart"}), HasSubstr("radius 0.7 m"));
}

TEST_F(Command, ALoopDrivesBackAndCleansUpWhenInterrupted) {
  Process loop(CommandLine(server_.address(), {"sim", Example("request.json"), "--loop"}));
  ASSERT_TRUE(Eventually([&] {
    const std::string events = loop.errors();
    return events.find("arrived") != events.rfind("arrived");
  })) << loop.errors();
  loop.Signal(SIGINT);
  EXPECT_EQ(loop.Wait(), 0);
  EXPECT_EQ(Do({"vehicle", "list"}), "");
}

TEST_F(Command, ASimulatedVehicleOutlivesACrashOfTheServer) {
  Process sim(
      CommandLine(server_.address(), {"sim", Example("scenarios/posts.csv"), "--real-time"}));
  ASSERT_TRUE(Eventually([&] { return sim.errors().find("is in the way") != std::string::npos; }));
  server_.Stop(SIGKILL);
  ASSERT_TRUE(Eventually([&] { return sim.errors().find("no answer") != std::string::npos; }));
  server_.Start();
  EXPECT_EQ(sim.Wait(), 0) << sim.errors() << sim.output();
  EXPECT_THAT(sim.output(), ContainsRegex("with [1-9] reconnection"));
}

TEST(Replay, FindsTheSameAnswersOrSaysWhereTheyDiffer) {
  // With every plan awaited, the answers do not depend on the machine's speed.
  const TestServer server({"--plan-wait=10"});
  const TempDir folder;
  const auto fairway = [&](const Words& words) {
    return RunToEnd(CommandLine(server.address(), words));
  };
  ASSERT_EQ(fairway({"sim", "--record", folder / "run.jsonl"}).exit, 0);
  const Result same = fairway({"replay", folder / "run.jsonl"});
  EXPECT_EQ(same.exit, 0) << same.output;

  ASSERT_EQ(fairway({"sim", "--lidar", "--record", folder / "scans.jsonl"}).exit, 0);
  EXPECT_THAT(ReadFile(folder / "scans.jsonl"), HasSubstr("\"Infinity\""));
  const Result scanned = fairway({"replay", folder / "scans.jsonl"});
  EXPECT_EQ(scanned.exit, 0) << scanned.output;

  std::string recording = ReadFile(folder / "run.jsonl");
  recording.replace(recording.find("DRIVE_STATE_DRIVING"), 19, "DRIVE_STATE_BLOCKED");
  const Result other = fairway({"replay", folder.Write("changed.jsonl", recording)});
  EXPECT_EQ(other.exit, 11);
  EXPECT_THAT(other.output,
              ContainsRegex("differs in 1\\..*1 +0.00 s +the state was blocked and is driving"));
  EXPECT_THAT(
      fairway({"replay", folder.Write("cut.jsonl", recording.substr(0, recording.find('\n') + 9))})
          .errors,
      HasSubstr("cut.jsonl:2: "));
}

TEST(Credentials, ComeFromFlagsOrTheEnvironment) {
  const TempDir folder;
  const std::string pem = folder / "self.pem";
  const std::string key = folder / "self.key";
  ASSERT_EQ(RunToEnd({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                      "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=planner", "-addext",
                      "subjectAltName=DNS:planner", "-keyout", key, "-out", pem})
                .exit,
            0);
  const std::string token = "a-token-for-this-test";
  const TestServer server({"--tls-cert=" + pem, "--tls-key=" + key, "--tls-client-ca=" + pem,
                           "--token-file=" + folder.Write("tokens", token + " operator\n")});
  const Words environment = {"FAIRWAY_TLS_CA=" + pem, "FAIRWAY_TLS_CERT=" + pem,
                             "FAIRWAY_TLS_KEY=" + key, "FAIRWAY_TLS_SERVER_NAME=planner",
                             "FAIRWAY_TOKEN=" + token};
  EXPECT_EQ(RunToEnd(CommandLine(server.address(), {"sim"}), environment).exit, 0);
  const Result denied = RunToEnd(
      CommandLine(server.address(), {"map", "list", "--token=not-the-right-token"}), environment);
  EXPECT_EQ(denied.exit, 7);
  EXPECT_THAT(denied.errors, AllOf(HasSubstr("UNAUTHENTICATED"), Not(HasSubstr("not-the-right"))));

  const Words flags = {"map",          "list",
                       "--tls-ca",     pem,
                       "--tls-cert",   pem,
                       "--tls-key",    key,
                       "--token-file", folder.Write("token", token + "\n")};
  EXPECT_EQ(
      RunToEnd(CommandLine(server.address(), flags), {"FAIRWAY_TLS_SERVER_NAME=planner"}).exit, 0);
  EXPECT_EQ(RunToEnd(CommandLine(server.address(), flags)).exit, 4);  // the name does not match
  EXPECT_THAT(RunToEnd(CommandLine(server.address(), {"map", "list"})).errors, HasSubstr("--tls"));
}

TEST(Manual, NamesEveryFlag) {
  const std::string manual = ReadFile(FAIRWAY_SOURCE_DIR "/docs/command.md");
  for (const Words& command :
       std::vector<Words>{{"sim"}, {"replay"}, {"plan"}, {"watch"}, {"vehicle", "put"}}) {
    Words words = {ProgramPath("fairway"), "--help"};
    words.insert(words.end(), command.begin(), command.end());
    const std::string help = RunToEnd(words).output;
    EXPECT_THAT(help, HasSubstr("Examples:\n  fairway "));
    for (size_t at = 0; (at = help.find("\n  --", at)) != std::string::npos;) {
      at += 3;
      EXPECT_THAT(manual, ContainsRegex("`" + help.substr(at, help.find(' ', at) - at) + "[ `]"));
    }
  }
}

}  // namespace
}  // namespace fairway::test
