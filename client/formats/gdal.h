// GDAL's ogr2ogr, if it is installed. It is run without a shell. Private to this folder.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "fairway/client/support/plane.h"

namespace fairway::formats {

// Converts what `arguments` name to GeoJSON. `what` starts an error: "it is a Shapefile". A
// FAILED_PRECONDITION means that -t_srs was asked of a source that has no reference system.
absl::StatusOr<std::string> Ogr2ogr(const std::string& what, std::vector<std::string> arguments);

// Longitudes and latitudes of points, east first, in the reference system with that EPSG code.
absl::StatusOr<plane::Points> ToWgs84(const plane::Points& points, int epsg);

}  // namespace fairway::formats
