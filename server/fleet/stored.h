// Reading back a message that the store has kept.
#pragma once

#include <string>

#include "fairway/server/runtime/status.h"

namespace fairway::server {

template <typename Message>
absl::StatusOr<Message> ParseStored(const std::string& bytes) {
  Message message;
  if (message.ParseFromString(bytes)) return message;
  return absl::DataLossError("the store is damaged: it has an unreadable " + message.GetTypeName());
}

}  // namespace fairway::server
