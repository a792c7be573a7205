#include "fairway/planner/methods/polyline/voronoi_router.h"

#include <numeric>
#include <utility>

#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/methods/common/extent.h"
#include "fairway/planner/methods/common/shortest_path.h"

namespace fairway {
namespace {

// The first box reaches this share of the ends' distance beyond them; each later one this many
// times as far. Beyond the outermost obstacle a smaller share is enough to get round it.
constexpr double kFirstReach = 0.5;
constexpr double kGrowth = 3;
constexpr double kOuterReach = 0.15;
// Sites are about as far apart as the vehicle is wide, but between these shares of the box's
// diagonal. Gaps that are barely wide enough need them closer.
constexpr double kLeastSpacing = 1.0 / 400;
constexpr double kMostSpacing = 1.0 / 60;
constexpr double kRefinement = 3;
constexpr double kMostRefinement = 9;
// About a second of triangulating, which cannot be interrupted. Sites are spread out to fit.
constexpr double kMostSites = 250'000;
// An end whose own cell leads nowhere is joined to this many of the nearest vertices.
constexpr size_t kGenerousEntries = 200;

void SampleLine(const Segment& line, const Box& box, double spacing, double radius,
                std::vector<Circle>& sites) {
  const auto [enter, leave] = Clip(line, box);
  if (enter > leave) return;
  const Segment part{line.At(enter), leave == 1 ? line.b : line.At(leave)};
  const int count = static_cast<int>(std::ceil(Distance(part.a, part.b) / spacing));
  for (int i = 0; i < count; ++i) sites.push_back({part.At(1.0 * i / count), radius});
  sites.push_back({part.b, radius});
}

// Half the angle of the part of `circle` that may be in `box`.
double HalfAngleIn(const Circle& circle, const Box& box) {
  const double sine = Norm(box.size()) / 2 / Distance(circle.center, box.center());
  return sine < 1 ? std::asin(sine) : kPi;
}

void SampleCircle(const Circle& circle, const Box& box, double spacing,
                  std::vector<Circle>& sites) {
  constexpr int kFewest = 6;
  if (kPi * circle.radius < spacing) return sites.push_back({circle.center});
  const double half = HalfAngleIn(circle, box);
  const double middle = half < kPi ? AngleOf(box.center() - circle.center) : 0;
  const int count = std::max(kFewest, static_cast<int>(2 * half * circle.radius / spacing) + 1);
  for (int i = 0; i < count; ++i) {
    const Vec2 site =
        circle.center + circle.radius * Direction(middle + half * (2.0 * i / count - 1));
    if (box.Contains(site)) sites.push_back({site});
  }
}

// An end has no weight, unless it is inside the margin and needs one to lie in its own cell.
Circle SiteOfEnd(Vec2 end, std::span<const Circle> sites) {
  double depth = 0;
  for (const Circle& site : sites)
    depth = std::max(depth, Square(site.radius) - SquaredNorm(end - site.center));
  return {end, std::sqrt(2 * depth)};
}

}  // namespace

VoronoiRouter::VoronoiRouter(const PolylineRequest& request, const HullTest& test,
                             const Deadline& deadline)
    : request_(request), test_(test), deadline_(deadline), everything_(ExtentOf(test.world())) {
  everything_.Include(request.from);
  everything_.Include(request.to);
  Frame();
}

void VoronoiRouter::Frame() {
  const double apart = Distance(request_.from, request_.to);
  const double room = 4 * test_.radius() + 3 * request_.turning_radius;
  const Box most = Grown(everything_, std::max(kOuterReach * apart, room));
  Box near;
  for (const Vec2 end : {request_.from, request_.to})
    near.Include(end, growth_ * std::max(kFirstReach * apart, room));
  box_ = {{std::max(near.low.x, most.low.x), std::max(near.low.y, most.low.y)},
          {std::min(near.high.x, most.high.x), std::min(near.high.y, most.high.y)}};
  const double diagonal = Norm(box_.size());
  spacing_ = request_.site_spacing.value_or(
      std::clamp(1.5 * test_.radius(), kLeastSpacing * diagonal, kMostSpacing * diagonal) /
      refinement_);
  diagram_.reset();
  avoided_.clear();
}

bool VoronoiRouter::Escalate() {
  const Box before = box_;
  growth_ *= kGrowth;
  Frame();
  if (box_.low != before.low || box_.high != before.high) return true;
  if (request_.site_spacing || refinement_ >= kMostRefinement) return false;
  refinement_ *= kRefinement;
  Frame();
  return true;
}

std::vector<Circle> VoronoiRouter::PlaceSites() {
  std::vector<const Feature*> features;
  double length = 4 * Norm(box_.size());
  const double reach = Norm(box_.size()) / 2;
  test_.world().ForEachNear({box_.center(), box_.center()}, reach, [&](const Feature& feature) {
    const auto [enter, leave] = Clip(feature.core, Grown(box_, feature.radius));
    if (enter > leave) return;
    features.push_back(&feature);
    length += (leave - enter) * Distance(feature.core.a, feature.core.b) +
              2 * feature.radius * HalfAngleIn({feature.core.a, feature.radius}, box_);
  });
  spacing_ = std::max(spacing_, length / kMostSites);

  std::vector<Circle> sites;
  const bool has_discs = request_.sites == Sites::kDiscsAndEnds;
  // Weights make room for the vehicle, so the ends' cells hold no part of an obstacle.
  const double weight = has_discs ? test_.radius() : 0;
  for (const Feature* feature : features) {
    if (feature->radius == 0) {
      SampleLine(feature->core, box_, spacing_, weight, sites);
    } else if (has_discs) {
      sites.push_back({feature->core.a, feature->radius + weight});
    } else {
      SampleCircle({feature->core.a, feature->radius}, box_, spacing_, sites);
    }
  }
  if (has_discs) {
    sites.insert(sites.end(), {SiteOfEnd(request_.from, sites), SiteOfEnd(request_.to, sites)});
  } else {  // a map without walls of its own has no edges that lead round its outer obstacles
    const Vec2 corners[] = {
        box_.low, {box_.high.x, box_.low.y}, box_.high, {box_.low.x, box_.high.y}};
    for (int i = 0; i < 4; ++i)
      SampleLine({corners[i], corners[(i + 1) % 4]}, box_, spacing_, 0, sites);
  }
  return sites;
}

std::vector<int> VoronoiRouter::EntriesOf(Vec2 end, bool is_generous) const {
  std::vector<int> entries = diagram_->CellAt(end);
  if (!is_generous) return entries;
  const auto vertices = diagram_->vertices();
  std::vector<int> all(vertices.size());
  std::iota(all.begin(), all.end(), 0);
  const auto last = all.begin() + std::min(kGenerousEntries, all.size());
  std::ranges::partial_sort(all, last, {}, [&](int i) { return SquaredNorm(vertices[i] - end); });
  entries.insert(entries.end(), all.begin(), last);
  return entries;
}

std::optional<ControlPoints> VoronoiRouter::Search(bool is_generous) {
  constexpr NodeId kStart = -1;
  constexpr NodeId kTarget = -2;
  const auto position = [&](NodeId node) {
    return node == kStart    ? request_.from
           : node == kTarget ? request_.to
                             : diagram_->vertices()[node];
  };
  const std::vector<int> exits = EntriesOf(request_.to, is_generous);
  const absl::flat_hash_set<int> is_exit(exits.begin(), exits.end());
  const auto arcs = [&](NodeId node, auto add) {
    const Vec2 here = position(node);
    if (node == kStart) {
      for (const int next : EntriesOf(here, is_generous)) {
        const Vec2 leg = position(next) - here;
        const double turn = request_.leaving ? AngleBetween(*request_.leaving, leg) : 0;
        add(next, Norm(leg) + request_.turning_radius * Square(turn));
      }
      return;
    }
    for (const int next : diagram_->NeighboursOf(node)) add(next, Distance(here, position(next)));
    if (is_exit.contains(node)) add(kTarget, Distance(here, request_.to));
  };
  const auto cost = [&](NodeId from, NodeId to, double length) {
    return !avoided_.contains(to) && test_.IsFree({position(from), position(to)}) ? length
                                                                                  : kInfinity;
  };
  const auto way = ShortestPath(
      kStart, [](NodeId node) { return node == kTarget; }, arcs, cost, deadline_);
  if (!way) return std::nullopt;
  last_.assign(way->begin() + 1, way->end() - 1);
  ControlPoints polyline;
  for (const NodeId node : *way) polyline.push_back(position(node));
  return polyline;
}

std::optional<ControlPoints> VoronoiRouter::Find() {
  const Segment line{request_.from, request_.to};
  if (!std::exchange(has_tried_direct_, true)) {
    HullTest roomy(test_.world(), test_.radius() + request_.direct_clearance);
    roomy.Admit(line.a);
    roomy.Admit(line.b);
    if (roomy.IsFree({line.a, line.b}) && test_.IsFree({line.a, line.b}))
      return ControlPoints{line.a, line.At(0.5), line.b};
  }
  if (deadline_.Expired()) return std::nullopt;
  if (!diagram_) {
    diagram_ = std::make_unique<const Diagram>(PlaceSites(), box_);
    start_cell_.clear();
    for (const int vertex : diagram_->CellAt(line.a))
      start_cell_.push_back(diagram_->vertices()[vertex]);
    start_cell_ = ConvexHull(start_cell_);
  }
  auto polyline = Search(/*is_generous=*/false);
  return polyline ? polyline : Search(/*is_generous=*/true);
}

void VoronoiRouter::AvoidNear(Vec2 place) {
  if (!diagram_ || last_.empty()) return;
  const auto vertices = diagram_->vertices();
  avoided_.insert(std::ranges::min(last_, {}, [&](int i) { return Distance(vertices[i], place); }));
}

double VoronoiRouter::ReachInStartCell(Vec2 point, Vec2 direction) const {
  // Alone with the target, the start has half of the plane.
  if (start_cell_.size() < 3) return Distance(request_.from, request_.to) / 2;
  double reach = Norm(box_.size());
  for (size_t i = 0; i < start_cell_.size(); ++i) {
    const Vec2 side = start_cell_[(i + 1) % start_cell_.size()] - start_cell_[i];
    const double closing = Cross(direction, side);
    if (closing > 0) reach = std::min(reach, Cross(side, point - start_cell_[i]) / closing);
  }
  return std::max(reach, 0.0);
}

ControlPoints Thinned(const ControlPoints& polyline, double step, const HullTest& test) {
  ControlPoints kept = {polyline.front()};
  for (size_t i = 1; i + 1 < polyline.size(); ++i) {
    const double gap =
        std::min(Distance(polyline[i], kept.back()), Distance(polyline[i], polyline.back()));
    const bool repeats = gap <= 1e-6 * step + 16 * RoundingAt(polyline[i]);
    if (!repeats && (gap >= step || !test.IsFree({kept.back(), polyline[i + 1]})))
      kept.push_back(polyline[i]);
  }
  kept.push_back(polyline.back());
  return kept;
}

}  // namespace fairway
