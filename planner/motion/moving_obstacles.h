// Keeping clear of obstacles that move.
//
// None of this is proved. An obstacle is predicted to keep its velocity, and is given more room the
// further ahead the prediction is.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fairway/planner/motion/rollout.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// A predicted coming together.
struct Encounter {
  double time = 0;
  const Obstacle* obstacle = nullptr;
};

class MovingObstacles {
 public:
  // In seconds. No forecast looks further, which bounds its cost whatever the vehicle's limits.
  static constexpr double kLongestHorizon = 600;

  // `moving` are where they are at time zero. It and `profile` must outlive this.
  MovingObstacles(std::span<const Obstacle> moving, const VehicleProfile& profile);

  // The room that an obstacle is given beyond the margin, `seconds` ahead.
  static double Uncertainty(const Obstacle& obstacle, double seconds);

  // The speed to make for during the next `hold` seconds; infinite when nothing is in the way.
  //
  // It is the fastest that lets the vehicle carry on, or else stop, without driving towards an
  // obstacle that is within the margin. Among those, it prefers not to be in one's way either.
  double Choose(const Rollout& rollout, double hold) const;

  // How far the vehicle can drive before it is within its margin of where something now is that
  // is going its way. Infinite if that is more than `farthest`.
  double RoomBehindLeader(Rollout rollout, double farthest) const;

  // The first encounter within `horizon` seconds if the vehicle does not give way, or
  // until the deadline.
  std::optional<Encounter> FirstEncounter(Rollout rollout, double horizon,
                                          const Deadline& deadline = {}) const;

  // What happens when the vehicle follows Choose().
  struct Simulation {
    std::vector<TrajectoryPoint> points;  // without positions and curvatures
    double delay = 0;                     // seconds behind the trajectory's own times
    bool is_safe = true;                  // it never drives into anything, and is not held for ever
    bool is_struck = false;               // something comes at it while it can do nothing

    // In seconds; lower is better.
    double Cost() const;
  };
  // Until the trajectory's end, or until it has come as far as `horizon` seconds of it.
  Simulation Simulate(Rollout rollout, double horizon, const Deadline& deadline) const;

 private:
  struct Mover {
    const Obstacle* obstacle;
    std::vector<Feature> features;
    Circle cover;
  };
  struct Forecast {
    std::optional<Encounter> first;
    bool drives_into = false;
  };

  // Makes for `target` for `going` seconds and then stops, and is watched for `horizon`.
  Forecast Try(Rollout rollout, double target, double going, double horizon) const;
  // Whether turning, while it slides along `track`, swings the body to within `room` of `feature`.
  bool TurnsInto(const Feature& feature, const Segment& track, double heading, double turn,
                 double room) const;
  void Examine(const Rollout& before, const Rollout& after, bool is_uncertain,
               Forecast& forecast) const;

  const VehicleProfile& profile_;
  Body body_;
  std::vector<Mover> movers_;
};

}  // namespace fairway
