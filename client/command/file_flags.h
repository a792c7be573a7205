// The flags that say how files are read.
#pragma once

#include <optional>

#include "fairway/client/command/arguments.h"
#include "fairway/client/formats/load.h"
#include "fairway/client/formats/masks.h"

namespace fairway::command {

FlagGroup FileFlags();

// All but the origin and the purpose.
absl::StatusOr<formats::LoadOptions> FileOptions(const Arguments& arguments);

// For --speed-mask. `max_speed` is what 100% is, if anything says.
absl::StatusOr<formats::SpeedScale> SpeedScaleOf(const Arguments& arguments,
                                                 std::optional<double> max_speed);

// Reads "51.8N" and "5.9E", in either order.
std::optional<formats::LatLon> ParseLatLon(absl::string_view first, absl::string_view second);

}  // namespace fairway::command
