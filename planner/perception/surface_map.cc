#include "fairway/planner/perception/surface_map.h"

#include <utility>

#include "absl/strings/str_cat.h"

namespace fairway {
namespace {

// Evidence. A lone hit may be dust, so it takes three scans to confirm a thin pole, two for a pair
// of hits, and one for a surface. A few scans that see through it then clear any point.
constexpr int kConfirming = 3;
constexpr int kMostEvidence = 6;
// In metres: the thinnest pole. Beams that are further apart may miss it, and count for half.
constexpr double kThinnest = 0.02;
// Beams must pass what has long stood by this many radians more. No heading is that sure, and a
// beam that runs along a wall would otherwise wipe it out.
constexpr double kAimingError = 0.03;
// A point that is not confirmed lasts this many seconds.
constexpr double kTrialTime = 1;
// One that others have left without hits for this many scans is not needed.
constexpr int kMostIdle = 10;
// In spacings: how far a point reaches for hits, how far its surface reaches beyond it at an end,
// and how far from it an outline passes.
constexpr double kReach = 1.1;
constexpr double kOverhang = 0.4;
constexpr double kTolerance = 0.16;
// A point moves by about this share of a spacing from one scan to the next, as the pose drifts.
constexpr double kDrift = 0.04;
// An outline is kept until a point is this many times its tolerance from it.
constexpr double kHysteresis = 1.5;

// The errors of the pose last for several scans, so each counts for more.
double VarianceOf(const Sweep& sweep, double range, int hits) {
  return Square(sweep.noise()) / hits + 2 * Square(sweep.PoseErrorAt(range)) + 1e-8;
}

std::string IdOf(uint64_t outline) { return absl::StrCat("scanned-", outline); }

Shape ShapeOf(std::vector<Vec2> line) {
  if (line.size() == 1) return Circle{line[0], kThinnest / 2};
  return Polyline{std::move(line)};
}

bool IsDrawn(const SurfaceMap::Point& point) { return point.is_confirmed && !point.is_doubted; }

}  // namespace

void SurfaceMap::Rescale(double spacing, double link) {
  spacing_ = spacing;
  link_ = link;
  if (tiles_.empty()) tile_size_ = 40 * spacing;
  for (auto& [key, tile] : tiles_) {
    Touch(key, tile);
    tile.is_stale = true;
  }
}

SurfaceMap::Key SurfaceMap::KeyOf(Vec2 point) const {
  return {static_cast<int64_t>(std::floor(point.x / tile_size_)),
          static_cast<int64_t>(std::floor(point.y / tile_size_))};
}

Vec2 SurfaceMap::CenterOf(Key key) const {
  return tile_size_ * Vec2{key.first + 0.5, key.second + 0.5};
}

// A point stays in its first tile, and may have drifted a little out of it.
template <typename Visit>
void SurfaceMap::ForEachTile(const Circle& area, Visit&& visit) {
  const double reach = area.radius + 4 * spacing_;
  const Key low = KeyOf(area.center - Vec2{reach, reach});
  const Key high = KeyOf(area.center + Vec2{reach, reach});
  for (auto at = tiles_.lower_bound(low); at != tiles_.end() && at->first.first <= high.first;) {
    const auto [column, row] = at->first;
    if (row < low.second) {
      at = tiles_.lower_bound({column, low.second});
    } else if (row > high.second) {
      at = tiles_.lower_bound({column + 1, low.second});
    } else {
      visit(at->first, at->second);
      ++at;
    }
  }
}

void SurfaceMap::Touch(Key key, Tile& tile) {
  if (!std::exchange(tile.is_touched, true)) touched_.push_back(key);
}

void SurfaceMap::Add(const Point& point) {
  // Several layers of points fit, and tracing a tile takes the square of their number.
  constexpr size_t kMostInTile = 1200;
  const Key key = KeyOf(point.position);
  Tile& tile = tiles_[key];
  if (tile.points.size() >= kMostInTile) return;
  tile.points.push_back(point);
  Touch(key, tile);
  ++size_;
}

std::vector<SurfaceMap::Point*> SurfaceMap::Match(const Sweep& sweep,
                                                  std::span<const uint8_t> unexplained) {
  std::vector<Point*> owners(sweep.size());
  std::vector<float> nearest(sweep.size(), std::numeric_limits<float>::infinity());
  ForEachTile({sweep.origin(), sweep.reach()}, [&](Key key, Tile& tile) {
    if (!sweep.MayReach(CenterOf(key), 0.8 * tile_size_)) return;
    Touch(key, tile);
    MatchTile(tile, sweep, unexplained, owners, nearest);
  });
  return owners;
}

void SurfaceMap::MatchTile(Tile& tile, const Sweep& sweep, std::span<const uint8_t> unexplained,
                           std::span<Point*> owners, std::span<float> nearest) const {
  const double now = sweep.fix().time;
  const double least_reach = std::max(kReach * spacing_, 3.5 * sweep.noise());
  for (Point& point : tile.points) {
    if (!point.is_confirmed && now > point.seen_at + kTrialTime) point.evidence = 0;
    const double range = Distance(point.position, sweep.origin());
    if (range > sweep.reach() || point.evidence <= 0) continue;
    const double error = sweep.PoseErrorAt(range);
    const double reach = least_reach + error;
    const Sweep::Window window = sweep.WindowAt(point.position, reach);
    double closest = kInfinity;
    bool is_hidden = true;
    for (int i = window.first; i <= window.last; ++i) {
      const int beam = sweep.Wrap(i);
      if (beam < 0 || !(sweep.free(beam) >= range - reach)) continue;
      is_hidden = false;
      if (!sweep.has_hit(beam)) continue;
      const double squared = SquaredNorm(sweep.hit(beam) - point.position);
      closest = std::min(closest, squared);
      if (unexplained[beam] && squared <= Square(reach) && squared < nearest[beam]) {
        nearest[beam] = static_cast<float>(squared);
        owners[beam] = &point;
      }
    }
    if (is_hidden) continue;
    const double gap = range * sweep.increment();
    if (closest <= Square(reach)) {
      if (gap < spacing_ / 3 && ++point.idle > kMostIdle) point.evidence = 0;
    } else if (sweep.SeesThrough(point.position,
                                 kThinnest / 2 + 2 * error +
                                     (point.age >= kTrialTime / 3 ? kAimingError * range : 0),
                                 0)) {
      point.evidence -= gap <= kThinnest ? 2 : 1;
      tile.is_stale |= point.evidence <= 0 && IsDrawn(point);
    }
  }
}

void SurfaceMap::Mark(const Sweep& sweep, std::span<const uint8_t> standing,
                      std::span<Point* const> owners) {
  struct Share {
    Point* point;
    int beam;
  };
  std::vector<Share> shares;
  for (int i = 0; i < sweep.size(); ++i) {
    if (standing[i] && owners[i] != nullptr) shares.push_back({owners[i], i});
  }
  std::ranges::stable_sort(shares, std::less(), &Share::point);
  const double now = sweep.fix().time;
  for (size_t first = 0, last = 0; first < shares.size(); first = last) {
    Point& point = *shares[first].point;
    Vec2 offset;
    for (; last < shares.size() && shares[last].point == &point; ++last)
      offset += sweep.hit(shares[last].beam) - point.position;
    const int count = static_cast<int>(last - first);
    const int beam = shares[first].beam;
    const double variance = point.variance + Square(kDrift * spacing_);
    const double gain = variance / (variance + VarianceOf(sweep, sweep.free(beam), count));
    point.position += gain / count * offset;
    point.variance = static_cast<float>(variance * (1 - gain));
    const bool is_joined =
        sweep.AreJoined(beam, sweep.Wrap(beam + 1)) || sweep.AreJoined(beam, sweep.Wrap(beam - 1));
    point.evidence = static_cast<int8_t>(std::min(point.evidence + 1 + is_joined, kMostEvidence));
    point.is_confirmed |= point.evidence >= kConfirming;
    point.age += static_cast<float>(std::clamp(now - point.seen_at, 0.0, kTrialTime / 4));
    point.seen_at = now;
    point.idle = 0;
    point.is_doubted = false;
  }

  const auto is_new = [&](int i) { return standing[i] && owners[i] == nullptr; };
  for (int first = 0; first < sweep.size(); ++first) {
    if (!is_new(first)) continue;
    int last = first;
    while (last + 1 < sweep.size() && is_new(last + 1) && sweep.AreJoined(last, last + 1)) ++last;
    MarkNew(sweep, first, last);
    first = last;
  }
}

// Cuts a run of hits into pieces of about one spacing, each of which becomes a point.
void SurfaceMap::MarkNew(const Sweep& sweep, int first, int last) {
  const int evidence = std::min(last - first + 1, kConfirming);
  for (int from = first, to = first; from <= last; from = to) {
    Vec2 offset;
    for (; to <= last; ++to) {
      const Vec2 next = sweep.hit(to) - sweep.hit(from);
      const double across = (to - from) * sweep.increment() * sweep.free(from);
      if (across > 0.8 * spacing_ || SquaredNorm(next) > Square(0.8 * spacing_ + 3 * sweep.noise()))
        break;
      offset += next;
    }
    Add({.position = sweep.hit(from) + offset / (to - from),
         .seen_at = sweep.fix().time,
         .variance = static_cast<float>(VarianceOf(sweep, sweep.free(from), to - from)),
         .evidence = static_cast<int8_t>(evidence),
         .is_confirmed = evidence >= kConfirming});
  }
}

void SurfaceMap::Revise(const Circle& area, absl::FunctionRef<bool(Point&)> visit) {
  ForEachTile(area, [&](Key key, Tile& tile) {
    for (Point& point : tile.points) {
      if (SquaredNorm(point.position - area.center) > Square(area.radius) || !visit(point))
        continue;
      tile.is_stale = true;
      Touch(key, tile);
    }
  });
}

void SurfaceMap::Restore(std::span<const Obstacle> outlines, double time) {
  for (const Obstacle& outline : outlines) {
    std::vector<Vec2> points;
    if (const auto* dot = std::get_if<Circle>(&outline.shape)) points = {dot->center};
    if (const auto* line = std::get_if<Polyline>(&outline.shape))
      points = SampleOutline(line->points, spacing_, kOverhang * spacing_);
    for (const Vec2 position : points) {
      Add({.position = position,
           .seen_at = time,
           .variance = static_cast<float>(Square(kTolerance * spacing_)),
           .age = 1,
           .evidence = kMostEvidence,
           .is_confirmed = true});
    }
  }
}

void SurfaceMap::Clear() {
  for (auto& [key, tile] : tiles_) {
    for (Point& point : tile.points) point.evidence = 0;
    Touch(key, tile);
  }
}

void SurfaceMap::ShiftClock(double seconds) {
  for (auto& [key, tile] : tiles_) {
    for (Point& point : tile.points) point.seen_at += seconds;
  }
}

double SurfaceMap::ToleranceOf(const Point& point) const {
  return kTolerance * spacing_ + std::min<double>(std::sqrt(point.variance), spacing_);
}

bool SurfaceMap::FitsOutlines(Tile& tile) const {
  for (Point& point : tile.points) {
    if (!IsDrawn(point)) continue;
    const double most = Square(kHysteresis * ToleranceOf(point));
    const auto is_near = [&](const Segment& edge) {
      return SquaredDistance(edge, point.position) <= most;
    };
    if (point.edge < tile.edges.size() && is_near(tile.edges[point.edge])) continue;
    const auto edge = std::ranges::find_if(tile.edges, is_near);
    if (edge == tile.edges.end()) return false;
    point.edge = static_cast<uint16_t>(edge - tile.edges.begin());
  }
  return true;
}

std::vector<std::vector<Vec2>> SurfaceMap::Trace(std::span<const Sample> samples) const {
  return TraceOutlines(samples, link_, kOverhang * spacing_);
}

void SurfaceMap::Retract(Tile& tile, Redrawn& redrawn) {
  for (int i = 0; i < tile.outlines; ++i) redrawn.removed.push_back(IdOf(tile.first_outline + i));
  tile.outlines = 0;
  tile.edges.clear();
}

void SurfaceMap::Draw(Tile& tile, Redrawn& redrawn) {
  Retract(tile, redrawn);
  std::vector<Sample> samples;
  for (const Point& point : tile.points) {
    if (IsDrawn(point)) samples.push_back({point.position, ToleranceOf(point)});
  }
  tile.first_outline = next_outline_;
  for (std::vector<Vec2>& line : Trace(samples)) {
    for (size_t i = line.size() > 1; i < line.size(); ++i)
      tile.edges.push_back({line[i - (i > 0)], line[i]});
    redrawn.added.push_back({IdOf(next_outline_++), ShapeOf(std::move(line))});
    ++tile.outlines;
  }
  tile.is_stale = false;
}

SurfaceMap::Redrawn SurfaceMap::Redraw(Vec2 position) {
  Redrawn redrawn;
  for (const Key& key : touched_) {
    Tile& tile = tiles_.at(key);
    tile.is_touched = false;
    redrawn.has_cleared |= tile.is_stale;
    size_ -= std::erase_if(tile.points, [](const Point& point) { return point.evidence <= 0; });
    if (tile.points.empty()) {
      Retract(tile, redrawn);
      tiles_.erase(key);
    } else if (tile.is_stale || !FitsOutlines(tile)) {
      Draw(tile, redrawn);
    }
  }
  touched_.clear();
  if (size_ > kMostPoints || tiles_.size() > kMostPoints / 16) ForgetFurthest(position, redrawn);
  return redrawn;
}

// Makes room for a while, so that the tiles are not sorted at every scan.
void SurfaceMap::ForgetFurthest(Vec2 position, Redrawn& redrawn) {
  std::vector<std::pair<double, Key>> order;
  order.reserve(tiles_.size());
  for (const auto& [key, tile] : tiles_) order.emplace_back(Distance(CenterOf(key), position), key);
  std::ranges::sort(order);
  for (; size_ > kMostPoints * 19 / 20 || tiles_.size() > kMostPoints / 17; order.pop_back()) {
    Tile tile = std::move(tiles_.extract(order.back().second).mapped());
    size_ -= tile.points.size();
    Retract(tile, redrawn);
  }
}

std::optional<std::vector<Obstacle>> SurfaceMap::OutlinesOf(
    absl::FunctionRef<bool(const Point&)> keep) const {
  std::vector<Obstacle> outlines;
  bool has_dropped = false;
  std::vector<Sample> samples;
  for (const auto& [key, tile] : tiles_) {
    samples.clear();
    for (const Point& point : tile.points) {
      if (!IsDrawn(point)) continue;
      if (keep(point)) {
        samples.push_back({point.position, ToleranceOf(point)});
      } else {
        has_dropped = true;
      }
    }
    for (std::vector<Vec2>& line : Trace(samples))
      outlines.push_back({"scanned", ShapeOf(std::move(line))});
  }
  if (!has_dropped) return std::nullopt;
  return outlines;
}

}  // namespace fairway
