#include "fairway/planner/traffic/timed_route.h"

#include "absl/container/flat_hash_set.h"
#include "fairway/planner/motion/speed_profile.h"
#include "fairway/planner/traffic/timed_search.h"
#include "fairway/planner/world/body.h"

namespace fairway {
namespace {

// The search may stray from the way alone by so many steps, and this share of its length more.
constexpr double kStraySteps = 32;
constexpr double kStrayShare = 0.1;
constexpr double kMostPlaces = 1e6;
// In steps: how far dropping a point may move the route, and how far rounding a corner may.
constexpr double kStraightening = 0.3;
constexpr double kRounding = 0.25;
// A moving vehicle keeps to its grant for this share of its squared speed over its deceleration.
constexpr double kLeadInShare = 0.6;
// In the vehicle's radii: how near a piece must be to get a fence, and what is kept from it.
constexpr double kFenceReach = 1.5;
constexpr double kFenceRoom = 1.1;
// A piece gets one if it is due within so many seconds, or so many if it comes head-on.
constexpr double kWindow = 0.5;
constexpr double kOncomingWindow = 15;
// In half widths. A shorter road is only a crossing, and not worth a swerve.
constexpr double kShortestLane = 8;

bool Suits(const Query& query) {
  const Mission& mission = query.mission;
  return query.profile.turns_on_spot() && query.start.heading && query.start_speed >= 0 &&
         mission.method == Method::kDefault && mission.via.empty() && mission.corridor.empty() &&
         mission.approach_distance == 0 && !mission.goal.curvature && !mission.goal.curvature_rate;
}

// The way that a moving vehicle needs to stop in: along its grant, and straight on beyond that.
std::vector<TimedPoint> LeadIn(const FloorView& floor, const Query& query, double step) {
  std::vector<TimedPoint> way = {{query.start.position}};
  const double speed = query.start_speed;
  if (speed == 0) return way;
  const Booking& own = floor.timetable[floor.slot];
  const double length =
      std::max(Square(speed) / query.profile.max_deceleration * kLeadInShare, step);
  Vec2 facing = Direction(*query.start.heading);
  double driven = 0;
  const auto add = [&](Vec2 travel) {
    driven += Norm(travel);
    facing = Normalized(travel);
    way.push_back({way.back().position + travel, driven / speed, driven / speed});
  };
  for (int piece = own.at; own.envelope != nullptr && piece < own.granted && driven < length;
       ++piece) {
    const Vec2 travel = (*own.envelope)[piece].end.position - way.back().position;
    if (Norm(travel) > step && Dot(travel, facing) > 0.8 * Norm(travel)) add(travel);
  }
  if (driven < length - step / 2) add((length - driven) * facing);
  return way;
}

// Douglas and Peucker's: appends the points after `from` that the route needs, up to `to`.
void AppendCorners(std::span<const TimedPoint> way, int from, int to, double tolerance,
                   std::vector<int>& corners) {
  const Segment chord{way[from].position, way[to].position};
  int worst = -1;
  double most = Square(tolerance);
  for (int i = from + 1; i < to; ++i) {
    const double off = SquaredDistance(chord, way[i].position);
    if (off > most) std::tie(most, worst) = std::pair(off, i);
  }
  if (worst < 0) {
    if (chord.a != chord.b) corners.push_back(to);
    return;
  }
  AppendCorners(way, from, worst, tolerance, corners);
  AppendCorners(way, worst, to, tolerance, corners);
}

// Lines, with arcs at their corners. `distances` becomes that of each point along them.
Route RouteAlong(std::span<const TimedPoint> way, double step, std::vector<double>& distances) {
  std::vector<int> corners = {0};
  AppendCorners(way, 0, static_cast<int>(way.size()) - 1, kStraightening * step, corners);
  Route route;
  distances.assign(way.size(), 0);
  Vec2 reached = way[0].position;
  double driven = 0;
  for (size_t i = 1; i < corners.size(); ++i) {
    const Vec2 corner = way[corners[i]].position;
    const Segment line{way[corners[i - 1]].position, corner};
    const Vec2 arriving = line.b - line.a;
    const Vec2 leaving = i + 1 < corners.size() ? way[corners[i + 1]].position - corner : arriving;
    const double turn = AngleBetween(arriving, leaving);
    const double half = std::abs(turn) / 2;
    const bool bends = half > 1e-6 && 2 * half <= kSharpestBend;
    const double lead = bends ? std::min({0.49 * Norm(arriving), 0.49 * Norm(leaving),
                                          kRounding * step / std::tan(half / 2)})
                              : 0;
    const Vec2 entry = corner - lead * Normalized(arriving);
    route.push_back({{reached, AngleOf(arriving)}, 0, Distance(reached, entry)});
    driven += route.back().length;
    const double radius = bends ? lead / std::tan(half) : 0;
    const Pose pose{entry, AngleOf(arriving)};
    if (bends) route.push_back({pose, std::copysign(1 / radius, turn), 2 * half * radius});
    if (2 * half > kSharpestBend) route.push_back({.start = pose, .spin = turn});
    for (int k = corners[i - 1] + 1; k <= corners[i]; ++k) {
      distances[k] = std::lerp(distances[corners[i - 1]], driven + half * radius,
                               Project(line, way[k].position));
    }
    driven += 2 * half * radius;
    reached = corner + lead * Normalized(leaving);
  }
  return route;
}

Vec2 FacingAt(std::span<const TimedPoint> way, int index) {
  return Normalized(way[index + 1].position - way[index - 1].position);
}

// Fences along the middle of each road on which the way keeps to the right.
void AppendLanes(std::span<const TimedPoint> way, std::span<const double> distances,
                 const World& world, double half_width, std::vector<Fence>& fences) {
  std::vector<Fence> lane;
  const auto end_lane = [&] {
    if (!lane.empty() && lane.back().distance - lane.front().distance >= kShortestLane * half_width)
      fences.insert(fences.end(), lane.begin(), lane.end());
    lane.clear();
  };
  for (int i = 1; i + 1 < std::ssize(way); ++i) {
    const std::optional<Road> road = RoadAt(world, way[i].position, half_width);
    if (!road || Cross(FacingAt(way, i), road->middle - way[i].position) < 0.9 * half_width)
      continue;
    if (!lane.empty() && distances[i] - lane.back().distance > kShortestLane * half_width)
      end_lane();
    lane.push_back({road->middle, distances[i], kLaneOffset * half_width, /*is_on_left=*/true});
  }
  end_lane();
}

class Fencer {
 public:
  Fencer(std::span<const TimedPoint> way, Occupancy& occupancy) : way_(way), occupancy_(occupancy) {
    for (const TimedPoint& sample : way) {
      for (const Occupancy::Held& held : occupancy.Near(sample.position)) {
        if (held.reach.Contains(sample.position) &&
            GapTo(held, sample.position) < -occupancy.radius() / 8)
          shared_.insert({held.visit.slot, held.piece});
      }
    }
  }

