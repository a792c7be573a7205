#include "fairway/planner/curves/measured_path.h"

#include <algorithm>

namespace fairway {
namespace {

double LengthTo(const Bezier& curve, double t) {
  return t > 0 ? curve.Translated(-curve.front()).Part(0, t).Length() : 0;
}

}  // namespace

MeasuredPath::MeasuredPath(const Path& path) : path_(&path) {
  starts_.reserve(path.size() + 1);
  starts_.push_back(0);
  for (const PathSegment& segment : path)
    starts_.push_back(starts_.back() + segment.curve.Length());
}

PathPlace MeasuredPath::PlaceAt(double distance) const {
  const auto after = std::upper_bound(starts_.begin() + 1, starts_.end() - 1, distance);
  const int segment = static_cast<int>(after - starts_.begin()) - 1;
  const Bezier& curve = path()[segment].curve;
  const double whole = starts_[segment + 1] - starts_[segment];
  const double wanted = distance - starts_[segment];
  if (wanted <= 0) return {segment, 0};
  if (wanted >= whole) return {segment, 1};
  // Newton's method, kept inside a bracket for curves whose parameter runs unevenly.
  double low = 0;
  double high = 1;
  double t = wanted / whole;
  for (int step = 0; step < 30; ++step) {
    const double excess = LengthTo(curve, t) - wanted;
    (excess > 0 ? high : low) = t;
    const double next = t - excess / Norm(curve.JetAt(t).velocity);
    t = next >= low && next <= high ? next : (low + high) / 2;
    if (std::abs(excess) <= 1e-3 * whole) break;
  }
  return {segment, t};
}

double MeasuredPath::DistanceAt(PathPlace place) const {
  return starts_[place.segment] + LengthTo(path()[place.segment].curve, place.t);
}

Pose MeasuredPath::PoseAt(double distance) const {
  const auto [segment, t] = PlaceAt(distance);
  return {path()[segment].curve.At(t), path()[segment].HeadingAt(t)};
}

double MeasuredPath::CurvatureAt(double distance) const {
  const auto [segment, t] = PlaceAt(distance);
  return path()[segment].SteeredCurvatureAt(t);
}

double MeasuredPath::Project(Vec2 point, double guess, double from, double to) const {
  constexpr double kLargestTurn = 0.5;  // rad a step, so that a step cannot cross a hairpin
  constexpr double kSettled = 1e-5;     // m
  double distance = std::clamp(guess, from, to);
  for (int step = 0; step < 16; ++step) {
    const auto [segment, t] = PlaceAt(distance);
    const Jet jet = path()[segment].curve.JetAt(t);
    const double most = kLargestTurn / std::max(std::abs(jet.Curvature()), 1e-9);
    const double ahead = Dot(point - jet.position, Normalized(jet.velocity));
    const double next = std::clamp(distance + std::clamp(ahead, -most, most), from, to);
    if (std::abs(next - distance) < kSettled) return next;
    distance = next;
  }
  return distance;
}

}  // namespace fairway
