#include "fairway/planner/smoothing/banded_qp.h"

#include <algorithm>
#include <cmath>

namespace fairway {
namespace {

constexpr int kMaxIterations = 60;
// Of the step that would bring a slack or a force to zero.
constexpr double kStepFraction = 0.99;

double Dot(const BandedQp::Row& row, const double* x) {
  return row[0] * x[0] + row[1] * x[1] + row[2] * x[2] + row[3] * x[3];
}

inline void AddOuterProduct(const BandedQp::Row& row, double weight, BandedQp::Row* band) {
#pragma GCC unroll 4
  for (int i = 0; i < 4; ++i) {
    const double scaled = weight * row[i];
#pragma GCC unroll 4
    for (int j = i; j < 4; ++j) band[i][j - i] += scaled * row[j];
  }
}

}  // namespace

void BandedQp::Reset(int size) {
  size_ = size;
  // Three spare entries let every loop run over a whole band.
  hessian_.assign(size + 3, Row{});
  gradient_.assign(size + 3, 0);
  bounds_.assign(size, Bounds{});
  constraints_.clear();
}

void BandedQp::AddLinear(int first, const Row& row, double weight) {
  for (int i = 0; i < 4; ++i) gradient_[first + i] += weight * row[i];
}

void BandedQp::AddSquare(int first, const Row& row, double weight) {
  AddOuterProduct(row, weight, &hessian_[first]);
}

// Starts at x = 0 with equal products of slack and force, and returns that product.
double BandedQp::Start() {
  x_.assign(size_ + 3, 0);
  double room = 0;
  double pull = 0;
  for (int i = 0; i < size_; ++i) {
    room += (bounds_[i].high - bounds_[i].low) / (2 * size_);
    pull += std::abs(gradient_[i]) / size_;
  }
  const double product = 0.1 * room * (pull + 1e-3);
  for (Bounds& b : bounds_) {
    b.low_force = product / -b.low;
    b.high_force = product / b.high;
  }
  for (Constraint& c : constraints_) {
    c.slack = std::max(std::abs(c.least), 0.1 * room);
    c.force = product / c.slack;
  }
  return product;
}

// Newton's equations for a point at which every product of slack and force is `target`.
void BandedQp::Assemble(double target) {
  system_ = hessian_;
  step_.assign(size_ + 3, 0);
  for (int i = 0; i < size_; ++i) {
    const Bounds& b = bounds_[i];
    const double to_low = 1 / (x_[i] - b.low);
    const double to_high = 1 / (b.high - x_[i]);
    system_[i][0] += b.low_force * to_low + b.high_force * to_high;
    step_[i] += target * (to_low - to_high) - gradient_[i] - Dot(hessian_[i], &x_[i]);
    for (int k = 1; k < 4; ++k) step_[i + k] -= hessian_[i][k] * x_[i];
  }
  for (Constraint& c : constraints_) {
    const double inverse = 1 / (c.softness * c.force + c.slack);
    const double shortfall = c.least - Dot(c.row, &x_[c.first]) - c.softness * c.force;
    c.stiffness = c.force * inverse;
    c.force_step = (c.force * shortfall + target) * inverse;  // if x stayed where it is
    AddOuterProduct(c.row, c.stiffness, &system_[c.first]);
    for (int i = 0; i < 4; ++i) step_[c.first + i] += c.row[i] * (c.force + c.force_step);
  }
}

// LDL' in place, with the inverse of D on the diagonal, and forward substitution.
void BandedQp::Factorize() {
  for (int i = 0; i < size_; ++i) {
    const Row row = system_[i];
    const double inverse = row[0] > 0 ? 1 / row[0] : 0;
    system_[i][0] = inverse;
#pragma GCC unroll 3
    for (int k = 1; k < 4; ++k) {
      const double factor = row[k] * inverse;
#pragma GCC unroll 3
      for (int j = k; j < 4; ++j) system_[i + k][j - k] -= factor * row[j];
      system_[i][k] = factor;
      step_[i + k] -= factor * step_[i];
    }
  }
}

void BandedQp::SolveFactorized() {
  std::fill(step_.begin() + size_, step_.end(), 0.0);
  for (int i = size_ - 1; i >= 0; --i) {
    const Row& row = system_[i];
    step_[i] =
        step_[i] * row[0] - row[3] * step_[i + 3] - row[2] * step_[i + 2] - row[1] * step_[i + 1];
  }
}

std::pair<double, double> BandedQp::FindSteps(double target) {
  // The largest fractions by which a full step would shrink a slack, and a force.
  double primal = kStepFraction;
  double dual = kStepFraction;
  for (int i = 0; i < size_; ++i) {
    Bounds& b = bounds_[i];
    const double to_low = 1 / (x_[i] - b.low);
    const double to_high = 1 / (b.high - x_[i]);
    b.low_step = (target - b.low_force * step_[i]) * to_low - b.low_force;
    b.high_step = (target + b.high_force * step_[i]) * to_high - b.high_force;
    primal = std::max(primal, std::max(-step_[i] * to_low, step_[i] * to_high));
    dual = std::max(dual, std::max(-b.low_step / b.low_force, -b.high_step / b.high_force));
  }
  for (Constraint& c : constraints_) {
    c.force_step -= c.stiffness * Dot(c.row, &step_[c.first]);
    const double inverse = 1 / c.force;
    c.slack_step = (target - c.slack * c.force_step) * inverse - c.slack;
    primal = std::max(primal, -c.slack_step / c.slack);
    dual = std::max(dual, -c.force_step * inverse);
  }
  return {kStepFraction / primal, kStepFraction / dual};
}

const std::vector<double>& BandedQp::Solve(double tolerance, double accuracy) {
  double product = Start();
  const double count = 2.0 * size_ + static_cast<double>(constraints_.size());
  double shrink = 0.2;
  for (int iteration = 0; iteration < kMaxIterations; ++iteration) {
    const double target = std::max(shrink * product, 0.3 * tolerance / count);
    Assemble(target);
    Factorize();
    SolveFactorized();
    const auto [primal, dual] = FindSteps(target);
    // Springs that pull hard against each other can overflow; the last point is then the answer.
    if (!std::isfinite(step_[0] + primal + dual)) break;
    double gap = 0;
    for (int i = 0; i < size_; ++i) {
      Bounds& b = bounds_[i];
      x_[i] += primal * step_[i];
      b.low_force += dual * b.low_step;
      b.high_force += dual * b.high_step;
      gap += (x_[i] - b.low) * b.low_force + (b.high - x_[i]) * b.high_force;
    }
    double worst = 0;
    for (Constraint& c : constraints_) {
      c.slack += primal * c.slack_step;
      c.force += dual * c.force_step;
      gap += c.slack * c.force;
      worst = std::max(worst, c.least - Dot(c.row, &x_[c.first]) - c.softness * c.force);
    }
    if (!(gap > tolerance) && worst <= accuracy) break;
    product = gap / count;
    const double progress = std::min(primal, dual);
    shrink = progress > 0.8 ? 0.05 : progress > 0.4 ? 0.15 : 0.3;
  }
  return x_;
}

double BandedQp::ObjectiveChange() const {
  double change = 0;
  for (int i = 0; i < size_; ++i) {
    change += x_[i] * (gradient_[i] + Dot(hessian_[i], &x_[i]) - hessian_[i][0] * x_[i] / 2);
  }
  return change;
}

}  // namespace fairway
