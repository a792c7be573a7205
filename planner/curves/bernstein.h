// Polynomials on [0, 1] in the Bernstein basis, whose coefficients bound their values.
#pragma once

#include <utility>

#include "absl/container/inlined_vector.h"

namespace fairway {

class Bernstein {
 public:
  using Coefficients = absl::InlinedVector<double, 8>;

  // Needs at least one coefficient.
  explicit Bernstein(Coefficients coefficients) : c_(std::move(coefficients)) {}

  int degree() const { return static_cast<int>(c_.size()) - 1; }
  double front() const { return c_.front(); }  // the value at 0
  double back() const { return c_.back(); }    // the value at 1

  // The least and the greatest coefficient; every value lies between them.
  std::pair<double, double> Range() const;
  Bernstein Derivative() const;
  // The two halves, each stretched over [0, 1].
  std::pair<Bernstein, Bernstein> Halves() const;

  // Adds `factor` times `other`, which has the same degree.
  Bernstein& Add(double factor, const Bernstein& other);
  friend Bernstein operator*(const Bernstein& a, const Bernstein& b);

 private:
  Coefficients c_;
};

}  // namespace fairway
