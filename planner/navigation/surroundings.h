// All that one vehicle knows of the world: its map, its detections, and what it has scanned.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "fairway/planner/control/estimate.h"
#include "fairway/planner/navigation/guidance.h"
#include "fairway/planner/perception/perception.h"
#include "fairway/planner/world/detection_set.h"

namespace fairway {

class Surroundings {
 public:
  Surroundings(std::shared_ptr<const PreparedMap> map, const VehicleProfile& profile);

  // Returns whether it is another map.
  bool SetMap(std::shared_ptr<const PreparedMap> map);
  void SetProfile(const VehicleProfile& profile);
  void Restore(std::vector<Detection> detections);
  void Restore(const ScanMemory& memory);
  void ForgetScans();
  void RestartClock(double shift);
  // The map's own obstacles move on.
  void Age(double seconds) { map_age_ += seconds; }

  // What an observation has changed among the things that stand still.
  struct Changes {
    std::vector<Obstacle> detected;  // new, or with another shape
    std::vector<Obstacle> scanned;   // the same
    bool has_cleared = false;
  };
  // Takes the detections out of `observation`. `estimate` is null if that has no pose.
  Changes Absorb(Observation& observation, const Estimate* estimate,
                 const Perception::Filter& is_mate);

  // As it is expected to be `seconds` after the last observation.
  World After(double seconds);
  std::vector<Obstacle> MovingAfter(double seconds) const;
  // The same without what was last scanned before `time`. None if that changes nothing.
  std::optional<World> Doubting(double time, double seconds);
  // Makes way for `path`, which was planned in such a world and keeps `reach` from what is in it.
  void DoubtAlong(const Path& path, double reach, double time);

  bool has_moving() const;
  const DetectionSet& detections() const { return detections_; }
  const Perception& perception() const { return perception_; }
  std::vector<Obstacle> outlines() const;
  ScanVersions scan_versions() const { return scan_versions_; }
  // Of the last observation or restored detection.
  std::optional<double> time() const { return time_; }

 private:
  void Redraw(Changes& changes);

  std::shared_ptr<const PreparedMap> map_;
  double map_age_ = 0;  // seconds for which its own obstacles have been moving
  DetectionSet detections_;
  Perception perception_;
  DetectionSet outlines_;
  ScanVersions scan_versions_;
  std::optional<double> time_;
};

// The speed at which a vehicle may drive where its sensors do not look.
double BlindSpeed(const VehicleProfile& profile);

}  // namespace fairway
