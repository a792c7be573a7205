#include "fairway/planner/traffic/lattice.h"

#include <mutex>

#include "absl/container/flat_hash_map.h"
#include "fairway/planner/world/body.h"

namespace fairway {
namespace {

constexpr int kTile = Lattice::kTile;
constexpr int kDirections = Lattice::kDirections;
constexpr int kApron = 2;  // the longest step, in places along an axis
constexpr std::array<int, kDirections> kAlongX = {1,  2,  1,  1,  0, -1, -1, -2,
                                                  -1, -2, -1, -1, 0, 1,  1,  2};

// In half widths: a road's own half width, the clearance that a place is moved to, and that under
// which it is tight.
constexpr double kNarrowestRoad = 2.25;
constexpr double kWidestRoad = 5;
constexpr double kRoomyPlace = 1.12;
constexpr double kTightPlace = 1.7;
// A step may cut a corner down to this share of the half width, which smoothing mends.
constexpr double kCornerShare = 0.7;

int AlongX(int direction) { return kAlongX[direction]; }
int AlongY(int direction) { return kAlongX[(direction + 3 * kDirections / 4) % kDirections]; }

Vec2 WallOf(const Contact& contact, Vec2 from) {
  const Vec2 core = contact.feature->core.At(contact.approach.second);
  return core + contact.feature->radius * Normalized(from - core);
}

bool IsOnSide(const Contact& contact) {
  return contact.approach.second > 0 && contact.approach.second < 1;
}

struct Site {
  Vec2 position;
  double clearance = 0;  // zero if the vehicle does not fit
  Zones::Visits zones;
};

Site SiteNear(const World& world, Vec2 place, double half_width, double step) {
  const double roomy = kRoomyPlace * half_width;
  const auto look = [&] { return world.Nearest({place, place}, half_width + 2 * step); };
  Contact contact = look();
  if (contact.distance < std::max(roomy - 0.75 * step, half_width / 8)) return {};
  // Out from the wall, and back to the middle if that is too near another.
  for (const double share : {1.0, 0.5}) {
    if (contact.distance >= 0.999 * roomy) break;
    place += share * (roomy - contact.distance) * Normalized(place - WallOf(contact, place));
    contact = look();
  }
  if (contact.distance < half_width) return {};
  Site site{place, contact.distance};
  if (const Zones& zones = world.map().zones(); !zones.empty())
    site.zones = zones.VisitsOf(Body(Footprint{half_width}), {place, place}, {1, 0}, step / 2);
  return site;
}

// A step that cuts a corner must have room beside it to go round.
bool Fits(const World& world, const Site& from, const Site& to, double half_width) {
  const Segment step{from.position, to.position};
  const double least =
      Square(std::min(from.clearance, to.clearance)) - SquaredNorm(step.b - step.a) / 4;
  if (least < Square(kCornerShare * half_width)) return false;
  if (least >= Square(half_width)) return true;
  const Contact corner = world.Nearest(step, half_width);
  if (corner.feature == nullptr) return true;
  const Vec2 nearest = step.At(corner.approach.first);
  const Vec2 wall = WallOf(corner, nearest);
  const Vec2 beside = wall + half_width * Normalized(nearest - wall);
  return world.Nearest({beside, beside}, 0.99 * half_width).feature == nullptr;
}

bool IsLawful(const Zones& zones, const Site& from, const Site& to) {
  const auto allows = [&](const Zones::Visit& visit) {
    return zones.rule(visit.zone).Allows(to.position - from.position);
  };
  return std::ranges::all_of(from.zones, allows) && std::ranges::all_of(to.zones, allows);
}

uint16_t WrongSides(const World& world, Vec2 place, double half_width) {
  const std::optional<Road> road = RoadAt(world, place, half_width);
  if (!road) return 0;
  const bool is_aside = Distance(place, road->middle) >= kLaneOffset * half_width;
  uint16_t wrong = 0;
  for (int direction = 0; direction < kDirections; ++direction) {
    const double middle_on_left = Cross(Lattice::UnitOf(direction), road->across);
    if (!is_aside || middle_on_left < 0.1) wrong |= 1 << direction;
  }
  return wrong;
}

std::shared_ptr<const Lattice::Tile> MakeTile(const World& world, double half_width, Vec2 origin) {
  constexpr int kSide = kTile + 2 * kApron;
  const double step = Lattice::StepFor(half_width);
  const Zones& zones = world.map().zones();
  std::vector<Site> sites;
  for (int y = -kApron; y < kTile + kApron; ++y) {
    for (int x = -kApron; x < kTile + kApron; ++x)
      sites.push_back(SiteNear(world, origin + step * Vec2{1.0 * x, 1.0 * y}, half_width, step));
  }
  auto tile = std::make_shared<Lattice::Tile>();
  for (int i = 0; i < kTile * kTile; ++i) {
    const int x = i % kTile;
    const int y = i / kTile;
    const int here = (y + kApron) * kSide + x + kApron;
    const Site& site = sites[here];
    if (site.clearance == 0) continue;
    const Vec2 shift = site.position - origin - step * Vec2{1.0 * x, 1.0 * y};
    double speed_limit = kInfinity;
    for (const Zones::Visit& visit : site.zones)
      speed_limit = std::min(speed_limit, zones.rule(visit.zone).speed_limit);
    Lattice::Place& place = (*tile)[i];
    place = {static_cast<float>(shift.x), static_cast<float>(shift.y),
             static_cast<float>(speed_limit)};
    for (int direction = 0; direction < kDirections; ++direction) {
      const Site& next = sites[here + AlongY(direction) * kSide + AlongX(direction)];
      if (!Fits(world, site, next, half_width)) continue;
      if (IsLawful(zones, site, next)) place.out |= 1 << direction;
      if (IsLawful(zones, next, site)) place.in |= 1 << (direction + kDirections / 2) % kDirections;
    }
    place.is_tight = site.clearance < kTightPlace * half_width;
    place.wrong_side = WrongSides(world, site.position, half_width);
  }
  return tile;
}

}  // namespace

// The middle is the centre of the largest free circle that touches the nearer wall.
std::optional<Road> RoadAt(const World& world, Vec2 place, double half_width) {
  constexpr int kShrinkings = 4;
  double radius = kWidestRoad * half_width;
  const Contact nearest = world.Nearest({place, place}, radius);
  if (nearest.feature == nullptr || nearest.distance <= 0) return std::nullopt;
  const Vec2 wall = WallOf(nearest, place);
  const Vec2 across = Normalized(place - wall);
  bool has_side = IsOnSide(nearest);
  for (int i = 0; i < kShrinkings; ++i) {
    const Vec2 middle = wall + radius * across;
    const Contact other = world.Nearest({middle, middle}, 0.98 * radius);
    if (other.feature == nullptr) {
      if (i == 0) return std::nullopt;
      break;
    }
    has_side = IsOnSide(nearest) || IsOnSide(other);
    const Vec2 chord = WallOf(other, middle) - wall;
    radius = SquaredNorm(chord) / (2 * Dot(chord, across));
    if (!(radius >= kNarrowestRoad * half_width)) return std::nullopt;
  }
  // Between two corners or pillars there is only a gap.
  if (!has_side) return std::nullopt;
  return Road{wall + radius * across, across};
}

// A tile is the same whoever makes it, so sharing them changes no answer.
class Lattice::Cache : public MapCache::Entry {
 public:
  explicit Cache(double half_width) : half_width(half_width) {}

