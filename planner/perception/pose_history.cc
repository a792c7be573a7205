#include "fairway/planner/perception/pose_history.h"

namespace fairway {
namespace {

// In seconds: how long fixes are kept, and how far a pose is run on from the nearest one.
constexpr double kMemory = 2;
constexpr double kLongestGuess = 0.3;
constexpr size_t kMostFixes = 1024;

Fix RunOn(Fix fix, double time) {
  const double seconds = time - fix.time;
  fix.pose.position +=
      fix.speed * seconds * Direction(fix.pose.heading + fix.yaw_rate * seconds / 2);
  fix.pose.heading += fix.yaw_rate * seconds;
  fix.time = time;
  return fix;
}

}  // namespace

Vec2 PoseHistory::Add(const Fix& fix) {
  Vec2 shift;
  if (fix.has_jumped && !fixes_.empty()) {
    shift = fix.pose.position - RunOn(fixes_.back(), fix.time).pose.position;
    for (Fix& earlier : fixes_) earlier.pose.position += shift;
  }
  while (fixes_.size() >= kMostFixes || (fixes_.size() > 1 && fixes_[1].time < fix.time - kMemory))
    fixes_.pop_front();
  fixes_.push_back(fix);
  return shift;
}

std::optional<Fix> PoseHistory::At(double time) const {
  if (fixes_.empty()) return std::nullopt;
  const auto after = std::ranges::upper_bound(fixes_, time, {}, &Fix::time);
  if (after == fixes_.begin() || after == fixes_.end()) {
    const Fix& nearest = after == fixes_.begin() ? fixes_.front() : fixes_.back();
    if (std::abs(time - nearest.time) > kLongestGuess) return std::nullopt;
    return RunOn(nearest, time);
  }
  const Fix& before = after[-1];
  if (std::min(time - before.time, after->time - time) > 2 * kLongestGuess) return std::nullopt;
  // Each neighbour is run to the time, so that a bend between them is not cut.
  const double share = (time - before.time) / (after->time - before.time);
  Fix fix = RunOn(before, time);
  const Pose back = RunOn(*after, time).pose;
  fix.pose = {Lerp(fix.pose.position, back.position, share),
              fix.pose.heading + share * WrapAngle(back.heading - fix.pose.heading)};
  return fix;
}

}  // namespace fairway
