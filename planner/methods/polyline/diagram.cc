#include "fairway/planner/methods/polyline/diagram.h"

#include <numeric>

#include "fairway/planner/methods/polyline/power_edges.h"

namespace fairway {

std::pair<double, double> Clip(const Segment& segment, const Box& box) {
  double enter = 0;
  double leave = 1;
  for (const auto axis : {&Vec2::x, &Vec2::y}) {
    const double from = segment.a.*axis;
    const double step = segment.b.*axis - from;
    if (step == 0) {
      if (from < box.low.*axis || from > box.high.*axis) return {1, 0};
      continue;
    }
    const double low = (box.low.*axis - from) / step;
    const double high = (box.high.*axis - from) / step;
    enter = std::max(enter, std::min(low, high));
    leave = std::min(leave, std::max(low, high));
  }
  return {enter, leave};
}

Diagram::Diagram(std::vector<Circle> sites, const Box& box)
    : sites_(std::move(sites)),
      vertices_{box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}} {
  std::vector<int> on_box = {0, 1, 2, 3};
  AddCellEdges(box, on_box);
  AddBoxEdges(box, std::move(on_box));

  first_.assign(vertices_.size() + 1, 0);
  for (const Edge& edge : edges_) {
    ++first_[edge.from];
    ++first_[edge.to];
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  neighbours_.resize(first_.back());
  for (const Edge& edge : edges_) {
    neighbours_[--first_[edge.from]] = edge.to;
    neighbours_[--first_[edge.to]] = edge.from;
  }
}

int Diagram::AddVertex(Vec2 position) {
  vertices_.push_back(position);
  return static_cast<int>(vertices_.size()) - 1;
}

void Diagram::AddCellEdges(const Box& box, std::vector<int>& on_box) {
  const PowerEdges whole = FindPowerEdges(sites_, box);
  std::vector<int> ids(whole.vertices.size(), -1);
  for (const PowerEdges::Edge& edge : whole.edges) {
    const Segment line{whole.vertices[edge.from], whole.vertices[edge.to]};
    const auto [enter, leave] = Clip(line, box);
    if (!(enter <= leave)) continue;
    const auto end = [&](int vertex, double t) {
      if (!box.Contains(whole.vertices[vertex])) return on_box.emplace_back(AddVertex(line.At(t)));
      if (ids[vertex] < 0) ids[vertex] = AddVertex(whole.vertices[vertex]);
      return ids[vertex];
    };
    edges_.push_back({end(edge.from, enter), end(edge.to, leave), edge.left_site, edge.right_site});
  }
}

void Diagram::AddBoxEdges(const Box& box, std::vector<int> on_box) {
  std::ranges::stable_sort(on_box, {},
                           [&](int vertex) { return AngleOf(vertices_[vertex] - box.center()); });
  for (size_t i = 0; i < on_box.size(); ++i)
    edges_.push_back({on_box[i], on_box[(i + 1) % on_box.size()], -1, -1});
}

int Diagram::SiteAt(Vec2 point) const {
  const auto power = [&](const Circle& site) {
    return SquaredNorm(point - site.center) - Square(site.radius);
  };
  return static_cast<int>(std::ranges::min_element(sites_, {}, power) - sites_.begin());
}

std::vector<int> Diagram::CellAt(Vec2 point) const {
  const int site = SiteAt(point);
  std::vector<int> cell;
  for (int corner = 0; corner < 4; ++corner) {
    if (SiteAt(vertices_[corner]) == site) cell.push_back(corner);
  }
  for (const Edge& edge : edges_) {
    if (edge.left_site == site || edge.right_site == site)
      cell.insert(cell.end(), {edge.from, edge.to});
  }
  std::ranges::sort(cell);
  cell.erase(std::unique(cell.begin(), cell.end()), cell.end());
  return cell;
}

}  // namespace fairway
