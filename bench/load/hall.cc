#include "hall.h"

#include <algorithm>
#include <random>

#include "fairway/tests/end_to_end/cart.h"

namespace fairway::bench {
namespace {

// In metres.
constexpr double kSpacing = 4;
constexpr double kPillarRadius = 0.5;
constexpr double kLongestTrip = 20;

int StationsInARow(int vehicles) { return std::ceil(std::sqrt(2 * vehicles)); }

}  // namespace

v1::Map MapOfHall(int vehicles) {
  const int count = StationsInARow(vehicles);
  v1::Map map;
  for (const auto& [x, y] : {std::pair(0, 0), {count, 0}, {count, count}, {0, count}}) {
    v1::Point& corner = *map.mutable_boundary()->add_points();
    corner.set_x(x * kSpacing);
    corner.set_y(y * kSpacing);
  }
  for (int row = 1; row < count; ++row) {
    for (int column = 1; column < count; ++column)
      test::AddDisc("", column * kSpacing, row * kSpacing, kPillarRadius, map.mutable_obstacles());
  }
  return map;
}

std::vector<std::array<v1::Pose, 2>> StationsInHall(int vehicles) {
  const int count = StationsInARow(vehicles);
  std::vector<v1::Pose> free;
  for (int row = 0; row < count; ++row) {
    for (int column = 0; column < count; ++column) {
      free.emplace_back().set_x((column + 0.5) * kSpacing);
      free.back().set_y((row + 0.5) * kSpacing);
    }
  }
  std::ranges::shuffle(free, std::minstd_rand(1));
  std::vector<std::array<v1::Pose, 2>> stations(vehicles);
  for (auto& [home, away] : stations) {
    home = free.back();
    free.pop_back();
    auto near = std::ranges::find_if(free, [&home = home](const v1::Pose& other) {
      return std::hypot(other.x() - home.x(), other.y() - home.y()) <= kLongestTrip;
    });
    if (near == free.end()) near = free.begin();
    away = *near;
    free.erase(near);
  }
  return stations;
}

}  // namespace fairway::bench
