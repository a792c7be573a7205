// The tree of frames, as tf2 keeps it.
#pragma once

#include <Eigen/Geometry>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace fairway::ros2 {

// From a frame's own coordinates to its parent's.
struct Transform {
  Eigen::Vector3d translation = Eigen::Vector3d::Zero();
  Eigen::Quaterniond rotation = Eigen::Quaterniond::Identity();

  Transform operator*(const Transform& inner) const {
    return {translation + rotation * inner.translation, rotation * inner.rotation};
  }
  Transform Inverse() const { return {rotation.conjugate() * -translation, rotation.conjugate()}; }
  // Of its x axis, seen from above.
  double Heading() const;
};

class TransformTree {
 public:
  // A transform that is not finite, or whose rotation is zero, is ignored.
  void Add(const std::string& parent, const std::string& child, double time, Transform transform);
  void AddStatic(const std::string& parent, const std::string& child, const Transform& transform);
  // All but the static ones, for when the clock has gone back.
  void ForgetHistory();

  // Where `frame` is in `reference` at `time`. Each link is interpolated, and beyond its history
  // holds its nearest value. NOT_FOUND says which frame is missing.
  absl::StatusOr<Transform> Find(const std::string& reference, const std::string& frame,
                                 double time) const;

  struct Update {
    std::string parent;
    std::string child;
    double time;
  };
  // The latest of each link that is not static, from `frame` towards `reference`.
  std::vector<Update> LatestUpdates(const std::string& reference, const std::string& frame) const;

 private:
  struct Link {
    std::string parent;
    bool is_static = false;
    std::map<double, Transform> history;

    Transform At(double time) const;
  };

  // `frame`, its parent, and so on.
  std::vector<std::string> Ancestors(const std::string& frame) const;
  // The frames whose links lead from `frame` up to the nearest one that `other` descends from.
  absl::StatusOr<std::vector<std::string>> Climb(const std::string& frame,
                                                 const std::string& other) const;

  std::map<std::string, Link> links_;  // by their child
};

}  // namespace fairway::ros2
