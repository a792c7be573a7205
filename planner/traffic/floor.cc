#include "fairway/planner/traffic/floor.h"

#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/traffic/coordinator.h"

namespace fairway {
namespace {

// Its commands expired when the floor was lost, and it then braked straight on, from as fast as a
// bend allows.
void AppendRunOuts(const std::vector<Pose>& line, const VehicleProfile& profile,
                   Whereabouts& lines) {
  constexpr double kUsualLag = 0.3;      // s
  constexpr double kLongestRunOut = 20;  // m
  for (size_t i = 1; i < line.size(); ++i) {
    const Vec2 step = line[i].position - line[i - 1].position;
    if (step == Vec2{}) continue;
    const double curvature = WrapAngle(line[i].heading - line[i - 1].heading) / Norm(step);
    const double speed = std::min(profile.max_speed, BendSpeed(profile, curvature));
    const double way = speed * (profile.speed_response_time.value_or(kUsualLag) +
                                speed / (2 * profile.max_deceleration));
    // A huge top speed means "no limit", and says nothing of a slight bend.
    if (std::abs(curvature) * Square(way) / 2 <= PadOf(profile) / 2 || way > kLongestRunOut)
      continue;
    const Vec2 facing = Direction(line[i].heading);
    lines.push_back(
        {line[i],
         {line[i].position + std::copysign(way, Dot(step, facing)) * facing, line[i].heading}});
  }
}

}  // namespace

std::vector<Pose> PosesAlong(const Trajectory& trajectory, const VehicleProfile& profile) {
  return Envelope::Along(trajectory, profile).PosesFrom(0);
}

Floor::Floor() : coordinator_(std::make_unique<Coordinator>()) {}
Floor::~Floor() = default;

void Floor::Reserve(const std::string& id, const VehicleProfile& profile,
                    const Whereabouts& whereabouts) {
  Whereabouts lines = whereabouts;
  std::erase_if(lines, [](const std::vector<Pose>& line) { return line.empty(); });
  for (const std::vector<Pose>& line : whereabouts) {
    if (profile.turns_on_spot()) AppendRunOuts(line, profile, lines);
  }
  if (!lines.empty()) coordinator_->Reserve(id, Envelope::Through(lines, profile));
}

void Floor::Remove(const std::string& id) { coordinator_->Remove(id); }

std::vector<std::string> Floor::vehicle_ids() const { return coordinator_->ids(); }

}  // namespace fairway
