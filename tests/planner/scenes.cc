#include "scenes.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/geometry/segment.h"
#include "rule_faults.h"

namespace fairway::test {
namespace {

std::vector<Sample> Samples(const Path& path, double step) {
  std::vector<Sample> samples;
  double distance = 0;
  for (const PathSegment& segment : path) {
    const int count = 16 + static_cast<int>(segment.curve.Length() / step);
    const Bezier local = segment.curve.Translated(-segment.curve.front());
    for (int i = 0; i <= count; ++i) {
      const double t = static_cast<double>(i) / count;
      if (i > 0) distance += local.Part((i - 1.0) / count, t).Length();
      samples.push_back({{segment.curve.At(t), segment.HeadingAt(t)},
                         segment.SteeredCurvatureAt(t),
                         distance,
                         segment.reverse ? -1 : 1});
    }
  }
  return samples;
}

class Measure {
 public:
  Measure(const Footprint& footprint, const Pose& pose)
      : radius_(footprint.is_disc() ? footprint.radius : 0), origin_(pose.position) {
    for (const Vec2 corner : footprint.outline)
      body_.push_back(Rotated(corner, Direction(pose.heading)));
    if (body_.empty()) body_ = {{}};
  }

  void Edge(Vec2 a, Vec2 b, double radius = 0) {
    const Segment edge = Segment{a, b} - origin_;
    if (Encloses(body_, edge.a)) least = std::min(least, -radius);
    for (size_t i = 0; i < body_.size(); ++i) {
      least = std::min(least, Distance(Segment{body_[i], body_[(i + 1) % body_.size()]}, edge) -
                                  radius - radius_);
    }
  }
  void Area(const Polygon& polygon, bool is_solid) {
    Ring(polygon.points);
    for (const auto& hole : polygon.holes) Ring(hole);
    if (Contains(polygon, origin_ + body_[0]) == is_solid) least = std::min(least, 0.0);
  }

  double least = kInfinity;

 private:
  void Ring(const std::vector<Vec2>& ring) {
    for (size_t i = 0; i < ring.size(); ++i) Edge(ring[i], ring[(i + 1) % ring.size()]);
  }

  double radius_;
  Vec2 origin_;
  std::vector<Vec2> body_;
};

void MeasureGrid(const OccupancyGrid& grid, Measure& measure) {
  const auto placed = [&](Polygon polygon) {
    for (Vec2& p : polygon.points)
      p = grid.origin.position + Rotated(grid.resolution * p, Direction(grid.origin.heading));
    return polygon;
  };
  measure.Area(placed(Rectangle({}, {1.0 * grid.width, 1.0 * grid.height})), false);
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) {
      const int cell = grid.cells[y * grid.width + x];
      if (cell < 65 || (cell == 255 && grid.unknown_is_free)) continue;
      measure.Area(placed(Rectangle({1.0 * x, 1.0 * y}, {x + 1.0, y + 1.0})), true);
    }
  }
}

