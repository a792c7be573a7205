// How far a vehicle's localisation is in the habit of jumping.
#pragma once

#include <algorithm>
#include <array>
#include <functional>

namespace fairway {

// One jump may be a push or a correction. Jumps that recur are a pose that wanders.
class JumpRecord {
 public:
  // After `elapsed` seconds, the pose has jumped by `size` metres, which may be zero.
  void Note(double elapsed, double size) {
    for (Jump& jump : jumps_) jump.age += elapsed;
    if (size > 0) *std::ranges::max_element(jumps_, {}, &Jump::age) = {size, 0};
  }

  // The second largest of the recent jumps.
  double usual() const {
    std::array<double, kKept> sizes{};
    for (int i = 0; i < kKept; ++i) sizes[i] = jumps_[i].age <= kMemory ? jumps_[i].size : 0;
    std::ranges::sort(sizes, std::greater());
    return sizes[1];
  }

 private:
  static constexpr int kKept = 6;
  static constexpr double kMemory = 30;  // s

  struct Jump {
    double size = 0;
    double age = 0;
  };
  std::array<Jump, kKept> jumps_;
};

}  // namespace fairway
