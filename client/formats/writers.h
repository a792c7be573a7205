// A trajectory in the forms that other programs read. JSON is in messages.h.
#pragma once

#include <optional>
#include <string>

#include "absl/time/time.h"
#include "fairway/client/formats/projection.h"
#include "fairway/v1/trajectory.pb.h"

namespace fairway::formats {

// One row for each point of the speed profile, under a header. With an `origin`, each row also has
// its latitude and longitude.
std::string TrajectoryCsv(const v1::Trajectory& trajectory, const std::optional<LatLon>& origin);

// One feature, a line within a centimetre of the curves, with the time and speed at each point.
std::string TrajectoryGeoJson(const v1::Trajectory& trajectory, LatLon origin);

struct OrderHeader {
  std::string manufacturer;
  std::string serial_number;
  std::string order_id;
  std::string map_id;
  absl::Time timestamp;
};

// A VDA 5050 2.1 order with one edge for each stretch in one driving direction. An edge's NURBS is
// exactly its Bezier segments, raised to one degree and joined at knots of that multiplicity.
std::string Vda5050Order(const v1::Trajectory& trajectory, const OrderHeader& header);

// `text` as a JSON string, with its quotes.
std::string JsonString(absl::string_view text);

}  // namespace fairway::formats