std::string SpeedFault(const Trajectory& trajectory, const Query& query,
                       const std::vector<Sample>& samples) {
  const VehicleProfile& profile = query.profile;
  const auto& points = trajectory.points;
  constexpr double kSlack = 1.002;
  if (std::abs(points.front().speed - query.start_speed) > 1e-9) return "starts at another speed";
  if (points.back().speed != 0 || points.back().time != trajectory.duration)
    return "does not end at rest";
  for (size_t i = 1; i < points.size(); ++i) {
    const double before = std::abs(points[i - 1].speed);
    const double after = std::abs(points[i].speed);
    const double gap = points[i].distance - points[i - 1].distance;
    const double seconds = points[i].time - points[i - 1].time;
    if (gap < 0 || seconds < 0) return "goes back";
    if (points[i].speed * points[i - 1].speed < 0) return "changes direction without stopping";
    if (std::abs(gap - seconds * (before + after) / 2) > 1e-6 * (1 + gap))
      return "times and speeds disagree";
    if (after > profile.TopSpeed(points[i].speed < 0) * kSlack) return "too fast";
    const double gain = (Square(after) - Square(before)) / 2;
    if (gain > profile.max_acceleration * gap * kSlack + 1e-9)
      return absl::StrCat("accelerates too hard at ", points[i].distance);
    if (-gain > profile.max_deceleration * gap * kSlack + 1e-9)
      return absl::StrCat("brakes too hard at ", points[i].distance);
  }
  for (const Sample& sample : samples) {
    const double distance = sample.distance * trajectory.length / samples.back().distance;
    const double squared = SquaredSpeedAt(trajectory, distance);
    if (squared * std::abs(sample.curvature) > 1.02 * profile.max_lateral_acceleration ||
        std::sqrt(squared) * std::abs(sample.curvature) >
            1.02 * profile.max_yaw_rate.value_or(kInfinity)) {
      return absl::StrCat("too fast for the bend at ", distance);
    }
  }
  return {};
}

std::string ShapeFault(const Trajectory& trajectory, const Query& query,
                       const std::vector<Sample>& samples) {
  const VehicleProfile& profile = query.profile;
  for (const auto& [end, sample] :
       {std::pair(query.start, samples.front()), {query.mission.goal, samples.back()}}) {
    if (Distance(end.position, sample.pose.position) > 1e-5) return "misses an end";
    if (end.heading && profile.max_curvature &&
        std::abs(WrapAngle(*end.heading - sample.pose.heading)) > 1e-3)
      return "misses a heading";
    if (end.curvature && std::abs(*end.curvature - sample.curvature) > 1e-3)
      return "misses a curvature";
  }
  const double limit = trajectory.continuity == Continuity::kG1 && profile.turns_on_spot()
                           ? kInfinity
                           : profile.CurvatureLimit();
  for (const Sample& sample : samples) {
    if (!(std::abs(sample.curvature) <=
          std::min(limit * 1.0001, trajectory.certificate.max_curvature + 1e-9)))
      return "bends too sharply";
  }
  const Path& path = trajectory.segments;
  for (size_t i = 0; i < path.size(); ++i) {
    for (int k = 0; profile.max_curvature_rate && k <= 8; ++k) {
      if (std::abs(path[i].curve.CurvatureRateAt(k / 8.0)) > *profile.max_curvature_rate * 1.0001)
        return "steers too fast";
    }
    if (i == 0) continue;
    if (Distance(path[i - 1].curve.back(), path[i].curve.front()) > 1e-5) return "has a gap";
    if (query.mission.may_stop_to_turn &&
        TurnsAt(trajectory, path[i].curve.front(), path[i].HeadingAt(0)))
      continue;
    if (std::abs(WrapAngle(path[i - 1].HeadingAt(1) - path[i].HeadingAt(0))) > 1e-3)
      return "has a corner";
    if (path[i - 1].reverse == path[i].reverse && trajectory.continuity >= Continuity::kG2 &&
        std::abs(path[i - 1].curve.CurvatureAt(1) - path[i].curve.CurvatureAt(0)) >
            0.01 * profile.CurvatureLimit()) {
      return "its curvature jumps";
    }
  }
  auto reached = samples.begin();
  for (const Vec2 via : query.mission.via) {
    reached = std::find_if(reached, samples.end(), [&](const Sample& s) {
      return Distance(s.pose.position, via) <
             query.mission.via_tolerance.value_or(0) + profile.Scale() / 4;
    });
    if (reached == samples.end()) return "misses a via point";
  }
  return std::abs(trajectory.length - samples.back().distance) > 2e-3 * trajectory.length
             ? "has a false length"
             : "";
}

}  // namespace

Polygon Rectangle(Vec2 low, Vec2 high) { return {{low, {high.x, low.y}, high, {low.x, high.y}}}; }

