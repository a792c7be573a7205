// The part of mesh.h that needs CGAL.

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Spatial_sort_traits_adapter_2.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/hilbert_sort.h>
#include <CGAL/property_map.h>

#include <numeric>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "fairway/planner/world/mesh.h"
#include "fairway/planner/world/work_limit.h"

namespace fairway {
namespace {

struct VertexInfo {
  double radius = MeshVertex::kNoObstacle;
  int32_t id = -1;
  bool given = false;
};

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Point = Kernel::Point_2;

// Counts the tests of circles, which is where the time goes, and stops a triangulation that is past
// its limit. One long wall beside a row of vertices takes time with the square of their number.
class MeteredKernel : public Kernel {
 public:
  struct Meter {
    const WorkLimit& limit;
    int64_t vertices;
    int64_t tests = 0;
  };

  explicit MeteredKernel(Meter* meter = nullptr) : meter_(meter) {}

  // CGAL calls this in place of the base's.
  // NOLINTNEXTLINE(readability-identifier-naming,bugprone-derived-method-shadowing-base-method)
  Side_of_oriented_circle_2 side_of_oriented_circle_2_object() const {
    if (++meter_->tests % 4096 == 0) {
      meter_->limit.CheckCancelled();
      meter_->limit.CheckPairs(meter_->tests, meter_->vertices);
    }
    return {};
  }

 private:
  Meter* meter_;
};

using FaceBase = CGAL::Constrained_triangulation_face_base_2<
    Kernel, CGAL::Triangulation_face_base_with_info_2<int32_t, Kernel>>;
using Cdt = CGAL::Constrained_Delaunay_triangulation_2<
    MeteredKernel,
    CGAL::Triangulation_data_structure_2<
        CGAL::Triangulation_vertex_base_with_info_2<VertexInfo, Kernel>, FaceBase>,
    CGAL::Exact_predicates_tag>;
using Vertex = Cdt::Vertex_handle;
using Face = Cdt::Face_handle;

// In metres: four times the largest permitted coordinate.
constexpr double kFrame = 4e10;

// Ever denser samples of the input are inserted, which does for the time what a random order would.
constexpr std::array<size_t, 5> kStrides = {4096, 512, 64, 8, 1};

Point ToPoint(Vec2 p) { return {p.x, p.y}; }
Vec2 PositionOf(Vertex v) { return {v->point().x(), v->point().y()}; }

std::vector<size_t> HilbertOrder(std::vector<Point>& points) {
  std::vector<size_t> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  using Traits =
      CGAL::Spatial_sort_traits_adapter_2<Kernel, CGAL::Pointer_property_map<Point>::type>;
  CGAL::hilbert_sort(order.begin(), order.end(), Traits(CGAL::make_property_map(points)));
  return order;
}

class Triangulator {
 public:
  Triangulator(const MeshInput& input, const WorkLimit& limit)
      : input_(input), meter_{limit, std::ssize(input.vertices)}, cdt_(MeteredKernel(&meter_)) {
    InsertVertices();
    InsertEdges(MeshInput::Kind::kSeam);
    InsertEdges(MeshInput::Kind::kWall);
    Refine();
    // Vertices where walls cross or were split lie on obstacles; those on barriers need not.
    for (const Vertex v : cdt_.finite_vertex_handles()) {
      if (!v->info().given) v->info().radius = 0;
    }
    InsertEdges(MeshInput::Kind::kBarrier);
  }

