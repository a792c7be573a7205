#include "fairway/client/formats/sampling.h"

namespace fairway::formats {
namespace {

using plane::Length;
using plane::Points;

// Halving a segment this often gives 4,096 pieces, which bounds the work for any tolerance.
constexpr int kMaxHalvings = 12;

struct Flattener {
  double tolerance;
  double spacing;
  std::vector<Sample> samples;  // the end of each piece, without time or speed

  void Add(const Points& controls, bool reverse, int halvings) {
    const size_t degree = controls.size() - 1;
    double polygon = 0;
    double bulge = 0;
    for (size_t i = 1; i <= degree; ++i) {
      polygon += Length(controls[i] - controls[i - 1]);
      bulge = std::max(
          bulge, Length(controls[i] - plane::Nearest(controls[i], controls[0], controls[degree])));
    }
    if (halvings < kMaxHalvings && (bulge > tolerance || polygon > spacing)) {
      const auto [first, second] = Split(controls, 0.5);
      Add(first, reverse, halvings + 1);
      Add(second, reverse, halvings + 1);
      return;
    }
    // Gravesen's estimate of the length, from the chord and the control polygon.
    const double length =
        (2 * Length(controls[degree] - controls[0]) + (degree - 1.0) * polygon) / (degree + 1);
    const plane::Vec tangent = controls[degree] - controls[degree - 1];
    samples.push_back({.distance = (samples.empty() ? 0 : samples.back().distance) + length,
                       .position = controls[degree],
                       .heading = std::arg(reverse ? -tangent : tangent)});
  }
};

// Gives `sample` its time and speed, under constant acceleration from `from` to `to`.
Sample Timed(Sample sample, const v1::TrajectoryPoint& from, const v1::TrajectoryPoint& to) {
  const double fraction = (sample.distance - from.distance()) / (to.distance() - from.distance());
  const double speed =
      std::sqrt(std::lerp(from.speed() * from.speed(), to.speed() * to.speed(), fraction));
  sample.speed = std::copysign(speed, from.speed() + to.speed());
  const double mean = std::abs(from.speed() + sample.speed);
  const double share = mean > 0 ? fraction * std::abs(from.speed() + to.speed()) / mean : fraction;
  sample.time = std::lerp(from.time(), to.time(), share);
  return sample;
}

}  // namespace

std::pair<Points, Points> Split(const Points& controls, double at) {
  Points first;  // by de Casteljau's steps, which leave the second part behind
  Points second = controls;
  for (size_t count = controls.size(); count-- > 0;) {
    first.push_back(second[0]);
    for (size_t i = 0; i < count; ++i) second[i] += (second[i + 1] - second[i]) * at;
  }
  return {std::move(first), std::move(second)};
}

bool IsTurnOnTheSpot(const v1::TrajectoryPoint& from, const v1::TrajectoryPoint& to) {
  return from.distance() == to.distance() &&
         std::abs(plane::WrapAngle(to.heading() - from.heading())) > kLeastTurn;
}

std::vector<Sample> SampleDensely(const v1::Trajectory& trajectory, double tolerance,
                                  double spacing) {
  Flattener curves{tolerance, spacing};
  for (const v1::BezierSegment& segment : trajectory.segments()) {
    if (segment.control_points_size() > 1)
      curves.Add(plane::AllAt(segment.control_points()), segment.reverse(), 0);
  }
  std::vector<Sample> samples;
  auto next = curves.samples.begin();
  for (int i = 0; i < trajectory.points_size(); ++i) {
    const v1::TrajectoryPoint& point = trajectory.points(i);
    // A point of the curves that nearly is one of the profile adds nothing, and might be out of
    // order.
    for (; i > 0 && next != curves.samples.end() && next->distance < point.distance() - tolerance;
         ++next) {
      const v1::TrajectoryPoint& last = trajectory.points(i - 1);
      // The end of a curve may be a turn on the spot, and its heading that of the other side.
      const bool is_known = Length(next->position - plane::At(last)) <= tolerance ||
                            Length(next->position - plane::At(point)) <= tolerance;
      if (next->distance > last.distance() + tolerance && !is_known)
        samples.push_back(Timed(*next, last, point));
    }
    samples.push_back(
        {point.time(), point.distance(), plane::At(point), point.heading(), point.speed()});
  }
  return samples;
}

}  // namespace fairway::formats
