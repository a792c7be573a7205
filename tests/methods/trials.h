// Ways to put a method to the test: one plan, a driven mission, and the papers' own controller.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "fairway/planner/navigator.h"
#include "paper_scenes.h"

namespace fairway::test {

// The value; its absence fails the test.
template <typename T>
T Present(std::optional<T> value) {
  if (!value) throw std::runtime_error("a result is absent");
  return *std::move(value);
}

// The answer to a valid query, with no deadline.
PlanResult PlanIn(const Map& map, const Query& query);
// Its trajectory; having none fails the test, with the reason.
Trajectory TrajectoryIn(const Map& map, const Query& query);

// Why there is no trajectory, or the first promise that it breaks. Empty if all is well.
std::string FaultIn(const Map& map, const Query& query);

// Whether two paths have the very same control points.
bool AreSame(const Path& a, const Path& b);

struct Sensor {
  double range = 20;
  double angle = 2 * kPi / 3;
};

struct Drive {
  bool has_arrived = false;
  std::string message;  // the navigator's last
  double seconds = 0;
  double least_clearance = kInfinity;
  std::vector<Vec2> track;
  std::vector<Trajectory> plans;
  std::vector<double> planning_seconds;  // of every try
};

// Drives the query through a navigator at 20 Hz, for up to a minute. The navigator knows `known`,
// and learns of each of the discs `hidden` when its centre comes into the sensor's sector.
Drive DriveMission(const Map& known, const std::vector<Obstacle>& hidden, const Query& query,
                   const Sensor& sensor = {});

// How the papers' PID term becomes a yaw rate.
enum class SteeringLaw {
  kIncremental,  // added to the last yaw rate, as printed
  kPositional,   // it is the yaw rate
  kFeedForward,  // added to the path's own yaw rate
};

struct Tracking {
  struct Step {
    double time;
    double yaw_rate;
    double error;  // from the vehicle to the path, positive when the path is to the left
  };
  std::vector<Step> steps;
  double max_error = 0;
  double rms_error = 0;
  double max_yaw_rate = 0;
};

// Follows `path` as Choi, Curry and Elkaim do: at 10 m/s and 20 Hz, with gains of 2, 1 and 0.1 on
// the error of a point one step ahead, and at most 2.618 rad/s.
Tracking TrackAsInPapers(const Path& path, SteeringLaw law);

}  // namespace fairway::test
