#include "fairway/planner/methods/obstruction.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fairway/planner/geometry/text.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// Whether the point whose pose is reported is part of the vehicle, and so must stay clear.
bool CoversItsOrigin(const Footprint& footprint) {
  return footprint.is_disc() || footprint.InnerRadius() > 0;
}

// Whether some point within `margin` of the body is outside every leg. Being too shallow in each
// leg alone does not show that: on the inside of a corner, two legs hold the body between them.
bool ReachesOut(const Body& body, const Pose& pose, double margin, const Stretch& stretch) {
  const auto reaches_out = [&](Vec2 point, double radius) {
    return std::ranges::any_of(stretch, [&](const Leg& leg) {
      const Vec2 outwards = Normalized(point - leg.line.At(Project(leg.line, point)));
      return Depth(stretch, point + radius * outwards) < 0;
    });
  };
  if (body.is_disc()) return reaches_out(pose.position, body.outer_radius() + margin);
  return std::ranges::any_of(body.corners(), [&](Vec2 corner) {
    return reaches_out(pose.position + Rotated(corner, Direction(pose.heading)), margin);
  });
}

// What is wrong with standing at `end` and keeping `margin`; empty if nothing is.
std::string Obstruction(const Task& task, const Endpoint& end, double margin,
                        std::optional<double> station) {
  const Footprint& footprint = task.query.profile.footprint;
  if (!end.heading && !CoversItsOrigin(footprint)) return {};
  const Body body(end.heading ? footprint : Footprint{footprint.InnerRadius()});
  const Pose pose{end.position, end.heading.value_or(0)};
  const double needed = std::max(margin - kMarginTolerance / 2, kMarginTolerance);
  const auto [clearance, obstacle, buried] = body.StandingAt(task.world, pose, needed);
  if (buried) {
    return obstacle == &BoundaryOwner() ? "is outside the boundary"
           : obstacle == &GridOwner()   ? "is in a blocked cell or outside the grid"
                                        : "is inside " + NameOf(*obstacle);
  }
  if (obstacle != nullptr) {
    if (clearance < -kMarginTolerance)
      return absl::StrCat("overlaps ", NameOf(*obstacle), " by ", LengthText(-clearance));
    if (clearance <= kMarginTolerance)
      return absl::StrCat(body.is_disc() ? "touches " : "overlaps ", NameOf(*obstacle));
    return absl::StrCat("is ", LengthText(clearance), " from ", NameOf(*obstacle),
                        ", inside its margin of ", LengthText(margin));
  }
  if (station && ReachesOut(body, pose, needed, task.course->Around(*station, body))) {
    return "reaches over the edge of the corridor, or is too near it";
  }
  return {};
}

}  // namespace

std::optional<Failure> PlaceOnCourse(const Course& course, Task& task) {
  const Vec2 start = task.query.start.position;
  const Vec2 goal = task.query.mission.goal.position;
  const auto from =
      task.options.start_station ? task.options.start_station : course.FirstStationOf(start);
  const auto to =
      task.options.goal_station ? task.options.goal_station : course.LastStationOf(goal);
  if (!from)
    return Failure{Outcome::kStartBlocked,
                   absl::StrCat("the start ", PlaceText(start), " is outside the corridor")};
  if (!to)
    return Failure{Outcome::kGoalBlocked,
                   absl::StrCat("the goal ", PlaceText(goal), " is outside the corridor")};
  if (*to < *from - course.SlackAt(*from)) {
    return Failure{Outcome::kNotFound,
                   absl::StrCat("the goal is ", LengthText(*from - *to),
                                " behind the start, and a corridor is followed in order")};
  }
  task.course = {&course, *from, std::max(*from, *to)};
  return std::nullopt;
}

std::optional<Failure> FindBlockedPlace(const Task& task) {
  const Query& query = task.query;
  const double margin = query.profile.safety_margin;
  std::optional<Failure> failure;
  const auto check = [&](Outcome outcome, const std::string& name, const Endpoint& end,
                         double needed, std::optional<double> station) {
    if (failure) return;
    const std::string obstruction = Obstruction(task, end, needed, station);
    if (obstruction.empty()) return;
    failure = {outcome, absl::StrFormat("at %s %s the vehicle %s", name, PlaceText(end.position),
                                        obstruction)};
  };
  const auto station = [&](double CourseRange::*end) {
    return task.course ? std::optional((*task.course).*end) : std::nullopt;
  };
  check(Outcome::kStartBlocked, "the start", query.start, 0, station(&CourseRange::from_station));
  check(Outcome::kGoalBlocked, "the goal", query.mission.goal, margin,
        station(&CourseRange::to_station));
  for (size_t i = 0; i < query.mission.via.size(); ++i) {
    check(Outcome::kGoalBlocked, absl::StrCat("via point ", task.options.via_passed + i),
          {query.mission.via[i]}, margin, std::nullopt);
  }
  return failure;
}

double PassingRadius(const Task& task) {
  const VehicleProfile& profile = task.query.profile;
  const Endpoint& start = task.query.start;
  const Body body(profile.footprint);
  // With no heading given, a body may start as near to something as it likes.
  const double kept = body.is_disc() || start.heading
                          ? body.StandingAt(task.world, {start.position, start.heading.value_or(0)},
                                            profile.safety_margin)
                                .clearance
                          : 0;
  return body.inner_radius() + kept;
}

std::optional<Failure> ProveUnreachable(const Task& task, DiscRouter& router, Vec2 from, Vec2 to) {
  if (!CoversItsOrigin(task.query.profile.footprint)) return std::nullopt;
  const double radius = PassingRadius(task);
  // A body that touches is in collision, but one that is exactly on its margin is not.
  const bool has_margin = radius > task.query.profile.footprint.InnerRadius();
  const double smaller =
      radius - (has_margin ? 2 * kMarginTolerance : 0) - (radius > 0 ? 8 * RoundingAt(from) : 0);
  const PreparedMap& map = task.world.map();
  const auto [width, side] = map.passages().Between(map.Locate(from), map.Locate(to));
  if (width > 2 * smaller && !router.Find(from, to, smaller, 0).is_impossible) return std::nullopt;

  std::string cause = absl::StrCat("obstacles leave no gap of the ", LengthText(2 * radius),
                                   " that the vehicle needs");
  if (side == kWall && width < 0) {
    cause = "walls close one off from the other";
  } else if (width > 0 && width <= 2 * smaller) {
    const Vec2 place = Lerp(map.mesh().From(side).position, map.mesh().To(side).position, 0.5);
    cause = absl::StrCat("the widest way narrows to ", LengthText(width), " at ", PlaceText(place),
                         ", and the vehicle needs ", LengthText(2 * radius));
  }
  return Failure{Outcome::kUnreachable, absl::StrCat("there is no way from ", PlaceText(from),
                                                     " to ", PlaceText(to), ": ", cause)};
}

}  // namespace fairway
