// A simulated vehicle in closed loop with a navigator.
#pragma once

#include <deque>
#include <optional>
#include <set>
#include <vector>

#include "fairway/planner/navigator.h"
#include "scenes.h"
#include "test_lidar.h"
#include "test_vehicle.h"

namespace fairway::test {

struct DriveSettings {
  double period = 0.05;
  double noise = 0;    // the deviation of a reported position in metres, and of a heading in rad
  int plan_delay = 0;  // updates from asking for a plan until it is delivered
  double time_limit = 60;  // of a plan, in seconds
  double speed_bias = 0;   // added to each reported speed
  Flaws flaws;
  bool reports_yaw_rate = false;
  uint64_t seed = 1;
};

// A cart of 0.3 m radius at the origin, facing along x, with ordinary limits and latency.
Query CartTo(const Endpoint& goal);

// What a vehicle believes of itself.
class Localisation {
 public:
  explicit Localisation(const DriveSettings& settings)
      : settings_(settings), random_(settings.seed) {}

  // None if this update is lost.
  std::optional<Observation> Report(const TestVehicle& vehicle);

 private:
  DriveSettings settings_;
  Random random_;
  Vec2 drift_;  // a second
  double corrected_at_ = -kInfinity;
};

class TestDrive : public TestVehicle {
 public:
  TestDrive(const Query& query, Map known, DriveSettings settings = {});
  // On a map that is prepared already, and against which it is not judged.
  TestDrive(std::shared_ptr<const PreparedMap> map, const Query& query, DriveSettings settings);

  // One update and the motion until the next.
  const Guidance& Step(std::vector<Obstacle> detections = {},
                       std::vector<std::string> removed = {});
  // Steps until the state is `state`, for at most `seconds`. Returns whether it came.
  bool RunUntil(DriveState state, double seconds);
  void Run(double seconds);

  Navigator navigator;
  // Real but not on the map; those that move do. Without lidars, each is reported while in the
  // sensor's range.
  std::vector<Obstacle> hidden;
  // Each scans ten times a second, and its scan is sent with the next update. They see the map's
  // boundary and obstacles, but for those whose id is "glass".
  std::vector<TestLidar> lidars;
  bool is_silent = false;  // it sends no updates

  Guidance guidance;
  std::vector<Command> commands;
  std::vector<std::shared_ptr<const ActivePlan>> plans;
  double least_clearance = kInfinity;  // from what stands still
  double least_gap = kInfinity;        // from what moves, while the vehicle drives towards it
  double busy = 0;                     // seconds in the navigator, planning included
  double last_planning = 0;            // seconds that the last plan took
  double largest_error = 0;            // across the track, as the navigator sees it

 private:
  void Sense(Observation& observation);
  void Answer(Observation observation);
  void Judge();

  Map known_;
  DriveSettings settings_;
  Localisation localisation_{settings_};
  Random random_{settings_.seed};
  std::vector<Scan> scans_;
  double scanned_at_ = -kInfinity;
  std::set<std::string> reported_;
  std::set<std::string> touching_;
  std::deque<std::pair<int, PlanTask>> tasks_;
};

}  // namespace fairway::test
