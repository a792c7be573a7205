#include "fairway/planner/navigation/surroundings.h"

namespace fairway {
namespace {

// In metres. Further hits are too loosely placed to be worth their cost, unless the vehicle needs
// them to stop.
constexpr double kLeastReach = 12;
constexpr double kMostReach = 200;
// In seconds: how long a vehicle that drives blind may take to stop.
constexpr double kBlindTime = 1.5;

Perception::Observer ObserverOf(const VehicleProfile& profile) {
  const double size = profile.footprint.OuterRadius() + profile.safety_margin;
  const double stopping = profile.max_speed * (1 + profile.max_speed / profile.max_deceleration);
  // A disc that only turns on the spot and drives forwards faces all that it can hit.
  const bool faces_all = profile.footprint.is_disc() && !profile.can_reverse;
  return {.footprint = profile.footprint,
          .reach = std::clamp(std::max(stopping + size, profile.sensor_range.value_or(0)),
                              kLeastReach, kMostReach),
          .blind_radius = faces_all ? size : size + kBlindTime * BlindSpeed(profile)};
}

}  // namespace

double BlindSpeed(const VehicleProfile& profile) {
  constexpr double kBlindShare = 0.3;
  return kBlindShare * Pace(profile);
}

Surroundings::Surroundings(std::shared_ptr<const PreparedMap> map, const VehicleProfile& profile)
    : map_(std::move(map)), perception_(ObserverOf(profile)) {}

bool Surroundings::SetMap(std::shared_ptr<const PreparedMap> map) {
  if (map == map_) return false;
  map_ = std::move(map);
  map_age_ = 0;
  return true;
}

void Surroundings::SetProfile(const VehicleProfile& profile) {
  perception_.SetObserver(ObserverOf(profile));
}

void Surroundings::Restore(std::vector<Detection> detections) {
  for (Detection& detection : detections) {
    time_ = std::max(time_.value_or(-kInfinity), detection.time);
    detections_.Report(std::move(detection));
  }
}

void Surroundings::Restore(const ScanMemory& memory) {
  perception_.Restore(memory);
  Changes ignored;
  Redraw(ignored);
  ++scan_versions_.perceived;
}

void Surroundings::ForgetScans() {
  perception_.Forget();
  Changes ignored;
  Redraw(ignored);
  ++scan_versions_.perceived;
  ++scan_versions_.memory;
}

void Surroundings::RestartClock(double shift) {
  detections_.ShiftClock(shift);
  perception_.RestartClock(shift);
}

void Surroundings::Redraw(Changes& changes) {
  SurfaceMap::Redrawn redrawn = perception_.Redraw(time_.value_or(0));
  if (redrawn.added.empty() && redrawn.removed.empty()) return;
  ++scan_versions_.memory;
  for (const Obstacle& outline : redrawn.added) outlines_.Report({outline});
  for (const std::string& id : redrawn.removed) outlines_.Remove(id);
  changes.has_cleared |= redrawn.has_cleared;
  changes.scanned = std::move(redrawn.added);
}

Surroundings::Changes Surroundings::Absorb(Observation& observation, const Estimate* estimate,
                                           const Perception::Filter& is_mate) {
  time_ = observation.time;
  Changes changes;
  for (const std::string& id : observation.removed_obstacle_ids)
    changes.has_cleared |= detections_.Remove(id);
  for (Obstacle& obstacle : observation.detections) {
    if (detections_.Report({obstacle, *time_})) changes.detected.push_back(std::move(obstacle));
  }
  changes.has_cleared |= detections_.Expire(*time_);

  if (estimate != nullptr) {
    const VehicleState& now = estimate->now;
    perception_.NoteFix({*time_, now.pose, now.speed, now.yaw_rate, estimate->position_error,
                         estimate->heading_error, estimate->usual_jump, estimate->jump > 0});
  }
  if (!observation.scans.empty()) {
    const World map(map_, {}, {});
    const size_t sensors = perception_.sensor_count();
    for (const Scan& scan : observation.scans) perception_.Take(scan, *time_, map, is_mate);
    ++scan_versions_.perceived;
    scan_versions_.memory += perception_.sensor_count() != sensors;
  }
  if (perception_.sensor_count() > 0) Redraw(changes);
  return changes;
}

std::vector<Obstacle> Surroundings::MovingAfter(double seconds) const {
  std::vector<Obstacle> moving;
  detections_.AppendMoving(time_.value_or(0) + seconds, moving);
  perception_.movers().AppendMoving(time_.value_or(0) + seconds, moving);
  for (const Obstacle& obstacle : map_->moving())
    moving.push_back(Advanced(obstacle, map_age_ + seconds));
  return moving;
}

World Surroundings::After(double seconds) {
  std::vector<Overlay> overlays;
  detections_.AppendOverlays(overlays);
  outlines_.AppendOverlays(overlays);
  return {map_, overlays, MovingAfter(seconds)};
}

std::optional<World> Surroundings::Doubting(double time, double seconds) {
  std::optional<std::vector<Obstacle>> fresh = perception_.OutlinesSince(time);
  if (!fresh) return std::nullopt;
  std::vector<Overlay> overlays;
  detections_.AppendOverlays(overlays);
  return World(map_, overlays, MovingAfter(seconds)).With(*std::move(fresh));
}

void Surroundings::DoubtAlong(const Path& path, double reach, double time) {
  perception_.DoubtAlong(path, reach, time);
  Changes ignored;
  Redraw(ignored);
  ++scan_versions_.perceived;
}

bool Surroundings::has_moving() const {
  return detections_.has_moving() || !map_->moving().empty() || perception_.movers().has_moving();
}

std::vector<Obstacle> Surroundings::outlines() const {
  std::vector<Obstacle> outlines;
  for (Detection& detection : outlines_.All()) outlines.push_back(std::move(detection.obstacle));
  return outlines;
}

}  // namespace fairway
