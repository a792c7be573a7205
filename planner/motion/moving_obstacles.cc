#include "fairway/planner/motion/moving_obstacles.h"

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

// All in seconds. A forecast looks this much further ahead than it takes to stop.
constexpr double kForesight = 2.5;
constexpr double kStep = 0.2;
// Uncertainty stops growing after this, or nothing far ahead could ever be planned.
constexpr double kLongestGrowth = 2;
// A vehicle that stands for this long is taken to be held for ever.
constexpr double kLongestWait = 60;
// Something that is followed gets the room of a prediction this far ahead.
constexpr double kLeadingTime = 0.25;
// What it counts for to be run into, and to be unable to go on safely.
constexpr double kStruckCost = 20;
constexpr double kUnsafeCost = 1000;

// Uncertainty grows at this many m/s, plus this share of the obstacle's speed.
constexpr double kDrift = 0.1;
constexpr double kDriftShare = 0.15;

constexpr double kWalkingPace = 1;  // m/s

// A body that turns is looked at every this many radians.
constexpr double kSliceTurn = 0.05;

}  // namespace

MovingObstacles::MovingObstacles(std::span<const Obstacle> moving, const VehicleProfile& profile)
    : profile_(profile), body_(profile.footprint) {
  for (const Obstacle& obstacle : moving) {
    Mover& mover = movers_.emplace_back(Mover{&obstacle});
    AppendFeatures(obstacle.shape, &obstacle, mover.features);
    Box box;
    for (const Feature& feature : mover.features) {
      box.Include(feature.core.a, feature.radius);
      box.Include(feature.core.b, feature.radius);
    }
    mover.cover = {box.center(), Norm(box.size()) / 2};
  }
}

double MovingObstacles::Uncertainty(const Obstacle& obstacle, double seconds) {
  return (kDrift + kDriftShare * Norm(obstacle.velocity)) * std::min(seconds, kLongestGrowth);
}

bool MovingObstacles::TurnsInto(const Feature& feature, const Segment& track, double heading,
                                double turn, double room) const {
  if (body_.is_disc()) return false;
  const int slices = static_cast<int>(std::ceil(std::abs(turn) / kSliceTurn));
  for (int i = 1; i <= slices; ++i) {
    const Segment slide{track.At((i - 1.0) / slices), track.At(static_cast<double>(i) / slices)};
    const auto gap = [&](int slice) {
      return body_.DistanceTo(feature, slide, Direction(heading + turn * slice / slices));
    };
    const double after = gap(i);
    if (after <= room + body_.lever() * std::abs(turn) / slices / 2 && after < gap(i - 1))
      return true;
  }
  return false;
}

// Seen from the obstacle, the body slides along a line during the step.
void MovingObstacles::Examine(const Rollout& before, const Rollout& after, bool is_uncertain,
                              Forecast& forecast) const {
  const Pose from = before.pose();
  const Pose to = after.pose();
  const double turn = WrapAngle(to.heading - from.heading);
  const double swing = body_.lever() * std::abs(turn) / 2;
  const double room = profile_.safety_margin + swing;
  const Vec2 facing = body_.is_disc() ? Vec2{1, 0} : Direction(from.heading + turn / 2);
  for (const Mover& mover : movers_) {
    const Vec2 velocity = mover.obstacle->velocity;
    const Segment track{from.position - before.time() * velocity,
                        to.position - after.time() * velocity};
    const double wanted = room + (is_uncertain ? Uncertainty(*mover.obstacle, after.time()) : 0);
    if (SquaredDistance(track, mover.cover.center) >
        Square(mover.cover.radius + body_.outer_radius() + wanted)) {
      continue;
    }
    for (const Feature& feature : mover.features) {
      if (body_.DistanceTo(feature, track, facing) > wanted) continue;
      if (!forecast.first) forecast.first = Encounter{before.time(), mover.obstacle};
      forecast.drives_into |= TurnsInto(feature, track, from.heading, turn, wanted - swing);
      // The vehicle is at fault if its own motion takes it towards the obstacle.
      const Vec2 own = to.position - from.position;
      for (const Vec2 at : {track.a, track.b - own}) {
        const Vec2 towards = feature.core.At(Project(feature.core, at)) - at;
        forecast.drives_into |=
            Dot(own, towards) > 0 ||
            (!body_.is_disc() && own != Vec2{} && Norm(towards) < body_.outer_radius() &&
             body_.DistanceTo(feature, {at + own, at + own}, facing) <
                 body_.DistanceTo(feature, {at, at}, facing));
      }
    }
  }
}

MovingObstacles::Forecast MovingObstacles::Try(Rollout rollout, double target, double going,
                                               double horizon) const {
  const double start = rollout.time();
  Forecast forecast;
  while (rollout.time() < start + horizon && !forecast.drives_into) {
    const Rollout before = rollout;
    const double left = start + going - rollout.time();
    if (left > 1e-3) {
      rollout.Step(target, std::min(left, kStep));
    } else {
      rollout.Step(0, rollout.speed() > 0 ? kStep : 4 * kStep);
    }
    // Once it stands, uncertainty no longer matters to whose fault a meeting is.
    Examine(before, rollout, before.speed() > 0 || rollout.speed() > 0, forecast);
  }
  return forecast;
}

