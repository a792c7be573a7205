// Commands, their flags, and the words that a user gave for them.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace fairway::command {

struct Flag {
  std::string name;
  std::string value;  // what help calls its value, ending in "..." if it may be repeated; empty for
                      // a switch
  std::string help;
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

class Arguments;

struct Command {
  std::string name;      // such as "map put"; empty if the program has no other
  std::string operands;  // as help shows them: "ID", "[FILE]" or "[ID...]"
  std::string summary;
  std::vector<FlagGroup> groups;
  std::vector<std::string> examples;
  absl::Status (*run)(const Arguments&) = nullptr;
  std::string program = "fairway";
};

// Errors are usage errors (see outcome.h) that name the word at fault.
class Arguments {
 public:
  // Takes --name=VALUE and --name VALUE, before or after the command's name, up to a "--". A name
  // must be a switch in all of `commands` or in none. With --help, or with no full name of a
  // command, nothing more is checked.
  static absl::StatusOr<Arguments> Parse(const std::vector<std::string>& words,
                                         const std::vector<Command>& commands);

  // Null if the words name none; the operands then hold them.
  const Command* command() const { return command_; }
  const std::vector<std::string>& operands() const { return operands_; }
  // Empty if there are fewer.
  std::string operand(size_t index) const {
    return index < operands_.size() ? operands_[index] : "";
  }

  bool Has(const std::string& name) const { return values_.contains(name); }
  std::string Text(const std::string& name, const std::string& otherwise = "") const;
  std::vector<std::string> All(const std::string& name) const;
  // A finite number within the bounds; nothing if the flag is absent.
  absl::StatusOr<std::optional<double>> Number(const std::string& name, double least = 0,
                                               double most = 1e15) const;
  absl::StatusOr<std::optional<int64_t>> Whole(const std::string& name, double least,
                                               double most) const;

  // True for the switch --name, false for --no-name, and nothing for neither.
  absl::StatusOr<std::optional<bool>> YesOrNo(const std::string& name) const;

  // "--name is "VALUE"; it must be `wanted`".
  absl::Status Wrong(const std::string& name, const std::string& wanted) const;

 private:
  absl::Status Check() const;

  const Command* command_ = nullptr;
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>> values_;
};

std::string Help(const Command& command);

}  // namespace fairway::command
