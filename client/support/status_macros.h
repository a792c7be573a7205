// Early returns for absl::Status. Private to client/.
#pragma once

#include <utility>

#include "absl/status/statusor.h"

#define RETURN_IF_ERROR(expression)                                      \
  do {                                                                   \
    if (absl::Status error_ = (expression); !error_.ok()) return error_; \
  } while (false)

#define FAIRWAY_PASTE_(a, b) a##b
#define FAIRWAY_PASTE(a, b) FAIRWAY_PASTE_(a, b)

// ASSIGN_OR_RETURN(const double x, ParseNumber(text)); expands to several statements.
#define ASSIGN_OR_RETURN(target, expression)                                                    \
  auto FAIRWAY_PASTE(result_, __LINE__) = (expression);                                         \
  if (!FAIRWAY_PASTE(result_, __LINE__).ok()) return FAIRWAY_PASTE(result_, __LINE__).status(); \
  target = *std::move(FAIRWAY_PASTE(result_, __LINE__)) /* NOLINT(bugprone-macro-parentheses) */
