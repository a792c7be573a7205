// One span of a spline, and how it changes as its four control points move along their normals.
#pragma once

#include <array>

#include "fairway/planner/smoothing/banded_qp.h"
#include "fairway/planner/smoothing/spline.h"

namespace fairway {

class SpanModel {
 public:
  using Row = BandedQp::Row;

  // `normals` are by control point; a fixed point's is zero.
  SpanModel(const Spline& spline, const std::vector<Vec2>& normals, int span) {
    const Spline::Weights b = spline.BezierWeights(span);
    const Vec2 base = spline.points[span];
    for (int j = 0; j < 4; ++j) {
      basis_[j] = {b[0][j], 3 * (b[1][j] - b[0][j]), 3 * (b[2][j] - 2 * b[1][j] + b[0][j]),
                   b[3][j] - 3 * (b[2][j] - b[1][j]) - b[0][j]};
      normals_[j] = normals[span + j];
      for (int k = 0; k < 4; ++k) c_[k] += basis_[j][k] * (spline.points[span + j] - base);
    }
    c_[0] += base;
  }

  Vec2 At(double t) const { return c_[0] + t * (c_[1] + t * (c_[2] + t * c_[3])); }
  Vec2 VelocityAt(double t) const { return c_[1] + t * (2 * c_[2] + 3 * t * c_[3]); }
  Vec2 AccelerationAt(double t) const { return 2 * c_[2] + 6 * t * c_[3]; }
  Vec2 jerk() const { return 6 * c_[3]; }

  // How far the span can be from its chord.
  double Deviation() const {
    return std::max(Norm(AccelerationAt(0)), Norm(AccelerationAt(1))) / 8;
  }

  // One step of Newton's method from `t` towards the foot of `point`.
  double StepTowards(Vec2 point, double t) const {
    const Vec2 offset = At(t) - point;
    const Vec2 velocity = VelocityAt(t);
    const double squared = SquaredNorm(velocity);
    const double slope = std::max(squared + Dot(offset, AccelerationAt(t)), squared / 2);
    return std::clamp(t - Dot(offset, velocity) / slope, 0.0, 1.0);
  }

  // The gradient of the sum of the dot products of `by_position` with the position at `t`,
  // `by_velocity` with the velocity, and so on.
  Row Gradient(double t, Vec2 by_position, Vec2 by_velocity = {}, Vec2 by_acceleration = {},
               Vec2 by_jerk = {}) const {
    const std::array<Vec2, 4> by_coefficient = {
        by_position, t * by_position + by_velocity,
        t * (t * by_position + 2 * by_velocity) + 2 * by_acceleration,
        t * (t * (t * by_position + 3 * by_velocity) + 6 * by_acceleration) + 6 * by_jerk};
    Row row;
    for (int j = 0; j < 4; ++j) {
      const Row& w = basis_[j];
      row[j] = Dot(normals_[j], w[0] * by_coefficient[0] + w[1] * by_coefficient[1] +
                                    w[2] * by_coefficient[2] + w[3] * by_coefficient[3]);
    }
    return row;
  }

 private:
  // Both by powers of t.
  std::array<Vec2, 4> c_{};
  std::array<Row, 4> basis_;
  std::array<Vec2, 4> normals_;
};

}  // namespace fairway
