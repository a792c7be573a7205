// Drives a toy vehicle round a post that it discovers on the way: drive [HOST:PORT]
#include <algorithm>
#include <cmath>
#include <iostream>

#include "absl/time/clock.h"
#include "fairway/client/drive_session.h"

namespace {

namespace v1 = fairway::v1;

constexpr double kPeriod = 0.05;  // seconds
constexpr double kPatience = 60;  // seconds

// Stands in for the hardware: a differential drive, with a post 2 m ahead of where it starts.
struct Cart {
  v1::DriveRequest Sense() const {
    v1::DriveRequest update;
    update.set_time(time);
    update.set_speed(speed);
    update.mutable_pose()->set_x(x);
    update.mutable_pose()->set_y(y);
    update.mutable_pose()->set_heading(heading);
    if (std::hypot(x - 2, y) < 1.5) {
      v1::Obstacle& post = *update.add_detections();
      post.set_id("post");
      post.mutable_circle()->mutable_center()->set_x(2);
      post.mutable_circle()->set_radius(0.2);
    }
    return update;
  }

  void Actuate(const v1::Command& command) {
    speed += std::clamp(command.speed() - speed, -kPeriod, kPeriod);  // 1 m/s^2
    heading += command.yaw_rate() * kPeriod;
    x += speed * kPeriod * std::cos(heading);
    y += speed * kPeriod * std::sin(heading);
    time += kPeriod;
  }

  double time = 0, x = 0, y = 0, heading = 0, speed = 0;
};

absl::Status Enrol(const fairway::client::Client& client, const std::string& id) {
  v1::Vehicle vehicle;
  vehicle.set_id(id);
  vehicle.mutable_profile()->set_radius(0.25);
  vehicle.mutable_profile()->set_safety_margin(0.05);
  vehicle.mutable_profile()->set_sensor_range(1.2);
  v1::Mission mission;
  mission.mutable_goal()->set_x(4);
  const absl::Status status = client.PutVehicle(vehicle);
  return status.ok() ? client.SetMission(id, mission) : status;
}

absl::Status Drive(const std::string& server, const std::string& id) {
  const auto client = fairway::client::Client::Create({.server = server});
  if (!client.ok()) return client.status();
  if (absl::Status status = Enrol(*client, id); !status.ok()) return status;

  fairway::client::DriveSession session(*client, id);
  for (Cart cart; cart.time < kPatience;) {
    const absl::Time next_cycle = absl::Now() + absl::Seconds(kPeriod);
    const auto answer = session.Update(cart.Sense(), absl::Seconds(0.8 * kPeriod));
    // While the server is away, the session reconnects and its last command expires into a stop.
    if (!answer.ok() && !absl::IsUnavailable(answer.status())) return answer.status();
    if (session.state() == v1::DRIVE_STATE_ARRIVED) {
      std::cout << "arrived at (" << cart.x << ", " << cart.y << ") after " << cart.time << " s\n";
      return absl::OkStatus();
    }
    cart.Actuate(session.CommandAt(cart.time));
    absl::SleepFor(next_cycle - absl::Now());
  }
  return absl::DeadlineExceededError("the cart has not arrived");
}

}  // namespace

int main(int argc, char** argv) {
  const absl::Status status = Drive(argc > 1 ? argv[1] : "127.0.0.1:50051", "toy");
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 1;
}
