// Simulated vehicles on one floor, judged by their true outlines.
#pragma once

#include <deque>
#include <string>

#include "test_drive.h"

namespace fairway::test {

class TestFleet {
 public:
  // Without `has_traffic_control`, each drives as if it were alone.
  explicit TestFleet(Map shapes, bool has_traffic_control = true);

  // Its id is its number, and its clock has an epoch of its own. Without a goal it is idle.
  TestDrive& Add(const VehicleProfile& profile, const Pose& start, std::optional<Vec2> goal,
                 bool makes_way = false, DriveSettings settings = {.noise = 0.003});
  void Send(int vehicle, Vec2 goal) {
    vehicles[vehicle].navigator.SetMission(Mission{.goal = {goal}});
  }

  void Step();
  void Run(double seconds);
  // Steps until every vehicle is idle or has arrived, for at most `seconds`. Returns whether they
  // are.
  bool RunUntilDone(double seconds);
  bool IsDone() const;
  // What each that is not done says.
  std::string Messages() const;

  const std::shared_ptr<const PreparedMap> map;
  std::shared_ptr<Floor> floor;  // may be null
  std::deque<TestDrive> vehicles;
  double period = 0.1;  // set it before adding vehicles
  double time = 0;
  bool is_judged = true;
  double least_gap = kInfinity;        // between two bodies
  double least_clearance = kInfinity;  // from the map

 private:
  Map shapes_;
};

// The body of `vehicle` where it is.
Obstacle BodyOf(const TestVehicle& vehicle);

struct FleetOutcome {
  int vehicles = 0;
  double least_gap = 0;  // from each other or from the map
  bool is_done = false;
  std::string messages;
};

// Two to eight carts, rectangles and small cars go between stations round a hall with racks and
// doors. They stall, fall silent, and have their missions cancelled and changed. No station blocks
// the way to another.
FleetOutcome DriveRandomFleet(uint64_t seed);

}  // namespace fairway::test
