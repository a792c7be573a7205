// Passing a failure up to the caller.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

#define FAIRWAY_RETURN_IF_ERROR(expression)                           \
  do {                                                                \
    if (absl::Status fault = (expression); !fault.ok()) return fault; \
  } while (false)

// Declares or assigns `target` from a StatusOr, or returns its status.
#define FAIRWAY_ASSIGN_OR_RETURN(target, expression) \
  FAIRWAY_ASSIGN_VIA(FAIRWAY_NAME_AT(__LINE__), target, expression)

#define FAIRWAY_NAME_AT(line) FAIRWAY_PASTE(result_, line)
#define FAIRWAY_PASTE(a, b) a##b
// NOLINTBEGIN(bugprone-macro-parentheses): a declaration cannot be put in parentheses.
#define FAIRWAY_ASSIGN_VIA(result, target, expression) \
  auto result = (expression);                          \
  if (!result.ok()) return result.status();            \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)

namespace fairway::server {

// A user's text as it appears in a message: in quotes, with quotes and control characters escaped.
inline std::string Quoted(std::string_view text) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape({text.data(), text.size()}), "\"");
}

}  // namespace fairway::server
