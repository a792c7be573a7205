// The commands of `fairway`, and how they reach a server.
#pragma once

#include <vector>

#include "fairway/client/client.h"
#include "fairway/client/command/arguments.h"
#include "fairway/client/formats/messages.h"

namespace fairway::command {

std::vector<Command> SimCommands();      // sim, replay
std::vector<Command> PlanCommands();     // plan, convert
std::vector<Command> MapCommands();      // map put, get, list, delete
std::vector<Command> VehicleCommands();  // vehicle, mission, watch

FlagGroup ServerFlags();
// Both follow the flags, and where those are silent, the environment.
std::string ServerAddress(const Arguments& arguments);
absl::StatusOr<client::Client> Connect(const Arguments& arguments);

inline FlagGroup JsonLinesFlag() {
  return {"Output", {{"json", "", "print each as a line of JSON"}}};
}

template <typename Message>
std::string JsonLines(const std::vector<Message>& messages) {
  std::string lines;
  for (const Message& message : messages)
    lines += formats::ToJson(message, {.one_line = true, .zeros = true});
  return lines;
}

}  // namespace fairway::command
