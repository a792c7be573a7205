#include "fairway/client/backlog.h"

#include <algorithm>

#include "fairway/client/support/obstacles.h"

namespace fairway::client {

void Backlog::Add(v1::DriveRequest update) {
  for (const std::string& id : update.removed_obstacle_ids()) {
    Change change{.removal = true, .time = update.time(), .sequence = update.sequence()};
    change.obstacle.set_id(id);
    if (!id.empty()) Put(std::move(change));
  }
  for (int i = 0; i < update.detections_size(); ++i) {
    Put({.obstacle = std::move(*update.mutable_detections(i)),
         .time = update.time(),
         .sequence = update.sequence(),
         .index = i});
  }
  // Detections without ids never replace each other, so they must be let go as they expire.
  if (update.sequence() != 0) return;
  unsent_.remove_if([&](const Change& change) {
    const double lifetime = change.obstacle.lifetime();
    return change.obstacle.id().empty() && lifetime > 0 && update.time() - change.time >= lifetime;
  });
}

void Backlog::Put(Change change) {
  Changes& changes = change.sequence == 0 ? unsent_ : sent_;
  const auto added = changes.insert(changes.end(), std::move(change));
  if (added->obstacle.id().empty()) return;
  const auto [known, is_new] = by_id_.try_emplace(added->obstacle.id(), added);
  if (is_new) return;
  (known->second->sequence == 0 ? unsent_ : sent_).erase(known->second);
  known->second = added;
}

void Backlog::Confirm(uint64_t stored_sequence) {
  while (!sent_.empty() && sent_.front().sequence <= stored_sequence) {
    by_id_.erase(sent_.front().obstacle.id());
    sent_.pop_front();
  }
}

void Backlog::DropIfNameless(uint64_t sequence, int index) {
  sent_.remove_if([&](const Change& change) {
    return change.sequence == sequence && change.index == index && change.obstacle.id().empty();
  });
}

void Backlog::MarkUnsent() {
  for (Change& change : sent_) change.sequence = 0;
  unsent_.splice(unsent_.begin(), sent_);
}

void Backlog::FillRequest(v1::DriveRequest& request, int limit) {
  for (int count = 0; count < limit && !unsent_.empty(); ++count) {
    sent_.splice(sent_.end(), unsent_, unsent_.begin());
    Change& change = sent_.back();
    change.sequence = request.sequence();
    change.index = -1;
    const double age = std::max(0.0, request.time() - change.time);
    const double lifetime = change.obstacle.lifetime();
    if (change.removal || (lifetime > 0 && age >= lifetime)) {
      // An expired detection still replaces what the server has under its id.
      if (!change.obstacle.id().empty()) request.add_removed_obstacle_ids(change.obstacle.id());
      continue;
    }
    change.index = request.detections_size();
    v1::Obstacle& obstacle = *request.add_detections() = change.obstacle;
    if (lifetime > 0) obstacle.set_lifetime(lifetime - age);
    if (obstacle.has_velocity()) plane::Shift(obstacle, age * plane::At(obstacle.velocity()));
  }
}

}  // namespace fairway::client
