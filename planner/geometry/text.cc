#include "fairway/planner/geometry/text.h"

#include <charconv>

#include "absl/strings/str_format.h"

namespace fairway {

std::string PlaceText(Vec2 p) { return absl::StrFormat("(%.2f, %.2f)", p.x, p.y); }

std::string LengthText(double metres) {
  return std::abs(metres) < 1 ? absl::StrFormat("%.3g m", metres)
                              : absl::StrFormat("%.2f m", metres);
}

std::string ExactText(double value) {
  char buffer[32];
  return {buffer, std::to_chars(buffer, buffer + sizeof buffer, value).ptr};
}

}  // namespace fairway
