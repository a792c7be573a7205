#include "fairway/planner/traffic/refuge.h"

#include <array>
#include <queue>

#include "absl/container/flat_hash_set.h"
#include "fairway/planner/route/free_space.h"
#include "fairway/planner/traffic/route_choice.h"
#include "fairway/planner/world/body.h"

namespace fairway {
namespace {

// The search spreads over a lattice whose step is this share of the vehicle's half width.
constexpr double kStepShare = 0.45;
constexpr int kMostNodes = 40'000;
constexpr int kMostPlans = 8;
// A refuge has this share of a step to spare.
constexpr double kSpareShare = 0.4;

bool IsRefuge(const FloorView& floor, const Convex& shape) {
  const auto is_on = [&](const Booking& path) {
    return path.envelope->Overlaps({path.at, path.envelope->size()}, shape);
  };
  if (std::ranges::any_of(floor.to_clear, is_on)) return false;
  const std::span<const Booking> bookings = floor.timetable.bookings();
  for (int slot = 0; slot < std::ssize(bookings); ++slot) {
    const Booking& other = bookings[slot];
    if (slot == floor.slot || other.envelope == nullptr) continue;
    const int size = other.envelope->size();
    if (other.StaysOn(shape) || other.envelope->Overlaps({size - 1, size}, shape)) return false;
  }
  return true;
}

// Whether a vehicle that stands at `pose` has room to get away again.
bool CanLeave(const World& world, const Body& body, const VehicleProfile& profile,
              const Pose& pose) {
  if (profile.can_reverse || (body.is_disc() && profile.turns_on_spot())) return true;
  const double spare = 2 * PadOf(profile);
  const FreeSpace space(world, body, nullptr, spare / 8);
  if (!profile.turns_on_spot()) {
    const double lock = 0.9 * *profile.max_curvature;
    return std::ranges::any_of(std::array{lock, -lock, 0.0}, [&](double curvature) {
      return space.Allows(Arc{pose, curvature, 1.5 * kPi / lock}, profile.safety_margin);
    });
  }
  return std::ranges::any_of(std::array{0.0, 2.0, 4.0}, [&](double radii) {
    const Arc ahead{pose, 0, radii * body.outer_radius()};
    const Vec2 place = ahead.End().position;
    return world.Nearest({place, place}, body.outer_radius() + spare).feature == nullptr &&
           (radii == 0 || space.Allows(ahead, profile.safety_margin));
  });
}

// Dijkstra's search with the largest disc that the body covers, among `others`.
PlanResult Search(const FloorView& floor, const World& alone, const std::vector<Obstacle>& others,
                  const Query& query, PlanTo plan, const Deadline& deadline) {
  const VehicleProfile& profile = query.profile;
  const World world = alone.With(others);
  const Body body(profile.footprint);
  const double half_width = body.inner_radius() + profile.safety_margin;
  const double step = kStepShare * std::max(half_width, profile.Scale() / 2);
  const double spare = kSpareShare * step;
  struct Node {
    double way;
    int x, y;
    Vec2 from;
    bool operator<(const Node& other) const {
      return std::tie(other.way, other.x, other.y) < std::tie(way, x, y);
    }
  };
  // A vehicle that moves looks round from where it can stop, if that is free.
  const Vec2 facing = Direction(query.start.heading.value_or(0));
  Vec2 origin = query.start.position +
                query.start_speed * std::abs(query.start_speed) / profile.max_deceleration * facing;
  if (world.Nearest({query.start.position, origin}, half_width).feature != nullptr)
    origin = query.start.position;
  std::priority_queue<Node> open;
  open.push({0, 0, 0, origin - facing});
  absl::flat_hash_set<std::pair<int, int>> closed;
  std::vector<Vec2> refused;
  const double first = world.Nearest({origin, origin}, half_width).distance;
  while (!open.empty() && closed.size() < kMostNodes && refused.size() < kMostPlans &&
         !deadline.Expired()) {
    const Node node = open.top();
    open.pop();
    if (closed.contains({node.x, node.y})) continue;
    const Vec2 place = origin + step * Vec2{1.0 * node.x, 1.0 * node.y};
    const double needed = node.way < 2 * step ? std::min(first - spare, half_width) : half_width;
    if (node.way > 0 && world.Nearest({node.from, place}, needed).feature != nullptr) continue;
    closed.insert({node.x, node.y});

    // A body that is steered ends up along the way that it came, or else along its present heading.
    for (const double heading : {query.start.heading.value_or(0), AngleOf(place - node.from),
                                 AngleOf(place - query.start.position)}) {
      const Pose end{place, heading};
      const auto is_near = [&](Vec2 other) {
        return Distance(other, place) < 1.5 * body.outer_radius();
      };
      if (std::ranges::none_of(refused, is_near) &&
          body.Nearest(world, {}, Direction(heading), profile.safety_margin + spare / 4, place)
                  .feature == nullptr &&
          IsRefuge(floor, Cover(profile.footprint, {&end, 1}, PadOf(profile) + spare)) &&
          CanLeave(alone, body, profile, end)) {
        PlanResult result =
            plan({place, body.is_disc() ? std::nullopt : std::optional(heading)}, others);
        if (result.trajectory) return result;
        refused.push_back(place);
      }
      if (body.is_disc()) break;
    }
    for (int dx = -1; dx <= 1; ++dx) {
      for (int dy = -1; dy <= 1; ++dy) {
        if (!closed.contains({node.x + dx, node.y + dy}))
          open.push({node.way + step * std::hypot(dx, dy), node.x + dx, node.y + dy, place});
      }
    }
  }
  return {Outcome::kNotFound, "there is no place to step aside to"};
}

}  // namespace

PlanResult PlanToRefuge(const FloorView& floor, const World& world, const Query& query, PlanTo plan,
                        const Deadline& deadline) {
  const Pose start{query.start.position, query.start.heading.value_or(0)};
  const std::span<const Booking> bookings = floor.timetable.bookings();
  std::vector<Obstacle> all;
  std::vector<Obstacle> fixed;
  for (int slot = 0; slot < std::ssize(bookings); ++slot) {
    if (slot == floor.slot || bookings[slot].envelope == nullptr) continue;
    for (const Obstacle& obstacle : ObstaclesOfStay(bookings[slot], query.profile, {&start, 1})) {
      all.push_back(obstacle);
      if (floor.mobility[slot] == FloorView::Mobility::kFixed) fixed.push_back(obstacle);
    }
  }
  PlanResult result = Search(floor, world, all, query, plan, deadline);
  return result.trajectory || fixed.size() == all.size()
             ? result
             : Search(floor, world, fixed, query, plan, deadline);
}

}  // namespace fairway
