// What the tests of traffic share.
#pragma once

#include "expectations.h"
#include "test_fleet.h"

namespace fairway::test {

inline VehicleProfile Cart() { return CartTo({}).profile; }

// Two rooms, joined by a lane for one from x = 0 to `length`.
inline Map TwoRooms(double length) {
  return {.boundary = Rectangle({-6, -3}, {length + 6, 3}),
          .obstacles = {Block({0, 0.55}, {length, 3}), Block({0, -3}, {length, -0.55})}};
}

inline void ExpectAllDone(TestFleet& fleet, double seconds) {
  EXPECT_TRUE(fleet.RunUntilDone(seconds)) << fleet.Messages();
  EXPECT_GT(fleet.least_gap, 0.1);
  EXPECT_GT(fleet.least_clearance, 0.05);
}

}  // namespace fairway::test
