#include "fairway/planner/traffic/route_choice.h"

#include <array>
#include <set>

#include "fairway/planner/traffic/keep_right.h"
#include "fairway/planner/traffic/timed_route.h"

namespace fairway {
namespace {

using Mobility = FloorView::Mobility;

// All in seconds. A shorter wait is not worth another plan.
constexpr double kTolerableWait = 0.7;
constexpr double kLongWait = 4;
// What it counts for to be blocked by a vehicle that is about to leave, or is on the goal; by one
// that comes the other way and has no path past yet; and by one that will not move.
constexpr double kLeavingCost = 1.5;
constexpr double kHeadOnCost = 20;
constexpr double kFixedCost = 1e4;
// A vehicle that moves is avoided where it is this long before and after the meeting, and by this
// share of the time until then longer, up to the most.
constexpr double kWindow = 0.9;
constexpr double kWindowShare = 0.03;
constexpr double kWidestWindow = 2;

// With this many on the floor, a vehicle keeps to the right. That is worth this share of its time,
// or so many seconds at each corner.
constexpr int kBusy = 5;
constexpr double kLaneShare = 0.1;
constexpr double kLaneWorth = 1.5;

// More plans are made while a vehicle that will not move is in the way.
constexpr int kUsualPlans = 16;
constexpr int kMostPlans = 30;
constexpr int kPiecesPerObstacle = 3;

// Pieces are a little larger than the sweep that the planner keeps clear.
double GrowthFor(const VehicleProfile& profile) {
  const double lever = profile.footprint.is_disc() ? 0 : profile.footprint.OuterRadius();
  return PadOf(profile) - profile.safety_margin + 0.03 + 0.03 * lever;
}

// The pieces from `first` up to `end`, moved by `shift`, with `spare` metres round them.
std::vector<Obstacle> ObstaclesOf(const Envelope& envelope, int first, int end, Vec2 shift,
                                  double spare, const VehicleProfile& profile,
                                  std::span<const Pose> ends) {
  std::vector<Obstacle> obstacles;
  for (int from = first; from < end; from += kPiecesPerObstacle) {
    std::vector<Convex> shapes;
    std::vector<const Convex*> parts;
    shapes.reserve(kPiecesPerObstacle);
    double growth = GrowthFor(profile) + spare;
    for (int piece = from; piece < std::min(from + kPiecesPerObstacle, end); ++piece) {
      Convex shape = envelope[piece].shape;
      for (Vec2& corner : shape.core) corner += shift;
      double fitting = kInfinity;
      for (const Pose& pose : ends) {
        const double gap = Gap(shape, Cover(profile.footprint, {&pose, 1}, profile.safety_margin));
        fitting =
            std::min(fitting, gap - kLeavingSlack / 2 -
                                  (shape.core.size() > 2 ? 0.04 * (shape.radius + growth) : 0));
      }
      if (fitting < -envelope.pad() - profile.safety_margin) continue;
      growth = std::min(growth, std::max(fitting, -envelope.pad()));
      parts.push_back(&shapes.emplace_back(std::move(shape)));
    }
    if (parts.empty()) continue;
    if (std::ranges::any_of(parts, [](const Convex* part) { return part->core.size() > 2; })) {
      obstacles.push_back({"another vehicle", Enclosure(parts, growth)});
      continue;
    }
    // A row of discs is planned round in half the time of polygons that cross each other.
    for (const Convex* part : parts) {
      for (const Vec2 center : part->core) {
        const auto is_there = [&](const Obstacle& obstacle) {
          const auto* disc = std::get_if<Circle>(&obstacle.shape);
          return disc != nullptr && Distance(disc->center, center) < part->radius / 8;
        };
        if (std::ranges::none_of(obstacles, is_there))
          obstacles.push_back(
              {"another vehicle", Circle{center, std::max(part->radius + growth, 0.0)}});
      }
    }
  }
  return obstacles;
}

// Something that may be gone round.
struct Hindrance {
  int slot;
  int piece;  // of the other's, at which they meet; -1 where it stays
  double cost;
  bool is_head_on = false;
};

struct Candidate {
  PlanResult result;
  double duration = 0;  // alone
  double cost = 0;
  std::vector<Hindrance> hindrances;
};

class Chooser {
 public:
  Chooser(const FloorView& floor, const Query& query, PlanAmong plan)
      : floor_(floor), query_(query), plan_(plan) {}

