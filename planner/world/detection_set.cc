#include "fairway/planner/world/detection_set.h"

#include "fairway/planner/geometry/prefetch.h"

namespace fairway {

std::string DetectionSet::KeyOfShape(const Shape& shape) {
  std::vector<Feature> features;
  AppendFeatures(shape, nullptr, features);
  std::string key = std::to_string(shape.index());
  for (const Feature& f : features) {
    for (const double value : {f.core.a.x, f.core.a.y, f.core.b.x, f.core.b.y, f.radius}) {
      key.append(reinterpret_cast<const char*>(&value), sizeof value);
    }
  }
  return key;
}

double DetectionSet::ExpiryOf(const Detection& detection) {
  return detection.obstacle.lifetime > 0 ? detection.time + detection.obstacle.lifetime : kInfinity;
}

void DetectionSet::Schedule(Entry& entry) {
  expiries_.erase({entry.due, entry.serial});
  entry.due = ExpiryOf(entry.detection);
  if (entry.due < kInfinity) expiries_.emplace(entry.due, entry.serial);
}

void DetectionSet::Expect(std::span<const Obstacle> obstacles) const {
  for (const Obstacle& obstacle : obstacles) named_.prefetch(obstacle.id);
  for (const Obstacle& obstacle : obstacles) {
    if (const auto known = named_.find(obstacle.id); known != named_.end())
      Prefetch(*known->second);
  }
}

bool DetectionSet::Report(Detection detection) {
  const Obstacle& obstacle = detection.obstacle;
  auto& index = obstacle.id.empty() ? nameless_ : named_;
  const std::string shape = obstacle.id.empty() ? KeyOfShape(obstacle.shape) : std::string();
  const std::string& key = obstacle.id.empty() ? shape : obstacle.id;
  const bool moves = obstacle.moves();
  if (const auto known = index.find(key); known != index.end()) {
    Entry& entry = *known->second;
    const Obstacle& held = entry.detection.obstacle;
    if (moves ? held.moves() : !held.moves() && held.shape == obstacle.shape) {
      entry.detection = std::move(detection);
      if (ExpiryOf(entry.detection) < entry.due) Schedule(entry);
      return false;
    }
    Forget(entry.serial);
  }
  const Serial serial = next_serial_++;
  Entry& entry = entries_[serial];
  index.emplace(key, &entry);
  entry = {std::move(detection), serial};
  Schedule(entry);
  (moves ? moving_ : recent_).insert(serial);
  stale_ |= !moves;
  return !moves;
}

bool DetectionSet::Remove(const std::string& id) {
  const auto known = named_.find(id);
  if (known == named_.end()) return false;
  Forget(known->second->serial);
  return true;
}

bool DetectionSet::Expire(double now) {
  const size_t before = size();
  while (!expiries_.empty() && expiries_.begin()->first < now) {
    Entry& entry = entries_.at(expiries_.begin()->second);
    ExpiryOf(entry.detection) < now ? Forget(entry.serial) : Schedule(entry);
  }
  return size() < before;
}

void DetectionSet::Forget(Serial serial) {
  const Entry entry = std::move(entries_.extract(serial).mapped());
  const Obstacle& obstacle = entry.detection.obstacle;
  obstacle.id.empty() ? nameless_.erase(KeyOfShape(obstacle.shape)) : named_.erase(obstacle.id);
  expiries_.erase({entry.due, serial});
  if (moving_.erase(serial) > 0) return;
  recent_.erase(serial);
  stale_ = true;
  if (entry.settled_index >= 0) {
    gone_[entry.settled_index] = true;
    ++gone_count_;
  }
}

void DetectionSet::ShiftClock(double seconds) {
  for (auto& [serial, entry] : entries_) {
    entry.detection.time += seconds;
    Schedule(entry);
  }
}

std::vector<Detection> DetectionSet::All() const {
  std::vector<Detection> all;
  all.reserve(size());
  for (const auto& [serial, entry] : entries_) all.push_back(entry.detection);
  return all;
}

void DetectionSet::Reindex() {
  stale_ = false;
  std::vector<Obstacle> obstacles;
  if (recent_.size() <= 32 + 4 * std::sqrt(size()) && 2 * gone_count_ <= gone_.size()) {
    for (const Serial serial : recent_) obstacles.push_back(entries_.at(serial).detection.obstacle);
    recent_layer_.layer = std::make_shared<const Layer>(std::move(obstacles));
    if (gone_count_ > 0) settled_.gone = std::make_shared<const std::vector<bool>>(gone_);
    return;
  }
  for (auto& [serial, entry] : entries_) {
    if (entry.detection.obstacle.moves()) continue;
    entry.settled_index = static_cast<int>(obstacles.size());
    obstacles.push_back(entry.detection.obstacle);
  }
  gone_.assign(obstacles.size(), false);
  gone_count_ = 0;
  recent_.clear();
  settled_ = {std::make_shared<const Layer>(std::move(obstacles)), nullptr};
  recent_layer_ = {};
}

void DetectionSet::AppendOverlays(std::vector<Overlay>& overlays) {
  if (stale_) Reindex();
  for (const Overlay* overlay : {&settled_, &recent_layer_}) {
    if (overlay->layer != nullptr) overlays.push_back(*overlay);
  }
}

void DetectionSet::AppendMoving(double now, std::vector<Obstacle>& moving) const {
  for (const Serial serial : moving_) {
    const Detection& detection = entries_.at(serial).detection;
    moving.push_back(Advanced(detection.obstacle, now - detection.time));
  }
}

World DetectionSet::Over(std::shared_ptr<const PreparedMap> map, double now) {
  std::vector<Overlay> overlays;
  AppendOverlays(overlays);
  std::vector<Obstacle> moving(map->moving().begin(), map->moving().end());
  AppendMoving(now, moving);
  return World(std::move(map), overlays, std::move(moving));
}

Obstacle Advanced(Obstacle obstacle, double seconds) {
  const Vec2 offset = seconds * obstacle.velocity;
  const auto move = [offset](std::vector<Vec2>& points) {
    for (Vec2& p : points) p += offset;
  };
  if (auto* circle = std::get_if<Circle>(&obstacle.shape)) {
    circle->center += offset;
  } else if (auto* polygon = std::get_if<Polygon>(&obstacle.shape)) {
    move(polygon->points);
    for (auto& hole : polygon->holes) move(hole);
  } else {
    move(std::get<Polyline>(obstacle.shape).points);
  }
  return obstacle;
}

}  // namespace fairway
