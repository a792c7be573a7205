// The papers' set-ups, and seeded scenes like those that they only draw.
#pragma once

#include "fairway/planner/methods/roadmap/eta_spline.h"
#include "scenes.h"

namespace fairway::test {

struct Scene {
  Map map;
  Query query;
};

// The Voronoi paper's field: 11 discs between (5, 2.5) and (45, 22.5), and a vehicle that starts
// at 10 m/s and turns at up to 2.618 rad/s.
Scene Field(uint64_t seed, Method method);

// The corridor paper's four waypoints, for a point with that same limit.
Query PaperCourse(Method method);

// A winding course, 8 m wide, of legs from 20 to 60 m. One waypoint in five has no turn.
Query RandomCourse(Random& random, int waypoints, Method method, Vec2 origin = {});

// The G3 paper's example.
inline constexpr Configuration kG3Start{{0, 0.8}, 0.02, -0.003, 0.005};
inline constexpr Configuration kG3Goal{{29.93, 4.51}, 0.105, -0.03, 0.004};

// That example with discs in the way.
Scene G3AmongObstacles();

}  // namespace fairway::test
