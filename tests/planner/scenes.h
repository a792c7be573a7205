// Shapes, seeded random scenes, and a judge that measures a trajectory by dense sampling.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "fairway/planner/methods/query.h"
#include "fairway/planner/world/map.h"

namespace fairway::test {

// The same numbers with every standard library.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  double Uniform(double low, double high) {
    return low + (high - low) * std::ldexp(engine_() >> 11, -53);
  }
  int Below(int count) { return static_cast<int>(engine_() % count); }
  bool Chance(double probability) { return Uniform(0, 1) < probability; }
  double Angle() { return Uniform(-kPi, kPi); }
  Vec2 Point(double reach) { return {Uniform(-reach, reach), Uniform(-reach, reach)}; }
  double Normal(double deviation) {
    const double radius = std::sqrt(-2 * std::log(1 - Uniform(0, 1)));
    return deviation * radius * std::cos(Angle());
  }

 private:
  std::mt19937_64 engine_;
};

Polygon Rectangle(Vec2 low, Vec2 high);
inline Obstacle Disc(Vec2 center, double radius, std::string id = {}) {
  return {std::move(id), Circle{center, radius}};
}
inline Obstacle Block(Vec2 low, Vec2 high, std::string id = {}) {
  return {std::move(id), Rectangle(low, high)};
}
inline Obstacle Wall(std::vector<Vec2> points) { return {{}, Polyline{std::move(points)}}; }

// A 0.90 x 0.62 m cart, and a 4.7 x 1.9 m car measured from its rear axle.
inline Footprint CartBody() { return {.outline = Rectangle({-0.45, -0.31}, {0.45, 0.31}).points}; }
inline Footprint CarBody() { return {.outline = Rectangle({-0.93, -0.97}, {3.76, 0.97}).points}; }

// A grid from rows of text, top row first: '#' is blocked and '?' unknown.
OccupancyGrid GridOf(const std::vector<std::string>& rows, double resolution = 1, Pose origin = {});

// Overlapping discs, concave polygons and walls within 10 * `scale` of `center`.
std::vector<Obstacle> RandomObstacles(Random& random, int count, double scale = 1,
                                      Vec2 center = {});

// The body's distance from every shape of `map`, by brute force. Zero or less if it is in one.
double TrueClearance(const Map& map, const Footprint& footprint, const Pose& pose);

// The least clearance over poses about `step` apart.
double SampledClearance(const Map& map, const Footprint& footprint, const Path& path, double step);

// The first promise that `trajectory` is seen to break; empty if it keeps them all.
std::string FaultOf(const Trajectory& trajectory, const Map& map, const Query& query);

}  // namespace fairway::test
