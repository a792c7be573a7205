#include "fairway/client/vda5050/edges.h"

#include "fairway/client/formats/sampling.h"
#include "fairway/client/sim/shape.h"
#include "fairway/client/sim/vehicle.h"

namespace fairway::vda5050 {
namespace {

using plane::Length;
using plane::Points;
using plane::Vec;
using sim::Shape;

// In metres: how closely a cut follows the edge of a zone, or the end of a leg.
constexpr double kResolution = 0.02;
// Halving a curve this often leaves a part in a million, whatever its numbers.
constexpr int kMaxHalvings = 20;

bool IsAPoint(const Points& controls) {
  return std::ranges::adjacent_find(controls, std::not_equal_to()) == controls.end();
}

// The first direction in which `controls` lead away from their start.
Vec Leaving(const Points& controls) {
  return *std::ranges::find_if(controls, [&](Vec p) { return p != controls[0]; }) - controls[0];
}

bool IsCorner(const Points& before, const Points& after) {
  const Vec arriving = -Leaving(Points(before.rbegin(), before.rend()));
  return std::abs(std::arg(Leaving(after) / arriving)) > formats::kLeastTurn;
}

// The part of a curve between two values of its parameter.
Points Part(const Points& controls, double from, double to) {
  const Points head = to < 1 ? formats::Split(controls, to).first : controls;
  return from > 0 ? formats::Split(head, from / to).second : head;
}

// How far a curve, and a body along it, may be from its chord and a body along that.
double ChordError(const Points& controls, double reach) {
  const Vec chord = controls.back() - controls.front();
  double bulge = 0;
  double angle = chord == 0.0 ? plane::kPi : 0;
  for (size_t i = 1; i < controls.size() && chord != 0.0; ++i) {
    bulge = std::max(
        bulge, Length(controls[i] - plane::Nearest(controls[i], controls[0], controls.back())));
    if (controls[i] != controls[i - 1])
      angle = std::max(angle, std::abs(std::arg((controls[i] - controls[i - 1]) / chord)));
  }
  return chord == 0.0 ? plane::kInfinity : bulge + reach * angle;
}

class Cutter {
 public:
  Cutter(const v1::PlanRequest& request, double chord_error)
      : request_(request), body_(Shape::Of(request.profile())), chord_error_(chord_error) {
    for (const v1::Point& corner : request.profile().outline().points())
      reach_ = std::max(reach_, Length(plane::At(corner)));
    for (const v1::Zone& zone : request.map().zones()) {
      if (zone.has_speed_limit()) zones_.emplace_back(Shape::Of(zone.area()), zone.speed_limit());
    }
    has_leg_limits_ = std::ranges::any_of(request.mission().corridor().waypoints(),
                                          &v1::Waypoint::has_speed_limit);
  }

  void Add(const v1::BezierSegment& segment) {
    const Points controls = plane::AllAt(segment.control_points());
    if (IsAPoint(controls)) return;
    reverse_ = segment.reverse();
    std::vector<Span> spans;
    FindLimits(controls, 0, 1, 0, spans);
    for (const Span& span : spans) AddCurve(Part(controls, span.from, span.to), span.limit, 0);
  }

  std::vector<Edge> Take() { return std::move(edges_); }

 private:
  // Of a curve's parameter.
  struct Span {
    double from, to, limit;
  };

  double OwnLimit() const {
    const v1::VehicleProfile& profile = request_.profile();
    const bool is_slower = reverse_ && profile.has_max_reverse_speed();
    return std::min(sim::MaxSpeed(profile),
                    is_slower ? profile.max_reverse_speed() : plane::kInfinity);
  }

