#include "fairway/planner/navigation/active_mission.h"

#include <algorithm>
#include <utility>

#include "fairway/planner/safety/certifier.h"

namespace fairway {
namespace {

// In metres and in radians. No vehicle ever stops exactly on its goal.
constexpr double kFinestTolerance = 1e-4;

}  // namespace

ActiveMission::ActiveMission(Mission mission, MissionProgress progress)
    : mission_(std::move(mission)), progress_(progress) {
  mission_.goal_tolerance = std::max(mission_.goal_tolerance, kFinestTolerance);
  mission_.heading_tolerance = std::max(mission_.heading_tolerance, kFinestTolerance);
  progress_.via_passed = std::clamp(progress.via_passed, 0, static_cast<int>(mission_.via.size()));
  if (!mission_.corridor.empty()) course_.emplace(mission_.corridor);
}

std::span<const Vec2> ActiveMission::ViaAfter(int passed) const {
  return std::span(mission_.via).subspan(passed);
}

void ActiveMission::MoveTo(const Pose& pose, double moved) {
  if (!course_) return;
  if (station_) {
    station_ = course_->Follow(*station_, moved, pose.position, Direction(pose.heading));
  } else {
    const int last_leg = static_cast<int>(course_->legs().size()) - 1;
    const Leg& leg = course_->legs()[std::clamp(progress_.corridor_leg, 0, last_leg)];
    station_ = course_->FirstStationOf(pose.position, leg.station);
  }
  if (station_) progress_.corridor_leg = course_->LegAt(*station_);
}

void ActiveMission::FinishCorridor() {
  if (course_) station_ = course_->LastStationOf(mission_.goal.position);
}

double ActiveMission::DepthInCorridor(const Body& body, const Pose& pose, double ahead,
                                      double limit) const {
  if (!station_) return limit;
  const Stretch stretch = CourseRange{&*course_}.Around(*station_ + ahead, body);
  return std::min(
      limit, body.DepthIn(stretch, {pose.position, pose.position}, Direction(pose.heading), limit));
}

bool ActiveMission::IsAtGoal(const Pose& pose) const {
  const Endpoint& goal = mission_.goal;
  if (progress_.via_passed < std::ssize(mission_.via)) return false;
  if (Distance(pose.position, goal.position) > mission_.goal_tolerance) return false;
  if (goal.heading &&
      std::abs(WrapAngle(pose.heading - *goal.heading)) > mission_.heading_tolerance)
    return false;
  if (!course_) return true;
  const auto last = course_->LastStationOf(goal.position);
  return station_ && last &&
         *station_ >= *last - std::max(course_->WidthAt(*last), mission_.goal_tolerance);
}

}  // namespace fairway
