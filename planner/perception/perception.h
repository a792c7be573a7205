// From a vehicle's scans to outlines of what stands still, and tracks of what moves.
//
//   place the scan -> drop what the map explains -> match the known surfaces -> track -> mark
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "fairway/planner/curves/path.h"
#include "fairway/planner/perception/map_matcher.h"
#include "fairway/planner/perception/mover_tracker.h"
#include "fairway/planner/perception/surface_map.h"

namespace fairway {

class Perception {
 public:
  // With more sensors than this, the one that has been silent longest is forgotten.
  static constexpr size_t kMostSensors = 32;

  // The vehicle, as far as seeing goes.
  struct Observer {
    Footprint footprint;
    double reach = 0;  // hits beyond this many metres are ignored
    // Doubted evidence that is this near counts again, since the vehicle might hit it unseen.
    double blind_radius = 0;

    friend bool operator==(const Observer&, const Observer&) = default;
  };

  // Whether a hit is on a vehicle that is kept away by other means. It may be empty.
  using Filter = std::function<bool(Vec2)>;

  explicit Perception(const Observer& observer);
  void SetObserver(const Observer& observer);

  void NoteFix(const Fix& fix);
  // `scan` must be valid, and is from `time` unless it says otherwise. `map` is never changed.
  void Take(const Scan& scan, double time, const World& map, const Filter& is_mate);
  // The changes to the outlines since the last call, which is due after every other change.
  SurfaceMap::Redrawn Redraw(double time);

  void Forget();
  void Restore(const ScanMemory& memory);
  void RestartClock(double shift);

  // The outlines without what was last seen before `time`, unless it is too near to doubt. None if
  // that changes nothing.
  std::optional<std::vector<Obstacle>> OutlinesSince(double time) const;
  // Leaves those same points out of the outlines wherever they are within `reach` of `path`, until
  // the vehicle has had a look.
  void DoubtAlong(const Path& path, double reach, double time);

  // Whether a sensor's last scan would have shown something at `point`.
  bool Covers(Vec2 point) const;
  // A sensor that has had no reading since `time`, if there is one.
  const std::string* SilentSince(double time) const;

  const MoverTracker& movers() const { return movers_; }
  std::vector<std::string> sensor_ids() const;
  double reach() const { return observer_.reach; }
  size_t sensor_count() const { return sensors_.size(); }
  std::vector<Vec2> hits() const;

 private:
  struct Sensor {
    std::string id;
    double read_at = -kInfinity;
    std::optional<Sweep> last;
    std::vector<Sweep> earlier;  // oldest first
  };

  Sensor& SensorOf(const std::string& id);
  void Integrate(const Sweep& sweep, std::span<const Sweep> earlier, const World& map,
                 const Filter& is_mate);
  bool MayDoubt(const SurfaceMap::Point& point, double time) const;

  Observer observer_;
  PoseHistory poses_;
  Vec2 position_;
  std::vector<Sensor> sensors_;
  MapMatcher matcher_;
  SurfaceMap surfaces_;
  MoverTracker movers_;
};

}  // namespace fairway
