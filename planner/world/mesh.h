// A triangulation of the whole plane in which obstacles are vertices and walls.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "fairway/planner/geometry/segment.h"

namespace fairway {

struct WorkLimit;

// Side i of triangle t has the number 3t + i. It runs anticlockwise, from corner i to corner i + 1.
using SideId = int32_t;
inline constexpr SideId kWall = -1;

constexpr int TriangleOf(SideId side) { return side / 3; }
constexpr SideId NextSide(SideId side) { return side % 3 == 2 ? side - 2 : side + 1; }
constexpr SideId PreviousSide(SideId side) { return side % 3 == 0 ? side + 2 : side - 1; }

struct MeshVertex {
  // The radius of a vertex that stands for no obstacle, such as a corner of the outer frame.
  static constexpr double kNoObstacle = -1e12;

  Vec2 position;
  double radius = 0;
};

// The room between two vertices.
inline double Gap(const MeshVertex& a, const MeshVertex& b) {
  return Distance(a.position, b.position) - a.radius - b.radius;
}

struct Mesh {
  struct Side {
    int32_t from;     // the vertex at which it starts
    SideId opposite;  // the same edge in the neighbouring triangle, or kWall at the outer frame
  };

  std::vector<MeshVertex> vertices;
  std::vector<Side> sides;
  std::vector<uint8_t> is_wall;  // by side

  int triangle_count() const { return static_cast<int>(sides.size() / 3); }
  const MeshVertex& From(SideId side) const { return vertices[sides[side].from]; }
  const MeshVertex& To(SideId side) const { return From(NextSide(side)); }
  // The side by which the neighbour is entered, or kWall.
  SideId Across(SideId side) const { return is_wall[side] ? kWall : sides[side].opposite; }

  // The triangle that holds `point`, found by walking from the triangle `hint`.
  int Locate(Vec2 point, int hint) const;
};

struct MeshInput {
  enum class Kind {
    kWall,     // part of an obstacle
    kBarrier,  // cannot be crossed, but may be approached
    kSeam,     // stays one edge and can be crossed; nothing else may touch its inside
  };
  struct Edge {
    int32_t from;
    int32_t to;
    Kind kind = Kind::kWall;
  };

  // Points may repeat, and walls may cross and overlap.
  std::vector<MeshVertex> vertices;
  std::vector<Edge> edges;
  // Optional: tells points where no vehicle can be, which saves refining there.
  std::function<bool(Vec2)> is_solid;

  void Add(const Segment& segment, double radius, Kind kind = Kind::kWall);

  // A vertex stands badly for a disc that is much larger than its neighbours, since edges between
  // them run through it. This walls in, with a polygon just inside it, each disc among the first
  // `count` vertices that is larger than is usual here and than `harmless_radius`.
  void OutlineLargeDiscs(size_t count, double harmless_radius);
};

// The constrained Delaunay triangulation, inside a frame beyond every permitted coordinate.
//
// Walls are split under the vertices that face them (Lens and Boigelot's refinement), so that each
// narrow place between a vertex and a wall is an edge. For obstacles of equal radius, a disc then
// fits along a chain of triangles exactly when it fits through every edge that it crosses.
//
// `seams` receives, for each seam in order, the side that runs along it.
Mesh Triangulate(const MeshInput& input, const WorkLimit& limit,
                 std::vector<SideId>* seams = nullptr);

// Positive when `c` is to the left of the line from `a` to `b`, zero on it; exact.
int ExactOrientation(Vec2 a, Vec2 b, Vec2 c);

// The same, and quicker where doubles settle it, by Shewchuk's bound on their error.
inline int Orientation(Vec2 a, Vec2 b, Vec2 c) {
  const double left = (a.x - c.x) * (b.y - c.y);
  const double right = (a.y - c.y) * (b.x - c.x);
  const double error = 4e-16 * (std::abs(left) + std::abs(right)) + 1e-300;
  return left - right > error ? 1 : right - left > error ? -1 : ExactOrientation(a, b, c);
}

}  // namespace fairway
