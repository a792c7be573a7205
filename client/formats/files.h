// Whole files, and standard input and output in their place.
#pragma once

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fairway::formats {

// Twice the largest message that a server takes by default.
inline constexpr size_t kMaxFileBytes = size_t{256} << 20;

// The bytes of a file, or of standard input for "-". A file past kMaxFileBytes is refused.
absl::StatusOr<std::string> ReadFile(const std::string& path);

// Writes to standard output for "-". An existing file is replaced only once the new one is whole.
absl::Status WriteFile(const std::string& path, absl::string_view content);

}  // namespace fairway::formats
