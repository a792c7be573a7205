#include "fairway/planner/control/path_cursor.h"

namespace fairway {
namespace {

// The way between two poses is at most this many times the line between them.
constexpr double kLongestDetour = 2;

// The points from the last at or before `from` to the first at or after `to`, where distances that
// differ by `slack` count as equal.
std::span<const TrajectoryPoint> RunPoints(std::span<const TrajectoryPoint> points, double from,
                                           double to, double slack) {
  auto first = std::ranges::upper_bound(points, from + slack, {}, &TrajectoryPoint::distance);
  first = std::clamp(first, points.begin() + 1, points.end() - 1) - 1;
  auto last = std::ranges::lower_bound(points, to - slack, {}, &TrajectoryPoint::distance);
  last = std::clamp(last, first + 1, points.end() - 1);
  // The slack may have taken in the point before the stop.
  while (last + 1 < points.end() && last->speed != 0) ++last;
  while (first > points.begin() && first->speed != 0) --first;
  return {first, last + 1};
}

}  // namespace

size_t Move::PointBefore(double distance) const {
  const auto after = std::upper_bound(
      points.begin() + 1, points.end() - 1, distance,
      [](double value, const TrajectoryPoint& point) { return value < point.distance; });
  return after - points.begin() - 1;
}

Move::Bend Move::BendAt(double distance) const {
  const size_t i = PointBefore(distance);
  const TrajectoryPoint& a = points[i];
  const TrajectoryPoint& b = points[i + 1];
  const double length = b.distance - a.distance;
  if (distance <= a.distance || distance >= b.distance) {
    const TrajectoryPoint& end = distance <= a.distance ? a : b;
    return {end.heading + gear * end.curvature * (distance - end.distance), gear * end.curvature};
  }
  // A cubic in the distance that has the headings and the curvatures of both points.
  const double t = (distance - a.distance) / length;
  const double mean = WrapAngle(b.heading - a.heading) / length;
  const double first = gear * a.curvature - mean;
  const double second = gear * b.curvature - mean;
  return {a.heading + length * t * (mean + (1 - t) * ((1 - t) * first - t * second)),
          mean + (1 - t) * (1 - 3 * t) * first + t * (3 * t - 2) * second};
}

PathCursor::PathCursor(const Trajectory& trajectory, const VehicleProfile& profile)
    : scale_(profile.Scale()),
      top_speed_(profile.max_speed),
      position_(trajectory.points.front().position) {
  const Path& segments = trajectory.segments;
  const std::span<const TrajectoryPoint> points = trajectory.points;
  const TrajectoryPoint* reached = points.data();
  const auto stand = [&](double distance, const TrajectoryPoint* until) {
    until = std::max(until, reached);
    moves_.push_back({0, distance, distance, {reached, until + 1}});
    for (const TrajectoryPoint* point = reached; point != until; ++point)
      moves_.back().turn += WrapAngle(point[1].heading - point->heading);
  };
  if (!segments.empty()) path_.emplace(segments);
  for (int first = 0, i = 1; i <= std::ssize(segments); ++i) {
    if (i < std::ssize(segments) && segments[i].reverse == segments[first].reverse &&
        TurnBetween(segments[i - 1], segments[i]) == 0) {
      continue;
    }
    const double from = path_->StartOf(first);
    const double to = path_->StartOf(i);
    const auto run = RunPoints(points, from, to, 1e-3 * (to - from));
    if (profile.turns_on_spot() && run.front().speed == 0) stand(from, run.data());
    moves_.push_back({segments[first].sign(), from, to, run, 0, {run, profile.max_acceleration}});
    reached = &run.back();
    first = i;
  }
  if (profile.turns_on_spot() || moves_.empty()) stand(path_ ? path_->length() : 0, &points.back());
  Enter();
}

void PathCursor::Enter() {
  distance_ = move().from;
  const std::span<const TrajectoryPoint> points = move().points;
  on_path_ = {points.front().position, points.front().heading};
  turn_left_ = move().turn;
}

void PathCursor::Next(const VehicleState& state) {
  if (++index_ == moves_.size()) return;
  Enter();
  position_ = on_path_.position;
  Locate(state, 0);
}

double PathCursor::Within(double distance) const {
  const Move& run = move();
  return std::clamp(distance, run.from + 1e-9 * (run.to - run.from),
                    run.to - 1e-9 * (run.to - run.from));
}

PathPlace PathCursor::place() const {
  return path_ ? path_->PlaceAt(Within(distance_)) : PathPlace{};
}

void PathCursor::Locate(const VehicleState& state, double elapsed) {
  Vec2 facing;
  if (move().is_spin()) {
    turn_left_ -= WrapAngle(state.pose.heading - on_path_.heading);
    on_path_.heading = state.pose.heading;
    facing = Direction(move().points.back().heading);
  } else {
    // A clock that jumps is no reason to look far along the path.
    const double most = kLongestDetour * Distance(state.pose.position, position_);
    const double expected = std::clamp(move().gear * state.speed * elapsed, 0.0, most);
    const double slack = std::min(top_speed_ * elapsed, most) + scale_;
    distance_ = path_->Project(state.pose.position, distance_ + expected, Within(distance_ - slack),
                               Within(distance_ + expected + slack));
    on_path_ = path_->PoseAt(distance_);
    facing = Direction(on_path_.heading);
  }
  position_ = state.pose.position;
  const Vec2 offset = Unrotated(on_path_.position - state.pose.position, facing);
  cross_track_error_ = offset.y;
  overshoot_ = std::abs(offset.x);
  heading_error_ = WrapAngle(on_path_.heading - state.pose.heading);
}

}  // namespace fairway
