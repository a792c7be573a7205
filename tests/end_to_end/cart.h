// A differential-drive vehicle with the default limits, for closing the loop in tests.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "fairway/v1/drive.pb.h"

namespace fairway::test {

inline void AddDisc(const std::string& id, double x, double y, double radius,
                    google::protobuf::RepeatedPtrField<v1::Obstacle>* obstacles) {
  v1::Obstacle& obstacle = *obstacles->Add();
  obstacle.set_id(id);
  obstacle.mutable_circle()->mutable_center()->set_x(x);
  obstacle.mutable_circle()->mutable_center()->set_y(y);
  obstacle.mutable_circle()->set_radius(radius);
}

struct Cart {
  static constexpr double kStep = 0.05;       // seconds
  static constexpr double kAcceleration = 1;  // m/s^2, both ways

  // The next update.
  v1::DriveRequest Report() {
    v1::DriveRequest request;
    request.set_vehicle_id(id);
    request.set_sequence(++sequence);
    request.set_time(time);
    request.set_speed(speed);
    request.mutable_pose()->set_x(x);
    request.mutable_pose()->set_y(y);
    request.mutable_pose()->set_heading(heading);
    return request;
  }

  // Moves on by one step.
  void Follow(const v1::Command& command) {
    const double change =
        std::clamp(command.speed() - speed, -kAcceleration * kStep, kAcceleration * kStep);
    const double distance = (speed + change / 2) * kStep;
    const double turn = command.yaw_rate() * kStep;
    x += distance * std::cos(heading + turn / 2);
    y += distance * std::sin(heading + turn / 2);
    heading += turn;
    speed += change;
    time += kStep;
  }

  double DistanceTo(double to_x, double to_y) const { return std::hypot(x - to_x, y - to_y); }

  std::string id;
  double x = 0;
  double y = 0;
  double heading = 0;
  double speed = 0;
  double time = 0;
  uint64_t sequence = 0;
};

}  // namespace fairway::test
