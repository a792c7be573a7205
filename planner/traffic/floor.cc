#include "fairway/planner/traffic/floor.h"

#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/route/arc.h"
#include "fairway/planner/traffic/coordinator.h"

namespace fairway {
namespace {

// Its commands expired when the floor was lost, and it then braked from as fast as a bend allows:
// straight on, or with its steering held.
void AppendRunOuts(const std::vector<Pose>& line, const VehicleProfile& profile,
                   Whereabouts& lines) {
  constexpr double kUsualLag = 0.3;      // s
  constexpr double kLongestRunOut = 20;  // m
  for (size_t i = 1; i < line.size(); ++i) {
    const Vec2 step = line[i].position - line[i - 1].position;
    if (step == Vec2{}) continue;
    const double curvature = WrapAngle(line[i].heading - line[i - 1].heading) / Norm(step);
    const double speed = std::min(profile.max_speed, BendSpeed(profile, curvature));
    const double way = std::min(speed * (profile.speed_response_time.value_or(kUsualLag) +
                                         speed / (2 * profile.max_deceleration)),
                                kLongestRunOut);
    if (std::abs(curvature) * Square(way) / 2 <= PadOf(profile) / 2) continue;
    const double gear = std::copysign(1.0, Dot(step, Direction(line[i].heading)));
    lines.push_back({line[i], Arc{line[i], 0, gear * way}.End()});
    if (profile.turns_on_spot()) continue;
    const Arc held{line[i], gear * curvature, gear * way};
    lines.push_back({line[i], held.Part(0, 0.5).End(), held.End()});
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
  for (const std::vector<Pose>& line : whereabouts) AppendRunOuts(line, profile, lines);
  if (!lines.empty()) coordinator_->Reserve(id, Envelope::Through(lines, profile));
}

void Floor::Remove(const std::string& id) { coordinator_->Remove(id); }

std::vector<std::string> Floor::vehicle_ids() const { return coordinator_->ids(); }

}  // namespace fairway
