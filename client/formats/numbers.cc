#include "fairway/client/formats/numbers.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "fairway/client/formats/text.h"

namespace fairway::formats {
namespace {

// Removes the marks between groups of three digits. False if they are anywhere else.
bool Ungroup(std::string& digits, char mark) {
  const size_t first = digits.find_first_of(std::string{mark, ' ', '\''});
  if (first == std::string::npos) return true;
  if (first == 0 || first > 3 || digits[0] == '0' || (digits.size() - first) % 4 != 0) return false;
  for (size_t i = first; i < digits.size(); ++i) {
    if ((i - first) % 4 == 0 ? digits[i] != digits[first] : !absl::ascii_isdigit(digits[i])) {
      return false;
    }
  }
  std::erase(digits, char{digits[first]});
  return true;
}

}  // namespace

std::optional<double> ParseNumber(absl::string_view text, char decimal_mark) {
  std::string number(Trim(text));
  if (!std::ranges::all_of(number, absl::ascii_isascii)) {
    number = absl::StrReplaceAll(
        number, {{"\u2212", "-"}, {"\u00A0", " "}, {"\u202F", " "}, {"\u2019", "'"}});
  }
  if (number.ends_with(',')) return std::nullopt;  // that comma separates
  const bool negative = number.starts_with('-');
  if (negative || number.starts_with('+')) number.erase(0, 1);
  const size_t point = std::min(number.find(decimal_mark), number.size());
  const char other_mark = decimal_mark == '.' ? ',' : '.';
  std::string digits = number.substr(0, point);
  if (!Ungroup(digits, other_mark)) return std::nullopt;
  if (point < number.size()) absl::StrAppend(&digits, ".", number.substr(point + 1));

  double value = 0;
  const char* end = digits.data() + digits.size();
  const std::from_chars_result read = std::from_chars(digits.data(), end, value);
  if (read.ec != std::errc() || read.ptr != end || digits[0] == '-' || !std::isfinite(value)) {
    return std::nullopt;
  }
  return negative ? -value : value;
}

std::optional<double> ParseAngle(absl::string_view text) {
  const std::string lower = absl::AsciiStrToLower(Trim(text));
  text = lower;
  const bool degrees = absl::ConsumeSuffix(&text, "deg") || absl::ConsumeSuffix(&text, "°");
  const std::optional<double> value = ParseNumber(text, '.');
  return value && degrees ? *value / 180 * std::numbers::pi : value;
}

std::string ExactNumber(double value) {
  char text[32];
  return {text, std::to_chars(text, std::end(text), value).ptr};
}

}  // namespace fairway::formats
