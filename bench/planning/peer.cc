#include "peer.h"

#include <ompl/base/ScopedState.h>
#include <ompl/base/objectives/PathLengthOptimizationObjective.h>
#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>
#include <ompl/geometric/PathSimplifier.h>
#include <ompl/geometric/planners/informedtrees/BITstar.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include "fairway/planner/geometry/segment.h"

namespace fairway::bench {
namespace {

namespace base = ompl::base;
namespace geometric = ompl::geometric;

Pose PoseOf(const base::State* state, bool is_steered) {
  if (!is_steered) {
    const double* values = state->as<base::RealVectorStateSpace::StateType>()->values;
    return {{values[0], values[1]}};
  }
  const auto* pose = state->as<base::SE2StateSpace::StateType>();
  return {{pose->getX(), pose->getY()}, pose->getYaw()};
}

// Strides along a motion by the room that the world reports, which takes far fewer checks than
// OMPL's own fixed steps.
class StridingValidator : public base::MotionValidator {
 public:
  StridingValidator(const base::SpaceInformationPtr& info, const PeerWorld& world)
      : MotionValidator(info),
        world_(world),
        dubins_(dynamic_cast<base::DubinsStateSpace*>(info->getStateSpace().get())),
        reeds_shepp_(dynamic_cast<base::ReedsSheppStateSpace*>(info->getStateSpace().get())),
        scratch_(info->getStateSpace()) {}

  bool checkMotion(const base::State* from, const base::State* to) const override {
    return si_->isValid(to) && FreeShare(from, to) == 1;
  }

  bool checkMotion(const base::State* from, const base::State* to,
                   std::pair<base::State*, double>& last) const override {
    const double share = FreeShare(from, to);
    if (share == 1) return true;
    last.second = share;
    if (last.first != nullptr) si_->getStateSpace()->interpolate(from, to, share, last.first);
    return false;
  }

 private:
  double FreeShare(const base::State* from, const base::State* to) const {
    if (dubins_ != nullptr) return Follow(*dubins_, dubins_->dubins(from, to), from, to);
    if (reeds_shepp_ != nullptr) {
      return Follow(*reeds_shepp_, reeds_shepp_->reedsShepp(from, to), from, to);
    }
    const Segment line{PoseOf(from, false).position, PoseOf(to, false).position};
    return Stride(Distance(line.a, line.b), [&](double t) { return Pose{line.At(t)}; });
  }

  template <typename Space, typename Curve>
  double Follow(const Space& space, Curve curve, const base::State* from,
                const base::State* to) const {
    bool is_first = false;  // the curve is known
    return Stride(space.distance(from, to), [&](double t) {
      space.interpolate(from, to, t, is_first, curve, scratch_.get());
      return PoseOf(scratch_.get(), true);
    });
  }

  template <typename PoseAt>
  double Stride(double length, PoseAt pose_at) const {
    double reached = 0;
    for (double t = 0; reached < 1;) {
      const double room = world_.room(pose_at(t));
      if (room < 0) break;
      reached = t;
      t = std::min(t + std::max(room, world_.least_step) / length, 1.0);
    }
    return reached;
  }

  const PeerWorld& world_;
  const base::DubinsStateSpace* dubins_;
  const base::ReedsSheppStateSpace* reeds_shepp_;
  mutable base::ScopedState<> scratch_;
};

base::StateSpacePtr SpaceFor(const VehicleProfile& profile, const Box& box) {
  base::RealVectorBounds bounds(2);
  bounds.low = {box.low.x, box.low.y};
  bounds.high = {box.high.x, box.high.y};
  if (profile.turns_on_spot()) {
    auto plane = std::make_shared<base::RealVectorStateSpace>(2);
    plane->setBounds(bounds);
    return plane;
  }
  std::shared_ptr<base::SE2StateSpace> poses;
  if (profile.can_reverse) {
    poses = std::make_shared<base::ReedsSheppStateSpace>(1 / *profile.max_curvature);
  } else {
    poses = std::make_shared<base::DubinsStateSpace>(1 / *profile.max_curvature);
  }
  poses->setBounds(bounds);
  return poses;
}

template <typename Planner>
Trial Run(const PeerWorld& world, const Query& query, double seconds,
          std::optional<Shortening> shortening) {
  const bool is_steered = !query.profile.turns_on_spot();
  const auto info = std::make_shared<base::SpaceInformation>(SpaceFor(query.profile, world.box));
  info->setStateValidityChecker(
      [&](const base::State* state) { return world.room(PoseOf(state, is_steered)) >= 0; });
  info->setMotionValidator(std::make_shared<StridingValidator>(info, world));
  info->setup();
  const auto state_of = [&](const Endpoint& end) {
    base::ScopedState<> state(info);
    state[0] = end.position.x;
    state[1] = end.position.y;
    if (is_steered) state[2] = WrapAngle(end.heading.value_or(0));
    return state;
  };
  const auto problem = std::make_shared<base::ProblemDefinition>(info);
  problem->setStartAndGoalStates(state_of(query.start), state_of(query.mission.goal));
  problem->setOptimizationObjective(std::make_shared<base::PathLengthOptimizationObjective>(info));
  Planner planner(info);
  planner.setProblemDefinition(problem);
  planner.setup();
  geometric::PathSimplifier simplifier(info);

  Trial trial;
  trial.milliseconds = MillisecondsOf([&] {
    if (planner.solve(base::timedPlannerTerminationCondition(seconds)) !=
        base::PlannerStatus::EXACT_SOLUTION) {
      return;
    }
    auto& path = *problem->getSolutionPath()->as<geometric::PathGeometric>();
    if (shortening == Shortening::kStandard) {
      simplifier.simplifyMax(path);
    } else if (shortening == Shortening::kOneRound) {
      simplifier.reduceVertices(path);
      simplifier.shortcutPath(path);
    }
    trial.length = path.length();
  });
  return trial;
}

}  // namespace

Trial PeerFirstAnswer(const PeerWorld& world, const Query& query, double limit,
                      Shortening shortening) {
  return Run<geometric::RRTConnect>(world, query, limit, shortening);
}

Trial PeerBestAnswer(const PeerWorld& world, const Query& query, double budget) {
  return query.profile.turns_on_spot()
             ? Run<geometric::BITstar>(world, query, budget, std::nullopt)
             : Run<geometric::RRTstar>(world, query, budget, std::nullopt);
}

void SeedPeer(uint64_t seed) {
  ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
  ompl::RNG::setSeed(seed);
}

}  // namespace fairway::bench
