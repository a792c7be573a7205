#include "fairway/planner/methods/task.h"

#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

// A vehicle that is already at its goal has at most to turn.
std::vector<TrajectoryPoint> StayingPoints(const Query& query) {
  const Endpoint& goal = query.mission.goal;
  const double from = query.start.heading.value_or(goal.heading.value_or(0));
  const double to = goal.heading.value_or(from);
  return {{.position = query.start.position, .heading = WrapAngle(from)},
          {.time = SpinTime(query.profile, from, to),
           .position = goal.position,
           .heading = WrapAngle(to)}};
}

}  // namespace

bool Gate::Offer(Path path, Continuity continuity) {
  const Query& query = task_.query;
  Verdict verdict = Certify(path, task_.ClaimOf(continuity), query.profile, task_.world);
  if (!verdict.certificate) {
    objection_ = std::move(verdict.objection);
    return false;
  }
  SpeedRequest request{query.start_speed, query.start.heading, query.mission.goal.heading};
  request.reserve = task_.options.speed_reserve;
  request.zones = std::move(verdict.speed_zones);
  if (task_.course) {
    request.zones =
        Lowest(request.zones, SpeedZones(path, *task_.course->course, task_.course->from_station));
  }
  auto points = path.empty() ? StayingPoints(query) : AssignSpeeds(path, query.profile, request);
  if (!points) {
    objection_ = "the vehicle is too fast to slow down for it";
    return false;
  }
  const TrajectoryPoint last = points->back();
  trajectory_ = {std::move(path), *std::move(points),   last.distance,
                 last.time,       *verdict.certificate, continuity};
  return true;
}

}  // namespace fairway
