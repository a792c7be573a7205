// A trajectory in the forms that other programs read. JSON is in messages.h.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fairway/client/formats/projection.h"
#include "fairway/v1/trajectory.pb.h"

namespace fairway::formats {

// One row for each point of the speed profile, under a header. With an `origin`, each row also has
// its latitude and longitude.
std::string TrajectoryCsv(const v1::Trajectory& trajectory, const std::optional<LatLon>& origin);

// One feature, a line within a centimetre of the curves, with the time and speed at each point.
std::string TrajectoryGeoJson(const v1::Trajectory& trajectory, LatLon origin);

// With every digit.
std::string JoinNumbers(const std::vector<double>& numbers, absl::string_view separator);

// `text` as a JSON string, with its quotes.
std::string JsonString(absl::string_view text);

}  // namespace fairway::formats
