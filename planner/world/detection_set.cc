#include "fairway/planner/world/detection_set.h"

namespace fairway {

std::string DetectionSet::KeyOf(const Obstacle& obstacle) {
  if (!obstacle.id.empty()) return KeyOfId(obstacle.id);
  std::vector<Feature> features;
  AppendFeatures(obstacle.shape, nullptr, features);
  std::string key = std::to_string(obstacle.shape.index());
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

bool DetectionSet::Report(Detection detection) {
  std::string key = KeyOf(detection.obstacle);
  const bool moves = detection.obstacle.moves();
  const double expiry = ExpiryOf(detection);
  if (const auto known = serials_.find(key); known != serials_.end()) {
    const Serial serial = known->second;
    Detection& held = entries_.at(serial).detection;
    if (moves ? held.obstacle.moves()
              : !held.obstacle.moves() && held.obstacle.shape == detection.obstacle.shape) {
      expiries_.erase({ExpiryOf(held), serial});  // the indexes stay as they are
      if (expiry < kInfinity) expiries_.emplace(expiry, serial);
      held = std::move(detection);
      return false;
    }
    Forget(serial);
  }
  const Serial serial = next_serial_++;
  serials_.emplace(std::move(key), serial);
  entries_.emplace(serial, Entry{std::move(detection)});
  if (expiry < kInfinity) expiries_.emplace(expiry, serial);
  (moves ? moving_ : recent_).insert(serial);
  stale_ |= !moves;
  return !moves;
}

bool DetectionSet::Remove(const std::string& id) {
  const auto known = serials_.find(KeyOfId(id));
  if (known == serials_.end()) return false;
  Forget(known->second);
  return true;
}

bool DetectionSet::Expire(double now) {
  const size_t before = size();
  while (!expiries_.empty() && expiries_.begin()->first < now) Forget(expiries_.begin()->second);
  return size() < before;
}

void DetectionSet::Forget(Serial serial) {
  const Entry entry = std::move(entries_.extract(serial).mapped());
  serials_.erase(KeyOf(entry.detection.obstacle));
  expiries_.erase({ExpiryOf(entry.detection), serial});
  if (moving_.erase(serial) > 0) return;
  recent_.erase(serial);
  stale_ = true;
  if (entry.settled_index >= 0) {
    gone_[entry.settled_index] = true;
    ++gone_count_;
  }
}

void DetectionSet::ShiftClock(double seconds) {
  expiries_.clear();
  for (auto& [serial, entry] : entries_) {
    entry.detection.time += seconds;
    const double expiry = ExpiryOf(entry.detection);
    if (expiry < kInfinity) expiries_.emplace(expiry, serial);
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
