// Pairs of random problems of which the second can be no harder than the first.
#pragma once

#include <array>
#include <string>

#include "random_case.h"

namespace fairway::test {

enum class Freedom { kReverse, kAnySteeringRate, kAnyCurvature, kMirrored, kScaled };
inline constexpr std::array kFreedoms = {Freedom::kReverse, Freedom::kAnySteeringRate,
                                         Freedom::kAnyCurvature, Freedom::kMirrored,
                                         Freedom::kScaled};

const char* NameOf(Freedom freedom);

// The seconds that each plan takes to drive; zero where none was found.
struct FreedomTrial {
  double before = 0;
  double after = 0;
  std::string fault;  // that sampling finds in either

  bool loses_path() const { return before > 0 && after == 0; }
  // The second time over the first, or 1 without both.
  double ratio() const { return before > 0 && after > 0 ? after / before : 1; }
};

// Even seeds are discs, and odd ones outlines.
FreedomTrial TryFreedom(Freedom freedom, uint64_t seed);

}  // namespace fairway::test
