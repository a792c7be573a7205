#include "fairway/planner/faults.h"

#include <cmath>
#include <string>

#include "fairway/planner/geometry/text.h"

namespace fairway {

absl::Status ValidateRange(std::string_view field, double value, double least, double most) {
  if (std::isfinite(value) && value >= least && value <= most) return absl::OkStatus();
  std::string rule = "finite";
  if (std::isfinite(value)) {
    rule = value > most ? "at most " + ExactText(most)
           : least == 0 ? "zero or more"
                        : "at least " + ExactText(least);
  }
  return Fault(std::string(field), " is ", std::isnan(value) ? "NaN" : ExactText(value),
               "; it must be ", rule);
}

absl::Status InField(std::string_view parent, const absl::Status& status) {
  if (status.ok()) return status;
  return {status.code(), absl::StrCat(std::string(parent), ".", status.message())};
}

}  // namespace fairway
