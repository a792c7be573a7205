// The client's plane geometry. A point is a complex number, so that to multiply by
// Direction(angle) is to turn by that angle.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <numbers>
#include <vector>

namespace fairway::plane {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kDegree = kPi / 180;
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

using Vec = std::complex<double>;
using Points = std::vector<Vec>;

inline Vec Direction(double angle) { return std::polar(1.0, angle); }
inline double Length(Vec a) { return std::sqrt(std::norm(a)); }
inline double Cross(Vec a, Vec b) { return (std::conj(a) * b).imag(); }
// The same angle in [-pi, pi].
inline double WrapAngle(double angle) { return std::remainder(angle, 2 * kPi); }

// The point of the segment from `a` to `b` that is nearest to `p`.
inline Vec Nearest(Vec p, Vec a, Vec b) {
  if (a == b) return a;
  return a + (b - a) * std::clamp((std::conj(b - a) * (p - a)).real() / std::norm(b - a), 0.0, 1.0);
}

// How often `ring`, which need not repeat its first point, goes anticlockwise round `point`.
inline int Winding(const Points& ring, Vec point) {
  int turns = 0;
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec a = ring[i > 0 ? i - 1 : ring.size() - 1] - point;
    const Vec b = ring[i] - point;
    if (a.imag() <= 0 && b.imag() > 0 && Cross(a, b) > 0) ++turns;
    if (a.imag() > 0 && b.imag() <= 0 && Cross(a, b) < 0) --turns;
  }
  return turns;
}

// Positive if `ring` runs anticlockwise.
inline double SignedArea(const Points& ring) {
  double twice = 0;
  for (size_t i = 2; i < ring.size(); ++i) twice += Cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
  return twice / 2;
}

// To and from any message with x and y.
template <typename Message>
Vec At(const Message& message) {
  return {message.x(), message.y()};
}
template <typename Message>
void Put(Vec p, Message* message) {
  message->set_x(p.real());
  message->set_y(p.imag());
}
template <typename Messages>
Points AllAt(const Messages& messages) {
  Points points;
  for (const auto& message : messages) points.push_back(At(message));
  return points;
}
template <typename Messages>
void PutAll(const Points& points, Messages* messages) {
  for (const Vec p : points) Put(p, messages->Add());
}

// An upright rectangle; empty until something is added.
struct Box {
  Vec low{kInfinity, kInfinity};
  Vec high{-kInfinity, -kInfinity};

  bool empty() const { return low.real() > high.real(); }
  Vec center() const { return (low + high) / 2.0; }
  Vec size() const { return high - low; }
  // Anticlockwise from the lowest.
  Points Corners() const {
    return {low, {high.real(), low.imag()}, high, {low.real(), high.imag()}};
  }

  // Grows to hold the disc of `radius` round `p`.
  void Add(Vec p, double radius = 0) {
    low = {std::min(low.real(), p.real() - radius), std::min(low.imag(), p.imag() - radius)};
    high = {std::max(high.real(), p.real() + radius), std::max(high.imag(), p.imag() + radius)};
  }

  void Add(const Box& other) {
    if (other.empty()) return;
    Add(other.low);
    Add(other.high);
  }

  // At most the distance to `other`.
  double Gap(const Box& other) const {
    return std::max({low.real() - other.high.real(), other.low.real() - high.real(),
                     low.imag() - other.high.imag(), other.low.imag() - high.imag(), 0.0});
  }
};

}  // namespace fairway::plane
