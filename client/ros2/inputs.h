// All that the bridge reads from the robot, and whether it is fresh enough to drive on.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "fairway/client/ros2/dds.h"
#include "fairway/client/ros2/settings.h"
#include "fairway/client/ros2/transforms.h"
#include "fairway/v1/drive.pb.h"

namespace fairway::ros2 {

class Inputs {
 public:
  // The arguments must outlive it.
  Inputs(const Settings& settings, Participant& participant);

  // Takes what has come. True if the clock has gone back, and all that was stamped is forgotten.
  bool Poll();

  // ROS's time in seconds: the system's, or the last on /clock.
  double now() const { return now_; }

  // The pose at the time of the latest transform, the speeds, and the scans up to that time that
  // have not yet been handed out. Nothing if the pose is no newer than the last. UNAVAILABLE says
  // what is missing or stale, as in "waiting for ...".
  absl::StatusOr<std::optional<v1::DriveRequest>> NextUpdate();

  // The latest that has come since the last call, in the map's frame. An error says why it cannot
  // be used.
  absl::StatusOr<std::optional<v1::Pose>> TakeGoal();
  absl::StatusOr<std::optional<v1::OccupancyGrid>> TakeMap();
  std::string AwaitedMap() const { return map_.Awaited(); }

 private:
  struct Scanner {
    Reader<LaserScan> reader;
    std::string frame;
    std::deque<v1::Scan> waiting;
    std::optional<double> latest;  // the stamp of the last to come
  };
  struct Speeds {
    double time, speed, yaw_rate;
  };

  absl::Status CheckAge(const std::string& what, double time, double timeout) const;
  absl::Status CheckClock() const;
  absl::StatusOr<double> PoseTime() const;
  absl::Status AddScans(Scanner& scanner, v1::DriveRequest& update) const;

  const Settings& settings_;
  Reader<Clock> clock_;
  Reader<TfMessage> tf_;
  Reader<TfMessage> tf_static_;
  Reader<Odometry> odom_;
  Reader<PoseStamped> goal_;
  Reader<OccupancyGrid> map_;
  std::vector<Scanner> scanners_;

  double now_ = 0;
  std::optional<double> ticked_at_;  // on a steady clock, when /clock last moved on
  TransformTree tree_;
  std::optional<Speeds> speeds_;
  std::optional<double> last_update_;
};

}  // namespace fairway::ros2
