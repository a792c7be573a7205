#include "fairway/planner/curves/bezier.h"

#include <array>

#include "fairway/planner/geometry/segment.h"

namespace fairway {
namespace {

// Five-point Gauss-Legendre quadrature on [0, 1].
constexpr std::array<double, 5> kNodes = {0.046910077030668, 0.230765344947158, 0.5,
                                          0.769234655052842, 0.953089922969332};
constexpr std::array<double, 5> kWeights = {0.1184634425280945, 0.2393143352496832,
                                            0.2844444444444444, 0.2393143352496832,
                                            0.1184634425280945};

// Takes de Casteljau's steps until `count` points remain, relative to the first control point.
Bezier::Points Reduce(std::span<const Vec2> points, double t, size_t count) {
  Bezier::Points level(points.begin(), points.end());
  Vec2* p = level.data();
  for (size_t i = 0; i < points.size(); ++i) p[i] -= points[0];
  for (size_t size = points.size(); size > count; --size) {
    for (size_t i = 0; i + 1 < size; ++i) p[i] = Lerp(p[i], p[i + 1], t);
  }
  return level;
}

double Quadrature(const Bezier& velocity, double from, double to) {
  double sum = 0;
  for (size_t i = 0; i < kNodes.size(); ++i) {
    sum += kWeights[i] * Norm(velocity.At(from + (to - from) * kNodes[i]));
  }
  return sum * (to - from);
}

double RefineLength(const Bezier& velocity, double from, double to, double whole, int depth) {
  const double middle = (from + to) / 2;
  const double left = Quadrature(velocity, from, middle);
  const double right = Quadrature(velocity, middle, to);
  if (depth == 0 || std::abs(left + right - whole) <= 1e-8 * whole) return left + right;
  return RefineLength(velocity, from, middle, left, depth - 1) +
         RefineLength(velocity, middle, to, right, depth - 1);
}

struct Nearest {
  double t = 0;
  double distance = kInfinity;
};

// Branch and bound over a curve that has been moved so that the point is at the origin.
void SearchNearest(const Bezier& part, double from, double to, double tolerance, Nearest& best) {
  const Segment chord{part.front(), part.back()};
  const double deviation = part.Deviation();
  if (Distance(chord, Vec2{}) - deviation > best.distance) return;
  const double middle = (from + to) / 2;
  if (deviation <= tolerance && to - from <= 1.0 / 16) {
    const double t = Project(chord, Vec2{});
    const double distance = Norm(part.At(t));
    if (distance < best.distance) best = {from + t * (to - from), distance};
    return;
  }
  const auto [left, right] = part.Split(0.5);
  if (Norm(left.back()) < best.distance) best = {middle, Norm(left.back())};
  SearchNearest(left, from, middle, tolerance, best);
  SearchNearest(right, middle, to, tolerance, best);
}

}  // namespace

Vec2 Bezier::At(double t) const {
  if (t == 1) return back();
  if (degree() == 2) {  // a cubic's hodograph, which lengths evaluate often
    const Vec2* p = points_.data();
    return p[0] + t * (2 * (1 - t) * (p[1] - p[0]) + t * (p[2] - p[0]));
  }
  return front() + Reduce(points(), t, 1).front();
}

Jet Bezier::JetAt(double t) const {
  const int n = degree();
  if (n < 2) return {At(t), back() - front(), {}};
  const Points p = Reduce(points(), t, 3);
  const Vec2 a = Lerp(p[0], p[1], t);
  const Vec2 b = Lerp(p[1], p[2], t);
  return {front() + Lerp(a, b, t), n * (b - a), n * (n - 1) * (p[2] - p[1] - (p[1] - p[0]))};
}

double Bezier::CurvatureRateAt(double t) const {
  const Jet jet = Derivative().JetAt(t);
  const Vec2 velocity = jet.position;
  const Vec2 acceleration = jet.velocity;
  const double squared = SquaredNorm(velocity);
  return (Cross(velocity, jet.acceleration) * squared -
          3 * Cross(velocity, acceleration) * Dot(velocity, acceleration)) /
         (squared * squared * squared);
}

Bezier Bezier::Derivative() const {
  const int n = degree();
  Points differences(std::max(n, 1));
  for (int i = 0; i < n; ++i) differences[i] = n * (points_[i + 1] - points_[i]);
  return Bezier(std::move(differences));
}

std::pair<Bezier, Bezier> Bezier::Split(double t) const {
  std::pair<Bezier, Bezier> parts(*this, *this);
  Vec2* left = parts.first.points_.data();
  Vec2* right = parts.second.points_.data();
  const int n = degree();
  const Vec2 origin = front();
  for (int i = 0; i <= n; ++i) right[i] -= origin;
  for (int level = 1; level <= n; ++level) {
    for (int i = 0; i + level <= n; ++i) right[i] = Lerp(right[i], right[i + 1], t);
    left[level] = origin + right[0];
  }
  for (int i = 0; i < n; ++i) right[i] += origin;
  right[n] = back();
  return parts;
}

Bezier Bezier::Part(double from, double to) const {
  const Bezier head = to < 1 ? Split(to).first : *this;
  return from > 0 ? head.Split(from / to).second : head;
}

Bezier Bezier::Translated(Vec2 offset) const {
  Bezier moved = *this;
  for (Vec2& p : moved.points_) p += offset;
  return moved;
}

double Bezier::Length() const {
  constexpr int kDepth = 12;
  const Bezier velocity = Derivative();
  return RefineLength(velocity, 0, 1, Quadrature(velocity, 0, 1), kDepth);
}

double Bezier::Project(Vec2 point) const {
  const Bezier moved = Translated(-point);
  double size = 0;
  for (const Vec2 p : points_) size = std::max(size, Distance(p, front()));
  Nearest best{0, Norm(moved.front())};
  if (size == 0) return 0;
  if (Norm(moved.back()) < best.distance) best = {1, Norm(moved.back())};
  SearchNearest(moved, 0, 1, 1e-6 * size + 8 * RoundingAt(moved.front()), best);
  for (int step = 0; step < 4; ++step) {  // Newton's method supplies the last digits
    const Jet jet = moved.JetAt(best.t);
    const double slope = SquaredNorm(jet.velocity) + Dot(jet.position, jet.acceleration);
    if (slope <= 0) break;
    const double t = std::clamp(best.t - Dot(jet.position, jet.velocity) / slope, 0.0, 1.0);
    const double distance = Norm(moved.At(t));
    if (distance > best.distance * (1 + 1e-14)) break;
    best = {t, distance};
  }
  return best.t;
}

double Bezier::Deviation() const {
  const Segment chord{front(), back()};
  double most = 0;
  for (int i = 1; i < degree(); ++i) most = std::max(most, SquaredDistance(chord, points_[i]));
  // Distance to a segment is convex, and the inner points carry at most this much of the weight.
  const double inner_weight = degree() == 3 ? 0.75 : degree() == 2 ? 0.5 : 1;
  return inner_weight * std::sqrt(most);
}

}  // namespace fairway
