// The interface that every method implements.
#pragma once

#include <optional>
#include <string>

#include "fairway/planner/methods/query.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/route/given_route.h"
#include "fairway/planner/safety/certifier.h"

namespace fairway {

// How a navigator's plans differ from those that are asked for directly.
struct SolveOptions {
  // Where the vehicle is on the mission's corridor, and where it is to end, if that is known.
  std::optional<double> start_station;
  std::optional<double> goal_station;
  // The share of the limits on braking and turning that the speeds leave to a controller.
  double speed_reserve = 0;
  // Gives up early. A moving vehicle is better served by braking and asking again.
  bool is_hurried = false;
  // Leaves the speeds as they are for an empty road; the navigator gives way as it drives.
  bool is_live = false;
  // The via points that were passed before the query's first, so that messages count as the
  // mission does.
  int via_passed = 0;
  // If not null, the default method smooths this and seeks no route. Only for a vehicle that turns
  // on the spot, and a mission that is no more than a goal.
  const GivenRoute* given = nullptr;
};

// A valid query whose start, goal and via points are all clear.
struct Task {
  const World& world;
  const Query& query;
  const SolveOptions& options;
  const Deadline& deadline;
  std::optional<CourseRange> course;  // with a corridor

  // What a path that answers the query must be proved to do.
  Claim ClaimOf(Continuity continuity) const {
    const Mission& mission = query.mission;
    return {.start = query.start,
            .goal = mission.goal,
            .start_speed = query.start_speed,
            .via = mission.via,
            .course = course,
            .continuity = continuity,
            .via_tolerance = via_tolerance(),
            .approach_distance = mission.approach_distance,
            .may_stop_to_turn = may_stop_to_turn(),
            .is_live = options.is_live};
  }
  bool may_stop_to_turn() const {
    return query.profile.turns_on_spot() && (query.mission.may_stop_to_turn || options.is_live);
  }
  // How near a path must come to each via point.
  double via_tolerance() const {
    return std::max(query.mission.via_tolerance.value_or(0), kViaTolerance * query.profile.Scale());
  }
};

// The only way for a path to become a trajectory.
class Gate {
 public:
  explicit Gate(const Task& task) : task_(task) {}

  // Certifies `path` and gives it speeds. Returns whether it passed; the last that did is kept.
  bool Offer(Path path, Continuity continuity = Continuity::kG2);

  bool has_trajectory() const { return trajectory_.has_value(); }
  Trajectory TakeTrajectory() { return *std::move(trajectory_); }
  // Why the last candidate was refused, as in "it comes too near to ..."; empty if none was.
  const std::string& objection() const { return objection_; }

 private:
  const Task& task_;
  std::optional<Trajectory> trajectory_;
  std::string objection_;
};

// Why a method has no path. Only a proof may give another outcome than kNotFound.
struct Failure {
  Outcome outcome = Outcome::kNotFound;
  std::string message;
};

inline constexpr const char* kOutOfTime = "the time ran out before a path was found";
inline constexpr const char* kOutOfMemory = "the memory ran out before a path was found";

// Offers candidates to the gate until one passes, and then returns nothing.
using MethodFunction = std::optional<Failure> (*)(const Task&, Gate&);

}  // namespace fairway
