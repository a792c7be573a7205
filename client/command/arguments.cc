#include "fairway/client/command/arguments.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {
namespace {

using formats::Quoted;

const Flag* FindFlag(const Command& command, const std::string& name) {
  for (const FlagGroup& group : command.groups) {
    const auto found = std::ranges::find(group.flags, name, &Flag::name);
    if (found != group.flags.end()) return &*found;
  }
  return nullptr;
}

bool TakesValue(const std::vector<Command>& commands, const std::string& name) {
  return std::ranges::any_of(commands, [&](const Command& command) {
    const Flag* flag = FindFlag(command, name);
    return flag != nullptr && !flag->value.empty();
  });
}

std::vector<std::string> Words(const std::string& text) {
  return absl::StrSplit(text, ' ', absl::SkipEmpty());
}

// As it is typed.
std::string FullName(const Command& command) {
  return absl::StrCat(command.program, command.name.empty() ? "" : " ", command.name);
}

}  // namespace

absl::StatusOr<Arguments> Arguments::Parse(const std::vector<std::string>& words,
                                           const std::vector<Command>& commands) {
  Arguments parsed;
  bool flags_ended = false;
  for (size_t i = 0; i < words.size(); ++i) {
    const std::string word = words[i] == "-h" && !flags_ended ? "--help" : words[i];
    if (flags_ended || !word.starts_with('-') || word == "-") {
      parsed.operands_.push_back(word);
      continue;
    }
    flags_ended = word == "--";
    if (flags_ended) continue;
    const size_t equals = word.find('=');
    const std::string spelled = word.substr(0, equals);
    if (!word.starts_with("--"))
      return UsageError(Quoted(spelled) + " is not a flag; flags start with --");
    const std::string name = spelled.substr(2);
    std::string value = equals == word.npos ? "" : word.substr(equals + 1);
    if (TakesValue(commands, name)) {
      if (equals == word.npos && i + 1 < words.size() && !words[i + 1].starts_with("--"))
        value = words[++i];
      if (value.empty()) return UsageError(spelled + " needs a value");
    }
    parsed.values_[name].push_back(value);
  }

  if (parsed.operand(0) == "help") {
    parsed.operands_.erase(parsed.operands_.begin());
    parsed.values_["help"];
  }
  for (const Command& command : commands) {
    const std::vector<std::string> name = Words(command.name);
    if (parsed.operands_.size() < name.size() ||
        !std::equal(name.begin(), name.end(), parsed.operands_.begin()))
      continue;
    parsed.command_ = &command;
    parsed.operands_.erase(parsed.operands_.begin(), parsed.operands_.begin() + name.size());
    if (!parsed.Has("help")) RETURN_IF_ERROR(parsed.Check());
    break;
  }
  return parsed;
}

absl::Status Arguments::Check() const {
  const std::string see = absl::StrCat("; see ", FullName(*command_), " --help");
  for (const auto& [name, values] : values_) {
    const Flag* flag = FindFlag(*command_, name);
    if (flag == nullptr)
      return UsageError(absl::StrCat(command_->name.empty() ? "it" : command_->name,
                                     " has no flag --", name, see));
    if (flag->value.empty() && !values[0].empty())
      return UsageError("--" + name + " takes no value");
    if (values.size() > 1 && !flag->value.ends_with("..."))
      return UsageError("--" + name + " is given twice");
  }
  const std::vector<std::string> expected = Words(command_->operands);
  if (operands_.size() < expected.size() && expected[operands_.size()][0] != '[') {
    return UsageError(absl::StrCat(command_->name, " needs ", command_->operands, see));
  }
  if (operands_.size() > expected.size() && !absl::StrContains(command_->operands, "...")) {
    return UsageError(
        absl::StrCat(Quoted(operands_[expected.size()]), " is one word too many", see));
  }
  return absl::OkStatus();
}

std::string Arguments::Text(const std::string& name, const std::string& otherwise) const {
  return Has(name) ? values_.at(name).back() : otherwise;
}

std::vector<std::string> Arguments::All(const std::string& name) const {
  return Has(name) ? values_.at(name) : std::vector<std::string>();
}

absl::StatusOr<std::optional<double>> Arguments::Number(const std::string& name, double least,
                                                        double most) const {
  if (!Has(name)) return std::nullopt;
  const std::optional<double> value = formats::ParseNumber(Text(name), '.');
  if (!value || absl::StrContains(Text(name), ','))
    return Wrong(name, "a number, with a decimal point");
  if (*value < least) return Wrong(name, absl::StrCat("at least ", least));
  if (*value > most) return Wrong(name, absl::StrCat("at most ", most));
  return value;
}

absl::StatusOr<std::optional<int64_t>> Arguments::Whole(const std::string& name, double least,
                                                        double most) const {
  ASSIGN_OR_RETURN(const std::optional<double> value, Number(name, least, most));
  if (!value) return std::nullopt;
  if (*value != std::floor(*value)) return Wrong(name, "a whole number");
  return static_cast<int64_t>(*value);
}

absl::StatusOr<std::optional<bool>> Arguments::YesOrNo(const std::string& name) const {
  if (Has(name) && Has("no-" + name))
    return UsageError(absl::StrCat("give --", name, " or --no-", name, ", not both"));
  if (Has(name) || Has("no-" + name)) return Has(name);
  return std::nullopt;
}

absl::Status Arguments::Wrong(const std::string& name, const std::string& wanted) const {
  return UsageError(absl::StrCat("--", name, " is ", Quoted(Text(name)), "; it must be ", wanted));
}

std::string Help(const Command& command) {
  constexpr size_t kHelpColumn = 35;
  std::string help =
      absl::StrCat("Usage: ", FullName(command), command.operands.empty() ? "" : " ",
                   command.operands, " [FLAGS]\n\n", command.summary, "\n\nExamples:\n");
  for (const std::string& example : command.examples)
    absl::StrAppend(&help, "  ", command.program, " ", example, "\n");
  for (const FlagGroup& group : command.groups) {
    absl::StrAppend(&help, "\n", group.title, ":\n");
    for (const Flag& flag : group.flags) {
      std::string usage = absl::StrCat("  --", flag.name, " ", flag.value, " ");
      usage.resize(std::max(usage.size(), kHelpColumn), ' ');
      absl::StrAppend(&help, usage, flag.help, "\n");
    }
  }
  return help;
}

}  // namespace fairway::command
