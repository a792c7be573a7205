#include "fairway/client/sim/judge.h"

#include "absl/strings/str_format.h"

namespace fairway::sim {
namespace {

constexpr double kFarthestClearance = 10;  // m; looking farther would only cost time
constexpr double kLongestStep = 0.01;      // s
constexpr double kLongestShift = 0.01;     // m
// In m/s. Slower than this, a vehicle is neither changing direction nor driving into anyone.
constexpr double kCreepSpeed = 0.02;
// The server sees the pose through noise, which stays within this many standard deviations.
constexpr double kNoiseAllowance = 4;
constexpr double kRounding = 1e-6;  // m and rad

}  // namespace

Judge::Judge(const Scenario& scenario, const World& world, formats::RunSummary& summary)
    : scenario_(scenario),
      world_(world),
      summary_(summary),
      body_(Shape::Of(scenario.request.profile())) {}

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
  const Shape body = body_.solid() ? body_.Placed(to.position, to.heading)
                                   : Shape::Line({from.position, to.position}, body_.radius());
  const double limit = summary_.has_min_clearance() ? summary_.min_clearance() : kFarthestClearance;
  for (const Proximity& near : world_.Near(body, to.time, limit)) {
    summary_.set_min_clearance(summary_.has_min_clearance()
                                   ? std::min(summary_.min_clearance(), near.distance)
                                   : near.distance);
    if (near.distance > 0) continue;
    if (near.thing == nullptr || DroveInto(*near.thing, to)) return Collide("hit " + near.what, to);
    bumped_.insert(near.thing);
    summary_.set_bumps(bumped_.size());
  }
  return world_.InCorridor(body, corridor_leg_) || Collide("left the corridor", to);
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

bool Judge::Collide(const std::string& what, const VehicleState& state) {
  summary_.set_ending(formats::ENDING_COLLIDED);
  summary_.set_message(absl::StrFormat("%s at (%.2f, %.2f), at %.2f m/s", what,
                                       state.position.real(), state.position.imag(), state.speed));
  return false;
}

bool Judge::MeasureArrival(const VehicleState& state) {
  const v1::Mission& mission = scenario_.request.mission();
  const formats::Noise& noise = scenario_.simulation.noise();
  summary_.set_position_error(plane::Length(state.position - plane::At(mission.goal())));
  if (mission.goal().has_heading()) {
    summary_.set_heading_error(
        std::abs(plane::WrapAngle(state.heading - mission.goal().heading())));
  }
  return summary_.position_error() <=
             mission.goal_tolerance() + kNoiseAllowance * noise.position() + kRounding &&
         summary_.heading_error() <=
             mission.heading_tolerance() + kNoiseAllowance * noise.heading() + kRounding;
}

}  // namespace fairway::sim
