#include "rule_faults.h"

#include <algorithm>

#include "absl/strings/str_cat.h"

namespace fairway::test {
namespace {

std::string SpinFault(const Trajectory& trajectory, const Map& map, const VehicleProfile& profile,
                      double clearance) {
  constexpr int kSteps = 48;
  for (size_t i = 1; i < trajectory.points.size(); ++i) {
    const TrajectoryPoint& a = trajectory.points[i - 1];
    const TrajectoryPoint& b = trajectory.points[i];
    const double turn = WrapAngle(b.heading - a.heading);
    if (b.distance > a.distance || std::abs(turn) < 1e-3) continue;
    if (!profile.turns_on_spot() || a.speed != 0 || b.speed != 0)
      return "turns on the spot, but cannot";
    const double seconds = 1.001 * (b.time - a.time);
    if (std::abs(turn) >
            profile.max_yaw_rate.value_or(VehicleProfile::kDefaultSpinRate) * seconds ||
        std::abs(turn) > profile.max_yaw_acceleration.value_or(kInfinity) * Square(seconds) / 4) {
      return "turns on the spot too fast";
    }
    for (int step = 0; step <= kSteps && !profile.footprint.is_disc(); ++step) {
      if (TrueClearance(map, profile.footprint, {a.position, a.heading + turn * step / kSteps}) <
          clearance)
        return absl::StrCat("turns on the spot too near to something at ", a.distance);
    }
  }
  return {};
}

std::string ZoneFault(const Trajectory& trajectory, const Zone& zone, const Footprint& footprint,
                      std::span<const Sample> samples) {
  const Map area{.obstacles = {{zone.id, zone.area}}};
  for (const Sample& sample : samples) {
    const double speed = std::sqrt(SquaredSpeedAt(trajectory, sample.distance));
    const bool breaks_rule =
        zone.one_way ? sample.gear * std::cos(sample.pose.heading - *zone.one_way) < -0.021
                     : speed > 1.01 * *zone.speed_limit;
    if (breaks_rule && TrueClearance(area, footprint, sample.pose) <= 0)
      return absl::StrCat("breaks the rule of zone ", zone.id, " at ", sample.distance);
  }
  return {};
}

std::string ApproachFault(const Trajectory& trajectory, const Mission& mission,
                          std::span<const Sample> samples) {
  for (const Sample& sample : samples) {
    if (trajectory.length - sample.distance >= 0.99 * mission.approach_distance) continue;
    const Vec2 axis = Direction(*mission.goal.heading);
    if (std::abs(Cross(axis, sample.pose.position - mission.goal.position)) >
            1e-5 * mission.approach_distance ||
        Distance(Direction(sample.pose.heading), axis) > 1e-4) {
      return "does not approach straight";
    }
  }
  return {};
}

std::string YawFault(const Trajectory& trajectory, double most, std::span<const Sample> samples) {
  for (size_t i = 1; i < samples.size(); ++i) {
    const Sample& a = samples[i - 1];
    const Sample& b = samples[i];
    const double first = std::sqrt(SquaredSpeedAt(trajectory, a.distance));
    const double second = std::sqrt(SquaredSpeedAt(trajectory, b.distance));
    // Between samples that hold a point of the trajectory, the mean speed is not known.
    const auto next =
        std::ranges::upper_bound(trajectory.points, a.distance, {}, &TrajectoryPoint::distance);
    if (b.distance <= a.distance || next == trajectory.points.end() || next->distance < b.distance)
      continue;
    const double seconds = 2 * (b.distance - a.distance) / (first + second);
    if (std::abs(second * b.curvature - first * a.curvature) > 1.05 * most * seconds)
      return absl::StrCat("changes its yaw rate too fast at ", a.distance);
  }
  return {};
}

}  // namespace

double SquaredSpeedAt(const Trajectory& trajectory, double distance) {
  const auto& points = trajectory.points;
  const auto next = std::ranges::lower_bound(points.begin() + 1, points.end() - 1, distance, {},
                                             &TrajectoryPoint::distance);
  const double gap = next->distance - next[-1].distance;
  return std::lerp(Square(next[-1].speed), Square(next->speed),
                   gap > 0 ? std::clamp((distance - next[-1].distance) / gap, 0.0, 1.0) : 0);
}

bool TurnsAt(const Trajectory& trajectory, Vec2 position, double heading) {
  const auto turns = [&](const TrajectoryPoint& a, const TrajectoryPoint& b) {
    return a.distance == b.distance && Distance(a.position, position) < 1e-5 &&
           std::abs(WrapAngle(b.heading - heading)) < 1e-6;
  };
  return std::ranges::adjacent_find(trajectory.points, turns) != trajectory.points.end();
}

std::string RuleFault(const Trajectory& trajectory, const Map& map, const Query& query,
                      std::span<const Sample> samples, double clearance) {
  const VehicleProfile& profile = query.profile;
  std::string fault = SpinFault(trajectory, map, profile, clearance);
  for (const Zone& zone : map.zones) {
    if (fault.empty()) fault = ZoneFault(trajectory, zone, profile.footprint, samples);
  }
  if (fault.empty() && query.mission.approach_distance > 0)
    fault = ApproachFault(trajectory, query.mission, samples);
  if (fault.empty() && profile.max_yaw_acceleration && query.start_speed == 0)
    fault = YawFault(trajectory, *profile.max_yaw_acceleration, samples);
  return fault;
}

}  // namespace fairway::test