double MovingObstacles::Choose(const Rollout& rollout, double hold) const {
  // A huge max_speed means "no limit", and then the need to stop at the end sets the pace.
  const double stoppable = StoppingSpeed(rollout.length(), profile_.max_deceleration, 0);
  const double top = std::min(profile_.max_speed, std::max(stoppable, kWalkingPace));
  const double horizon =
      hold + std::min(top / profile_.max_deceleration, kLongestHorizon) + kForesight;
  struct Option {
    double target;
    double going;
  };
  std::optional<double> blameless;
  for (const auto [target, going] :
       {Option{kInfinity, horizon}, Option{0.7 * top, horizon}, Option{0.4 * top, horizon},
        Option{kInfinity, hold + 1}, Option{0.5 * top, hold + 0.6}, Option{0.25 * top, hold + 0.3},
        Option{0, 0}}) {
    const Forecast forecast = Try(rollout, target, going, horizon);
    if (!forecast.first) return target;
    if (!forecast.drives_into && !blameless) blameless = target;
  }
  return blameless.value_or(0);
}

double MovingObstacles::RoomBehindLeader(Rollout rollout, double farthest) const {
  const double start = rollout.distance();
  while (!rollout.is_done() && rollout.distance() < start + farthest &&
         rollout.time() < kLongestHorizon) {
    const Rollout before = rollout;
    rollout.Step(kInfinity, kStep);
    const Segment track{before.pose().position, rollout.pose().position};
    const Vec2 along = track.b - track.a;
    const Vec2 facing = Direction(before.pose().heading);
    double room = kInfinity;
    for (const Mover& mover : movers_) {
      const Vec2 velocity = mover.obstacle->velocity;
      const double wanted = profile_.safety_margin + Uncertainty(*mover.obstacle, kLeadingTime);
      if (Dot(velocity, along) <= Norm(velocity) * Norm(along) / 2 ||
          Dot(mover.cover.center - track.a, along) <= 0 ||
          Distance(track, mover.cover.center) >
              mover.cover.radius + body_.outer_radius() + wanted) {
        continue;
      }
      for (const Feature& feature : mover.features) {
        if (body_.DistanceTo(feature, track, facing) > wanted) continue;
        const double gap = body_.DistanceTo(feature, {track.a, track.a}, facing) - wanted;
        room = std::min(room, before.distance() - start + gap);
      }
    }
    if (room < kInfinity) return room;
  }
  return kInfinity;
}

std::optional<Encounter> MovingObstacles::FirstEncounter(Rollout rollout, double horizon,
                                                         const Deadline& deadline) const {
  Forecast forecast;
  while (!forecast.first && !rollout.is_done() && rollout.time() < horizon && !deadline.Expired()) {
    const Rollout before = rollout;
    rollout.Step(kInfinity, kStep);
    Examine(before, rollout, true, forecast);
  }
  return forecast.first;
}

double MovingObstacles::Simulation::Cost() const {
  return delay + (is_struck ? kStruckCost : 0) + (is_safe ? 0 : kUnsafeCost);
}

MovingObstacles::Simulation MovingObstacles::Simulate(Rollout rollout, double horizon,
                                                      const Deadline& deadline) const {
  Simulation run;
  const double planned_start = rollout.planned_time();
  const auto record = [&](double gear) {
    run.points.push_back({.time = rollout.time(),
                          .distance = rollout.distance(),
                          .heading = WrapAngle(rollout.pose().heading),
                          .speed = rollout.speed() > 0 ? gear * rollout.speed() : 0});
  };
  record(rollout.gear());
  double last_moved = 0;
  double stood_at = rollout.distance();
  while (run.is_safe && !rollout.is_done() && rollout.planned_time() < planned_start + horizon) {
    const double target = Choose(rollout, kStep);
    for (const double until = rollout.time() + 0.9 * kStep;
         rollout.time() < until && !rollout.is_done();) {
      const Rollout before = rollout;
      rollout.Step(target, std::max(until - rollout.time(), kStep / 2));
      Forecast forecast;
      Examine(before, rollout, false, forecast);
      run.is_struck |= forecast.first.has_value();
      run.is_safe &= !forecast.drives_into;
      const size_t count = run.points.size();
      const bool waits_on = target == 0 && count > 1 &&
                            run.points[count - 2].distance == rollout.distance() &&
                            run.points[count - 2].heading == run.points[count - 1].heading;
      if (waits_on) run.points.pop_back();
      record(before.gear());
    }
    if (rollout.distance() > stood_at + profile_.Scale()) {
      stood_at = rollout.distance();
      last_moved = rollout.time();
    }
    const double patience =
        std::min(kLongestWait, horizon) + 2 * profile_.Scale() / profile_.max_speed;
    if (rollout.time() > last_moved + patience || deadline.Expired()) run.is_safe = false;
  }
  run.delay = rollout.time() - (rollout.planned_time() - planned_start);
  return run;
}

}  // namespace fairway
