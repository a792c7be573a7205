// Places and lengths as messages show them.
#pragma once

#include <string>

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// "(12.00, 4.50)"
std::string PlaceText(Vec2 p);

// "0.18 m", with more digits when the length is small.
std::string LengthText(double metres);

}  // namespace fairway
