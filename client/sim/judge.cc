#include "fairway/client/sim/judge.h"

#include "absl/strings/str_format.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/sim/flaws.h"

namespace fairway::sim {
namespace {

constexpr double kFarthestClearance = 10;  // m; looking farther would only cost time
constexpr double kLongestStep = 0.01;      // s
constexpr double kLongestShift = 0.01;     // m
// In m/s. Slower than this, a vehicle is neither changing direction nor driving into anyone.
constexpr double kCreepSpeed = 0.02;
// What a vehicle under feedback may exceed a zone's rule by: a share of the speed, and radians.
constexpr double kSpeedAllowance = 0.05;
constexpr double kCourseAllowance = 0.1;
constexpr double kRounding = 1e-6;  // m and rad

}  // namespace

Judge::Judge(const Scenario& scenario, const World& world, formats::RunSummary& summary)
    : scenario_(scenario),
      world_(world),
      summary_(summary),
      body_(Shape::Of(scenario.request.profile())) {
  for (const v1::Zone& zone : world.zones()) zones_.push_back({&zone, Shape::Of(zone.area())});
}

double Judge::LongestStep(const VehicleState& state) const {
  if (!body_.solid()) return kLongestStep;
  const double reach = plane::Length(body_.box().center()) + plane::Length(body_.box().size()) / 2;
  return std::min(kLongestStep,
                  kLongestShift / (std::abs(state.speed) + reach * std::abs(state.yaw_rate)));
}

bool Judge::CheckMove(const VehicleState& from, const VehicleState& to) {
  summary_.set_time(std::round(to.time * 1e6) / 1e6);  // without the dust of summed steps
  summary_.set_distance(summary_.distance() + plane::Length(to.position - from.position));
  summary_.set_top_speed(std::max(summary_.top_speed(), std::abs(to.speed)));
  if (std::abs(to.speed) > kCreepSpeed) {
    if (to.speed * direction_ < 0) summary_.set_reversals(summary_.reversals() + 1);
    direction_ = to.speed;
  }

  // A disc is swept, so that not even a point can jump a thin wall.
  placed_ = body_.solid() ? body_.Placed(to.position, to.heading)
                          : Shape::Line({from.position, to.position}, body_.radius());
  const Shape& body = placed_;
  for (const Proximity& near : world_.Near(body, to.time, Clearance())) {
    summary_.set_min_clearance(std::min(Clearance(), near.distance));
    if (near.distance > 0) continue;
    if (near.thing == nullptr || DroveInto(*near.thing, to))
      return Fail(formats::ENDING_COLLIDED, "hit " + near.what, to);
    bumped_.insert(near.thing);
    summary_.set_bumps(bumped_.size());
  }
  if (!InCorridor(scenario_.request.mission().corridor(), body, corridor_leg_))
    return Fail(formats::ENDING_COLLIDED, "left the corridor", to);
  return CheckZones(body, to);
}

double Judge::Clearance() const {
  return summary_.has_min_clearance() ? summary_.min_clearance() : kFarthestClearance;
}

void Judge::CheckMate(const Shape& mate, const std::string& id, const VehicleState& state) {
  if (placed_.box().Gap(mate.box()) > Clearance()) return;
  const double distance = placed_.Distance(mate, Clearance());
  if (distance < Clearance()) summary_.set_min_clearance(distance);
  if (distance == 0) Fail(formats::ENDING_COLLIDED, "touched " + formats::Quoted(id), state);
}

bool Judge::IsWellInside(const Shape& body, const Shape& zone) const {
  const double doubt =
      scenario_.request.profile().safety_margin() + PositionError(scenario_.simulation);
  constexpr int kDirections = 8;
  for (int i = 0; i < kDirections; ++i) {
    const Vec shift = doubt * plane::Direction(2 * plane::kPi * i / kDirections);
    if (body.Placed(shift).Distance(zone, 0) > 0) return false;
  }
  return true;
}

bool Judge::CheckZones(const Shape& body, const VehicleState& state) {
  const double speed = std::abs(state.speed);
  const double course = state.heading + (state.speed < 0 ? plane::kPi : 0);
  for (Zone& zone : zones_) {
    const v1::Zone& rule = *zone.rule;
    const bool is_against =
        rule.has_one_way()
            ? speed > kCreepSpeed && std::abs(plane::WrapAngle(course - rule.one_way())) >
                                         plane::kPi / 2 + kCourseAllowance
            : speed > rule.speed_limit() * (1 + kSpeedAllowance) + kCreepSpeed;
    if (!is_against || body.box().Gap(zone.area.box()) > 0 || !IsWellInside(body, zone.area)) {
      zone.was_obeyed = true;
    } else if (zone.was_obeyed) {
      const std::string name = rule.id().empty() ? "a zone" : formats::Quoted(rule.id());
      return Fail(formats::ENDING_BROKE_A_RULE,
                  rule.has_one_way()
                      ? "drove the wrong way through " + name
                      : absl::StrFormat("was over the %g m/s of %s", rule.speed_limit(), name),
                  state);
    }
  }
  return true;
}

bool Judge::DroveInto(const Thing& thing, const VehicleState& state) const {
  if (!thing.moves()) return true;
  const Shape shape = thing.ShapeAt(state.time);
  const Vec other =
      shape.NearestOnLines(state.position + body_.box().center() * plane::Direction(state.heading));
  const Shape body = body_.Placed(state.position, state.heading);
  const Vec own = body.NearestOnLines(other);
  if (body.Encloses(other) || other == own) return std::abs(state.speed) > kCreepSpeed;
  const Vec velocity = state.speed * plane::Direction(state.heading) +
                       Vec(0, state.yaw_rate) * (own - state.position);
  return (velocity * std::conj(other - own)).real() > kCreepSpeed * plane::Length(other - own);
}

bool Judge::Fail(formats::Ending ending, const std::string& what, const VehicleState& state) {
  summary_.set_ending(ending);
  summary_.set_message(absl::StrFormat("%s at (%.2f, %.2f), at %.2f m/s", what,
                                       state.position.real(), state.position.imag(), state.speed));
  return false;
}

bool Judge::MeasureArrival(const VehicleState& state) {
  const v1::Mission& mission = scenario_.request.mission();
  summary_.set_position_error(plane::Length(state.position - plane::At(mission.goal())));
  if (mission.goal().has_heading()) {
    summary_.set_heading_error(
        std::abs(plane::WrapAngle(state.heading - mission.goal().heading())));
  }
  return summary_.position_error() <=
             mission.goal_tolerance() + PositionError(scenario_.simulation) + kRounding &&
         summary_.heading_error() <=
             mission.heading_tolerance() + HeadingError(scenario_.simulation) + kRounding;
}

}  // namespace fairway::sim
