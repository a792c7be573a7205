// The pictures that occupancy maps are kept in.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fairway::formats {

// The most cells in a grid: about what fits the largest message that a server takes by default.
inline constexpr uint64_t kMaxGridCells = 120'000'000;

// Row by row from the top.
struct GreyImage {
  uint32_t width = 0;
  uint32_t height = 0;
  std::vector<uint8_t> grey;      // 0 is black and 255 white
  std::vector<bool> translucent;  // empty if the format has no transparency
};

// Whether `bytes` start like a PNM, a PNG, a BMP or a JPEG.
bool IsImage(absl::string_view bytes);

// Decodes any of those, with no gamma correction. Colours count by their Rec. 601 luma.
// A size that is past kMaxGridCells, or that the bytes cannot hold, is refused before allocating.
absl::StatusOr<GreyImage> DecodeImage(const std::string& name, absl::string_view bytes);

}  // namespace fairway::formats
