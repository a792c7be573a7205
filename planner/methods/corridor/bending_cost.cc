#include "fairway/planner/methods/corridor/bending_cost.h"

#include <array>
#include <boost/math/quadrature/gauss.hpp>

#include "fairway/planner/curves/bezier.h"

namespace fairway {
namespace {

// Enough for six digits on the paper's course; eight nodes are 8% out.
constexpr int kNodes = 30;
constexpr int kMostPoints = 8;

// A Gauss-Legendre node, with what each control point adds to the first three derivatives there.
struct Node {
  double t;
  double weight;
  std::array<std::array<double, 3>, kMostPoints> basis;
};
using Rule = std::array<Node, kNodes>;

Rule MakeRule(int point_count) {
  using Gauss = boost::math::quadrature::gauss<double, kNodes>;
  Rule rule{};
  for (int i = 0; i < kNodes; ++i) {
    rule[i].t = (1 + (i % 2 == 0 ? 1 : -1) * Gauss::abscissa()[i / 2]) / 2;
    rule[i].weight = Gauss::weights()[i / 2] / 2;
    for (int k = 0; k < point_count; ++k) {
      Bezier::Points unit(point_count);
      unit[k].x = 1;
      Bezier derivative(std::move(unit));
      for (double& value : rule[i].basis[k]) {
        derivative = derivative.Derivative();
        value = derivative.At(rule[i].t).x;
      }
    }
  }
  return rule;
}

const Rule& RuleFor(size_t point_count) {
  static const std::array<Rule, kMostPoints> rules = [] {
    std::array<Rule, kMostPoints> made;
    for (int i = 0; i < kMostPoints; ++i) made[i] = MakeRule(i + 1);
    return made;
  }();
  return rules[point_count - 1];
}

// How far `value` is beyond `limit` in size, as a share of it and with its sign.
double Beyond(double value, double limit) {
  return std::copysign(std::max(std::abs(value) / limit - 1, 0.0), value);
}

}  // namespace

Bending<double> BendingOf(std::span<const Vec2> points, const BendingRule& rule, double travelled,
                          std::span<Bending<Vec2>> gradient) {
  const double a = rule.weights.curvature_weight;
  const double b = rule.weights.curvature_change_weight;
  const double chord = Distance(points.front(), points.back());
  Bending<double> total;
  for (const Node& node : RuleFor(points.size())) {
    std::array<Vec2, 3> derivatives;
    for (size_t i = 1; i < points.size(); ++i) {
      for (int d = 0; d < 3; ++d) derivatives[d] += node.basis[i][d] * (points[i] - points[0]);
    }
    const Vec2 velocity = derivatives[0];
    const Vec2 acceleration = derivatives[1];
    const Vec2 jerk = derivatives[2];
    const double squared = SquaredNorm(velocity) + 1e-30;
    const double speed = std::sqrt(squared);
    const double per_cube = 1 / (squared * speed);
    const double curvature = Cross(velocity, acceleration) * per_cube;
    const double stretch = Dot(velocity, acceleration) / squared;
    const double twist = Cross(velocity, jerk) * per_cube;
    const double change = twist - 3 * curvature * stretch;  // dk/dt
    const double limit = rule.steering.LimitAt(travelled + node.t * chord);
    const double too_sharp = Beyond(curvature, limit);
    const double too_quick = Beyond(change / speed, rule.max_curvature_rate);
    total.cost += node.weight * (a * Square(curvature) + b * Square(change));
    total.excess += node.weight * (Square(too_sharp) + Square(too_quick));
    if (gradient.empty()) continue;

    // Takes derivatives by the curvature, its change and the log of the speed to the points.
    const auto spread = [&](double by_curvature, double by_change, double by_log_speed,
                            Vec2 Bending<Vec2>::*part) {
      by_curvature -= 3 * stretch * by_change;
      const double by_stretch = -3 * curvature * by_change;
      by_log_speed -= 3 * (by_curvature * curvature + by_change * twist) + 2 * by_stretch * stretch;
      const Vec2 by_velocity = (by_log_speed * velocity + by_stretch * acceleration) / squared -
                               per_cube * LeftOf(by_curvature * acceleration + by_change * jerk);
      const Vec2 by_acceleration =
          by_curvature * per_cube * LeftOf(velocity) + by_stretch / squared * velocity;
      const Vec2 by_jerk = by_change * per_cube * LeftOf(velocity);
      for (size_t i = 0; i < points.size(); ++i) {
        const auto& basis = node.basis[i];
        gradient[i].*part +=
            2 * node.weight *
            (basis[0] * by_velocity + basis[1] * by_acceleration + basis[2] * by_jerk);
      }
    };
    spread(a * curvature, b * change, 0, &Bending<Vec2>::cost);
    if (too_sharp != 0 || too_quick != 0) {
      const double by_change = too_quick / (speed * rule.max_curvature_rate);
      spread(too_sharp / limit, by_change, -by_change * change, &Bending<Vec2>::excess);
    }
  }
  return total;
}

}  // namespace fairway
