#include "fairway/planner/methods/default/search_setup.h"

#include <array>

#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

// The coarsest resolution: its room as a share of the body's half width, the share of the steering
// that it leaves unused, and its straight move as a share of the turning radius or the body's size.
constexpr double kSpare = 0.1;
constexpr double kSpareSteering = 0.06;
constexpr double kStep = 1.4;
constexpr double kLeastSpareSteering = 0.015;
// Each resolution halves the cells and shortens the moves to this share. Room is halved only so
// often.
constexpr int kLevels = 9;
constexpr double kStepShare = 0.75;
constexpr int kMostRoomHalvings = 5;
// The coarsest cells are this share of a move long, so that a move mostly leaves its cell.
constexpr double kCell = 0.9;
// A vehicle that could turn more sharply begins with turns of this many times its size.
constexpr double kComfortableRadius = 0.8;
// Of two ways that take equally long, the one forwards is taken.
constexpr double kLeastReversePace = 1.02;
// A stop costs at least this many times the vehicle's size, for it must settle.
constexpr double kLeastStop = 0.5;
// The share of the steering rate that a route counts on.
constexpr double kRateShare = 0.8;

struct Caution {
  double steering;  // multiplies each resolution's share
  double room;      // multiplies each resolution's room
  // For steering with a limited rate:
  double winding = 1;    // the share of the curvature that it has time to wind on to
  bool unwinds = false;  // it is straightened before the first turn and after the last
  bool eases = false;    // it is given a line between turns
};
constexpr std::array<Caution, 3> kForQuickSteering = {{{1, 1}, {0.9, 3}, {0.7, 8}}};
constexpr std::array<Caution, 5> kForSlowSteering = {
    {{.steering = 1, .room = 1},
     {.steering = 0.85, .room = 2, .winding = 0.8, .unwinds = true},
     {.steering = 1, .room = 2, .unwinds = true, .eases = true},
     {.steering = 0.82, .room = 3, .winding = 0.5, .unwinds = true, .eases = true},
     {.steering = 0.7, .room = 3, .winding = 0.3, .unwinds = true, .eases = true}}};

std::span<const Caution> CautionsOf(const VehicleProfile& profile) {
  if (profile.max_curvature_rate) return kForSlowSteering;
  return kForQuickSteering;
}

// Seconds lost in stopping from 1 m/s and getting back to it.
double RampOf(const VehicleProfile& profile) {
  return (1 / profile.max_acceleration + 1 / profile.max_deceleration) / 2;
}

// The speed at which times count as lengths. A short trip never reaches the top speed.
double CruiseOf(const Query& query, double size) {
  double length = 4 * size + 2 / query.profile.CurvatureLimit();
  Vec2 last = query.start.position;
  for (const Vec2 via : query.mission.via) length += Distance(std::exchange(last, via), via);
  length += Distance(last, query.mission.goal.position);
  return std::min(CruiseSpeed(query.profile, false),
                  std::sqrt(length / RampOf(query.profile) + Square(query.start_speed)));
}

double WidthOf(const Body& body, const VehicleProfile& profile) {
  return body.half_width() > 0 ? body.half_width() : profile.Scale();
}

}  // namespace

TurnLimits TurnLimitsOf(const Query& query) {
  const VehicleProfile& profile = query.profile;
  return {profile.CurvatureLimit(), std::abs(query.start_speed), profile.max_deceleration,
          profile.max_lateral_acceleration, profile.max_yaw_rate.value_or(kInfinity)};
}

SearchSetup::SearchSetup(const Task& task)
    : task_(task),
      profile_(task.query.profile),
      body_(profile_.footprint),
      size_(std::max(body_.outer_radius() + profile_.safety_margin, WidthOf(body_, profile_))),
      spare_(kSpare * WidthOf(body_, profile_)),
      cruise_(CruiseOf(task.query, size_)),
      zones_(task.world.map().zones(), body_, cruise_, RampOf(profile_), spare_, task.deadline) {}