  // The nearest piece on each side of a point of the way that the path should stay off.
  void AppendFences(int index, double distance, std::vector<Fence>& fences) {
    const TimedPoint& sample = way_[index];
    const Vec2 facing = FacingAt(way_, index);
    const double reach = std::max(Distance(sample.position, way_[index - 1].position),
                                  Distance(sample.position, way_[index + 1].position));
    std::array<std::optional<Fence>, 2> nearest;
    std::array<double, 2> least;
    least.fill(kFenceReach * occupancy_.radius());
    for (const Occupancy::Held& held : occupancy_.Near(sample.position)) {
      const Occupancy::Visit& visit = held.visit;
      const double apart = std::max(visit.from - sample.leaves, sample.arrives - visit.until);
      const bool is_oncoming = Dot(visit.direction, facing) < -0.5;
      if (apart > (is_oncoming ? kOncomingWindow : kWindow)) continue;
      const Vec2 point = NearestOnCore(*held.shape, sample.position);
      const Vec2 offset = Unrotated(point - sample.position, facing);
      const double clearance = held.shape->radius + occupancy_.radius() * kFenceRoom;
      const double gap = Norm(offset) - clearance;
      const bool is_on_left = offset.y > 0;
      if (gap >= least[is_on_left] || std::abs(offset.x) > std::min(reach, std::abs(offset.y)) ||
          shared_.contains({visit.slot, held.piece})) {
        continue;
      }
      least[is_on_left] = gap;
      nearest[is_on_left] = {point, distance + offset.x, clearance, is_on_left};
    }
    for (const std::optional<Fence>& fence : nearest) {
      if (fence) fences.push_back(*fence);
    }
  }

