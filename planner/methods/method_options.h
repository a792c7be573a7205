// The parameters of the papers' methods. docs/methods.md says what each does.
#pragma once

#include <cstdint>
#include <optional>

namespace fairway {

struct VoronoiBezierOptions {
  // The places tried for each free control point of a first cubic: the paper's M.
  int control_samples = 10;
  // Whether joints are moved to where they are C1, if that is safe.
  bool adjust_joints = true;
  // Metres between the sites on walls and polygons. Absent: chosen for the scene.
  std::optional<double> site_spacing;
};

struct CompositeBezierOptions {
  // Metres between the sites on every obstacle's boundary. Absent: chosen for the scene.
  std::optional<double> site_spacing;
  // Control points within this many metres of the one before are removed: the paper's epsilon.
  // Absent: 2% of the distance to the goal, as the paper's 20 is on its maps.
  std::optional<double> crowding_threshold;
  // Whether the dynamic program minimises the curves' lengths instead of their chords.
  bool minimize_arc_length = false;
};

// What chooses among the splines that join two configurations.
enum class SplineObjective {
  kCurvatureRate,  // the least peak curvature rate: the paper's problem (9)
  kLength,         // the shortest within the limits: its problem (10)
};

struct G3RoadmapOptions {
  SplineObjective objective = SplineObjective::kCurvatureRate;
  uint64_t seed = 0;
  // Configurations drawn for the first round of learning. Each later round doubles the total.
  int samples = 600;
  // A configuration is dropped if more than `density_limit` connected nodes lie within
  // `density_radius` metres: the paper's n_max and d_max. Absent: chosen for the map.
  std::optional<double> density_radius;
  int density_limit = 12;

  friend bool operator==(const G3RoadmapOptions&, const G3RoadmapOptions&) = default;
};

// The cost of a curve is the integral over its parameter t of a k^2 + b (dk/dt)^2.
struct CorridorOptions {
  double curvature_weight = 1;         // a
  double curvature_change_weight = 1;  // b
};

// Only those of the mission's method are used.
struct MethodOptions {
  VoronoiBezierOptions voronoi_bezier;
  CompositeBezierOptions composite_bezier;
  G3RoadmapOptions g3_roadmap;
  CorridorOptions corridor;
};

}  // namespace fairway
