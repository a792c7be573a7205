#include "fairway/planner/methods/default/via_keys.h"

#include <algorithm>

#include "fairway/planner/methods/obstruction.h"

namespace fairway {
namespace {

// Shares of the tolerance: how far a key is moved, how near a chord must pass to stand in for a
// point that has been moved, and how near a smooth path must pass.
constexpr double kKeyShare = 0.6;
constexpr double kChordShare = 0.4;
constexpr double kRouteShare = 0.9;
// Smoothing can mostly draw in a route that passes this near.
constexpr double kHopefulShare = 1.5;
// A point is crowded by the neighbours within this many tolerances of it.
constexpr double kCrowd = 2;
// Enough to average the noise of about ten neighbours.
constexpr int kRelaxingSweeps = 24;
// A key at which the way turns by more than this many radians is moved into the corner.
constexpr double kCorner = kPi / 4;

Vec2 Towards(Vec2 from, const Segment& chord, double most) {
  const Vec2 offset = chord.At(Project(chord, from)) - from;
  return Norm(offset) <= most ? from + offset : from + most * Normalized(offset);
}

}  // namespace

ViaKeys::ViaKeys(const SearchSetup& setup, Vec2 start, std::span<const Vec2> via, Vec2 goal)
    : setup_(setup),
      via_(via),
      tolerance_(setup.task().via_tolerance()),
      is_exact_(tolerance_ <= kViaTolerance * setup.task().query.profile.Scale()),
      room_(setup.body().half_width() + setup.task().query.profile.safety_margin +
            2 * setup.spare()) {
  const int count = static_cast<int>(via.size());
  if (is_exact_) {
    for (int i = 0; i < count; ++i) {
      if (Distance(via[i], keys_.empty() ? start : keys_.back().position) > tolerance_ / 2)
        keys_.push_back({i, via[i]});
    }
    if (!keys_.empty() && Distance(keys_.back().position, goal) <= tolerance_ / 2) keys_.pop_back();
    return;
  }
  Relax(start, goal);
  Simplify({-1, start}, {count, goal});
  CutCorners(start, goal);
}

// Moves each point within the free ground round it: a crowded one to the mean of its neighbours,
// and the rest as a string through them is pulled taut.
void ViaKeys::Relax(Vec2 start, Vec2 goal) {
  const World& world = setup_.task().world;
  const int count = static_cast<int>(via_.size());
  std::vector<Vec2> sums = {Vec2{}};
  for (const Vec2 point : via_) sums.push_back(sums.back() + (point - start));
  std::vector<int> sparse;
  for (int i = 0; i < count; ++i) {
    const Vec2 point = via_[i];
    const double free =
        setup_.task().deadline.Expired() || world.SolidAt(point) != nullptr
            ? -1
            : world.Nearest({point, point}, room_ + kRouteShare * tolerance_).distance - room_;
    freedom_.push_back(std::min(free, kKeyShare * tolerance_));
    const auto is_near = [&](int k) {
      return k >= 0 && k < count && Distance(via_[k], point) <= kCrowd * tolerance_;
    };
    int half = 0;
    while (is_near(i - 2 * half - 1) && is_near(i + 2 * half + 1)) half = 2 * half + 1;
    const Vec2 mean = start + (sums[i + half + 1] - sums[i - half]) / (2 * half + 1);
    relaxed_.push_back(Towards(point, {mean, mean}, std::max(free, 0.0)));
    if (half <= 1) sparse.push_back(i);
  }
  for (int sweep = 0; sweep < kRelaxingSweeps; ++sweep) {
    for (const int i : sparse) {
      const Segment chord{i == 0 ? start : relaxed_[i - 1],
                          i + 1 == count ? goal : relaxed_[i + 1]};
      relaxed_[i] = Towards(via_[i], chord, std::max(freedom_[i], 0.0));
    }
    std::ranges::reverse(sparse);
  }
}

ViaKeys::Key ViaKeys::KeyAt(int index) const {
  const Vec2 point = via_[index];
  if (freedom_[index] >= 0 || setup_.task().deadline.Expired()) return {index, relaxed_[index]};
  // Neighbours that an obstacle displaces should pass it on one side.
  const Vec2 side = keys_.empty() ? Vec2{} : keys_.back().position - via_[keys_.back().index];
  for (const double room : {room_, room_ - 1.9 * setup_.spare()}) {
    const auto place = FreePlaceNear(setup_.task().world, Body({room}), {point}, 0,
                                     kRouteShare * tolerance_, side);
    if (place) return {index, *place};
  }
  return {index, point};
}

void ViaKeys::Simplify(const Key& from, const Key& to) {
  const std::array<Sample, 2> chord = {
      {{from.position, 0}, {to.position, Distance(from.position, to.position)}}};
  const auto worst = WorstMiss(chord, from.index, to.index, kChordShare * tolerance_, nullptr);
  if (!worst) return;
  const Key key = KeyAt(*worst);
  Simplify(from, key);
  keys_.push_back(key);
  Simplify(key, to);
}

// A turn then swings out less, on its way to the corner and from it.
void ViaKeys::CutCorners(Vec2 start, Vec2 goal) {
  for (size_t k = 0; k < keys_.size(); ++k) {
    auto& [index, position] = keys_[k];
    const Segment chord{k == 0 ? start : keys_[k - 1].position,
                        k + 1 == keys_.size() ? goal : keys_[k + 1].position};
    if (freedom_[index] > 0 &&
        std::abs(AngleBetween(position - chord.a, chord.b - position)) > kCorner)
      position = Towards(via_[index], chord, freedom_[index]);
  }
}

std::optional<int> ViaKeys::WorstMiss(std::span<const Sample> line, int from, int to,
                                      double tolerance, std::vector<Pin>* pins) const {
  std::optional<int> worst;
  std::pair<bool, double> most;  // a miss in the middle half comes first, so that legs are halved
  size_t next = 1;
  Sample reached = line[0];
  for (int i = from + 1; i < to; ++i) {
    const Vec2 point = pins == nullptr ? relaxed_[i] : via_[i];
    double least = kInfinity;
    Sample first = reached;
    size_t k = next;
    for (; k < line.size(); first = line[k++]) {
      least = std::min(least, Distance({first.position, line[k].position}, point));
      if (least <= tolerance) break;
    }
    if (k == line.size()) {
      const std::pair miss(std::abs(2 * i - from - to) <= (to - from) / 2, least);
      if (!worst || miss > most) std::tie(worst, most) = std::pair(i, miss);
      continue;
    }
    // The next point may be passed from where the line first comes near enough to this one.
    const Vec2 along = Normalized(line[k].position - first.position);
    const Vec2 local = Unrotated(point - first.position, along);
    const double entry =
        std::max(local.x - std::sqrt(std::max(Square(tolerance) - Square(local.y), 0.0)), 0.0);
    reached = {first.position + entry * along, first.distance + entry};
    next = k;
    if (pins == nullptr) continue;
    while (k + 1 < line.size() &&
           Distance({line[k].position, line[k + 1].position}, point) < least) {
      first = line[k++];
      least = Distance({first.position, line[k].position}, point);
    }
    const double share = Project({first.position, line[k].position}, point);
    pins->push_back(
        {point, std::lerp(first.distance, line[k].distance, share), kRouteShare * tolerance_});
  }
  return worst;
}

std::optional<std::vector<Pin>> ViaKeys::PinsOn(const std::vector<Route>& legs, bool is_hopeful) {
  std::vector<Pin> pins;
  const std::vector<Key> old = std::exchange(keys_, {});
  double driven = 0;
  for (size_t k = 0; k < legs.size(); ++k) {
    if (!is_exact_ && !legs[k].empty()) {
      std::vector<Sample> line = {{legs[k][0].start.position, driven}};
      for (const Arc& arc : legs[k]) {
        // Chords stay within a fiftieth of the tolerance.
        const double sag = std::abs(arc.turn() * arc.length) / 8;
        const int steps = 1 + static_cast<int>(std::min(std::sqrt(50 * sag / tolerance_), 64.0));
        for (int i = 1; i <= steps; ++i) {
          line.push_back({arc.At(arc.length * i / steps).position,
                          line.back().distance + std::abs(arc.length) / steps});
        }
      }
      const int from = k == 0 ? -1 : old[k - 1].index;
      const int to = k < old.size() ? old[k].index : static_cast<int>(via_.size());
      if (const auto worst = WorstMiss(
              line, from, to, (is_hopeful ? kHopefulShare : kRouteShare) * tolerance_, &pins))
        keys_.push_back(KeyAt(*worst));
    }
    driven += Length(legs[k]);
    if (k == old.size()) break;
    keys_.push_back(old[k]);
    pins.push_back({via_[old[k].index], driven, is_exact_ ? 0 : kRouteShare * tolerance_});
  }
  if (keys_.size() > old.size()) return std::nullopt;
  std::ranges::stable_sort(pins, {}, &Pin::distance);
  return pins;
}

}  // namespace fairway