  PlanResult Run(const World& world, const Deadline& deadline) {
    PlanResult alone = plan_({}, nullptr);
    if (!alone.trajectory) return alone;
    const TrajectoryPoint& end = alone.trajectory->points.back();
    ends_ = {Pose{query_.start.position, query_.start.heading.value_or(0)},
             Pose{end.position, end.heading}};
    Candidate current = Rate(std::move(alone));
    Candidate best = current;
    const bool is_busy = floor_.vehicles >= kBusy;
    if (!is_busy && current.hindrances.empty()) return std::move(best.result);
    const std::optional<GivenRoute> given =
        FindTimedRoute(floor_, world, query_, *best.result.trajectory, is_busy, deadline);
    if (PlanResult result = given ? plan_({}, &*given) : PlanResult(); result.trajectory) {
      Candidate timed = Rate(std::move(result));
      if (is_busy) best.cost += kLaneShare * best.duration;
      if (timed.cost < best.cost) best = std::move(timed);
      // A timed route counts on no other vehicle to change its path.
      if (best.cost < kFixedCost && std::ranges::none_of(best.hindrances, &Hindrance::is_head_on))
        return std::move(best.result);
    } else if (std::optional<Candidate> right = KeepRight(current, world)) {
      current = *std::move(right);
      best.cost += current.duration - best.duration + kLaneWorth * lanes_.size();
      if (current.cost < best.cost) best = current;
    }
    while (plans_ < (best.cost >= kFixedCost ? kMostPlans : kUsualPlans) && !deadline.Expired()) {
      std::erase_if(current.hindrances,
                    [&](const Hindrance& h) { return settled_.contains(KeyOf(h)); });
      if (current.hindrances.empty() || current.duration >= best.cost) break;
      // Most are gone round at little cost, so all are tried at once before any by itself.
      std::span<const Hindrance> tried = current.hindrances;
      std::optional<Candidate> next =
          tried.size() > 1 && tries_all_ ? GoRound(current, tried, 0) : std::nullopt;
      if (!next) {
        tries_all_ &= tried.size() == 1;
        tried = {&*std::ranges::max_element(current.hindrances, {}, &Hindrance::cost), 1};
        next = GoRound(current, tried, 0);
      }
      if (!next && tried[0].is_head_on) next = GoRound(current, tried, 0.5);
      for (const Hindrance& hindrance : tried) settled_.insert(KeyOf(hindrance));
      if (!next) continue;
      current = *std::move(next);
      if (current.cost < best.cost) best = current;
    }
    return std::move(best.result);
  }

 private:
  // Meetings a few pieces apart are the same one.
  static std::pair<int, int> KeyOf(const Hindrance& h) {
    return {h.slot, h.piece < 0 ? -1 : h.piece / 4};
  }

  PlanResult Plan(std::vector<Obstacle> obstacles, std::span<const Circle> lanes) {
    ++plans_;
    for (const Circle& lane : lanes) obstacles.push_back({"the oncoming lane", lane});
    return plan_(obstacles, nullptr);
  }

  std::optional<Candidate> KeepRight(const Candidate& alone, const World& world) {
    if (floor_.vehicles < kBusy || !query_.mission.corridor.empty()) return std::nullopt;
    const double stopping =
        query_.start_speed * std::abs(query_.start_speed) / query_.profile.max_deceleration;
    std::vector<Vec2> stops = query_.mission.via;
    for (const Pose& end : ends_) stops.push_back(end.position);
    stops.push_back(ends_[0].position + stopping * Direction(ends_[0].heading));
    std::vector<Circle> lanes =
        OncomingLanes(*alone.result.trajectory, query_.profile, world, stops);
    if (lanes.empty()) return std::nullopt;
    PlanResult result = Plan({}, lanes);
    if (!result.trajectory ||
        result.trajectory->duration > alone.duration + kLaneWorth * lanes.size())
      return std::nullopt;
    lanes_ = std::move(lanes);
    return Rate(std::move(result));
  }

  std::vector<Obstacle> ObstaclesFor(const Hindrance& hindrance, double yielded) const {
    const Booking& other = floor_.timetable[hindrance.slot];
    if (hindrance.piece < 0) return ObstaclesOfStay(other, query_.profile, ends_);
    const Envelope& envelope = *other.envelope;
    const double time = other.Enters(hindrance.piece);
    const double window = std::min(kWindow + kWindowShare * time, kWidestWindow);
    int first = hindrance.piece;
    int end = first + 1;
    while (first > other.at && other.Enters(first) > time - window) --first;
    while (end < other.committed && other.Enters(end) < time + window) ++end;
    // All keep to the right, so that two who go round each other at once do not take one side.
    const Vec2 right = -LeftOf(
        Normalized(envelope[end - 1].end.position - envelope[std::max(first - 1, 0)].end.position));
    const double width = envelope[hindrance.piece].shape.radius +
                         query_.profile.footprint.InnerRadius() + PadOf(query_.profile);
    const Vec2 shift = (yielded * width + (hindrance.is_head_on ? kLeavingSlack : 0)) * right;
    return ObstaclesOf(envelope, first, end, shift, hindrance.is_head_on ? 0 : width / 12,
                       query_.profile, ends_);
  }

