// Each release adds a folder to releases/, and none is ever changed. It holds a scenario with its
// new fields, and what that release's `convert` and `sim --record` made of it.

#include <nlohmann/json.hpp>

#include "absl/strings/str_split.h"
#include "command_fixture.h"
#include "fairway/client/sim/recording.h"

namespace fairway::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Release : public CommandFixture, public testing::WithParamInterface<std::string> {
 protected:
  static std::string File(const std::string& name) {
    return FAIRWAY_SOURCE_DIR "/tests/end_to_end/releases/" + GetParam() + "/" + name;
  }
};

INSTANTIATE_TEST_SUITE_P(, Release, testing::Values("0.1.0", "0.2.0"));

TEST_P(Release, ItsScenarioAndRequestMeanTheSame) {
  const json request = json::parse(ReadFile(File("request.json")));
  EXPECT_EQ(json::parse(Do({"convert", File("request.json")})), request);
  EXPECT_EQ(json::parse(Do({"convert", File("scenario.yaml")})), request);
  const json summary = json::parse(Do({"sim", File("scenario.yaml"), "--json"}));
  EXPECT_EQ(summary["ending"], "ENDING_ARRIVED");
  EXPECT_EQ(summary["obstacles_seen"], 2);
}

TEST_P(Release, ItsRecordingOpensWholeAndReplays) {
  const std::vector<std::string> lines =
      absl::StrSplit(ReadFile(File("recording.jsonl")), '\n', absl::SkipEmpty());
  const auto recording = sim::ReadRecording(File("recording.jsonl")).value();
  ASSERT_EQ(recording.size(), lines.size());
  EXPECT_EQ(json::parse(sim::SetupLine(recording[0].setup())), json::parse(lines[0]));
  for (size_t i = 1; i < lines.size(); ++i) {
    const json then = json::parse(lines[i]).flatten();
    const json now =
        json::parse(sim::UpdateLine(recording[i].request(), &recording[i].response())).flatten();
    // A -0 is read as 0, which is not written.
    for (const auto& [path, value] : then.items()) EXPECT_EQ(now.value(path, json(0)), value);
  }
  // A later planner may well answer otherwise.
  EXPECT_THAT(Fairway({"replay", File("recording.jsonl")}).output,
              HasSubstr("Replayed " + std::to_string(lines.size() - 1) + " updates"));
}

}  // namespace
}  // namespace fairway::test