  // Of the leg that is nearest, going on from the last one. Points must come in their order.
  double LegLimit(Vec point) {
    const auto& waypoints = request_.mission().corridor().waypoints();
    const auto distance = [&](int leg) {
      return Length(
          point - plane::Nearest(point, plane::At(waypoints[leg]), plane::At(waypoints[leg + 1])));
    };
    if (leg_ < 0) {
      // It starts on the first leg that holds it.
      for (leg_ = 0; leg_ + 2 < waypoints.size() && distance(leg_) > waypoints[leg_].width() / 2;)
        ++leg_;
    }
    while (leg_ + 2 < waypoints.size() && distance(leg_ + 1) <= distance(leg_)) ++leg_;
    return waypoints[leg_].has_speed_limit() ? waypoints[leg_].speed_limit() : plane::kInfinity;
  }

  // Halves `part` until it is short, or clearly in or out of each zone.
  void FindLimits(const Points& part, double from, double to, int halvings,
                  std::vector<Span>& spans) {
    double length = 0;
    for (size_t i = 1; i < part.size(); ++i) length += Length(part[i] - part[i - 1]);
    if (length == 0) return;
    // No point of the body moves further than this from where it starts.
    const double travel =
        length + std::min(2 * ChordError(part, reach_), 2 * reach_) + chord_error_;
    const Shape body = body_.Placed(part[0], std::arg(reverse_ ? -Leaving(part) : Leaving(part)));
    double limit = OwnLimit();
    bool is_in_doubt = has_leg_limits_ && length > 10 * kResolution;
    for (const auto& [area, speed] : zones_) {
      if (speed >= OwnLimit() || body.Distance(area, travel) > travel) continue;
      limit = std::min(limit, speed);
      is_in_doubt = is_in_doubt || travel > kResolution + chord_error_;
    }
    if (is_in_doubt && halvings < kMaxHalvings) {
      const auto [first, second] = formats::Split(part, 0.5);
      FindLimits(first, from, (from + to) / 2, halvings + 1, spans);
      FindLimits(second, (from + to) / 2, to, halvings + 1, spans);
      return;
    }
    if (has_leg_limits_) {
      limit = std::min(limit, LegLimit(part.front()));
      limit = std::min(limit, LegLimit(part.back()));
    }
    if (spans.empty() || spans.back().limit != limit) spans.push_back({from, to, limit});
    spans.back().to = to;
  }

  void AddCurve(Points controls, double limit, int halvings) {
    if (IsAPoint(controls)) return;
    if (chord_error_ > 0 && halvings < kMaxHalvings &&
        ChordError(controls, reach_) > chord_error_) {
      auto [first, second] = formats::Split(controls, 0.5);
      AddCurve(std::move(first), limit, halvings + 1);
      AddCurve(std::move(second), limit, halvings + 1);
      return;
    }
    if (chord_error_ > 0) controls = {controls.front(), controls.back()};
    if (IsAPoint(controls)) return;
    const bool goes_on = chord_error_ == 0 && !edges_.empty() &&
                         edges_.back().reverse == reverse_ && edges_.back().speed_limit == limit &&
                         !IsCorner(edges_.back().curves.back(), controls);
    if (!goes_on) edges_.push_back({.reverse = reverse_, .speed_limit = limit});
    edges_.back().curves.push_back(std::move(controls));
  }

  const v1::PlanRequest& request_;
  const Shape body_;
  const double chord_error_;
  double reach_ = 0;  // of an outline from the pose; turning does not move a disc
  std::vector<std::pair<Shape, double>> zones_;
  bool has_leg_limits_ = false;
  int leg_ = -1;
  bool reverse_ = false;
  std::vector<Edge> edges_;
};

}  // namespace

double Edge::FirstHeading() const {
  return std::arg(reverse ? -Leaving(curves[0]) : Leaving(curves[0]));
}

std::vector<Edge> CutIntoEdges(const v1::PlanRequest& request, const v1::Trajectory& trajectory,
                               double chord_error) {
  Cutter cutter(request, chord_error);
  for (const v1::BezierSegment& segment : trajectory.segments()) cutter.Add(segment);
  return cutter.Take();
}

}  // namespace fairway::vda5050