  Mesh Flatten(std::vector<SideId>* seams) {
    Mesh mesh;
    std::vector<Face> faces;
    faces.reserve(cdt_.number_of_faces());
    for (const Face f : cdt_.all_face_handles()) f->info() = -1;
    // Neighbours in the plane become neighbours in memory, which is what a search waits for.
    const auto handles = cdt_.finite_vertex_handles();
    const std::vector<Vertex> vertices(handles.begin(), handles.end());
    std::vector<Point> points;
    points.reserve(vertices.size());
    for (const Vertex v : vertices) points.push_back(v->point());
    for (const size_t i : HilbertOrder(points)) {
      const Vertex v = vertices[i];
      v->info().id = static_cast<int32_t>(mesh.vertices.size());
      mesh.vertices.push_back({PositionOf(v), v->info().radius});
      auto face = cdt_.incident_faces(v);
      const auto first = face;
      do {
        if (face->info() >= 0 || cdt_.is_infinite(face)) continue;
        face->info() = static_cast<int32_t>(faces.size());
        faces.push_back(face);
      } while (++face != first);
    }
    mesh.vertices.shrink_to_fit();
    mesh.sides.reserve(3 * faces.size());
    mesh.is_wall.reserve(3 * faces.size());
    for (const Face f : faces) {
      for (int corner = 0; corner < 3; ++corner) {
        const int facing = Cdt::cw(corner);
        const Face other = f->neighbor(facing);
        const bool outer = other->info() < 0;
        mesh.sides.push_back(
            {f->vertex(corner)->info().id, outer ? kWall : SideFacing(other, other->index(f))});
        mesh.is_wall.push_back(outer || (f->is_constrained(facing) && !IsSeam(f, facing)));
      }
    }
    for (const MeshInput::Edge& edge : input_.edges) {
      if (edge.kind != MeshInput::Kind::kSeam || seams == nullptr) continue;
      Face f;
      int facing = 0;
      if (!cdt_.is_edge(handles_[edge.from], handles_[edge.to], f, facing)) {
        seams->push_back(kWall);
        continue;
      }
      const SideId side = SideFacing(f, facing);
      const bool along = f->vertex(Cdt::ccw(facing)) == handles_[edge.from];
      seams->push_back(along ? side : mesh.sides[side].opposite);
    }
    return mesh;
  }

 private:
  static SideId SideFacing(Face f, int corner) { return 3 * f->info() + Cdt::ccw(corner); }

  static std::pair<const void*, const void*> Key(Vertex a, Vertex b) {
    return std::minmax<const void*>({&*a, &*b});
  }
  bool IsSeam(Face f, int facing) const {
    return !seams_.empty() &&
           seams_.contains(Key(f->vertex(Cdt::cw(facing)), f->vertex(Cdt::ccw(facing))));
  }

  void InsertVertices() {
    for (const Vec2 corner : {Vec2{-1, -1}, Vec2{1, -1}, Vec2{1, 1}, Vec2{-1, 1}}) {
      cdt_.insert(ToPoint(kFrame * corner))->info().given = true;
    }
    std::vector<Point> points;
    points.reserve(input_.vertices.size());
    for (const MeshVertex& v : input_.vertices) points.push_back(ToPoint(v.position));
    const std::vector<size_t> order = HilbertOrder(points);
    handles_.resize(points.size());
    Face hint;
    for (const size_t stride : kStrides) {
      for (size_t k = 0; k < order.size(); k += stride) {
        const size_t i = order[k];
        if (handles_[i] != Vertex()) continue;
        const bool repeats = k >= stride && points[i] == points[order[k - stride]];
        const Vertex v = repeats ? handles_[order[k - stride]] : cdt_.insert(points[i], hint);
        v->info().given = true;
        v->info().radius = std::max(v->info().radius, input_.vertices[i].radius);
        handles_[i] = v;
        hint = v->face();
      }
    }
  }

  void InsertEdges(MeshInput::Kind kind) {
    const size_t before = cdt_.number_of_vertices();
    size_t done = 0;  // the last stride
    for (const size_t stride : kStrides) {
      for (size_t i = 0; i < input_.edges.size(); i += stride) {
        const MeshInput::Edge& edge = input_.edges[i];
        const Vertex from = handles_[edge.from];
        const Vertex to = handles_[edge.to];
        if (edge.kind != kind || from == to || (done > 0 && i % done == 0)) continue;
        cdt_.insert_constraint(from, to);
        if (kind == MeshInput::Kind::kSeam) seams_.insert(Key(from, to));
        meter_.limit.CheckCrossings(static_cast<int64_t>(cdt_.number_of_vertices() - before));
      }
      done = stride;
    }
  }

