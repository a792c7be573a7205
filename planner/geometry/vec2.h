// Points and vectors of the plane, in metres: x east, y north, angles anticlockwise from +x.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace fairway {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Vec2 {
  double x = 0;
  double y = 0;

  friend constexpr bool operator==(Vec2, Vec2) = default;
};

constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
constexpr Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
constexpr Vec2 operator*(double s, Vec2 a) { return {s * a.x, s * a.y}; }
constexpr Vec2 operator*(Vec2 a, double s) { return s * a; }
constexpr Vec2 operator/(Vec2 a, double s) { return {a.x / s, a.y / s}; }
constexpr Vec2& operator+=(Vec2& a, Vec2 b) { return a = a + b; }
constexpr Vec2& operator-=(Vec2& a, Vec2 b) { return a = a - b; }

constexpr double Square(double value) { return value * value; }
constexpr double Dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
// Positive when `b` points to the left of `a`.
constexpr double Cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
constexpr double SquaredNorm(Vec2 a) { return Dot(a, a); }
inline double Norm(Vec2 a) { return std::sqrt(Dot(a, a)); }
inline double Distance(Vec2 a, Vec2 b) { return Norm(a - b); }
constexpr Vec2 Lerp(Vec2 a, Vec2 b, double t) { return a + t * (b - a); }

// `a` turned a quarter turn anticlockwise.
constexpr Vec2 LeftOf(Vec2 a) { return {-a.y, a.x}; }

// `a` scaled to length 1; the zero vector gives +x.
inline Vec2 Normalized(Vec2 a) {
  const double norm = Norm(a);
  return norm > 0 ? a * (1 / norm) : Vec2{1, 0};
}

inline Vec2 Direction(double angle) { return {std::cos(angle), std::sin(angle)}; }
inline double AngleOf(Vec2 a) { return std::atan2(a.y, a.x); }

// The turn that takes the direction of `from` to that of `to`, in [-pi, pi].
inline double AngleBetween(Vec2 from, Vec2 to) {
  return std::atan2(Cross(from, to), Dot(from, to));
}

// `a` turned by the angle of the unit vector `direction`, and the inverse.
constexpr Vec2 Rotated(Vec2 a, Vec2 direction) { return a.x * direction + a.y * LeftOf(direction); }
constexpr Vec2 Unrotated(Vec2 a, Vec2 direction) {
  return {Dot(direction, a), Cross(direction, a)};
}

// The same angle in [-pi, pi].
inline double WrapAngle(double angle) {
  return std::abs(angle) <= kPi ? angle : std::remainder(angle, 2 * kPi);
}

// A bound on the error of storing a point near `p`: a micrometre or two at 1e10 m.
inline double RoundingAt(Vec2 p) {
  return std::max({std::abs(p.x), std::abs(p.y), 1.0}) * std::numeric_limits<double>::epsilon();
}

}  // namespace fairway
