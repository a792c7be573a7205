#include "fairway/planner/methods/obstruction.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fairway/planner/geometry/text.h"
#include "fairway/planner/safety/clearance.h"
#include "fairway/planner/safety/departure.h"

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
                        double CourseRange::*station) {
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
  if (task.course && station != nullptr &&
      ReachesOut(body, pose, needed, task.course->Around((*task.course).*station, body))) {
    return "reaches over the edge of the corridor, or is too near it";
  }
  return {};
}

std::string AtPlace(const std::string& name, Vec2 place, const std::string& obstruction) {
  return obstruction.empty()
             ? ""
             : absl::StrFormat("at %s %s the vehicle %s", name, PlaceText(place), obstruction);
}

// The one-way zone that the vehicle at `end` goes against in each gear that it may be in there.
std::string WrongWayAt(const Task& task, const Endpoint& end, double speed) {
  const Zones& zones = task.world.map().zones();
  const VehicleProfile& profile = task.query.profile;
  if (zones.empty() || !end.heading || (speed == 0 && profile.turns_on_spot())) return {};
  const Vec2 facing = Direction(*end.heading);
  int against = -1;
  for (const int gear : {1, -1}) {
    if (gear * speed < 0 || (gear < 0 && !profile.can_reverse)) continue;
    const Zones::Visits visits =
        zones.VisitsOf(Body(profile.footprint), {end.position, end.position}, facing, 0);
    const auto* const wrong = std::ranges::find_if(visits, [&](const Zones::Visit& met) {
      return !zones.rule(met.zone).Allows(gear * facing);
    });
    if (wrong == visits.end()) return {};
    against = wrong->zone;
  }
  return absl::StrCat(speed == 0 ? "faces" : "is going", " the wrong way in one-way ",
                      zones.NameOf(against));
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

bool StartsOverlapped(const Task& task, const Body& body) {
  const Endpoint& start = task.query.start;
  return task.options.is_live && task.query.mission.method == Method::kDefault &&
         IsSlightlyOverlapped(body, {start.position, start.heading.value_or(0)}, task.world);
}

std::string OverlapAtStart(const Task& task) {
  const Endpoint& start = task.query.start;
  return AtPlace("the start", start.position,
                 Obstruction(task, start, 0, &CourseRange::from_station));
}

std::optional<Vec2> FreePlaceNear(const World& world, const Body& body, const Pose& pose,
                                  double clearance, double reach, Vec2 side) {
  constexpr int kRings = 12;
  constexpr int kDirections = 32;
  constexpr double kSideWeight = 0.6;
  const double needed = std::max(clearance, kMarginTolerance);
  const Vec2 pull = side == Vec2{} ? side : kSideWeight * Normalized(side);
  std::optional<Vec2> best;
  double least = kInfinity;
  for (int ring = 1; ring <= kRings; ++ring) {
    // Rings are closer together near the middle.
    const double radius = reach * ring * (ring + kRings) / (2 * kRings * kRings);
    for (int i = 0; i < kDirections; ++i) {
      const Vec2 offset = radius * Direction(pose.heading + 2 * kPi * i / kDirections);
      const double cost = radius - Dot(offset, pull);
      if (cost < least &&
          body.StandingAt(world, {pose.position + offset, pose.heading}, needed).obstacle ==
              nullptr) {
        std::tie(best, least) = std::pair(pose.position + offset, cost);
      }
    }
  }
  return best;
}

std::optional<Failure> FindBlockedPlace(const Task& task) {
  const Query& query = task.query;
  const Mission& mission = query.mission;
  const double margin = query.profile.safety_margin;
  std::string message = OverlapAtStart(task);
  if (!message.empty() && !StartsOverlapped(task, Body(query.profile.footprint)))
    return Failure{Outcome::kStartBlocked, message};
  const bool stays = query.start.position == mission.goal.position && mission.via.empty() &&
                     query.start.heading == mission.goal.heading && query.start_speed == 0;
  message =
      AtPlace("the start", query.start.position, WrongWayAt(task, query.start, query.start_speed));
  if (!message.empty() && !stays) return Failure{Outcome::kStartBlocked, message};

  message = Obstruction(task, mission.goal, margin, &CourseRange::to_station);
  if (message.empty() && !stays) message = WrongWayAt(task, mission.goal, 0);
  if (!message.empty())
    return Failure{Outcome::kGoalBlocked, AtPlace("the goal", mission.goal.position, message)};
  for (size_t i = 0; i < mission.via.size(); ++i) {
    if (i % 16 == 15 && task.deadline.Expired()) return Failure{.message = kOutOfTime};
    message = Obstruction(task, {mission.via[i]}, margin, nullptr);
    if (message.empty()) continue;
    if (mission.method == Method::kDefault && mission.via_tolerance > 0) {
      if (FreePlaceNear(task.world, Body({query.profile.footprint.InnerRadius()}), {mission.via[i]},
                        margin, *mission.via_tolerance)) {
        continue;
      }
      absl::StrAppend(&message, ", and finds no room within via_tolerance");
    }
    return Failure{
        Outcome::kGoalBlocked,
        AtPlace(absl::StrCat("via point ", task.options.via_passed + i), mission.via[i], message)};
  }
  return std::nullopt;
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
