#include "fairway/planner/navigation/floor_agent.h"

#include <utility>

#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/traffic/refuge.h"
#include "fairway/planner/traffic/route_choice.h"

namespace fairway {
namespace {

// A grant reaches far enough for the speed that the vehicle may have after this many seconds.
constexpr double kGrantLead = 0.4;
// In metres. A hit that is this near to what another vehicle holds is on that vehicle.
constexpr double kMateSkin = 0.1;

// The way that must be granted for the vehicle to be commanded to `speed`.
double RoomFor(const Estimate& e, double speed) {
  return e.dynamics.RoomFor(speed, e.least_validity);
}

PlanResult ReplanAmong(ReplanRequest request, const std::vector<Obstacle>& others,
                       const Deadline& deadline) {
  if (!others.empty()) {
    request.world = request.world.With(others);
    request.is_hurried = true;
    if (!request.is_optional) request.conflict_distance.reset();
  }
  return Replan(request, deadline);
}

}  // namespace

FloorAgent::FloorAgent(std::shared_ptr<Floor> floor, const std::string& id)
    : floor_(std::move(floor)), seat_(floor_->coordinator().Join(id)) {}

const Clearance& FloorAgent::Report(const Situation& situation, const ActivePath* path,
                                    Position intent) {
  const Estimate& e = situation.estimate;
  const VehicleProfile& profile = situation.profile;
  const double speed = std::abs(e.ahead.speed);
  intent.profile = &profile;
  intent.pose = e.now.pose;
  intent.stop = {
      e.ahead.pose.position + std::copysign(e.dynamics.StoppingDistance(speed), e.ahead.speed) *
                                  Direction(e.ahead.pose.heading),
      e.ahead.pose.heading};
  intent.is_at_rest =
      IsAtRest(profile, e.now.speed) && IsAtRest(profile, speed) && e.last.speed == 0;
  if (path != nullptr) {
    const PathCursor& cursor = path->cursor();
    const double soon =
        std::max(speed, std::min(speed + profile.max_acceleration *
                                             (kGrantLead + e.period + e.dynamics.StoppingLag()),
                                 profile.max_speed));
    intent.on_path = {
        .move = cursor.index(),
        .reported =
            cursor.distance() -
            (cursor.is_running() ? Distance(e.now.pose.position, e.ahead.pose.position) : 0),
        .distance = cursor.distance(),
        .displacement = path->Displacement(),
        .horizon = 1.05 * RoomFor(e, soon) + soon * e.period + PadOf(profile),
        .is_spinning = !cursor.is_running()};
  }
  return clearance_ = floor_->coordinator().Update(seat_, intent);
}

std::function<PlanResult(const Deadline&)> FloorAgent::RouteSearch(ReplanRequest request,
                                                                   bool is_optional) {
  const bool may_wait = !is_optional && request.query.start_speed == 0;
  return [request = std::move(request),
          view = floor_->coordinator().View(seat_, may_wait)](const Deadline& deadline) {
    const auto plan = [&](const std::vector<Obstacle>& others, const GivenRoute* given) {
      ReplanRequest along = request;
      along.given = given;
      return ReplanAmong(std::move(along), others, deadline);
    };
    return ChooseRoute(view, request.world, request.query, plan, deadline);
  };
}

std::function<PlanResult(const Deadline&)> FloorAgent::RefugeSearch(ReplanRequest request) {
  request.current = nullptr;
  request.is_optional = false;
  return [request = std::move(request),
          view = floor_->coordinator().View(seat_, /*may_wait=*/true)](const Deadline& deadline) {
    const auto plan = [&](const Endpoint& refuge, const std::vector<Obstacle>& others) {
      ReplanRequest aside = request;
      aside.query.mission = {.goal = refuge, .goal_tolerance = PadOf(request.query.profile) / 4};
      return ReplanAmong(std::move(aside), others, deadline);
    };
    return PlanToRefuge(view, request.world, request.query, plan, deadline);
  };
}

bool FloorAgent::Offer(const ActivePath& path, const Situation& situation, bool is_optional,
                       bool can_carry_on) {
  const Estimate& e = situation.estimate;
  const PathCursor& cursor = path.cursor();
  auto envelope =
      std::make_shared<const Envelope>(Envelope::Along(path.trajectory(), path.profile()));
  Coordinator::Offer offer{
      .envelope = envelope,
      .held = 1,
      .is_at_rest = IsAtRest(situation.profile, e.ahead.speed) &&
                    std::abs(e.last.speed) <= WidestSpeedBand(situation.profile) &&
                    cursor.distance() <= envelope->pad() / 2,
      .is_optional = is_optional,
      .can_carry_on = can_carry_on,
      .waiting_places = FindWaitingPlaces(*envelope, path.profile(), situation.world())};
  if (!offer.is_at_rest) {
    const double behind = Distance(e.now.pose.position, e.ahead.pose.position);
    const double stop = cursor.distance() + RoomFor(e, std::abs(e.ahead.speed));
    offer.at = cursor.distance() > behind
                   ? envelope->PieceAt(cursor.index(), cursor.distance() - behind)
                   : 0;
    offer.held = envelope->PieceAt(cursor.index(), stop) + 1;
  }
  return floor_->coordinator().Take(seat_, std::move(offer));
}

std::vector<double> FloorAgent::Hold(std::span<const Overrun> overruns) {
  if (!std::exchange(holds_overruns_, !overruns.empty()) && overruns.empty()) return {};
  return floor_->coordinator().Hold(seat_, overruns);
}

std::function<bool(Vec2)> FloorAgent::MatesNear(Vec2 place, double reach) const {
  std::vector<std::pair<Box, Convex>> mates;
  for (Convex& shape : floor_->coordinator().OthersNear(seat_, place, reach)) {
    shape.radius += kMateSkin;
    mates.emplace_back(shape.bounds(), std::move(shape));
  }
  return [mates = std::move(mates)](Vec2 point) {
    return std::ranges::any_of(mates, [&](const auto& mate) {
      return mate.first.Contains(point) && Gap({{point}}, mate.second) < 0;
    });
  };
}

}  // namespace fairway
