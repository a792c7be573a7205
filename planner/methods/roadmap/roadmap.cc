#include "fairway/planner/methods/roadmap/roadmap.h"

#include <queue>

#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// Edges keep this share of the vehicle's scale beyond the margin, so that none grazes.
constexpr double kSpare = 0.02;
// A new node tries this many earlier ones in each direction.
constexpr size_t kNeighbours = 12;
// A draw gives up after this many places that are all blocked.
constexpr int kMostPlaces = 50;
// By default, open ground fills up when two thirds of a round's draws are in. The rest go where
// nodes are still few or unconnected.
constexpr double kOversupply = 1.5;
// A node within this many spacings of an obstacle heads along it, give or take this many radians,
// with this chance. Other headings are of little use in an aisle.
constexpr double kNearWall = 1;
constexpr double kAlongWall = 0.25;
constexpr double kAlongWallChance = 0.6;

}  // namespace

RoadmapKey::RoadmapKey(const VehicleProfile& profile, G3RoadmapOptions options, const Box& region)
    : footprint(profile.footprint),
      clearance(profile.safety_margin + kSpare * profile.Scale()),
      max_curvature(profile.CurvatureLimit()),
      max_curvature_rate(profile.max_curvature_rate.value_or(kInfinity)),
      options(options),
      low(region.low),
      high(region.high) {
  this->options.objective = {};
}

double RoadmapKey::TurningRadius() const {
  return 1 / std::min(max_curvature, std::sqrt(max_curvature_rate));
}

// The standard distributions differ between libraries.
double Roadmap::Uniform(double low, double high) {
  return std::lerp(low, high, std::ldexp(random_() >> 11, -53));
}

// The distance between neighbouring draws at the end of this round.
double Roadmap::Spacing() const {
  const Vec2 size = key_.high - key_.low;
  const double free_area = size.x * size.y * (free_places_ + 1) / (tried_places_ + 1);
  return std::sqrt(free_area / std::ldexp(key_.options.samples, rounds()));
}

std::optional<Configuration> Roadmap::Draw(const World& world, const Body& body) {
  for (int i = 0; i < kMostPlaces; ++i) {
    ++tried_places_;
    Configuration node{{Uniform(key_.low.x, key_.high.x), Uniform(key_.low.y, key_.high.y)},
                       Uniform(-kPi, kPi)};
    const double spacing = Spacing();
    const Contact wall = world.Nearest({node.position, node.position},
                                       body.outer_radius() + key_.clearance + kNearWall * spacing);
    if (wall.feature != nullptr && Uniform(0, 1) < kAlongWallChance) {
      const Vec2 away = node.position - wall.feature->core.At(wall.approach.second);
      node.heading =
          AngleOf(away) + std::copysign(kPi / 2, node.heading) + Uniform(-kAlongWall, kAlongWall);
    }
    const auto standing = body.StandingAt(world, {node.position, node.heading}, key_.clearance);
    if (standing.obstacle != nullptr) continue;
    ++free_places_;
    // Cubes favour small values, which are the easiest to join.
    const double radius = std::max(key_.TurningRadius(), spacing);
    node.curvature = 0.8 * std::pow(Uniform(-1, 1), 3) / radius;
    node.curvature_rate = 0.1 * std::pow(Uniform(-1, 1), 3) / Square(radius);
    return node;
  }
  return std::nullopt;
}

// The paper's density rule.
bool Roadmap::IsCrowded(Vec2 position) const {
  const G3RoadmapOptions& options = key_.options;
  const double radius = options.density_radius.value_or(
      Spacing() * std::sqrt(kOversupply * options.density_limit / kPi));
  int count = 0;
  for (size_t i = 0; i < nodes_.size() && count <= options.density_limit; ++i)
    count += SquaredNorm(nodes_[i].position - position) < Square(radius) && is_connected_[i];
  return count > options.density_limit;
}

