// Polylines along the Voronoi diagram of the obstacles, which two of the papers smooth.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "fairway/planner/methods/polyline/diagram.h"
#include "fairway/planner/methods/polyline/hull_test.h"
#include "fairway/planner/route/deadline.h"

namespace fairway {

// What the sites of the diagram are. Walls, polygons and grids are always sampled along their
// edges.
enum class Sites {
  kDiscsAndEnds,    // each disc is one site, and so are the start and the target (Choi et al.)
  kBoundaryPoints,  // discs are sampled too (Ho and Liu)
};

struct PolylineRequest {
  Vec2 from;
  Vec2 to;
  Sites sites = Sites::kDiscsAndEnds;
  std::optional<double> site_spacing;  // absent: chosen for the scene
  // With a direction to leave in, a first leg costs more the further the vehicle must turn for it.
  std::optional<Vec2> leaving;
  double turning_radius = 0;
  // The start is joined straight to the target if that leaves this much to spare.
  double direct_clearance = 0;
};

// Finds the shortest polyline whose legs pass `test`, and then others.
//
// The diagram covers a box round both ends. If that holds no route the box grows, and once it
// covers everything the sites are set closer.
class VoronoiRouter {
 public:
  // `test` and `deadline` must outlive the router.
  VoronoiRouter(const PolylineRequest& request, const HullTest& test, const Deadline& deadline);

  // The shortest in the present diagram, from the start to the target.
  std::optional<ControlPoints> Find();
  // Moves on to a larger or a finer diagram; false if there is none.
  bool Escalate();
  // Later polylines avoid the vertex of the last that is nearest to `place`.
  void AvoidNear(Vec2 place);

  // How far the start's cell reaches from `point`, which is in it, along the unit `direction`.
  double ReachInStartCell(Vec2 point, Vec2 direction) const;
  double site_spacing() const { return spacing_; }

 private:
  void Frame();
  std::vector<Circle> PlaceSites();
  std::vector<int> EntriesOf(Vec2 end, bool is_generous) const;
  std::optional<ControlPoints> Search(bool is_generous);

  PolylineRequest request_;
  const HullTest& test_;
  const Deadline& deadline_;
  Box everything_;
  double growth_ = 1;
  double refinement_ = 1;
  Box box_;
  double spacing_ = 0;
  std::unique_ptr<const Diagram> diagram_;
  bool has_tried_direct_ = false;
  std::vector<Vec2> start_cell_;  // anticlockwise; empty until there is a diagram
  std::vector<int> last_;
  absl::flat_hash_set<int> avoided_;
};

// `polyline` without the points that follow another within `step`, where the short cut is free.
ControlPoints Thinned(const ControlPoints& polyline, double step, const HullTest& test);

}  // namespace fairway
