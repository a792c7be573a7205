#include "fairway/planner/curves/path.h"

#include "fairway/planner/geometry/segment.h"

namespace fairway {

double Length(const Path& path) {
  double length = 0;
  for (const PathSegment& segment : path) length += segment.curve.Length();
  return length;
}

double TurnBetween(const PathSegment& before, const PathSegment& after) {
  const auto in = before.curve.points();
  const auto out = after.curve.points();
  const Vec2 arriving = before.sign() * (in.back() - in[in.size() - 2]);
  const Vec2 leaving = after.sign() * (out[1] - out[0]);
  const bool is_smooth = std::abs(Cross(arriving, leaving)) <= kLeastTurn * Dot(arriving, leaving);
  return is_smooth ? 0 : AngleBetween(arriving, leaving);
}

Path Part(const Path& path, PathPlace from, PathPlace to) {
  constexpr double kSliver = 1e-9;
  Path part;
  for (int i = from.segment; i <= to.segment && i < std::ssize(path); ++i) {
    const double first = i == from.segment ? from.t : 0;
    const double last = i == to.segment ? to.t : 1;
    if (last - first > kSliver) part.push_back({path[i].curve.Part(first, last), path[i].reverse});
  }
  return part;
}

std::optional<PathPlace> FirstPass(const Path& path, Vec2 point, double tolerance, PathPlace from) {
  constexpr double kResolution = 1e-5;  // of the parameter
  for (int i = from.segment; i < std::ssize(path); ++i) {
    const Bezier& whole = path[i].curve;
    if (Distance(Segment{whole.front(), whole.back()}, point) > whole.Deviation() + tolerance) {
      continue;
    }
    const double first = i == from.segment ? from.t : 0;
    const auto is_within = [&](double t) { return Distance(whole.At(t), point) <= tolerance; };
    if (is_within(first)) return PathPlace{i, first};
    double inside = first < 1 ? first + (1 - first) * whole.Part(first, 1).Project(point) : 1;
    if (!is_within(inside)) continue;
    for (double outside = first; inside - outside > kResolution;) {
      const double middle = (outside + inside) / 2;
      (is_within(middle) ? inside : outside) = middle;
    }
    return PathPlace{i, inside};
  }
  return std::nullopt;
}

}  // namespace fairway
