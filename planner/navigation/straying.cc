#include "fairway/planner/navigation/straying.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fairway/planner/geometry/text.h"

namespace fairway {
namespace {

// In the open a vehicle may stray by its scale, plus what it drives in this many seconds.
constexpr double kStrayingTime = 0.05;
// Just before a via point it may stray this many times as far, since a new path would have to loop.
constexpr double kViaLatitude = 4;
constexpr double kLargestHeadingError = 0.7;  // rad
// The vehicle slows once less than the first share of its clearance would be left, and crawls from
// the second on, at this share of its pace.
constexpr double kAmpleShare = 0.5;
constexpr double kScantShare = 0.15;
constexpr double kCrawl = 0.15;

}  // namespace

Straying CheckStraying(const ActivePath& path, const ActiveMission& mission,
                       const Situation& situation) {
  const VehicleProfile& profile = situation.profile;
  const Estimate& e = situation.estimate;
  const PathCursor& cursor = path.cursor();
  const Body& body = path.body();
  const double speed = std::abs(e.ahead.speed);
  const double off = std::hypot(cursor.cross_track_error(), cursor.overshoot());
  const auto too_far = [&] {
    return absl::StrCat("the vehicle is ", LengthText(off), " off its path");
  };
  double latitude = std::max(profile.Scale(), body.inner_radius() / 2) + kStrayingTime * speed;
  const double swerve =
      3 * std::sqrt(off / profile.CurvatureLimit()) + e.dynamics.StoppingDistance(speed);
  if (cursor.is_running() && path.WayToVia() < swerve) latitude *= kViaLatitude;
  if (!cursor.is_running()) latitude = std::max(latitude, Wander(e));
  if (off > latitude) return {too_far()};
  if (std::abs(cursor.heading_error()) > kLargestHeadingError) {
    return {absl::StrFormat("the vehicle points %.2f rad away from its path",
                            std::abs(cursor.heading_error()))};
  }
  if (cursor.is_done()) return {};

  const double harmless =
      std::max(kPoseNoise, (1 - kAmpleShare) * path.trajectory().certificate.min_clearance);
  std::optional<World> world;
  // The share of the planned pose's clearance that the real one keeps. Only the margin counts, or
  // as much as the error needs.
  const auto share_left = [&](const Pose& planned, const Pose& real, double error, double ahead) {
    if (!world) world = situation.world();
    const auto clearance = [&](const Pose& pose, double limit) {
      const double free =
          body.Nearest(*world, {}, Direction(pose.heading), limit, pose.position).distance;
      return std::min(free, mission.DepthInCorridor(body, pose, ahead, limit));
    };
    const double had = clearance(planned, std::max(profile.safety_margin, error));
    return had > 0 ? clearance(real, had) / had : 1;
  };

  Straying straying;
  const double displacement = path.Displacement();
  const auto note = [&](double share, double error, double ahead, double then) {
    if (share >= kAmpleShare) return;
    // Slowing down does not mend an error that is already there.
    if (share < kScantShare && displacement > std::max(error / 2, kPoseNoise))
      straying.fault = too_far() + ", near an obstacle";
    const double crawl = std::max(kCrawl * Pace(profile), 1.1 * e.model().min_speed);
    const double ease = std::max(share - kScantShare, 0.0) / (kAmpleShare - kScantShare);
    const double there = std::lerp(crawl, std::max(then, Pace(profile) / 2), ease);
    // The error builds up on the way, so half of the way is all there is for braking.
    straying.speed_limit =
        std::min(straying.speed_limit, std::sqrt(Square(there) + profile.max_deceleration * ahead));
  };
  if (displacement > harmless)
    note(share_left(cursor.on_path(), e.ahead.pose, displacement, 0), displacement, 0, speed);
  if (!cursor.is_running()) return straying;
  const Move& run = cursor.move();
  const double until = std::min(run.to, path.conflict_distance().value_or(kInfinity));
  for (const Deviation& deviation : path.tracker().forecast()) {
    const double error = std::abs(deviation.offset) + body.lever() * std::abs(deviation.heading);
    const double ahead = deviation.distance - cursor.distance();
    if (error <= harmless || ahead <= 0 || deviation.distance > until) continue;
    const Pose planned = cursor.PoseAt(deviation.distance);
    const Pose real{
        planned.position + run.gear * deviation.offset * LeftOf(Direction(planned.heading)),
        planned.heading + deviation.heading};
    note(share_left(planned, real, error, ahead), error, ahead, deviation.speed);
  }
  return straying;
}

}  // namespace fairway
