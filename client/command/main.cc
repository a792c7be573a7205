// The `fairway` command. docs/command.md is its manual.

#include "absl/strings/str_cat.h"
#include "fairway/client/command/commands.h"
#include "fairway/client/command/outcome.h"

namespace fairway::command {
namespace {

std::vector<Command> AllCommands() {
  std::vector<Command> all;
  for (const auto group : {SimCommands, PlanCommands, MapCommands, VehicleCommands}) {
    for (Command& command : group()) all.push_back(std::move(command));
  }
  return all;
}

// The commands whose names start with `prefix`.
std::string Listing(const std::vector<Command>& commands, const std::string& prefix) {
  std::vector<std::vector<std::string>> rows;
  for (const Command& command : commands) {
    if (command.name.starts_with(prefix))
      rows.push_back({"  " + command.name + " " + command.operands, command.summary});
  }
  return Columns(rows);
}

std::string Overview(const std::string& listing) {
  return absl::StrCat("Usage: fairway [--server=HOST:PORT] COMMAND [FLAGS]\n\n", listing, R"(
Examples:
  fairway sim --svg run.svg
  fairway plan --map depot.yaml --radius 0.3 --from 2,2 --to 25,12 --svg out.svg

fairway COMMAND --help gives a command's flags, and fairway --version the version.

Exit codes: 0 done, 1 other failure, 2 wrong usage, 3 bad file, 4 no server, 5 refused, 6 unknown id,
7 access denied, 8 no route, 9 collision, 10 not arrived, 11 replay differs, 12 broke a zone's rule,
130 interrupted.
)");
}

absl::Status Run(const Arguments& arguments, const std::vector<Command>& commands) {
  if (const Command* command = arguments.command()) {
    return arguments.Has("help") ? Print(Help(*command)) : command->run(arguments);
  }
  if (arguments.Has("version")) return Print("fairway " FAIRWAY_VERSION "\n");
  const std::vector<std::string>& words = arguments.operands();
  const std::string listing = Listing(commands, words.empty() ? "" : words[0] + " ");
  if (listing.empty() || words.size() > 1) {
    return UsageError(
        absl::StrCat("there is no command ",
                     formats::Quoted(listing.empty() ? words[0] : words[0] + " " + words[1]),
                     "; see fairway --help"));
  }
  if (arguments.Has("help")) return Print(Overview(listing));
  std::fputs(Overview(listing).c_str(), stderr);
  return ExitWith(Exit::kUsage);
}

Exit Main(const std::vector<std::string>& words) {
  const std::vector<Command> commands = AllCommands();
  const absl::StatusOr<Arguments> arguments = Arguments::Parse(words, commands);
  if (!arguments.ok()) return Report(arguments.status(), "");
  const absl::Status status = Run(*arguments, commands);
  return Report(status, ServerAddress(*arguments));
}

}  // namespace
}  // namespace fairway::command

int main(int argc, char** argv) {
  return static_cast<int>(fairway::command::Main({argv + 1, argv + argc}));
}
