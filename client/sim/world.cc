#include "fairway/client/sim/world.h"

#include "fairway/client/formats/text.h"
#include "fairway/client/support/cells.h"
#include "fairway/client/support/obstacles.h"

namespace fairway::sim {
namespace {

constexpr int kPointsRoundADisc = 32;  // they miss its edge by 0.5% of the radius at most
constexpr int kPointsAlongAnEdge = 4;

plane::Points EdgePoints(const Shape& body) {
  const plane::Points& line = body.lines()[0];
  plane::Points points;
  for (int i = 0; !body.solid() && i < kPointsRoundADisc; ++i) {
    points.push_back(line.back() +
                     std::polar(body.radius(), 2 * plane::kPi * i / kPointsRoundADisc));
  }
  for (size_t i = 1; body.solid() && i < line.size(); ++i) {
    for (int step = 0; step < kPointsAlongAnEdge; ++step) {
      points.push_back(line[i - 1] + (line[i] - line[i - 1]) * (1.0 * step / kPointsAlongAnEdge));
    }
  }
  return points;
}

}  // namespace

Thing::Thing(formats::Actor actor)
    : actor_(std::move(actor)),
      shape_(Shape::Of(ToObstacle(actor_))),
      moves_(plane::At(actor_.velocity()) != 0.0 || actor_.route_size() > 1) {}

bool Thing::ExistsAt(double time) const {
  return time >= actor_.appears() && (!actor_.has_disappears() || time < actor_.disappears());
}

Thing::Motion Thing::MotionAt(double time) const {
  const double age = std::max(0.0, time - actor_.appears());
  if (actor_.route().empty())
    return {age * plane::At(actor_.velocity()), plane::At(actor_.velocity())};
  double ahead = age * actor_.speed();
  for (int i = 1; i < actor_.route_size(); ++i) {
    const Vec from = plane::At(actor_.route(i - 1));
    const Vec leg = plane::At(actor_.route(i)) - from;
    const double length = plane::Length(leg);
    if (ahead < length) return {from + leg * (ahead / length), leg * (actor_.speed() / length)};
    ahead -= length;
  }
  return {plane::At(*actor_.route().rbegin()), Vec()};
}

double Thing::GapAt(double time, const plane::Box& box) const {
  const Vec offset = moves_ || !actor_.route().empty() ? MotionAt(time).offset : Vec();
  return box.Gap({shape_.box().low + offset, shape_.box().high + offset});
}

v1::Obstacle Thing::DetectionAt(double time) const {
  const auto [offset, velocity] = MotionAt(time);
  v1::Obstacle detection = ToObstacle(actor_);
  if (velocity != 0.0) plane::Put(velocity, detection.mutable_velocity());
  plane::Shift(detection, offset);
  return detection;
}

bool IsBlocked(const v1::OccupancyGrid& grid, size_t row, size_t column) {
  const uint8_t cell = grid.cells()[row * grid.width() + column];
  return cell == cells::kUnknown ? !grid.unknown_is_free() : cell >= cells::kLeastBlocked;
}

World::World(const Scenario& scenario)
    : request_(scenario.request),
      boundary_(Shape::Of(request_.map().boundary())),
      boundary_edge_(boundary_.Hollow()) {
  if (request_.map().has_grid()) grid_ = &request_.map().grid();
  if (scenario.hidden_grid) grid_ = &*scenario.hidden_grid;
  for (const v1::Obstacle& obstacle : request_.map().obstacles())
    mapped_.emplace_back(ToActor(obstacle));
  for (const formats::Actor& actor : scenario.simulation.obstacles()) hidden_.emplace_back(actor);
}

std::vector<Proximity> World::Near(const Shape& body, double time, double limit) const {
  std::vector<Proximity> found;
  const auto consider = [&](double distance, const char* what, const Thing* thing) {
    if (distance > 0 && distance >= limit) return;
    if (distance > 0) limit = distance;
    const bool named = thing != nullptr && !thing->actor().id().empty();
    found.push_back({distance, named ? formats::Quoted(thing->actor().id()) : what, thing});
  };
  for (const std::vector<Thing>* things : {&mapped_, &hidden_}) {
    for (const Thing& thing : *things) {
      if (thing.GapAt(time, body.box()) > limit || !thing.ExistsAt(time)) continue;
      consider(body.Distance(thing.ShapeAt(time), limit), "an obstacle", &thing);
    }
  }
  if (!boundary_.lines().empty()) {
    const bool inside = boundary_.Encloses(body.lines()[0][0]);
    consider(inside ? body.Distance(boundary_edge_, limit) : 0, "the boundary", nullptr);
  }
  if (grid_ != nullptr) consider(GridDistance(body, limit), "a blocked cell", nullptr);
  std::erase_if(found, [&](const Proximity& near) { return near.distance > limit; });
  return found;
}

double World::GridDistance(const Shape& body, double limit) const {
  const v1::OccupancyGrid& grid = *grid_;
  const Shape local =
      body.Placed(-plane::At(grid.origin())).Placed(Vec(), -grid.origin().heading());
  const plane::Box& box = local.box();
  const double side = grid.resolution();
  // All outside the grid is blocked.
  double least = std::min({box.low.real(), box.low.imag(), grid.width() * side - box.high.real(),
                           grid.height() * side - box.high.imag()});
  if (least <= 0) return 0;

  const double reach = std::min(least, limit);
  const auto index = [&](double metres, uint32_t count) {
    return static_cast<size_t>(std::clamp(metres / side, 0.0, count - 1.0));
  };
  for (size_t row = index(box.low.imag() - reach, grid.height());
       row <= index(box.high.imag() + reach, grid.height()); ++row) {
    for (size_t column = index(box.low.real() - reach, grid.width());
         column <= index(box.high.real() + reach, grid.width()); ++column) {
      if (!IsBlocked(grid, row, column)) continue;
      const Vec low(column * side, row * side);
      const Vec high = low + Vec(side, side);
      if (box.Gap({low, high}) > std::min(least, limit)) continue;
      least = std::min(least, local.Distance(Shape::Area({{low, low + side, high, high - side}})));
    }
  }
  return least;
}

bool InCorridor(const v1::Corridor& corridor, const Shape& body, size_t& leg) {
  const auto& waypoints = corridor.waypoints();
  if (waypoints.size() < 2) return true;
  const size_t legs = waypoints.size() - 1;
  return std::ranges::all_of(EdgePoints(body), [&](Vec point) {
    // Outwards from the last leg that held a point: 0, -1, +1, -2 and so on.
    for (size_t tried = 0; tried < legs; ++tried) {
      const size_t i = (leg + (tried % 2 == 0 ? tried / 2 : legs - (tried + 1) / 2)) % legs;
      const Vec nearest =
          plane::Nearest(point, plane::At(waypoints[i]), plane::At(waypoints[i + 1]));
      if (plane::Length(point - nearest) > waypoints[i].width() / 2) continue;
      leg = i;
      return true;
    }
    return false;
  });
}

}  // namespace fairway::sim
