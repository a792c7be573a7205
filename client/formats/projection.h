// Between latitude and longitude and a map's metres.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "fairway/client/support/plane.h"

namespace fairway::formats {

// In degrees, on WGS 84.
struct LatLon {
  double latitude = 0;
  double longitude = 0;

  bool operator==(const LatLon&) const = default;
};

// Transverse Mercator with scale 1 on the meridian of `origin`, which becomes (0, 0). It keeps
// angles, and lengths to 0.013% within 100 km east or west. Refuses what is not a latitude and a
// longitude, and a place over 1,000 km away, which nearly always means that they are swapped.
absl::StatusOr<plane::Vec> Project(LatLon origin, LatLon place);

LatLon Unproject(LatLon origin, plane::Vec point);

// As a flag takes it: "52.0000000N,5.6000000E".
std::string PlaceText(LatLon place);

// To and from a v1::GeodeticOrigin.
template <typename Message>
LatLon LatLonOf(const Message& message) {
  return {message.latitude(), message.longitude()};
}
template <typename Message>
void PutLatLon(LatLon place, Message* message) {
  message->set_latitude(place.latitude);
  message->set_longitude(place.longitude);
}

}  // namespace fairway::formats
