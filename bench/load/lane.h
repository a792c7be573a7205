// The world of the load: a straight lane between two rows of posts and two walls.
#pragma once

#include <random>

#include "fairway/tests/end_to_end/cart.h"
#include "fairway/v1/map.pb.h"

namespace fairway::bench {

// The posts within 5 m, about eight, with a lifetime. From the x `blocked_from` on, one stands in
// the lane every 10 m.
void DetectPosts(const test::Cart& cart, double blocked_from, v1::DriveRequest& request);

// 720 beams over 270 degrees, which reach 8 m, with 15 mm of noise.
void ScanLane(const test::Cart& cart, std::minstd_rand& random, v1::Scan& scan);

// What ScanLane sees, for longer than any vehicle drives.
v1::Map MapOfLane();

}  // namespace fairway::bench
