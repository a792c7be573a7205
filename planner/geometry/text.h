// Places, lengths and numbers as messages show them.
#pragma once

#include <string>

#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// "(12.00, 4.50)"
std::string PlaceText(Vec2 p);

// "0.18 m", with more digits when the length is small.
std::string LengthText(double metres);

// The shortest text that reads back as `value`, so that one just past a bound does not look equal.
std::string ExactText(double value);

}  // namespace fairway
