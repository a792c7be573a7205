// Files and flags laid over each other by the real command: nothing is lost without a word.

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "command_fixture.h"

namespace fairway::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

class Inputs : public CommandFixture {
 protected:
  // A ROS map of one grey for each cell, top row first.
  std::string Grid(const std::string& name, const std::string& image,
                   const std::string& placement) {
    folder_.Write(name + ".pgm", "P2 " + image);
    return folder_.Write(name + ".yaml",
                         absl::StrCat("image: ", name, ".pgm\n", placement,
                                      "\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196"));
  }

  // Of a point's shortest way from (1, 1) to (7, 1).
  double Length(Words words) {
    words.insert(words.begin(), {"plan", "--from=1,1", "--to=7,1", "--preferred-clearance=0"});
    const std::string summary = Do(words);
    const size_t at = summary.find("length");
    return at == summary.npos ? NAN : std::stod(summary.substr(at + 6));
  }

  const std::string hall_ = Grid("hall", "2 1 255 254 254", "resolution: 4\norigin: [0, 0, 0]");
  // Blocks x from 3.5 to 4.5, and y up to 2.
  const std::string mask_ = Grid("mask", "1 2 255 0 0", "resolution: 1\norigin: [3.5, 0, 0]");
  const double round_the_mask_ = 1 + 2 * std::hypot(2.5, 1);
};

TEST_F(Inputs, EveryWayOfGivingTwoMapsAppliesBoth) {
  Do({"map", "put", "hall", hall_});
  Do({"map", "put", "both", hall_, "--map", mask_});
  const std::string converted = folder_.Write("both.json", Do({"convert", mask_, "--map", hall_}));
  for (const Words& words : std::vector<Words>{{hall_, "--map", mask_},
                                               {"--map", mask_, "--map", hall_},
                                               {hall_, "--keep-out", mask_},
                                               {mask_, "--map-id=hall"},
                                               {"--map-id=both"},
                                               {converted}}) {
    EXPECT_NEAR(Length(words), round_the_mask_, 0.1) << words[0] << " " << words.back();
  }
  const std::string post = folder_.Write("post.txt", "4 1 0.9\n");
  EXPECT_GT(Length({post, "--input-format=discs", "--map", hall_}), 6.25);
  EXPECT_THAT(Do({"sim", mask_, "--map", hall_, "--from=1,1", "--to=7,1", "--safety-margin=0.1"}),
              ContainsRegex("and 6\\.[4-9]"));
}

TEST_F(Inputs, ASpeedMaskBecomesZonesThatSurviveTheStore) {
  const std::string slow =
      Grid("slow", "2 1 100 0 29", "resolution: 4\norigin: [0, 0, 0]\nmode: raw");
  EXPECT_THAT(Fairway({"map", "put", "hall", hall_, "--speed-mask", slow}).errors,
              HasSubstr("--max-speed says of what"));
  Do({"map", "put", "hall", hall_, "--speed-mask", slow,
      "--max-speed=2"});  // 29 of 100 is 74 of 255
  const std::string stored = folder_.Write("stored.json", Do({"map", "get", "hall", "--json"}));
  EXPECT_THAT(Do({"convert", stored}), HasSubstr(R"("speed_limit": 0.52)"));
}

TEST_F(Inputs, WhatIsLeftOutIsWarnedOf) {
  const std::string request =
      folder_.Write("request.yaml",
                    "map: hall.yaml\nprofile: {radius: 0.2, max_speed: 0.5}\nstart: [1, "
                    "1]\nmission: {goal: [7, 1], via: [[4, 2]]}");
  const std::string course = folder_.Write("course.csv", "x,y\n1,2\n4,3\n7,2\n");
  const std::pair<Words, const char*> cases[] = {
      {{"convert", "--map", request}, "without its mission, start and profile"},
      {{"map", "put", "m", request}, "without its mission, start and profile"},
      {{"convert", request, "--course", course}, "its own course or goal gives way"},
      {{"convert", request, "--course", course}, "its first point gives way"},
      {{"convert", request, "--via=3,3"}, "takes the place of the file's 1 via point"},
      {{"convert", course, "--to=3,3"}, "the course's last point"},
      {{"convert", request, "--profile", folder_.Write("p.yaml", "radius: 1")},
       "defaults: max_speed"},
      {{"convert", hall_, "--profile", request}, "without its map, mission and start"},
      {{"convert", hall_, "--lap"}, "--lap has no effect"},
      {{"convert", folder_.Write("id.yaml", "map_id: m"), "--map", hall_}, "its map_id gives way"},
      {{"convert", folder_.Write("e.yaml", "obstacles:")}, "obstacles is empty"}};
  for (const auto& [words, warning] : cases) {
    const Result result = Fairway(words);
    EXPECT_EQ(result.exit, 0) << result.errors;
    EXPECT_THAT(result.errors, HasSubstr(warning));
  }
}

TEST_F(Inputs, DegreesOnAMapOfTheEarthAreNotTakenForMetres) {
  Do({"map", "put", "farm", Example("maps/farm.geojson")});
  for (const std::string& map :
       {"--map=" + Example("maps/farm.geojson"), std::string("--map-id=farm")}) {
    const Result result = Fairway({"plan", map, "--from=5.6002,52.0001", "--to=20,20"});
    EXPECT_EQ(result.exit, 2);
    EXPECT_THAT(result.errors, HasSubstr("write 52.0001000N,5.6002000E"));
    EXPECT_THAT(Do({"plan", map, "--from=5.6002m,52.0001m", "--to=10,52"}),
                ContainsRegex("length +4.40 m"));
  }
}

TEST_F(Inputs, AFileForGdalSaysWhatToInstall) {
  const Result result =
      RunToEnd({ProgramPath("fairway"), "convert", folder_.Write("a.dxf", "0\nSECTION\n")},
               {"PATH=" + folder_.path().string()});
  EXPECT_EQ(result.exit, 3);
  EXPECT_THAT(result.errors, HasSubstr("it is a DXF drawing, which needs GDAL's ogr2ogr"));
}

// Every shell block of the guide, in one shell.
TEST_F(Inputs, TheIntegrationGuideRunsAsWritten) {
  const std::string guide = ReadFile(FAIRWAY_SOURCE_DIR "/docs/integration.md");
  std::string script =
      "set -e; PATH=$1:$PATH; cd \"$0\"; trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n";
  for (size_t at = 0; (at = guide.find("```sh\n", at)) != guide.npos;) {
    at += 6;
    script += guide.substr(at, guide.find("```", at) - at);
  }
  for (const std::string name : {"client", "examples"})
    std::filesystem::create_directory_symlink(FAIRWAY_SOURCE_DIR "/" + name, folder_ / name);
  const std::string bin = std::filesystem::path(ProgramPath("fairway")).parent_path();
  const Result result =
      RunToEnd({"bash", "-c", absl::StrReplaceAll(script, {{"127.0.0.1:50051", server_.address()}}),
                folder_.path(), bin},
               {"FAIRWAY_SERVER=" + server_.address()});
  EXPECT_EQ(result.exit, 0) << result.errors;
  EXPECT_THAT(result.output, ContainsRegex("cart-1 +[0-9.]+ s +driving"));
}

}  // namespace
}  // namespace fairway::test
