#include "fairway/planner/motion/rollout.h"

#include <algorithm>

namespace fairway {

Rollout::Rollout(std::span<const TrajectoryPoint> points, const VehicleProfile& profile,
                 double distance, double speed)
    : points_(points), profile_(&profile), distance_(distance), speed_(speed) {
  const auto after =
      distance <= 0 ? points.begin() + 1
                    : std::ranges::upper_bound(points, distance, {}, &TrajectoryPoint::distance);
  next_ = after - points.begin();
}

double Rollout::gear() const {
  return !is_done() && points_[next_ - 1].speed + points_[next_].speed < 0 ? -1 : 1;
}

double Rollout::ShareAt(double distance) const {
  const double from = points_[next_ - 1].distance;
  const double gap = points_[next_].distance - from;
  return gap > 0 ? std::clamp((distance - from) / gap, 0.0, 1.0) : 0;
}

double Rollout::PlannedSpeedAt(double distance) const {
  if (is_done()) return 0;
  return std::sqrt(
      std::lerp(Square(points_[next_ - 1].speed), Square(points_[next_].speed), ShareAt(distance)));
}

double Rollout::planned_time() const {
  const TrajectoryPoint& last = points_[next_ - 1];
  const double sum = std::abs(last.speed) + planned_speed();
  return last.time + (sum > 0 ? 2 * (distance_ - last.distance) / sum : 0);
}

double Rollout::NextPeakSpeed() const {
  double peak = planned_speed();
  for (size_t i = next_; i < points_.size() && std::abs(points_[i].speed) > peak; ++i)
    peak = std::abs(points_[i].speed);
  return peak;
}

Pose Rollout::pose() const {
  const TrajectoryPoint& last = points_[next_ - 1];
  if (is_done()) return {last.position, last.heading};
  const double share = ShareAt(distance_);
  return {Lerp(last.position, points_[next_].position, share),
          last.heading + share * WrapAngle(points_[next_].heading - last.heading)};
}

void Rollout::Step(double target, double seconds) {
  if (is_done() || (target <= 0 && speed_ == 0)) {
    speed_ = 0;
    time_ += seconds;
    return;
  }
  const TrajectoryPoint& next = points_[next_];
  const double gap = next.distance - distance_;
  if (gap <= 0) {
    time_ += next.time - points_[next_ - 1].time;
    ++next_;
    return;
  }
  const double up = profile_->max_acceleration;
  const double down = profile_->max_deceleration;
  const double wanted = std::clamp(target, speed_ - down * seconds, speed_ + up * seconds);
  double step = wanted > 0 ? (speed_ + wanted) / 2 * seconds : Square(speed_) / (2 * down);
  if (step > 0.999 * gap) step = speed_ == 0 && next.speed == 0 ? gap / 2 : gap;
  if (distance_ + step == distance_) step = gap;  // halving has run out of digits
  const double squared =
      std::clamp(Square(target), Square(speed_) - 2 * down * step, Square(speed_) + 2 * up * step);
  const double reached =
      squared < 1e-12 ? 0 : std::min(std::sqrt(squared), PlannedSpeedAt(distance_ + step));
  time_ += speed_ + reached > 0 ? 2 * step / (speed_ + reached) : seconds;
  speed_ = reached;
  distance_ = step == gap ? next.distance : distance_ + step;
  if (step == gap) ++next_;
}

}  // namespace fairway
