// Bezier curves of any degree, over the parameter interval [0, 1].
#pragma once

#include <initializer_list>
#include <span>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "fairway/planner/geometry/vec2.h"

namespace fairway {

// A curve's position and its first two derivatives by the parameter.
struct Jet {
  Vec2 position;
  Vec2 velocity;
  Vec2 acceleration;

  // Positive to the left; not finite where the velocity vanishes.
  double Curvature() const {
    const double speed = Norm(velocity);
    return Cross(velocity, acceleration) / (speed * speed * speed);
  }
};

// Everything is computed from differences of control points, so a curve far from the origin loses
// only the rounding of its own coordinates.
class Bezier {
 public:
  using Points = absl::InlinedVector<Vec2, 6>;

  // Needs at least one control point.
  explicit Bezier(Points points) : points_(std::move(points)) {}
  explicit Bezier(std::span<const Vec2> points) : points_(points.begin(), points.end()) {}
  Bezier(std::initializer_list<Vec2> points) : points_(points) {}

  int degree() const { return static_cast<int>(points_.size()) - 1; }
  std::span<const Vec2> points() const { return {points_.data(), points_.size()}; }
  Vec2 front() const { return points_.front(); }
  Vec2 back() const { return points_.back(); }

  Vec2 At(double t) const;
  Jet JetAt(double t) const;
  double CurvatureAt(double t) const { return JetAt(t).Curvature(); }
  // The derivative of curvature by arc length.
  double CurvatureRateAt(double t) const;

  // The hodograph, one degree lower. A constant's derivative is the constant zero.
  Bezier Derivative() const;
  // The parts before and after `t`, by de Casteljau's algorithm.
  std::pair<Bezier, Bezier> Split(double t) const;
  // The part over [from, to], where 0 <= from < to <= 1.
  Bezier Part(double from, double to) const;
  Bezier Translated(Vec2 offset) const;

  // The arc length, to about nine digits where the velocity does not vanish.
  double Length() const;
  // The parameter of the point of the curve that is nearest to `point`.
  double Project(Vec2 point) const;
  // How far the curve can be from the segment between its ends.
  double Deviation() const;

 private:
  Points points_;
};

}  // namespace fairway
