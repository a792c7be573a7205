// Drives a cart in MuJoCo through clutter, by its lidar alone: mujoco_cart cart.xml [HOST:PORT]
#include <mujoco/mujoco.h>

#include <cmath>
#include <iostream>
#include <memory>
#include <numbers>

#include "absl/time/clock.h"
#include "fairway/client/drive_session.h"

namespace {

namespace v1 = fairway::v1;

constexpr char kId[] = "mujoco-cart";
constexpr double kPeriod = 0.05;   // seconds
constexpr double kPatience = 120;  // seconds
constexpr int kBeams = 720;
constexpr double kRange = 8;  // metres
// As in cart.xml.
constexpr double kWheelRadius = 0.1;
constexpr double kHalfTrack = 0.19;
constexpr int kClutterGroup = 1;

class Cart {
 public:
  explicit Cart(mjModel* model)
      : model_(model, mj_deleteModel), data_(mj_makeData(model), mj_deleteData) {
    mj_forward(model, data_.get());
  }

  double time() const { return data_->time; }
  const mjtNum* Site(const char* name) const {
    return data_->site_xpos + 3 * mj_name2id(model_.get(), mjOBJ_SITE, name);
  }

  // The cart's free joint comes first: a position and a quaternion, and their rates.
  v1::DriveRequest Sense() const {
    const mjtNum* q = data_->qpos;
    const double heading =
        std::atan2(2 * (q[3] * q[6] + q[4] * q[5]), 1 - 2 * (q[5] * q[5] + q[6] * q[6]));
    v1::DriveRequest update;
    update.set_time(time());
    update.mutable_pose()->set_x(q[0]);
    update.mutable_pose()->set_y(q[1]);
    update.mutable_pose()->set_heading(heading);
    update.set_speed(data_->qvel[0] * std::cos(heading) + data_->qvel[1] * std::sin(heading));
    update.set_yaw_rate(data_->qvel[5]);

    v1::Scan& scan = *update.add_scans();
    scan.mutable_mount()->set_x(
        model_->site_pos[3 * mj_name2id(model_.get(), mjOBJ_SITE, "lidar")]);
    scan.set_angle_min(-std::numbers::pi);
    scan.set_angle_increment(2 * std::numbers::pi / kBeams);
    scan.set_range_max(kRange);
    mjtByte groups[mjNGROUP] = {};
    groups[kClutterGroup] = 1;
    const mjtNum* origin = Site("lidar");
    for (int beam = 0; beam < kBeams; ++beam) {
      const double angle = heading + scan.angle_min() + beam * scan.angle_increment();
      const mjtNum direction[] = {std::cos(angle), std::sin(angle), 0};
      int geom = -1;
      const double range = mj_ray(model_.get(), data_.get(), origin, direction, groups,
                                  /*flg_static=*/1, /*bodyexclude=*/-1, &geom);
      scan.add_ranges(range >= 0 && range <= kRange ? range : INFINITY);
    }
    return update;
  }

  // For one period. Returns the name of any clutter that it touches.
  const char* Actuate(const v1::Command& command) {
    data_->ctrl[0] = (command.speed() - kHalfTrack * command.yaw_rate()) / kWheelRadius;
    data_->ctrl[1] = (command.speed() + kHalfTrack * command.yaw_rate()) / kWheelRadius;
    for (long step = std::lround(kPeriod / model_->opt.timestep); step > 0; --step) {
      mj_step(model_.get(), data_.get());
      for (int i = 0; i < data_->ncon; ++i) {
        for (const int geom : {data_->contact[i].geom1, data_->contact[i].geom2}) {
          if (model_->geom_group[geom] != kClutterGroup) continue;
          const char* name = mj_id2name(model_.get(), mjOBJ_GEOM, geom);
          return name != nullptr ? name : "clutter";
        }
      }
    }
    return nullptr;
  }

 private:
  std::unique_ptr<mjModel, decltype(&mj_deleteModel)> model_;
  std::unique_ptr<mjData, decltype(&mj_deleteData)> data_;
};

// Only its size and limits are given. How the motors respond, Fairway finds out.
absl::Status Enrol(const fairway::client::Client& client, const mjtNum* goal) {
  v1::Vehicle vehicle;
  vehicle.set_id(kId);
  vehicle.mutable_profile()->set_radius(0.3);
  vehicle.mutable_profile()->set_safety_margin(0.08);
  vehicle.mutable_profile()->set_max_yaw_rate(1.5);
  vehicle.mutable_profile()->set_sensor_range(kRange);
  v1::Mission mission;
  mission.mutable_goal()->set_x(goal[0]);
  mission.mutable_goal()->set_y(goal[1]);
  const absl::Status status = client.PutVehicle(vehicle);
  return status.ok() ? client.SetMission(kId, mission) : status;
}

absl::Status Drive(const char* file, const std::string& server) {
  char error[500] = "";
  mjModel* model = mj_loadXML(file, nullptr, error, sizeof error);
  if (model == nullptr) return absl::InvalidArgumentError(error);
  Cart cart(model);
  const auto client = fairway::client::Client::Create({.server = server});
  if (!client.ok()) return client.status();
  if (absl::Status status = Enrol(*client, cart.Site("goal")); !status.ok()) return status;

  fairway::client::DriveSession session(*client, kId);
  std::string last_word;
  while (cart.time() < kPatience) {
    const v1::DriveRequest update = cart.Sense();
    const auto answer = session.Update(update, absl::Seconds(5));
    if (!answer.ok() && !absl::IsUnavailable(answer.status())) return answer.status();
    if (answer.ok()) last_word = answer->message();
    if (session.state() == v1::DRIVE_STATE_ARRIVED) {
      std::cout << "arrived at " << update.pose().x() << " " << update.pose().y() << " after "
                << cart.time() << " s\n";
      return absl::OkStatus();
    }
    // The physics runs faster than real time, except while the server needs time of its own.
    if (!answer.ok() || session.state() == v1::DRIVE_STATE_PLANNING)
      absl::SleepFor(absl::Seconds(kPeriod));
    if (const char* touched = cart.Actuate(session.CommandAt(cart.time())))
      return absl::AbortedError(std::string("the cart touched the ") + touched);
  }
  return absl::DeadlineExceededError("the cart has not arrived: " + last_word);
}

}  // namespace

int main(int argc, char** argv) {
  const absl::Status status =
      argc < 2 ? absl::InvalidArgumentError("usage: mujoco_cart cart.xml [HOST:PORT]")
               : Drive(argv[1], argc > 2 ? argv[2] : "127.0.0.1:50051");
  if (!status.ok()) std::cerr << status << '\n';
  return status.ok() ? 0 : 1;
}
