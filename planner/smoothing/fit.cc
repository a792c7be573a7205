#include "fairway/planner/smoothing/fit.h"

#include <algorithm>

namespace fairway {
namespace {

// The turn of one span in a long bend, in radians.
constexpr double kSpanTurn = 0.45;
// A slight bend gets spans this many radii long divided by its turn, up to kLongestSlightSpan
// radii. That keeps the spline within a thirtieth of a radius of the route.
constexpr double kSlightBend = 0.2;
constexpr double kLongestSlightSpan = 6;
// Along a straight, a span is longer than the last by about this share of the way from the bend.
constexpr double kGrowth = 0.9;

// Walks along a route at increasing distances.
class RouteCursor {
 public:
  RouteCursor(std::span<const Arc> route, Vec2 origin) : route_(route), origin_(origin) {}

  // The position relative to the origin, and the heading of travel.
  Pose At(double distance) {
    while (index_ + 1 < route_.size() && distance > passed_ + std::abs(route_[index_].length)) {
      passed_ += std::abs(route_[index_++].length);
    }
    Arc arc = route_[index_];
    arc.start.position -= origin_;
    Pose pose = arc.At(arc.gear() * (distance - passed_));
    if (arc.gear() < 0) pose.heading += kPi;
    return pose;
  }

 private:
  std::span<const Arc> route_;
  Vec2 origin_;
  size_t index_ = 0;
  double passed_ = 0;
};

double SpanLengthOn(const Arc& arc, const SmoothingProblem& problem, const Body& body) {
  if (arc.curvature == 0) return kInfinity;
  const double radius = 1 / std::abs(arc.curvature);
  const double slightness = kSlightBend * radius / std::abs(arc.length);
  if (problem.course != nullptr) {
    // Every bend gets spans about as long as the course is wide, or two if it is long and slight.
    return std::min(radius * std::clamp(slightness, kSpanTurn, kLongestSlightSpan),
                    std::max(2 * problem.detail, std::abs(arc.length) / 2));
  }
  if (!body.is_disc()) return kSpanTurn * radius / 2;
  // On a wide arc, the sag of a span must stay small beside the vehicle.
  const double widest = std::min(kSpanTurn * radius, 1.5 * std::sqrt(problem.scale * radius));
  return std::max(widest, widest / kSpanTurn * std::min(slightness, kLongestSlightSpan));
}

std::vector<double> PlaceBreaks(const SmoothingProblem& problem, const Body& body) {
  const std::span<const Arc> route = problem.route;
  const size_t n = route.size();
  const double length = Length(route);
  const int least_spans = FixedPointCount(problem.start) + FixedPointCount(problem.goal) + 1;

  // The longest span on each arc, and at each junction.
  std::vector<double> on_arc(n);
  std::vector<double> at_junction(n + 1, length / least_spans);
  std::vector<double> starts(n + 1, 0);
  for (size_t i = 0; i < n; ++i) {
    on_arc[i] = std::min(SpanLengthOn(route[i], problem, body), length / least_spans);
    at_junction[i] = std::min(at_junction[i], on_arc[i]);
    at_junction[i + 1] = on_arc[i];
    starts[i + 1] = starts[i] + std::abs(route[i].length);
  }
  const auto refine = [&](size_t i, double span) {
    at_junction[i] = std::min(at_junction[i], span);
  };
  if (problem.start.heading) refine(0, problem.detail / (problem.start.curvature ? 2 : 1));
  if (problem.goal.heading) refine(n, problem.detail / (problem.goal.curvature ? 2 : 1));
  for (const Pin& pin : problem.pins) {
    if (pin.tolerance > 0) continue;
    const auto junction = std::ranges::lower_bound(starts, pin.distance * (1 - 1e-9));
    refine(std::min<size_t>(junction - starts.begin(), n), problem.detail);
  }
  for (size_t i = 0; i < n; ++i)
    refine(i + 1, at_junction[i] + kGrowth * std::abs(route[i].length));
  for (size_t i = n; i-- > 0;) refine(i, at_junction[i + 1] + kGrowth * std::abs(route[i].length));

  // Count spans along the route in small steps, then cut at equal counts.
  std::vector<std::pair<double, double>> counts = {{0, 0}};
  for (size_t i = 0; i < n; ++i) {
    const auto wanted = [&](double s) {
      return std::min({on_arc[i], at_junction[i] + kGrowth * (s - starts[i]),
                       at_junction[i + 1] + kGrowth * (starts[i + 1] - s)});
    };
    for (double s = starts[i]; s < starts[i + 1];) {
      const double next = std::min(s + std::max(wanted(s) / 2, 1e-12 * length), starts[i + 1]);
      counts.emplace_back(next, counts.back().second + (next - s) / wanted((s + next) / 2));
      s = next;
    }
  }
  const int spans = static_cast<int>(std::ceil(std::ldexp(counts.back().second, problem.fineness)));
  std::vector<double> breaks = {0};
  for (size_t k = 1; std::ssize(breaks) < spans;) {
    const double count = counts.back().second * static_cast<double>(breaks.size()) / spans;
    while (counts[k].second < count) ++k;
    const double share = (count - counts[k - 1].second) / (counts[k].second - counts[k - 1].second);
    breaks.push_back(std::lerp(counts[k - 1].first, counts[k].first, share));
  }
  breaks.push_back(length);
  return breaks;
}

// Gives the spline the freedom to swerve where the route passes nearer than is preferred.
std::vector<double> RefineNearObstacles(const std::vector<double>& breaks,
                                        const SmoothingProblem& problem, const World& world,
                                        const Body& body) {
  RouteCursor cursor(problem.route, {});
  const double wanted = body.outer_radius() + problem.margin + problem.preferred_clearance;
  const double longest = std::max(2 * problem.detail, breaks.back() / 4096);
  std::vector<double> refined = {0};
  std::vector<double> pending(breaks.rbegin(), breaks.rend() - 1);
  Vec2 here = cursor.At(0).position;
  while (!pending.empty()) {
    RouteCursor ahead = cursor;
    const Vec2 there = ahead.At(pending.back()).position;
    if (pending.back() - refined.back() > longest &&
        world.Nearest({here, there}, wanted).feature != nullptr) {
      pending.push_back((pending.back() + refined.back()) / 2);
      continue;
    }
    refined.push_back(pending.back());
    pending.pop_back();
    here = there;
    cursor = ahead;
  }
  return refined;
}

void FixEnd(const Endpoint& end, Vec2 origin, int gear, bool is_start, Spline& spline) {
  const int last = static_cast<int>(spline.points.size()) - 1;
  const auto point = [&](int i) -> Vec2& { return spline.points[is_start ? i : last - i]; };
  point(0) = end.position - origin;
  if (!end.heading) return;
  const int span = is_start ? 0 : spline.span_count() - 1;
  const Vec2 travel = gear * Direction(*end.heading);
  const double lead = (spline.Break(span + 1) - spline.Break(span)) / 3;
  point(1) = point(0) + (is_start ? lead : -lead) * travel;
  // Curvature is linear in the third point's offset to the side, and its rate in the fourth's.
  for (int i = 2; i < FixedPointCount(end); ++i) {
    if (i == 2 && !end.curvature) continue;
    const auto measure = [&] {
      const Bezier curve = spline.SpanCurve(span);
      const double t = is_start ? 0 : 1;
      return gear * (i == 2 ? curve.CurvatureAt(t) : curve.CurvatureRateAt(t));
    };
    const double before = measure();
    point(i) += lead * LeftOf(travel);
    const double after = measure();
    const double wanted = i == 2 ? *end.curvature : *end.curvature_rate;
    point(i) += lead * (wanted - after) / (after - before) * LeftOf(travel);
  }
}

}  // namespace

int FixedPointCount(const Endpoint& end) {
  return !end.heading ? 1 : end.curvature_rate ? 4 : end.curvature ? 3 : 2;
}

void FixEnds(const SmoothingProblem& problem, Spline& spline) {
  const int gear = problem.route.front().gear();
  FixEnd(problem.start, problem.start.position, gear, true, spline);
  FixEnd(problem.goal, problem.start.position, gear, false, spline);
}

Spline FitSpline(const SmoothingProblem& problem, const World& world, const Body& body) {
  Spline spline{.breaks = PlaceBreaks(problem, body)};
  if (problem.preferred_clearance > 0) {
    spline.breaks = RefineNearObstacles(spline.breaks, problem, world, body);
  }
  RouteCursor cursor(problem.route, problem.start.position);
  RouteCursor at_breaks = cursor;
  std::vector<Vec2> tangents;
  tangents.reserve(spline.breaks.size());
  for (const double at : spline.breaks) tangents.push_back(Direction(at_breaks.At(at).heading));
  // A control point belongs at the mean of its three breaks, pushed out by what the bend pulls in.
  const int last = spline.span_count();
  for (int i = 0; i < last + 3; ++i) {
    const std::array<double, 3> at = {spline.Break(i - 2), spline.Break(i - 1), spline.Break(i)};
    const double mean = (at[0] + at[1] + at[2]) / 3;
    spline.points.push_back(cursor.At(mean).position);
    if (at[2] == at[0]) continue;
    const double spread = Square(at[0] - mean) + Square(at[1] - mean) + Square(at[2] - mean);
    const Vec2 bend = tangents[std::min(i, last)] - tangents[std::max(i - 2, 0)];
    spline.points.back() -= spread / (12 * (at[2] - at[0])) * bend;
  }
  FixEnds(problem, spline);
  return spline;
}

}  // namespace fairway
