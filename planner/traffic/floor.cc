#include "fairway/planner/traffic/floor.h"

#include "fairway/planner/traffic/coordinator.h"

namespace fairway {

std::vector<Pose> PosesAlong(const Trajectory& trajectory, const VehicleProfile& profile) {
  return Envelope::Along(trajectory, profile).PosesFrom(0);
}

Floor::Floor() : coordinator_(std::make_unique<Coordinator>()) {}
Floor::~Floor() = default;

void Floor::Reserve(const std::string& id, const VehicleProfile& profile,
                    const Whereabouts& whereabouts) {
  Whereabouts lines = whereabouts;
  std::erase_if(lines, [](const std::vector<Pose>& line) { return line.empty(); });
  if (!lines.empty()) coordinator_->Reserve(id, Envelope::Through(lines, profile));
}

void Floor::Remove(const std::string& id) { coordinator_->Remove(id); }

std::vector<std::string> Floor::vehicle_ids() const { return coordinator_->ids(); }

}  // namespace fairway