void Roadmap::Add(const Configuration& node, const World& world, const Body& body) {
  const int added = static_cast<int>(nodes_.size());
  nodes_.push_back(node);
  directions_.push_back(Direction(node.heading));
  is_connected_.push_back(false);
  edges_.emplace_back();
  const SplineLimits limits = key_.Limits();
  for (const bool is_outward : {true, false}) {
    const auto ends = [&](int other) {
      return is_outward ? std::pair(added, other) : std::pair(other, added);
    };
    const auto may_join = [&](int other) {
      const auto [from, to] = ends(other);
      return MayJoin(directions_[from], nodes_[to].position - nodes_[from].position,
                     directions_[to], limits);
    };
    for (const int other :
         NearestNodes(std::span(nodes_).first(added), node.position, kNeighbours, may_join)) {
      const auto [from, to] = ends(other);
      const auto spline = GuessSpline(nodes_[from], nodes_[to], limits);
      if (!spline || ProveClearance({{spline->Between(nodes_[from], nodes_[to])}}, body, world,
                                    {.margin = key_.clearance})
                         .conflict) {
        continue;
      }
      edges_[from].push_back({to, *spline});
      is_connected_[from] = is_connected_[to] = true;
    }
  }
}

void Roadmap::Learn(const World& world, int wanted_rounds, const Deadline& deadline) {
  const Body body(key_.footprint);
  while (rounds() < wanted_rounds && !deadline.Expired()) {
    const std::optional<Configuration> node = Draw(world, body);
    if (node && !IsCrowded(node->position)) Add(*node, world, body);
    if (++drawn_ == key_.options.samples << rounds()) round_ends_.push_back(nodes_.size());
  }
}

std::shared_ptr<const Roadmap> RoadmapOf(const std::shared_ptr<const PreparedMap>& map,
                                         const RoadmapKey& key, int rounds,
                                         const Deadline& deadline) {
  const auto matches = [&](const Roadmap& roadmap) { return roadmap.key() == key; };
  std::shared_ptr<const Roadmap> known = map->cache().Find<Roadmap>(matches);
  if (known != nullptr && known->rounds() >= rounds) return known;
  // Learning goes on in a copy, so that no query ever waits for another.
  const auto grown = known ? std::make_shared<Roadmap>(*known) : std::make_shared<Roadmap>(key);
  grown->Learn(World(map), rounds, deadline);
  map->cache().Keep<Roadmap>(grown, matches);
  return grown;
}

bool MayJoin(Vec2 leaving, Vec2 chord, Vec2 arriving, const SplineLimits& limits) {
  constexpr double kLeastCosine = 0.2;  // of the angle between a heading and the chord
  const double ahead = std::min(Dot(leaving, chord), Dot(arriving, chord));
  if (ahead <= 0) return false;
  const double length = Norm(chord);
  if (ahead < kLeastCosine * length) return false;
  const auto angle = [&](Vec2 direction) {
    return 3 * Cross(chord, direction) / (2 * length + Dot(chord, direction));
  };
  const double first = angle(leaving);
  const double second = angle(arriving);
  // A cubic's curvature is a mean part for the turn and a varying part for the S in it. Ends with
  // little curvature raise the first by about half.
  const double turn = std::abs(second - first) / length;
  const double swerve = 3 * std::abs(first + second) / length;
  return 1.5 * turn + 0.9 * swerve <= limits.steering.LimitAt(length / 4) &&
         (5 * turn + 4 * swerve) / length <= limits.max_curvature_rate;
}

std::vector<int> NearestNodes(std::span<const Configuration> nodes, Vec2 place, size_t count,
                              absl::FunctionRef<bool(int)> is_wanted) {
  std::priority_queue<std::pair<double, int>> nearest;
  double farthest = kInfinity;
  for (int i = 0; i < std::ssize(nodes); ++i) {
    const double squared = SquaredNorm(nodes[i].position - place);
    if (squared >= farthest || !is_wanted(i)) continue;
    nearest.emplace(squared, i);
    if (nearest.size() > count) nearest.pop();
    if (nearest.size() == count) farthest = nearest.top().first;
  }
  std::vector<int> found(nearest.size());
  for (; !nearest.empty(); nearest.pop()) found[nearest.size() - 1] = nearest.top().second;
  return found;
}

}  // namespace fairway
