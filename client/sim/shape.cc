#include "fairway/client/sim/shape.h"

namespace fairway::sim {
namespace {

using plane::Cross;
using plane::Nearest;
using plane::Points;

double SegmentDistance(Vec a, Vec b, Vec c, Vec d) {
  if (Cross(b - a, c - a) * Cross(b - a, d - a) < 0 &&
      Cross(d - c, a - c) * Cross(d - c, b - c) < 0) {
    return 0;
  }
  return std::sqrt(std::min({std::norm(a - Nearest(a, c, d)), std::norm(b - Nearest(b, c, d)),
                             std::norm(c - Nearest(c, a, b)), std::norm(d - Nearest(d, a, b))}));
}

}  // namespace

Shape::Shape(std::vector<Points> lines, bool solid, double radius)
    : lines_(std::move(lines)), solid_(solid), radius_(radius) {
  std::erase_if(lines_, [](const Points& line) { return line.empty(); });
  for (Points& line : lines_) {
    if (line.size() == 1 || (solid && line.front() != line.back())) line.push_back(line.front());
    for (const Vec point : line) box_.Add(point, radius);
  }
}

Shape Shape::Line(Points points, double radius) { return {{std::move(points)}, false, radius}; }
Shape Shape::Area(std::vector<Points> rings) { return {std::move(rings), true, 0}; }
Shape Shape::Hollow() const { return {lines_, false, radius_}; }

Shape Shape::Of(const v1::Polygon& polygon) {
  std::vector<Points> rings = {plane::AllAt(polygon.points())};
  for (const v1::Polyline& hole : polygon.holes()) rings.push_back(plane::AllAt(hole.points()));
  return Area(std::move(rings));
}

Shape Shape::Of(const v1::Obstacle& obstacle) {
  if (obstacle.has_polygon()) return Of(obstacle.polygon());
  if (!obstacle.has_circle()) return Line(plane::AllAt(obstacle.polyline().points()));
  return Line({plane::At(obstacle.circle().center())}, obstacle.circle().radius());
}

Shape Shape::Of(const v1::VehicleProfile& profile) {
  return profile.outline().points().empty() ? Line({Vec()}, profile.radius())
                                            : Of(profile.outline());
}

Shape Shape::Placed(Vec offset, double heading) const {
  const Vec turn = plane::Direction(heading);
  std::vector<Points> lines = lines_;
  for (Points& line : lines) {
    for (Vec& point : line) point = offset + point * turn;
  }
  return {std::move(lines), solid_, radius_};
}

bool Shape::Encloses(Vec point) const {
  const auto round_it = [&](const Points& ring) { return plane::Winding(ring, point) != 0; };
  return solid_ && !lines_.empty() && round_it(lines_[0]) &&
         std::none_of(lines_.begin() + 1, lines_.end(), round_it);
}

Vec Shape::NearestOnLines(Vec point) const {
  Vec best(plane::kInfinity, 0);
  for (const Points& line : lines_) {
    for (size_t i = 1; i < line.size(); ++i) {
      const Vec candidate = Nearest(point, line[i - 1], line[i]);
      if (std::norm(candidate - point) < std::norm(best - point)) best = candidate;
    }
  }
  return best;
}

double Shape::Distance(const Shape& other, double limit) const {
  if (lines_.empty() || other.lines_.empty() || box_.Gap(other.box_) > limit)
    return plane::kInfinity;
  if (Encloses(other.lines_[0][0]) || other.Encloses(lines_[0][0])) return 0;
  double least = plane::kInfinity;
  for (const Points& theirs : other.lines_) {
    for (size_t j = 1; j < theirs.size(); ++j) {
      for (const Points& ours : lines_) {
        for (size_t i = 1; i < ours.size(); ++i) {
          least = std::min(least, SegmentDistance(ours[i - 1], ours[i], theirs[j - 1], theirs[j]));
        }
      }
    }
  }
  return std::max(0.0, least - radius_ - other.radius_);
}

}  // namespace fairway::sim
