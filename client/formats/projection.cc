#include "fairway/client/formats/projection.h"

#include <GeographicLib/TransverseMercator.hpp>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/text.h"

namespace fairway::formats {
namespace {

// In metres. Lengths are 1.2% too long this far east or west.
constexpr double kMaxDistance = 1e6;

const GeographicLib::TransverseMercator& Mercator() {
  static const GeographicLib::TransverseMercator mercator(GeographicLib::Constants::WGS84_a(),
                                                          GeographicLib::Constants::WGS84_f(), 1);
  return mercator;
}

// With y from the equator.
plane::Vec Forward(LatLon origin, LatLon place) {
  double x = 0;
  double y = 0;
  Mercator().Forward(origin.longitude, place.latitude, place.longitude, x, y);
  return {x, y};
}

std::string Describe(LatLon place) {
  return absl::StrCat("latitude ", ExactNumber(place.latitude), ", longitude ",
                      ExactNumber(place.longitude));
}

}  // namespace

absl::StatusOr<plane::Vec> Project(LatLon origin, LatLon place) {
  if (!(std::abs(place.latitude) <= 90 && std::abs(place.longitude) <= 180)) {
    return absl::InvalidArgumentError(
        absl::StrCat(Describe(place), " is not on the Earth; are they swapped, or in metres?"));
  }
  const plane::Vec point = Forward(origin, place) - Forward(origin, origin);
  if (!(plane::Length(point) <= kMaxDistance)) {
    return absl::InvalidArgumentError(
        absl::StrCat(Describe(place), " is over 1,000 km from the origin at ", Describe(origin)));
  }
  return point;
}

std::string PlaceText(LatLon place) {
  return absl::StrFormat("%.7f%c,%.7f%c", std::abs(place.latitude), place.latitude < 0 ? 'S' : 'N',
                         std::abs(place.longitude), place.longitude < 0 ? 'W' : 'E');
}

LatLon Unproject(LatLon origin, plane::Vec point) {
  point += Forward(origin, origin);
  LatLon place;
  Mercator().Reverse(origin.longitude, point.real(), point.imag(), place.latitude, place.longitude);
  return place;
}

}  // namespace fairway::formats
