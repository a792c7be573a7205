// Telling degrees from metres. To take one for the other is wrong by a factor of 100,000.
#pragma once

#include <optional>

#include "fairway/client/formats/projection.h"

namespace fairway::formats {

enum class Likeness { kNo, kPerhaps, kSurely };

// Whether pairs of numbers look like longitudes and latitudes, in either order. They surely do if
// they are those of a place beside `origin`, or if as metres they would all be within 5 cm.
Likeness LikeDegrees(const plane::Points& numbers, const std::optional<LatLon>& origin);

// Whether pairs that should be longitudes and latitudes look like metres: as degrees they would
// span over 100 km, mostly in steps of over 5 km.
bool LikeMetres(const plane::Points& numbers);

}  // namespace fairway::formats
