// Writing messages and expecting statuses in tests.
#pragma once

#include <stdexcept>
#include <string>

#include "absl/status/statusor.h"
#include "gmock/gmock.h"
#include "google/protobuf/text_format.h"

namespace fairway::test {

// Becomes whichever message is needed, from Protobuf's text format.
class Text {
 public:
  Text(std::string text) : text_(std::move(text)) {}  // NOLINT(google-explicit-constructor)
  Text(const char* text) : text_(text) {}             // NOLINT(google-explicit-constructor)

  template <typename Message>
  Message As() const {
    Message message;
    if (!google::protobuf::TextFormat::ParseFromString(text_, &message)) {
      throw std::invalid_argument("not a " + message.GetTypeName() + ": " + text_);
    }
    return message;
  }

 private:
  std::string text_;
};

inline absl::Status StatusOf(const absl::Status& status) { return status; }
template <typename Value>
absl::Status StatusOf(const absl::StatusOr<Value>& result) {
  return result.status();
}

// For a Status or a StatusOr.
MATCHER(Succeeds, "") {
  *result_listener << StatusOf(arg);
  return StatusOf(arg).ok();
}

// `code` is such as "NOT_FOUND", and `words` are part of the message.
MATCHER_P2(Fails, code, words, "") {
  const absl::Status status = StatusOf(arg);
  *result_listener << status;
  return absl::StatusCodeToString(status.code()) == code &&
         std::string(status.message()).find(words) != std::string::npos;
}

}  // namespace fairway::test