int SearchSetup::caution_count() const { return static_cast<int>(CautionsOf(profile_).size()); }

bool SearchSetup::Unwinds(int caution) const { return CautionsOf(profile_)[caution].unwinds; }

double SearchSetup::WindingLength(double curvature) const {
  return std::abs(curvature) / (kRateShare * profile_.max_curvature_rate.value_or(kInfinity));
}

DrivingCost SearchSetup::CostFor(double turning_radius) const {
  DrivingCost cost{
      .can_reverse = profile_.can_reverse,
      .can_spin = task_.may_stop_to_turn(),
      .reverse_pace = std::max(kLeastReversePace, cruise_ / CruiseSpeed(profile_, true)),
      .shortest_run = std::min(0.01 * size_, 0.03 * turning_radius)};
  // A vehicle that can neither reverse nor turn on the spot has nothing to weigh a bend against.
  if (!profile_.can_reverse && !profile_.turns_on_spot()) return cost;
  cost.lateral_radius = Square(cruise_) / profile_.max_lateral_acceleration;
  cost.yaw_radius = cruise_ / profile_.max_yaw_rate.value_or(kInfinity);
  // Vehicles mostly stop out of bends, for which they have slowed already.
  const double in_bend = cruise_ / cost.BendPace(1 / turning_radius);
  cost.stop = std::max(cruise_ * in_bend * RampOf(profile_), kLeastStop * size_) +
              cruise_ / (turning_radius * WindingSpeed(profile_));
  const double quarter = cruise_ * SpinTime(profile_, 0, kPi / 2);
  cost.spin_per_radian = (cruise_ * SpinTime(profile_, 0, kPi) - quarter) / (kPi / 2);
  cost.spin_start = std::max(quarter - cost.spin_per_radian * kPi / 2, 0.0);
  return cost;
}

PoseProblem SearchSetup::ProblemFor(int caution, double least_radius) const {
  const Caution& care = CautionsOf(profile_)[caution];
  const double comfortable = std::max(kComfortableRadius * size_, least_radius);
  const double rounding = 16 * RoundingAt(task_.query.start.position);
  PoseProblem problem;
  double step = 0;
  for (int level = 0; level < kLevels; ++level) {
    const double share = std::ldexp(1.0, -std::min(level, kMostRoomHalvings));
    TurnLimits limits =
        TurnLimitsOf(task_.query).Scaled(1 - std::max(kSpareSteering * share, kLeastSpareSteering));
    limits.max_curvature *= care.steering;
    limits.lateral_acceleration *= care.steering;
    limits.yaw_rate *= care.steering;
    double& curvature = limits.max_curvature;
    curvature = std::min(curvature, 1 / (comfortable * share));
    double winding = 0;  // how far winding the steering on moves a turn sideways
    if (const auto rate = profile_.max_curvature_rate) {
      // At the coarsest, winding on to this curvature turns the vehicle a quarter of a radian.
      curvature = std::min(curvature, std::sqrt(*rate * (0.5 + 0.25 * level)) * care.winding);
      winding = Square(curvature / *rate) * curvature / 24;
    }
    step = level == 0 ? kStep * std::max(1 / curvature, size_) : step * kStepShare;
    problem.levels.push_back(
        {.step = step,
         .cell = level == 0 ? kCell * step : problem.levels.back().cell / 2,
         .cell_turn = std::ldexp(kPi / 4, -level),
         .limits = limits,
         .clearance = profile_.safety_margin + care.room * share * (spare_ + winding) + rounding,
         .zone_reach =
             share * share * profile_.safety_margin + care.room * share * spare_ + rounding});
  }
  problem.cost = CostFor(problem.levels[0].radius());
  if (care.eases) {
    for (Resolution& level : problem.levels) level.limits = problem.levels[0].limits;
    problem.cost.easing = WindingLength(problem.levels[0].limits.max_curvature) / 2;
  }
  return problem;
}

}  // namespace fairway
