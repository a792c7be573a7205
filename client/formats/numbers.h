// Numbers as people write them.
#pragma once

#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace fairway::formats {

inline constexpr double kFoot = 0.3048;          // m
inline constexpr double kMilePerHour = 0.44704;  // m/s

// The finite number that `text` spells with `decimal_mark`, which is '.' or ','. Digits may be
// grouped in threes by the other mark, a space or an apostrophe.
std::optional<double> ParseNumber(absl::string_view text, char decimal_mark);

// In radians, from "1.57", "90deg" or "90°".
std::optional<double> ParseAngle(absl::string_view text);

// The shortest text that reads back as `value`.
std::string ExactNumber(double value);

}  // namespace fairway::formats
