// The Voronoi diagram of weighted sites, cut to a box.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/geometry/segment.h"
#include "fairway/planner/geometry/shapes.h"

namespace fairway {

// A power diagram: a point belongs to the disc to which its tangent is shortest. With equal radii
// that is the Voronoi diagram of the centres. With unequal ones the edge between two separate discs
// still runs through their gap, which the bisector of their centres need not.
//
// The sides of the box are edges too, so every cell is bounded, and there are routes even with no
// site, one site or collinear sites.
class Diagram {
 public:
  Diagram(std::vector<Circle> sites, const Box& box);

  std::span<const Vec2> vertices() const { return vertices_; }
  std::span<const int> NeighboursOf(int vertex) const {
    return {neighbours_.data() + first_[vertex], neighbours_.data() + first_[vertex + 1]};
  }

  // The vertices of the cell that holds `point`, in no order.
  std::vector<int> CellAt(Vec2 point) const;

 private:
  struct Edge {
    int from;
    int to;
    int left_site;  // -1 along the box
    int right_site;
  };

  void AddCellEdges(const Box& box, std::vector<int>& on_box);
  void AddBoxEdges(const Box& box, std::vector<int> on_box);
  int AddVertex(Vec2 position);
  int SiteAt(Vec2 point) const;

  std::vector<Circle> sites_;
  std::vector<Vec2> vertices_;  // the corners of the box first
  std::vector<Edge> edges_;
  std::vector<int> first_;  // for each vertex, where its neighbours begin
  std::vector<int> neighbours_;
};

// The part of `segment` in `box` as a range of its parameter; first > second if there is none.
std::pair<double, double> Clip(const Segment& segment, const Box& box);

}  // namespace fairway