 private:
  double GapTo(const Occupancy::Held& held, Vec2 place) const {
    return Distance(NearestOnCore(*held.shape, place), place) - held.shape->radius -
           occupancy_.radius();
  }

  std::span<const TimedPoint> way_;
  Occupancy& occupancy_;
  // The pieces that the way overlaps, and with which it takes turns.
  absl::flat_hash_set<std::pair<int, int>> shared_;
};

}  // namespace

std::optional<GivenRoute> FindTimedRoute(const FloorView& floor, const World& world,
                                         const Query& query, const Trajectory& alone,
                                         bool keeps_right, const Deadline& deadline) {
  const VehicleProfile& profile = query.profile;
  const Body body(profile.footprint);
  const double half_width = body.half_width() + profile.safety_margin;
  const double step = Lattice::StepFor(half_width);
  if (!Suits(query) || alone.length < 4 * step) return std::nullopt;
  Box window;
  for (const TrajectoryPoint& point : alone.points)
    window.Include(point.position, kStraySteps * step + kStrayShare * alone.length);
  if (window.size().x * window.size().y > kMostPlaces * Square(step)) return std::nullopt;

  // An outline is longer than it is wide, and swings out in bends.
  const double overhang = body.outer_radius() - body.half_width();
  const double radius = body.half_width() + PadOf(profile) + overhang / 4;
  const double cruise = CruiseSpeed(profile, false);
  const Pose end{alone.points.back().position, alone.points.back().heading};
  Lattice lattice(world, half_width, window);
  Occupancy occupancy(floor, radius, (overhang + radius / 2) / cruise,
                      Cover(profile.footprint, {&end, 1}, PadOf(profile)));

  std::vector<TimedPoint> way = LeadIn(floor, query, step);
  const double heading =
      way.size() > 1 ? AngleOf(way.back().position - way.end()[-2].position) : *query.start.heading;
  const double ramp = Square(cruise - query.start_speed) / (2 * profile.max_acceleration * cruise);
  const std::vector<TimedPoint> rest =
      SearchInTime({.profile = &profile,
                    .start = {way.back().position, heading},
                    .time = way.back().arrives + ramp + (query.start_speed == 0 ? kStopSeconds : 0),
                    .is_at_rest = query.start_speed == 0,
                    .goal = end.position,
                    .keeps_right = keeps_right},
                   lattice, occupancy, deadline);
  if (rest.empty()) return std::nullopt;
  way.pop_back();
  way.insert(way.end(), rest.begin(), rest.end());
  // A last hop that is short may point anywhere.
  if (Distance(way.end()[-2].position, end.position) < step / 2) way.erase(way.end() - 2);

  std::vector<double> distances;
  GivenRoute given{RouteAlong(way, step, distances)};
  if (given.route.empty()) return std::nullopt;
  Fencer fencer(way, occupancy);
  for (int i = 1; i + 1 < std::ssize(way); ++i) fencer.AppendFences(i, distances[i], given.fences);
  if (keeps_right) AppendLanes(way, distances, world, half_width, given.fences);
  return given;
}

}  // namespace fairway
