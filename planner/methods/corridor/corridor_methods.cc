#include "fairway/planner/methods/corridor/corridor_methods.h"

#include "fairway/planner/methods/common/vehicle_model.h"

namespace fairway {
namespace {

// Cells keep this share of their half width to spare, so that no curve grazes the edge.
constexpr double kSpare = 2e-6;
// The shares of the limits beyond which bends are penalised. A penalty gives way a little, so the
// second is for when the first was not enough.
constexpr double kLimitShares[] = {0.96, 0.85};
// A vehicle that could turn on the spot still leaves along its heading, if the cosine of the angle
// to the leg is at least this.
constexpr double kNearlyAlong = 0.7;

// The legs that the task runs over, without those of no length. An end that is within a width of a
// corner leaves little room for a curve before it, so with `skips_stubs` such a leg is left out.
std::vector<Leg> LegsOf(const CourseRange& range, bool skips_stubs) {
  std::vector<Leg> legs;
  for (const Leg& leg : range.course->legs()) {
    const double room = (skips_stubs ? 2 : 1e-3) * leg.half_width;
    const double end = leg.station + leg.length;
    const bool is_behind = leg.station < range.from_station && end < range.from_station + room;
    const bool is_beyond = end > range.to_station && leg.station > range.to_station - room;
    if (leg.length > 0 && !is_behind && !is_beyond) legs.push_back(leg);
  }
  if (legs.empty()) legs = {range.course->legs()[range.course->LegAt(range.from_station)]};
  return legs;
}

// The room that is left for the reported point. None if a leg is too narrow for the vehicle.
std::optional<std::vector<Leg>> Narrowed(std::vector<Leg> legs, double needed, double preferred) {
  for (Leg& leg : legs) {
    const double room = leg.half_width * (1 - kSpare) - needed;
    if (room <= 0) return std::nullopt;
    leg.half_width = room - std::min(preferred, room / 2);
  }
  return legs;
}

Endpoint EndOn(const Leg& leg, Endpoint end, std::optional<double> binding_heading,
               bool is_first_choice) {
  const bool suits =
      is_first_choice && end.heading &&
      Dot(Direction(*end.heading), Normalized(leg.line.b - leg.line.a)) >= kNearlyAlong;
  if (!suits) end.heading = binding_heading;
  return end;
}

std::optional<Failure> PlanInCorridor(JointMaker make_joint, const Task& task, Gate& gate) {
  const Query& query = task.query;
  const VehicleProfile& profile = query.profile;
  Failure failure{.message = "the corridor is too narrow for the vehicle"};
  const auto offer = [&](const std::vector<Leg>& whole, double radius, double share) {
    // The second share comes without the wishes that the vehicle can do without.
    const bool is_first_choice = share == kLimitShares[0];
    const double preferred = is_first_choice ? profile.PreferredClearance() : 0;
    const auto legs = Narrowed(whole, radius + profile.safety_margin, preferred);
    if (!legs || task.deadline.Expired()) return false;
    const BendingRule rule{query.mission.method_options.corridor,
                           TurnLimitsFromStart(query, task.options.speed_reserve).Scaled(share),
                           share * profile.max_curvature_rate.value_or(kInfinity)};
    const auto path = FitCorridor(
        *legs, EndOn(legs->front(), query.start, BindingStartHeading(query), is_first_choice),
        EndOn(legs->back(), query.mission.goal, BindingGoalHeading(query), is_first_choice),
        make_joint, rule, task.deadline);
    failure.message = "no curves with their control points in the corridor keep the limits";
    return path && gate.Offer(*path);
  };
  if (!task.course) return Failure{.message = "there is no corridor"};
  const std::vector<Leg> all = LegsOf(*task.course, /*skips_stubs=*/false);
  const std::vector<Leg> fewer = LegsOf(*task.course, /*skips_stubs=*/true);
  for (const double radius : StandInRadii(profile.footprint)) {
    for (const double share : kLimitShares) {
      if (offer(all, radius, share)) return std::nullopt;
      if (fewer.size() < all.size() && offer(fewer, radius, share)) return std::nullopt;
    }
  }
  return failure;
}

}  // namespace

std::optional<Failure> PlanByCorridorSegments(const Task& task, Gate& gate) {
  return PlanInCorridor(CrossingJoint, task, gate);
}

std::optional<Failure> PlanByCorridorCorners(const Task& task, Gate& gate) {
  return PlanInCorridor(QuadraticJoint, task, gate);
}

}  // namespace fairway
