// Runs the real `fairway` command against a real server of the test's own.
#pragma once

#include <string>
#include <vector>

#include "fairway/tests/end_to_end/test_server.h"
#include "gmock/gmock.h"

namespace fairway::test {

using Words = std::vector<std::string>;

struct Result {
  int exit = -1;
  std::string output;
  std::string errors;
};

inline std::string Example(const std::string& name) {
  return FAIRWAY_SOURCE_DIR "/examples/" + name;
}

inline Words CommandLine(const std::string& server, Words words) {
  words.insert(words.begin(), {ProgramPath("fairway"), "--server=" + server});
  return words;
}

inline Result RunToEnd(const Words& command, const Words& environment = {}) {
  Process process(command, environment);
  const int exit = process.Wait(250);
  return {exit, process.output(), process.errors()};
}

class CommandFixture : public testing::Test {
 protected:
  Result Fairway(const Words& words) { return RunToEnd(CommandLine(server_.address(), words)); }

  // The output of a command that must succeed.
  std::string Do(const Words& words) {
    const Result result = Fairway(words);
    EXPECT_EQ(result.exit, 0) << result.errors << result.output;
    return result.output;
  }

  TestServer server_;
  TempDir folder_;
};

}  // namespace fairway::test
