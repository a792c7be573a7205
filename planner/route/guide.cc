#include "fairway/planner/route/guide.h"

#include <algorithm>

namespace fairway {
namespace {

// Corners ahead that have targets.
constexpr int kCornersAhead = 3;
// Triangles that are searched, at one asking, for a place off the way.
constexpr int kDetourSteps = 64;
// A gap is just ahead within this many times the vehicle's size and turning radius.
constexpr double kGapReach = 1.5;

Vec2 NearestOn(const Feature& feature, Vec2 point) {
  return feature.core.At(Project(feature.core, point));
}

// The middle of the narrowest gap under `width` between `vertex` and what lies `outwards` of it,
// facing through the gap one way or the other.
std::optional<Pose> NarrowAt(const MeshVertex& vertex, Vec2 outwards, const World& world,
                             double width) {
  std::optional<Pose> narrow;
  double least = width;
  const Vec2 corner = vertex.position;
  world.ForEachNear({corner, corner}, vertex.radius + width, [&](const Feature& other) {
    const Vec2 across = NearestOn(other, corner) - corner;
    const double gap = Norm(across) - vertex.radius - other.radius;
    if (Dot(across, outwards) <= 0.7 * Norm(across) || gap <= 0 || gap >= least) return;
    least = gap;
    narrow = {corner + (vertex.radius + gap / 2) * Normalized(across), AngleOf(LeftOf(across))};
  });
  return narrow;
}

}  // namespace

Guide::Guide(int sense, const PoseProblem& problem, const Surroundings& around,
             std::vector<SideId> closed)
    : sense_(sense),
      problem_(problem),
      around_(around),
      far_end_(sense > 0 ? problem.goal : problem.start),
      turning_radius_(problem.levels[0].radius()),
      bend_cost_((problem.cost.BendPace(1 / turning_radius_) - 1) * turning_radius_),
      closed_(std::move(closed)) {
  const Body& body = around.space.body();
  const Vec2 source = far_end_.position;
  const Vec2 target = (sense > 0 ? problem.start : problem.goal).position;
  const double tight = problem.levels.back().clearance;
  // Gaps with room to spare if they suffice, then any that the body's width fits, then any that the
  // part round its reported point does.
  const bool covers_origin = body.is_disc() || body.inner_radius() > 0;
  const double room = std::min(
      tight, around.space.world().Nearest({target, target}, tight + body.inner_radius()).distance -
                 body.inner_radius());
  double last_radius = kInfinity;
  for (const double radius :
       {body.half_width() + problem.levels[1].clearance, body.half_width() + tight,
        covers_origin ? body.inner_radius() + std::max(room, 0.0) : 0}) {
    if (radius >= last_radius) continue;
    last_radius = radius;
    const auto way =
        shortest_.emplace(around.mesh, radius, source, target, around.deadline, closed_)
            .WayTo(target);
    if (!way) continue;
    length_ = way->distance;
    is_lawful_ = true;
    const double zone_radius = body.half_width() + problem.levels[0].zone_reach;
    if (!MeetsZones(target, *way, zone_radius)) return;
    for (const double among_zones :
         {zone_radius, std::max(body.inner_radius(), zone_radius / 16)}) {
      lawful_ = std::make_unique<ZoneSearch>(around, radius, among_zones, source, target, sense);
      const auto lawful = lawful_->WayTo(target);
      is_lawful_ = lawful.has_value();
      if (!lawful) continue;
      length_ = lawful->distance;
      return;
    }
    lawful_ = nullptr;
  }
}

bool Guide::MeetsZones(Vec2 from, const Way& way, double radius) const {
  if (around_.zones.zones().empty()) return false;
  const Body disc(Footprint{radius});
  const ZoneCost cost = around_.zones.ForDisc(disc);
  for (int i = way.last_corner; i >= 0; from = corner(i).position, i = corner(i).parent) {
    const Vec2 leg = corner(i).position - from;
    const Arc line{{from, AngleOf(leg)}, 0, Norm(leg)};
    const Arc driven = sense_ > 0 ? line : line.Undone();
    if (cost.Of({&driven, 1}, 0) > 0) return true;
  }
  return false;
}

std::optional<Guide::Way> Guide::WayFrom(Vec2 point, bool looks_further) {
  return lawful_ ? lawful_->WayTo(point)
                 : shortest_->WayTo(point, looks_further ? kDetourSteps : 0);
}

std::optional<SideId> Guide::GapAhead(Vec2 point) {
  const auto way = lawful_ ? std::nullopt : shortest_->WayTo(point);
  if (!way) return std::nullopt;
  const double manoeuvre =
      around_.space.body().outer_radius() + problem_.levels[0].clearance + turning_radius_;
  std::vector<ChannelSearch::Portal> portals = shortest_->PortalsOf(*way);
  std::ranges::reverse(portals);
  std::optional<SideId> narrowest;
  double least = 2 * manoeuvre;
  for (const ChannelSearch::Portal& portal : portals) {
    if (Distance({portal.left->position, portal.right->position}, point) > kGapReach * manoeuvre)
      break;
    const double width = Gap(*portal.left, *portal.right);
    if (width < least) std::tie(least, narrowest) = std::pair(width, portal.side);
  }
  return narrowest;
}

// The centre of a Delaunay triangle's circle is as far as can be from what stands round it.
std::optional<Vec2> Guide::TurningPlaceNear(Vec2 point) {
  const int triangle = around_.mesh.Locate(point);
  const auto [known, is_new] = turning_places_.try_emplace(triangle);
  const double lever = around_.space.body().lever();
  if (!is_new || lever == 0) return known->second;
  const Vec2 a = around_.mesh.From(3 * triangle).position;
  const Vec2 b = around_.mesh.From(3 * triangle + 1).position - a;
  const Vec2 c = around_.mesh.From(3 * triangle + 2).position - a;
  const Vec2 offset = LeftOf(SquaredNorm(c) * b - SquaredNorm(b) * c) / (2 * Cross(b, c));
  const double needed = lever + problem_.levels.back().clearance;
  // Where there is much more room, ordinary moves find it.
  if (Norm(offset) < 1.5 * needed &&
      around_.space.world().Nearest({a + offset, a + offset}, needed).feature == nullptr) {
    known->second = a + offset;
  }
  return known->second;
}

Guide::Onward Guide::OnwardFrom(int index) {
  const auto leg = [&](int i) { return corner(corner(i).parent).position - corner(i).position; };
  absl::InlinedVector<int, 8> unknown;
  for (int i = index; i > 0; i = corner(i).parent) {
    if (i >= std::ssize(onward_)) onward_.resize(2 * i);
    if (onward_[i].turning >= 0) break;
    unknown.push_back(i);
  }
  for (size_t k = unknown.size(); k-- > 0;) {
    const int i = unknown[k];
    const int next = corner(i).parent;
    onward_[i] = next == 0 ? Onward{0, leg(i)} : onward_[next];
    if (next > 0 && bend_cost_ > 0) onward_[i].turning += std::abs(AngleBetween(leg(i), leg(next)));
  }
  return onward_[index];
}

double Guide::TurningCost(double angle, const SearchEnd& end) const {
  const DrivingCost& cost = problem_.cost;
  const double steering = turning_radius_ * (angle - std::sin(angle)) + bend_cost_ * angle;
  if (!end.may_spin) return steering;
  return std::min(steering, cost.OfSpin(angle) + (end.gear == 0 ? 0 : cost.stop));
}

Guide::Estimate Guide::EstimateFrom(const SearchEnd& here, const Way& way) {
  const DrivingCost& cost = problem_.cost;
  int ahead = way.last_corner;
  while (ahead > 0 && Distance(corner(ahead).position, here.position) < turning_radius_)
    ahead = corner(ahead).parent;
  const Vec2 leaving = corner(ahead).position - here.position;
  Onward onward{0, leaving};
  if (ahead > 0) {
    onward = OnwardFrom(ahead);
    const Vec2 next = corner(corner(ahead).parent).position - corner(ahead).position;
    if (bend_cost_ > 0) onward.turning += std::abs(AngleBetween(leaving, next));
  }
  // Close to the far end, the way says little about headings.
  const bool is_far = way.distance > turning_radius_;
  const double bearing = AngleOf(sense_ * leaving);
  const auto angle = [&](const SearchEnd& end, double way_heading) {
    return std::abs(WrapAngle(*end.heading - way_heading));
  };
  const double first = here.heading && is_far ? angle(here, bearing) : -1;
  const double last =
      far_end_.heading && is_far ? angle(far_end_, AngleOf(sense_ * onward.arrival)) : -1;
  Estimate best{kInfinity};
  for (const int gear : {1, -1}) {
    if (gear < 0 && !cost.can_reverse) continue;
    double sum = way.distance * (gear < 0 ? cost.reverse_pace : 1) + bend_cost_ * onward.turning +
                 cost.OfGearChange(here.gear, gear) + cost.OfGearChange(gear, far_end_.gear);
    if (first >= 0) sum += TurningCost(gear > 0 ? first : kPi - first, here);
    if (last >= 0) sum += TurningCost(gear > 0 ? last : kPi - last, far_end_);
    if (sum < best.cost) best = {sum, gear, gear > 0 ? bearing : bearing + kPi};
  }
  return best;
}

// A turning circle that touches a corner's own circle, where the way is halfway round it, clears
// that corner.
absl::InlinedVector<Guide::Target, 6> Guide::TargetsFrom(Vec2 point, const Way& way,
                                                         double clearance) {
  const Body& body = around_.space.body();
  const double near = body.half_width() + 1.05 * clearance + 0.01 * turning_radius_;
  const double wide = 0.2 * turning_radius_ + 0.3 * (body.outer_radius() - body.half_width());
  absl::InlinedVector<Target, 6> targets;
  double last_distance = way.distance;
  for (int i = way.last_corner, count = 0; i > 0 && count < kCornersAhead;) {
    const ChannelSearch::Corner first = corner(i);
    ChannelSearch::Corner last = first;
    while (first.vertex != nullptr && last.parent > 0 &&
           corner(last.parent).vertex->position == first.vertex->position) {
      last = corner(last.parent);
    }
    i = last.parent;
    const Vec2 arriving = Normalized(first.position - point);
    const Vec2 leaving = Normalized(corner(i).position - last.position);
    const Vec2 direction = Normalized(arriving + leaving);
    point = last.position;
    const Way onward{(first.distance + last.distance) / 2, i};
    if ((first.vertex != nullptr && first.vertex->radius < 0) ||
        last_distance - onward.distance < 0.7 * turning_radius_) {
      continue;
    }
    last_distance = onward.distance;
    ++count;
    if (first.vertex == nullptr) {
      targets.push_back({first.position, direction, onward});
      targets.push_back(
          {first.position + wide * Normalized(arriving - leaving), direction, onward});
      continue;
    }
    const MeshVertex& vertex = *first.vertex;
    const Vec2 outwards = first.side * LeftOf(direction);
    const auto [known, is_new] = narrows_.try_emplace(&vertex);
    if (is_new)
      known->second = NarrowAt(vertex, outwards, around_.space.world(), 2 * (near + wide));
    targets.push_back({vertex.position + (vertex.radius + near) * outwards, direction, onward});
    if (const std::optional<Pose>& narrow = known->second) {
      const Vec2 through = Direction(narrow->heading);
      targets.push_back(
          {narrow->position, Dot(through, direction) < 0 ? -through : through, onward});
    } else {
      targets.push_back({targets.back().position + wide * outwards, direction, onward});
    }
  }
  return targets;
}

}  // namespace fairway
