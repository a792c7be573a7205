#include "fairway/client/formats/masks.h"

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/regions.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/support/cells.h"

namespace fairway::formats {
namespace {

constexpr size_t kMaxStemBytes = 50;  // with every byte escaped, an id is still within 256

std::string Id(const std::string& file, int number) {
  const std::string stem = std::filesystem::path(file).stem().string();
  return absl::StrCat(Printable(stem.substr(0, kMaxStemBytes)), "-", number);
}

}  // namespace

bool HasShades(const v1::OccupancyGrid& grid) {
  return std::ranges::any_of(grid.cells(), [](uint8_t cell) {
    return cell > cells::kFree && cell < cells::kLeastBlocked;
  });
}

void AddBlockedCells(const std::string& name, const v1::OccupancyGrid& grid, bool unknown_too,
                     v1::Map& map) {
  CellKinds kinds{};
  std::fill(kinds.begin() + cells::kLeastBlocked, kinds.end(), 1);
  kinds[cells::kUnknown] = unknown_too;
  int count = 0;
  for (const Region& region : TraceRegions(grid, kinds)) {
    v1::Obstacle& obstacle = *map.add_obstacles();
    obstacle.set_id(Id(name, ++count));
    PutRings(region.rings, obstacle.mutable_polygon());
  }
}

absl::Status AddSpeedZones(const std::string& name, const v1::OccupancyGrid& mask,
                           const SpeedScale& scale, v1::Map& map,
                           std::vector<std::string>& warnings) {
  const auto limit = [&](int value) { return scale.base + scale.multiplier * value; };
  CellKinds kinds{};
  for (int value = 1; value <= cells::kOccupied; ++value) {
    if (limit(value) > 0 && (!scale.full_speed || limit(value) <= 100)) kinds[value] = value;
  }
  int count = 0;
  for (const Region& region : TraceRegions(mask, kinds)) {
    v1::Zone& zone = *map.add_zones();
    zone.set_id(Id(name, ++count));
    zone.set_speed_limit(limit(region.kind) * (scale.full_speed ? *scale.full_speed / 100 : 1));
    PutRings(region.rings, zone.mutable_area());
  }
  if (count == 0) {
    return absl::InvalidArgumentError(absl::StrCat(name, ": no cell gives a speed limit, as ",
                                                   scale.base, " + ", scale.multiplier,
                                                   " x its value; a speed mask needs mode: scale "
                                                   "or raw, and the filter's base and multiplier"));
  }
  const size_t idle = std::ranges::count_if(
      mask.cells(), [&](uint8_t cell) { return cell != cells::kFree && kinds[cell] == 0; });
  if (idle > 0) {
    warnings.push_back(
        absl::StrCat(name, ": there is no limit, as in Nav2, in ", Counted(idle, "cell"),
                     " whose value is unknown, or gives a speed of zero or out of range"));
  }
  return absl::OkStatus();
}

}  // namespace fairway::formats