OccupancyGrid GridOf(const std::vector<std::string>& rows, double resolution, Pose origin) {
  OccupancyGrid grid{static_cast<int>(rows[0].size()), static_cast<int>(rows.size()), resolution,
                     origin};
  for (size_t y = rows.size(); y-- > 0;) {
    for (const char c : rows[y]) grid.cells.push_back(c == '#' ? 100 : c == '?' ? 255 : 0);
  }
  return grid;
}

std::vector<Obstacle> RandomObstacles(Random& random, int count, double scale, Vec2 center) {
  std::vector<Obstacle> obstacles;
  for (int i = 0; i < count; ++i) {
    const Vec2 at = center + random.Point(10 * scale);
    const int kind = random.Below(4);
    std::vector<Vec2> points;
    const int corners = kind == 2 ? 3 + random.Below(5) : 2 + random.Below(2);
    for (int k = 0; k < corners; ++k) {
      const double angle = 2 * kPi * (k + random.Uniform(0, 0.8)) / corners;
      points.push_back(at + scale * random.Uniform(0.3, 2) * Direction(angle));
    }
    const double radius =
        scale * (random.Chance(0.1) ? random.Uniform(1, 3) : random.Uniform(0, 0.8));
    obstacles.push_back(kind < 2    ? Disc(at, radius)
                        : kind == 2 ? Obstacle{{}, Polygon{points}}
                                    : Wall(points));
    obstacles.back().id = absl::StrCat("obstacle-", i);
  }
  return obstacles;
}

double TrueClearance(const Map& map, const Footprint& footprint, const Pose& pose) {
  Measure measure(footprint, pose);
  if (map.boundary) measure.Area(*map.boundary, false);
  if (map.grid) MeasureGrid(*map.grid, measure);
  for (const Obstacle& obstacle : map.obstacles) {
    if (obstacle.moves()) continue;
    if (const auto* circle = std::get_if<Circle>(&obstacle.shape)) {
      measure.Edge(circle->center, circle->center, circle->radius);
    } else if (const auto* polygon = std::get_if<Polygon>(&obstacle.shape)) {
      measure.Area(*polygon, true);
    } else {
      const auto& points = std::get<Polyline>(obstacle.shape).points;
      for (size_t i = 1; i < points.size(); ++i) measure.Edge(points[i - 1], points[i]);
    }
  }
  return measure.least;
}

double SampledClearance(const Map& map, const Footprint& footprint, const Path& path, double step) {
  double least = kInfinity;
  for (const Sample& sample : Samples(path, step))
    least = std::min(least, TrueClearance(map, footprint, sample.pose));
  return least;
}

std::string FaultOf(const Trajectory& trajectory, const Map& map, const Query& query) {
  if (trajectory.segments.empty())
    return Distance(query.start.position, query.mission.goal.position) > 1e-6 ? "is empty" : "";
  const VehicleProfile& profile = query.profile;
  const double step = std::max(profile.Scale() / 5, trajectory.length / 20'000);
  const std::vector<Sample> samples = Samples(trajectory.segments, step);
  const double slack = 1e-6 + 8 * RoundingAt(query.start.position);
  const Pose start{query.start.position, query.start.heading.value_or(samples[0].pose.heading)};
  const double kept =
      std::min(profile.safety_margin, TrueClearance(map, profile.footprint, start)) - slack;
  const double least = SampledClearance(map, profile.footprint, trajectory.segments, step);
  if (least <= 0 || least < kept) return absl::StrCat("has a clearance of ", least);
  if (trajectory.certificate.min_clearance > least + slack) return "has a false certificate";
  std::string fault = ShapeFault(trajectory, query, samples);
  if (fault.empty()) fault = RuleFault(trajectory, map, query, samples, kept);
  return fault.empty() ? SpeedFault(trajectory, query, samples) : fault;
}

}  // namespace fairway::test