  bool Supersedes(const Cache&) const { return false; }

  std::shared_ptr<const Tile> Get(const World& world, int64_t x, int64_t y, Vec2 origin) const {
    constexpr size_t kMostTiles = 4096;  // 20 MB
    {
      const std::lock_guard lock(mutex_);
      if (const auto known = tiles_.find({x, y}); known != tiles_.end()) return known->second;
    }
    std::shared_ptr<const Tile> tile = MakeTile(world, half_width, origin);
    const std::lock_guard lock(mutex_);
    if (tiles_.size() == kMostTiles) tiles_.clear();
    return tiles_[{x, y}] = std::move(tile);
  }

  const double half_width;

 private:
  mutable std::mutex mutex_;
  mutable absl::flat_hash_map<std::pair<int64_t, int64_t>, std::shared_ptr<const Tile>> tiles_;
};

Lattice::Lattice(const World& world, double half_width, const Box& window)
    : world_(world), half_width_(half_width), step_(StepFor(half_width)) {
  const auto tile_of = [&](double x) {
    return static_cast<int64_t>(std::floor(x / step_ / kTile));
  };
  first_x_ = tile_of(window.low.x);
  first_y_ = tile_of(window.low.y);
  columns_ = kTile * static_cast<int>(tile_of(window.high.x) - first_x_ + 1);
  rows_ = kTile * static_cast<int>(tile_of(window.high.y) - first_y_ + 1);
  tiles_.resize(size() / (kTile * kTile));
  for (int direction = 0; direction < kDirections; ++direction) {
    offsets_[direction] = AlongY(direction) * columns_ + AlongX(direction);
    lengths_[direction] = step_ * std::hypot(AlongX(direction), AlongY(direction));
  }
  const auto matches = [&](const Cache& cache) { return cache.half_width == half_width; };
  cache_ = world.map().cache().Find<Cache>(matches);
  if (cache_ != nullptr) return;
  cache_ = std::make_shared<const Cache>(half_width);
  world.map().cache().Keep(cache_, matches);
}

Vec2 Lattice::UnitOf(int direction) {
  static const auto units = [] {
    std::array<Vec2, kDirections> all;
    for (int i = 0; i < kDirections; ++i) all[i] = Normalized({1.0 * AlongX(i), 1.0 * AlongY(i)});
    return all;
  }();
  return units[direction];
}

const Lattice::Place& Lattice::at(int index) {
  static constexpr Place kClosed;
  const int x = index % columns_;
  const int y = index / columns_;
  if (x < kApron || y < kApron || x >= columns_ - kApron || y >= rows_ - kApron) return kClosed;
  std::shared_ptr<const Tile>& tile = tiles_[y / kTile * (columns_ / kTile) + x / kTile];
  if (tile == nullptr) {
    const int64_t tile_x = first_x_ + x / kTile;
    const int64_t tile_y = first_y_ + y / kTile;
    const double side = kTile * step_;
    const Vec2 origin = side * Vec2{static_cast<double>(tile_x), static_cast<double>(tile_y)};
    const bool is_private = world_.HasDetectionsNear(origin + Vec2{side, side} / 2, side);
    private_tiles_ += is_private;
    tile = is_private ? MakeTile(world_, half_width_, origin)
                      : cache_->Get(World(world_.shared_map()), tile_x, tile_y, origin);
  }
  return (*tile)[y % kTile * kTile + x % kTile];
}

std::vector<int> Lattice::Around(Vec2 point) {
  const int x = static_cast<int>(std::llround(point.x / step_) - first_x_ * kTile);
  const int y = static_cast<int>(std::llround(point.y / step_) - first_y_ * kTile);
  const double needed = kCornerShare * world_.Nearest({point, point}, half_width_).distance;
  std::vector<int> places;
  for (int row = std::max(y - kApron, 0); row <= std::min(y + kApron, rows_ - 1); ++row) {
    for (int column = std::max(x - kApron, 0); column <= std::min(x + kApron, columns_ - 1);
         ++column) {
      const int index = row * columns_ + column;
      if ((at(index).in | at(index).out) != 0 &&
          world_.Nearest({point, PositionOf(index)}, needed).feature == nullptr)
        places.push_back(index);
    }
  }
  return places;
}

}  // namespace fairway
