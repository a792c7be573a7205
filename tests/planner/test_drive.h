// A vehicle model in closed loop with a navigator.
#pragma once

#include <deque>
#include <optional>
#include <set>
#include <vector>

#include "fairway/planner/navigator.h"
#include "scenes.h"

namespace fairway::test {

struct DriveSettings {
  double period = 0.05;
  double noise = 0;    // the deviation of a reported position in metres, and of a heading in rad
  int plan_delay = 0;  // updates from asking for a plan until it is delivered
  double time_limit = 60;  // of a plan, in seconds
  double yaw_error = 0;    // the share by which the vehicle turns more than it is told to
  double speed_bias = 0;   // added to each reported speed
};

// The vehicle obeys each command after the profile's latency, within the profile's accelerations,
// and brakes when its command has expired.
class TestDrive {
 public:
  TestDrive(const Query& query, Map known, DriveSettings settings = {});

  // One update and the motion until the next.
  const Guidance& Step(std::vector<Obstacle> detections = {},
                       std::vector<std::string> removed = {});
  // Steps until the state is `state`, for at most `seconds`. Returns whether it came.
  bool RunUntil(DriveState state, double seconds);
  void Run(double seconds);

  Navigator navigator;
  // Real but not on the map; those that move do. Each is reported while in the sensor's range.
  std::vector<Obstacle> hidden;
  Pose pose;
  double speed;
  double time = 0;

  Guidance guidance;
  std::vector<std::shared_ptr<const ActivePlan>> plans;
  double least_clearance = kInfinity;  // from what stands still
  double least_gap = kInfinity;        // from what moves, while the vehicle drives towards it
  double largest_error = 0;            // across the track
  double driven = 0;

 private:
  void Sense(std::vector<Obstacle>& detections);
  void Move(double seconds);
  void Judge();

  VehicleProfile profile_;
  Map known_;
  DriveSettings settings_;
  Random random_{1};
  std::set<std::string> reported_;
  std::set<std::string> touching_;
  std::deque<std::pair<int, PlanTask>> tasks_;
  std::deque<std::pair<double, Command>> commands_;
  Command acting_;
};

}  // namespace fairway::test
