#include "fairway/planner/perception/perception.h"

#include <utility>

#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/geometry/rings.h"

namespace fairway {
namespace {

// In seconds: how far apart the sweeps are that are kept to see what has moved, and how many.
constexpr double kSweepInterval = 0.28;
constexpr size_t kKeptSweeps = 3;

// In metres. Fine enough for a cart in a doorway, and coarser for a lorry.
double SpacingFor(const Footprint& footprint) {
  const double size = footprint.OuterRadius();
  return size > 0 ? std::clamp(size / 20, std::clamp(size / 4, 0.02, 0.05), 0.25) : 0.05;
}

// A gap that the vehicle is far from fitting through may as well be closed.
double LinkFor(const Footprint& footprint) {
  return std::max(2.5 * SpacingFor(footprint),
                  std::min(0.8 * footprint.InnerRadius(), 6 * SpacingFor(footprint)));
}

}  // namespace

Perception::Perception(const Observer& observer)
    : observer_(observer), surfaces_(SpacingFor(observer.footprint), LinkFor(observer.footprint)) {}

void Perception::SetObserver(const Observer& observer) {
  if (observer.footprint != observer_.footprint)
    surfaces_.Rescale(SpacingFor(observer.footprint), LinkFor(observer.footprint));
  observer_ = observer;
}

void Perception::NoteFix(const Fix& fix) {
  position_ = fix.pose.position;
  const Vec2 shift = poses_.Add(fix);
  if (!fix.has_jumped) return;
  // Against the sweeps from before the jump, every wall would seem to have moved.
  movers_.Shift(shift);
  for (Sensor& sensor : sensors_) sensor.earlier.clear();
}

Perception::Sensor& Perception::SensorOf(const std::string& id) {
  if (const auto known = std::ranges::find(sensors_, id, &Sensor::id); known != sensors_.end())
    return *known;
  if (sensors_.size() == kMostSensors)
    sensors_.erase(std::ranges::min_element(sensors_, {}, &Sensor::read_at));
  return sensors_.emplace_back(Sensor{id});
}

void Perception::Take(const Scan& scan, double time, const World& map, const Filter& is_mate) {
  Sensor& sensor = SensorOf(scan.sensor_id);
  const std::optional<Fix> fix = poses_.At(scan.time.value_or(time));
  // The same scan again is no new evidence, and no sign of life.
  if (!fix || fix->time <= sensor.read_at) return;
  Sweep sweep(scan, *fix, observer_.footprint, observer_.reach);
  if (!sweep.has_readings()) return;
  sensor.read_at = fix->time;
  std::erase_if(sensor.earlier, [&](const Sweep& old) {
    return old.fix().time < fix->time - (kKeptSweeps + 1) * kSweepInterval;
  });
  Integrate(sweep, sensor.earlier, map, is_mate);
  if (sensor.earlier.empty() || fix->time >= sensor.earlier.back().fix().time + kSweepInterval) {
    if (sensor.earlier.size() == kKeptSweeps) sensor.earlier.erase(sensor.earlier.begin());
    sensor.earlier.push_back(sweep);
  }
  sensor.last = std::move(sweep);
}

void Perception::Integrate(const Sweep& sweep, std::span<const Sweep> earlier, const World& map,
                           const Filter& is_mate) {
  std::vector<uint8_t> standing = matcher_.FindUnexplained(sweep, map);
  for (int i = 0; is_mate && i < sweep.size(); ++i)
    standing[i] = standing[i] && !is_mate(sweep.hit(i));
  const std::vector<SurfaceMap::Point*> owners = surfaces_.Match(sweep, standing);
  std::vector<uint8_t> candidates = standing;
  for (int i = 0; i < sweep.size(); ++i) {
    if (owners[i] != nullptr && owners[i]->is_settled()) candidates[i] = false;
  }
  movers_.Update(sweep, candidates, earlier, standing);
  surfaces_.Mark(sweep, standing, owners);

  // What moves was taken for standing until it was seen to move.
  for (const Circle& cover : movers_.Covers()) {
    surfaces_.Revise(cover, [](SurfaceMap::Point& point) {
      if (!point.is_settled()) point.evidence = 0;
      return point.evidence == 0 && point.is_confirmed;
    });
  }
  // Nothing is where the vehicle is.
  const Pose& pose = sweep.fix().pose;
  const Footprint& footprint = observer_.footprint;
  const Vec2 facing = Direction(pose.heading);
  surfaces_.Revise({pose.position, footprint.OuterRadius()}, [&](SurfaceMap::Point& point) {
    if (!footprint.is_disc() &&
        !Encloses(footprint.outline, Unrotated(point.position - pose.position, facing)))
      return false;
    point.evidence = 0;
    return true;
  });
  surfaces_.Revise({pose.position, observer_.blind_radius}, [&](SurfaceMap::Point& point) {
    if (point.is_doubted) point.seen_at = sweep.fix().time;
    return std::exchange(point.is_doubted, false);
  });
}

SurfaceMap::Redrawn Perception::Redraw(double time) {
  movers_.Expire(time);
  return surfaces_.Redraw(position_);
}

void Perception::Forget() {
  sensors_.clear();
  surfaces_.Clear();
  movers_.Clear();
}

void Perception::Restore(const ScanMemory& memory) {
  surfaces_.Restore(memory.outlines, -kInfinity);
  for (const std::string& id : memory.sensor_ids) SensorOf(id);
}

void Perception::RestartClock(double shift) {
  poses_.Clear();
  movers_.Clear();
  surfaces_.ShiftClock(shift);
  for (Sensor& sensor : sensors_) sensor = {std::move(sensor.id)};
}

bool Perception::MayDoubt(const SurfaceMap::Point& point, double time) const {
  return point.seen_at < time && Distance(point.position, position_) > observer_.blind_radius;
}

std::optional<std::vector<Obstacle>> Perception::OutlinesSince(double time) const {
  return surfaces_.OutlinesOf(
      [&](const SurfaceMap::Point& point) { return !MayDoubt(point, time); });
}

void Perception::DoubtAlong(const Path& path, double reach, double time) {
  constexpr double kMostSteps = 100'000;
  if (path.empty()) return;
  const MeasuredPath measured(path);
  const int steps =
      static_cast<int>(std::min(std::ceil(2 * measured.length() / reach), kMostSteps));
  for (int i = 0; i <= steps; ++i) {
    const Vec2 place = measured.PoseAt(measured.length() * i / steps).position;
    surfaces_.Revise({place, 1.05 * reach}, [&](SurfaceMap::Point& point) {
      return MayDoubt(point, time) && !std::exchange(point.is_doubted, true);
    });
  }
}

bool Perception::Covers(Vec2 point) const {
  return std::ranges::any_of(
      sensors_, [&](const Sensor& sensor) { return sensor.last && sensor.last->Covers(point); });
}

const std::string* Perception::SilentSince(double time) const {
  const auto silent =
      std::ranges::find_if(sensors_, [&](const Sensor& sensor) { return sensor.read_at < time; });
  return silent == sensors_.end() ? nullptr : &silent->id;
}

std::vector<std::string> Perception::sensor_ids() const {
  std::vector<std::string> ids;
  ids.reserve(sensors_.size());
  for (const Sensor& sensor : sensors_) ids.push_back(sensor.id);
  return ids;
}

std::vector<Vec2> Perception::hits() const {
  std::vector<Vec2> hits;
  for (const Sensor& sensor : sensors_) {
    for (int i = 0; sensor.last && i < sensor.last->size(); ++i) {
      if (sensor.last->has_hit(i)) hits.push_back(sensor.last->hit(i));
    }
  }
  return hits;
}

}  // namespace fairway
