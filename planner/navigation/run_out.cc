#include "fairway/planner/navigation/run_out.h"

#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/route/free_space.h"

namespace fairway {
namespace {

// A run-out may use this share of the margin. The rest is for the errors of pose and tracking.
constexpr double kMarginShare = 0.5;
// So many places are looked at in the way that it needs to slow down.
constexpr int kLooks = 8;
// On a floor, a run-out is held in so many parts.
constexpr int kParts = 4;
// The share of the deceleration with which the vehicle slows for one.
constexpr double kBrakingShare = 0.6;

struct RunOut {
  double distance;  // along the path, of its start
  double speed;
  double hold;   // the seconds before it brakes
  double drift;  // about how far it takes any part of the body from where the path would
  Arc held, braking;

  double length() const { return std::abs(held.length + braking.length); }
  // The drift grows with the square of the way, or faster.
  double WayWithin(double allowed) const {
    return length() * std::sqrt(std::min(allowed / drift, 1.0));
  }
  Pose At(double way) const {
    const double first = std::abs(held.length);
    return way < first ? held.At(held.gear() * way) : braking.At(braking.gear() * (way - first));
  }
};

// Without the starts of its arcs, which are seldom needed.
RunOut RunOutFrom(const ActivePath& path, const Estimate& e, double distance, double speed,
                  double hold) {
  const Move& run = path.cursor().move();
  const double held = speed * hold;
  const double braking = e.dynamics.StoppingDistance(speed);
  // A command is for its whole period, and leads the path by the lag.
  const auto [heading, first] = run.BendAt(distance);
  const double next = hold > 0 ? run.BendAt(distance + speed * e.period).curvature : first;
  const double sharpest = e.profile().CurvatureLimit();
  const double curvature = std::clamp(
      std::lerp(first, next, 0.5 + e.dynamics.TurnLag(speed) / e.period), -sharpest, sharpest);
  const double kept = e.profile().turns_on_spot() ? 0 : curvature;
  const auto astray = [&](double way) {
    const double turn = curvature * std::min(way, held) + kept * std::max(way - held, 0.0);
    return std::abs(WrapAngle(run.BendAt(distance + way).heading - heading - turn));
  };
  const double length = held + braking;
  const double last = astray(length);
  return {distance,
          speed,
          hold,
          length * (4 * astray(length / 2) + last) / 6 + path.body().lever() * last,
          {.curvature = run.gear * curvature, .length = run.gear * held},
          {.curvature = run.gear * kept, .length = run.gear * braking}};
}

// Those that drift further than `harmless`, from places that stay put as the vehicle goes on.
std::vector<RunOut> RunOutsAhead(const ActivePath& path, const Estimate& e, double cap,
                                 double harmless) {
  const VehicleProfile& profile = e.profile();
  const Move& run = path.cursor().move();
  const double here = path.cursor().distance();
  const double speed = std::abs(e.ahead.speed);
  const double soon = std::min(speed + profile.max_acceleration * e.period, std::max(cap, speed));
  const double reach = soon * (e.period + e.dynamics.StoppingLag()) +
                       Square(soon) / (2 * kBrakingShare * profile.max_deceleration);
  const double spacing =
      std::exp2(std::ceil(std::log2(std::max(reach / kLooks, profile.Scale() / 2))));
  std::vector<RunOut> run_outs;
  for (int look = 0; soon > 0 && look <= kLooks + 1; ++look) {
    const double distance = look == 0 ? here : spacing * (std::floor(here / spacing) + look);
    if (distance > std::min(here + reach, run.to)) break;
    const double there = std::min(soon, std::max(run.speeds.At(distance), look == 0 ? speed : 0));
    for (const double hold : {e.least_validity, 0.0}) {
      RunOut run_out = RunOutFrom(path, e, distance, there, hold);
      if (run_out.drift <= harmless || (hold == 0 && !profile.turns_on_spot())) continue;
      run_out.held.start = path.cursor().PoseAt(distance);
      run_out.braking.start = run_out.held.End();
      run_outs.push_back(run_out);
    }
  }
  return run_outs;
}

double FreeWay(const RunOut& run_out, const FreeSpace& space, double clearance) {
  double way = 0;
  for (const Arc& arc : {run_out.held, run_out.braking}) {
    const double share = arc.length == 0 ? 1 : space.FreeShare(arc, clearance);
    way += share * std::abs(arc.length);
    if (share < 1) return way;
  }
  return kInfinity;
}

// The ground that it covers beyond the vehicle's own pieces.
Overrun OverrunOf(const RunOut& run_out, const ActivePath& path, const Estimate& e, double pad) {
  const double ahead = run_out.distance - path.cursor().distance();
  const double slowest =
      std::sqrt(std::max(Square(e.ahead.speed) - 2 * e.profile().max_deceleration * ahead, 0.0));
  const double least_way = slowest * run_out.hold + e.dynamics.StoppingDistance(slowest);
  const double first = run_out.WayWithin(pad);
  Overrun overrun{.unavoidable = least_way};
  for (int part = 0; part < kParts; ++part) {
    const double from = std::lerp(first, run_out.length(), 1.0 * part / kParts);
    const double to = std::lerp(first, run_out.length(), (part + 1.0) / kParts);
    overrun.parts.push_back(
        {from, Cover(e.profile().footprint, std::array{run_out.At(from), run_out.At(to)}, pad)});
  }
  return overrun;
}

}  // namespace

double RunOutLimit(const ActivePath& path, const Situation& situation, double cap,
                   FloorAgent* floor) {
  const Estimate& e = situation.estimate;
  const VehicleProfile& profile = situation.profile;
  const double pad = kMarginShare * PadOf(profile);
  const double clear = std::max(path.trajectory().certificate.min_clearance, PadOf(profile)) - pad;
  const std::vector<RunOut> run_outs =
      path.cursor().is_running() ? RunOutsAhead(path, e, cap, floor != nullptr ? pad : clear)
                                 : std::vector<RunOut>();

  std::vector<double> free(run_outs.size(), kInfinity);
  if (floor != nullptr) {
    std::vector<Overrun> overruns;
    overruns.reserve(run_outs.size());
    for (const RunOut& run_out : run_outs) overruns.push_back(OverrunOf(run_out, path, e, pad));
    free = floor->Hold(overruns);
  }
  if (run_outs.empty()) return kInfinity;

  const World world = situation.world();
  const FreeSpace space(world, path.body(), nullptr, 0);
  double limit = kInfinity;
  for (size_t i = 0; i < run_outs.size(); ++i) {
    const RunOut& run_out = run_outs[i];
    if (run_out.drift > clear)
      free[i] = std::min(free[i], FreeWay(run_out, space, kMarginShare * profile.safety_margin));
    if (free[i] == kInfinity) continue;
    // Its first part is as good as on the path, however near that passes something.
    const double way = std::max(free[i], run_out.WayWithin(pad));
    const double there =
        std::max(e.dynamics.SpeedThatStopsIn(way, run_out.hold), 1.1 * e.model().min_speed);
    const double ahead = run_out.distance - path.cursor().distance() -
                         std::abs(e.ahead.speed) * (e.period / 2 + e.model().speed_response_time);
    limit = std::min(limit, std::sqrt(Square(there) + 2 * kBrakingShare * profile.max_deceleration *
                                                          std::max(ahead, 0.0)));
  }
  return limit;
}

bool IsTooFastForRunOuts(ActivePath& path, const Situation& situation) {
  const Estimate& e = situation.estimate;
  const VehicleProfile& profile = situation.profile;
  const double speed = std::abs(e.ahead.speed);
  if (IsAtRest(profile, speed) || !path.cursor().is_running()) return false;
  if (RunOutLimit(path, situation, speed, nullptr) < speed - profile.max_deceleration * e.period)
    return true;
  // The first command also makes up for how late the path has come.
  RunOut first = RunOutFrom(path, e, path.cursor().distance(), speed, e.least_validity);
  first.held.start = e.ahead.pose;
  first.held.curvature = path.tracker().Steer(e, {}).curvature;
  first.braking.start = first.held.End();
  first.braking.curvature = profile.turns_on_spot() ? 0 : first.held.curvature;
  const World world = situation.world();
  return FreeWay(first, FreeSpace(world, path.body(), nullptr, 0),
                 kMarginShare * profile.safety_margin) < kInfinity;
}

}  // namespace fairway
