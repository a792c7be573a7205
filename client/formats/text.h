// Users' names and words: comparing them, and showing them safely.
#pragma once

#include <cstddef>
#include <string>

#include "absl/strings/string_view.h"

namespace fairway::formats {

// The length of the well-formed UTF-8 character at the start of `text`, or 0.
size_t CharacterLength(absl::string_view text);

// Without the white space round it, no-break and zero-width spaces included.
absl::string_view Trim(absl::string_view text);

// Lower case, without spaces, hyphens and underscores: the form in which names are compared.
std::string FoldName(absl::string_view name);

// With control characters and broken UTF-8 written as \xNN, so that a terminal or an XML parser
// takes it as text.
std::string Printable(absl::string_view text);

// In quotes and cut short, for an error message.
std::string Quoted(absl::string_view text);

// "1 plan", "3 plans".
std::string Counted(size_t count, absl::string_view noun);

}  // namespace fairway::formats
