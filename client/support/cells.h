// What the bytes of a v1::OccupancyGrid mean.
#pragma once

#include <cstdint>

namespace fairway::cells {

inline constexpr uint8_t kFree = 0;
inline constexpr uint8_t kLeastBlocked = 65;
inline constexpr uint8_t kOccupied = 100;
inline constexpr uint8_t kUnknown = 255;

}  // namespace fairway::cells
