// The wording of errors about input: each names a field by its path in the API, and its value.
#pragma once

#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"

namespace fairway {

// InvalidArgument, with the parts joined as its message.
template <typename... Parts>
absl::Status Fault(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

// Checks that `value` is finite and from `least` to `most`.
absl::Status ValidateRange(std::string_view field, double value, double least, double most);

// Puts `parent` and a dot before the field that `status` names. OK stays OK.
absl::Status InField(std::string_view parent, const absl::Status& status);

}  // namespace fairway