  // A way round `hindrances` too, if it adds less than they cost. One that comes head-on is
  // expected to make the share `yielded` of the room.
  std::optional<Candidate> GoRound(const Candidate& current, std::span<const Hindrance> hindrances,
                                   double yielded) {
    std::vector<Obstacle> obstacles = obstacles_;
    std::vector<Circle> lanes = lanes_;
    double cost = 0;
    for (const Hindrance& hindrance : hindrances) {
      // One that stays is passed on whichever side there is room.
      const Booking& other = floor_.timetable[hindrance.slot];
      std::erase_if(lanes, [&](const Circle& lane) {
        return hindrance.piece < 0 && other.StaysOn({{lane.center}, 2.5 * lane.radius});
      });
      std::ranges::move(ObstaclesFor(hindrance, yielded), std::back_inserter(obstacles));
      cost += hindrance.cost;
    }
    if (obstacles.size() == obstacles_.size()) return std::nullopt;
    PlanResult result = Plan(obstacles, lanes);
    const double worth = hindrances.size() > 1 ? std::min(cost / 2, 2.0 * hindrances.size()) : cost;
    if (!result.trajectory || result.trajectory->duration > current.duration + worth)
      return std::nullopt;
    obstacles_ = std::move(obstacles);
    lanes_ = std::move(lanes);
    Candidate candidate = Rate(std::move(result));
    if (yielded > 0) candidate.cost -= kHeadOnCost / 2;
    return candidate;
  }

  Hindrance BlockageOf(const ConflictZone& zone, const Envelope& envelope) const {
    const Booking& other = floor_.timetable[zone.slot];
    const bool is_on_goal = other.StaysOn(envelope.goal());
    const bool meets_on_the_way =
        zone.meeting < other.staying() && other.committed - other.at > 1 &&
        (!zone.has_stay || zone.overlaps.front().last > zone.overlaps.back().last);
    if (meets_on_the_way) return {zone.slot, zone.meeting, kHeadOnCost, /*is_head_on=*/true};
    const Mobility mobility = floor_.mobility[zone.slot];
    if (is_on_goal || mobility == Mobility::kLeaving) return {zone.slot, -1, kLeavingCost};
    if (mobility == Mobility::kFixed) return {zone.slot, -1, kFixedCost};
    double until_passed = 0;
    for (int piece = 0; piece < zone.overlaps.back().piece; ++piece)
      until_passed += envelope[piece].seconds;
    return {zone.slot, -1,
            floor_.inconvenience[zone.slot] +
                std::max(until_passed - other.Enters(other.staying()), 0.0)};
  }

  Candidate Rate(PlanResult result) const {
    const Envelope envelope = Envelope::Along(*result.trajectory, query_.profile);
    const double stopping = Square(query_.start_speed) / query_.profile.max_deceleration;
    int held = 1;
    while (stopping > 0 && held < envelope.size() && envelope[held - 1].to < stopping) ++held;
    const Ordering ordering =
        Order(floor_.timetable.bookings(), {.slot = floor_.slot,
                                            .envelope = &envelope,
                                            .pieces = {0, envelope.size()},
                                            .held = held,
                                            .lead = floor_.timetable[floor_.slot].lead,
                                            .may_push_in = true});
    Candidate candidate{.duration = result.trajectory->duration,
                        .cost = ordering.arrival + ordering.harm};
    candidate.result = std::move(result);
    for (const ConflictZone& zone : ordering.zones) {
      if (zone.is_blocked()) {
        candidate.cost += candidate.hindrances.emplace_back(BlockageOf(zone, envelope)).cost;
      } else if (zone.delay > kTolerableWait) {
        const bool stays = zone.has_stay && zone.meeting + kPiecesPerObstacle >=
                                                floor_.timetable[zone.slot].staying();
        candidate.hindrances.push_back({zone.slot, stays ? -1 : zone.meeting, zone.delay});
        // It could lead, but for passing where the other is now.
        const Booking& other = floor_.timetable[zone.slot];
        if (zone.delay > kLongWait && zone.overlaps.front().first >= other.granted &&
            std::ranges::any_of(zone.overlaps, [&](const auto& overlap) {
              return overlap.first < other.granted;
            })) {
          candidate.hindrances.push_back({zone.slot, other.at, zone.delay / 2});
        }
      }
    }
    return candidate;
  }

  const FloorView& floor_;
  const Query& query_;
  PlanAmong plan_;
  std::array<Pose, 2> ends_;
  std::vector<Obstacle> obstacles_;
  std::vector<Circle> lanes_;              // that it leaves to oncoming vehicles
  std::set<std::pair<int, int>> settled_;  // gone round, or put up with
  bool tries_all_ = true;
  int plans_ = 1;
};

}  // namespace

std::vector<Obstacle> ObstaclesOfStay(const Booking& booking, const VehicleProfile& profile,
                                      std::span<const Pose> ends) {
  return ObstaclesOf(*booking.envelope, booking.staying(), booking.committed, {}, 0, profile, ends);
}

PlanResult ChooseRoute(const FloorView& floor, const World& world, const Query& query,
                       PlanAmong plan, const Deadline& deadline) {
  return Chooser(floor, query, plan).Run(world, deadline);
}

}  // namespace fairway
