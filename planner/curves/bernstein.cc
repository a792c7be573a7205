#include "fairway/planner/curves/bernstein.h"

#include <algorithm>

namespace fairway {
namespace {

Bernstein::Coefficients Binomials(int n) {
  Bernstein::Coefficients row(n + 1, 1.0);
  for (int k = 1; k < n; ++k) row[k] = row[k - 1] * (n - k + 1) / k;
  return row;
}

}  // namespace

std::pair<double, double> Bernstein::Range() const {
  const auto [least, most] = std::ranges::minmax(c_);
  return {least, most};
}

Bernstein Bernstein::Derivative() const {
  const int n = degree();
  Coefficients differences(std::max(n, 1), 0.0);
  for (int i = 0; i < n; ++i) differences[i] = n * (c_[i + 1] - c_[i]);
  return Bernstein(std::move(differences));
}

std::pair<Bernstein, Bernstein> Bernstein::Halves() const {
  std::pair<Bernstein, Bernstein> halves(*this, *this);
  double* left = halves.first.c_.data();
  double* right = halves.second.c_.data();
  const int n = degree();
  for (int level = 1; level <= n; ++level) {
    for (int i = 0; i + level <= n; ++i) right[i] = (right[i] + right[i + 1]) / 2;
    left[level] = right[0];
  }
  return halves;
}

Bernstein& Bernstein::Add(double factor, const Bernstein& other) {
  for (size_t i = 0; i < c_.size(); ++i) c_[i] += factor * other.c_[i];
  return *this;
}

Bernstein operator*(const Bernstein& a, const Bernstein& b) {
  const int m = a.degree();
  const int n = b.degree();
  const auto of_a = Binomials(m);
  const auto of_b = Binomials(n);
  Bernstein::Coefficients product = Binomials(m + n);
  for (int k = 0; k <= m + n; ++k) {
    double sum = 0;
    for (int i = std::max(0, k - n); i <= std::min(m, k); ++i) {
      sum += of_a[i] * a.c_[i] * of_b[k - i] * b.c_[k - i];
    }
    product[k] = sum / product[k];
  }
  return Bernstein(std::move(product));
}

}  // namespace fairway