  // Looks from a corner across its face and onwards for a wall that is nearer than the corner's
  // own two edges are long, and splits that wall at the nearest point.
  std::optional<Vertex> SplitWallFacing(Face f, int corner) {
    if (f->is_constrained(Cdt::cw(corner)) || f->is_constrained(Cdt::ccw(corner))) return {};
    const Vec2 apex = PositionOf(f->vertex(corner));
    const double reach = std::min(SquaredNorm(PositionOf(f->vertex(Cdt::cw(corner))) - apex),
                                  SquaredNorm(PositionOf(f->vertex(Cdt::ccw(corner))) - apex));
    int facing = corner;
    for (int steps = 0; steps < 64 && !cdt_.is_infinite(f); ++steps) {
      const Segment edge{PositionOf(f->vertex(Cdt::ccw(facing))),
                         PositionOf(f->vertex(Cdt::cw(facing)))};
      const Vec2 foot = edge.At(Project(edge, apex));
      // A foot this near an end adds nothing that the end does not already tell.
      const double end_gap = std::min(SquaredNorm(foot - edge.a), SquaredNorm(foot - edge.b));
      const double height = SquaredNorm(foot - apex);
      if (height >= reach || end_gap <= 1e-8 * height + Square(1e3 * RoundingAt(foot))) return {};
      if (f->is_constrained(facing)) return Split(f, facing, foot);
      const Face next = f->neighbor(facing);
      const int beyond = next->index(f);
      if (cdt_.is_infinite(next)) return {};
      const Vec2 tip = PositionOf(next->vertex(beyond));
      const bool a_is_farther = SquaredNorm(tip - edge.a) > SquaredNorm(tip - edge.b);
      facing = next->index(f->vertex(a_is_farther ? Cdt::cw(facing) : Cdt::ccw(facing)));
      f = next;
    }
    return {};
  }

  std::optional<Vertex> Split(Face f, int facing, Vec2 foot) {
    if (IsSeam(f, facing)) return {};
    const Vec2 a = PositionOf(f->vertex(Cdt::ccw(facing)));
    const Vec2 b = PositionOf(f->vertex(Cdt::cw(facing)));
    const Vec2 near = PositionOf(f->vertex(facing));
    const Vec2 far = PositionOf(cdt_.mirror_vertex(f, facing));
    if (input_.is_solid && input_.is_solid(Lerp(foot, near, 1e-3))) return {};
    // The foot is rounded, so it must be shown to leave all four new triangles the right way up.
    if (Orientation(near, a, foot) <= 0 || Orientation(near, foot, b) <= 0 ||
        Orientation(far, b, foot) <= 0 || Orientation(far, foot, a) <= 0) {
      return {};
    }
    return cdt_.insert(ToPoint(foot), Cdt::EDGE, f, facing);
  }

  void Refine() {
    std::vector<Vertex> pending;
    for (const Vertex v : cdt_.finite_vertex_handles()) {
      if (!v->info().given || v->info().radius >= 0) pending.push_back(v);
    }
    // Feet are not looked from in turn: between two walls, the narrowest place is at an end of one.
    for (const Vertex v : pending) {
      for (int splits = 0; splits < 8 && RefineAround(v); ++splits) {
      }
    }
  }

  bool RefineAround(Vertex v) {
    auto face = cdt_.incident_faces(v);
    const auto first = face;
    do {
      if (SplitWallFacing(face, face->index(v))) return true;
    } while (++face != first);
    return false;
  }

  const MeshInput& input_;
  MeteredKernel::Meter meter_;
  Cdt cdt_;
  std::vector<Vertex> handles_;
  absl::flat_hash_set<std::pair<const void*, const void*>> seams_;
};

}  // namespace

Mesh Triangulate(const MeshInput& input, const WorkLimit& limit, std::vector<SideId>* seams) {
  return Triangulator(input, limit).Flatten(seams);
}

int ExactOrientation(Vec2 a, Vec2 b, Vec2 c) {
  return CGAL::orientation(ToPoint(a), ToPoint(b), ToPoint(c));
}

}  // namespace fairway
