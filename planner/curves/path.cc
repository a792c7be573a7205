#include "fairway/planner/curves/path.h"

#include "fairway/planner/geometry/segment.h"

namespace fairway {

double Length(const Path& path) {
  double length = 0;
  for (const PathSegment& segment : path) length += segment.curve.Length();
  return length;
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
  for (int i = from.segment; i < std::ssize(path); ++i) {
    const Bezier& whole = path[i].curve;
    if (Distance(Segment{whole.front(), whole.back()}, point) > whole.Deviation() + tolerance) {
      continue;
    }
    const double first = i == from.segment ? from.t : 0;
    const double t = first < 1 ? first + (1 - first) * whole.Part(first, 1).Project(point) : 1;
    if (Distance(whole.At(t), point) <= tolerance) return PathPlace{i, t};
  }
  return std::nullopt;
}

}  // namespace fairway
