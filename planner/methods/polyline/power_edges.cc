#include "fairway/planner/methods/polyline/power_edges.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Regular_triangulation_2.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>

namespace fairway {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using VertexBase =
    CGAL::Triangulation_vertex_base_with_info_2<int, Kernel,
                                                CGAL::Regular_triangulation_vertex_base_2<Kernel>>;
using FaceBase =
    CGAL::Triangulation_face_base_with_info_2<int, Kernel,
                                              CGAL::Regular_triangulation_face_base_2<Kernel>>;
using Triangulation =
    CGAL::Regular_triangulation_2<Kernel,
                                  CGAL::Triangulation_data_structure_2<VertexBase, FaceBase>>;

// Four guards surround the sites, so that the triangulation is never flat and every true cell is
// bounded. At this many diagonals from the middle, their own cells stay out of the box.
constexpr double kGuardDistance = 2;
constexpr int kGuard = -1;

}  // namespace

PowerEdges FindPowerEdges(std::span<const Circle> sites, Box box) {
  const Vec2 origin = box.center();
  std::vector<std::pair<Kernel::Weighted_point_2, int>> points;
  const auto add = [&](Vec2 center, double radius, int index) {
    points.emplace_back(Kernel::Weighted_point_2({center.x, center.y}, Square(radius)), index);
  };
  for (size_t i = 0; i < sites.size(); ++i) {
    add(sites[i].center - origin, sites[i].radius, static_cast<int>(i));
    box.Include(sites[i].center);
  }
  const double far = kGuardDistance * Norm(box.size());
  for (const Vec2 corner : {Vec2{-1, -1}, Vec2{1, -1}, Vec2{1, 1}, Vec2{-1, 1}})
    add(box.center() - origin + far * corner, 0, kGuard);
  Triangulation triangulation;
  triangulation.insert(points.begin(), points.end());

  PowerEdges result;
  for (const auto face : triangulation.finite_face_handles()) {
    face->info() = static_cast<int>(result.vertices.size());
    const Kernel::Point_2 center = triangulation.dual(face);
    result.vertices.push_back(origin + Vec2{center.x(), center.y()});
  }
  // CGAL's own walk over the edges compares addresses, so its order differs from run to run.
  for (const auto face : triangulation.finite_face_handles()) {
    for (int side = 0; side < 3; ++side) {
      const int left = face->vertex(Triangulation::cw(side))->info();
      const int right = face->vertex(Triangulation::ccw(side))->info();
      if (left != kGuard && left < right)
        result.edges.push_back({face->info(), face->neighbor(side)->info(), left, right});
    }
  }
  return result;
}

}  // namespace fairway
