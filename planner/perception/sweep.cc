#include "fairway/planner/perception/sweep.h"

#include <array>

#include "fairway/planner/geometry/rings.h"
#include "fairway/planner/geometry/segment.h"

namespace fairway {
namespace {

constexpr float kNoReading = std::numeric_limits<float>::quiet_NaN();
// In metres. No sensor's noise is taken to be more than this.
constexpr double kMostNoise = 0.05;
// Returns from within this of the body, plus their noise, are from the body.
constexpr double kBodySkin = 0.01;
// Neighbouring hits are on one surface if it is seen at more than about one in this many.
constexpr double kSteepestSlope = 6;
// A scan with a smaller share of readings than this has none to speak of.
constexpr double kLeastReadings = 0.02;

// Within about 1e-5 rad, and far quicker than std::atan2. The polynomial is Hastings's.
double QuickAngle(Vec2 v) {
  const double x = std::abs(v.x);
  const double y = std::abs(v.y);
  const double t = std::min(x, y) / std::max({x, y, 1e-300});
  const double s = t * t;
  double angle =
      t * (0.9998660 + s * (-0.3302995 + s * (0.1801410 + s * (-0.0851330 + s * 0.0208351))));
  if (y > x) angle = kPi / 2 - angle;
  return std::copysign(v.x < 0 ? kPi - angle : angle, v.y);
}

bool IsNear(const Footprint& footprint, Vec2 point, double skin) {
  if (footprint.is_disc()) return Norm(point) <= footprint.radius + skin;
  const std::vector<Vec2>& ring = footprint.outline;
  for (size_t i = 0, previous = ring.size() - 1; i < ring.size(); previous = i++) {
    if (SquaredDistance({ring[previous], ring[i]}, point) <= Square(skin)) return true;
  }
  return Encloses(ring, point);
}

}  // namespace

Sweep::Sweep(const Scan& scan, const Fix& fix, const Footprint& footprint, double reach)
    : fix_(fix),
      origin_(fix.pose.position + Rotated(scan.mount.position, Direction(fix.pose.heading))),
      increment_(std::abs(scan.angle_increment)),
      reach_(static_cast<float>(std::min(reach, scan.range_max))) {
  // Beams past a full turn would only repeat the first.
  const int count = static_cast<int>(
      std::min<double>(scan.ranges.size(), std::floor(2 * kPi / increment_ + 0.5)));
  is_round_ = count > 1 && (count + 0.5) * increment_ >= 2 * kPi;
  const bool is_reversed = scan.angle_increment < 0;
  const double first = WrapAngle(fix.pose.heading) + WrapAngle(scan.mount.heading) +
                       WrapAngle(scan.angle_min) - (is_reversed ? (count - 1) * increment_ : 0);
  middle_ = Direction(first + (count - 1) * increment_ / 2);
  const Vec2 step = Direction(increment_);
  Vec2 direction = Direction(first);
  free_.resize(count);
  hits_.resize(count);
  for (int i = 0; i < count; ++i, direction = Rotated(direction, step)) {
    const float range = scan.ranges[is_reversed ? count - 1 - i : i];
    const bool is_reading =
        range >= static_cast<float>(scan.range_min) &&
        (range <= static_cast<float>(std::min(scan.range_max, 1e30)) || std::isinf(range));
    free_[i] = is_reading ? std::min(range, reach_) : kNoReading;
    if (is_reading) hits_[i] = origin_ + free_[i] * direction;
  }
  MeasureNoise();
  DropOwnBody(footprint);

  farthest_.assign((count + kSectorBeams - 1) / kSectorBeams, 0);
  int readings = 0;
  for (int i = 0; i < count; ++i) {
    if (std::isnan(free_[i])) continue;
    ++readings;
    farthest_[i / kSectorBeams] = std::max(farthest_[i / kSectorBeams], free_[i]);
  }
  has_readings_ = readings > kLeastReadings * count;
}

// The median of second differences ignores edges and the slopes of walls.
void Sweep::MeasureNoise() {
  constexpr int kSamples = 96;
  constexpr double kMedianOverDeviation = 0.6745 * 2.449;  // the second factor is the root of 6
  std::array<float, kSamples> bends;
  int count = 0;
  const int stride = size() / (3 * kSamples) + 1;
  for (int i = 1; i + 1 < size() && count < kSamples; i += stride) {
    if (!has_hit(i - 1) || !has_hit(i) || !has_hit(i + 1)) continue;
    bends[count++] = std::abs(free_[i - 1] - 2 * free_[i] + free_[i + 1]);
    i += count < kSamples / 4 ? 0 : 2 * stride;
  }
  if (count == 0) return;
  std::nth_element(bends.begin(), bends.begin() + count / 2, bends.begin() + count);
  noise_ = std::min(bends[count / 2] / kMedianOverDeviation, kMostNoise);
}

void Sweep::DropOwnBody(const Footprint& footprint) {
  const double skin = kBodySkin + 2.5 * noise_;
  const double near = footprint.OuterRadius() + skin;
  const Vec2 facing = Direction(fix_.pose.heading);
  for (int i = 0; i < size(); ++i) {
    const Vec2 offset = hits_[i] - fix_.pose.position;
    if (has_hit(i) && SquaredNorm(offset) <= Square(near) &&
        IsNear(footprint, Unrotated(offset, facing), skin)) {
      free_[i] = kNoReading;
    }
  }
}

bool Sweep::AreJoined(int a, int b) const {
  if (a < 0 || b < 0 || !has_hit(a) || !has_hit(b)) return false;
  return std::abs(free_[a] - free_[b]) <=
         0.01 + 5 * noise_ + kSteepestSlope * std::min(increment_, 0.02) * free_[a];
}

Sweep::Window Sweep::WindowAt(Vec2 point, double width) const {
  const Vec2 local = Unrotated(point - origin_, middle_);
  const double range = Norm(local);
  const double beam = QuickAngle(local) / increment_ + (size() - 1) / 2.0;
  const double half = (width < range ? width / range : kPi) / increment_;
  const auto index = [&](double value) {
    return static_cast<int>(std::clamp(value, -2.0 * size(), 3.0 * size()));
  };
  return {range, index(std::min(std::floor(beam), std::ceil(beam - half))),
          index(std::max(std::floor(beam) + 1, std::floor(beam + half)))};
}

bool Sweep::Passes(const Window& window, double depth) const {
  const double beyond = window.range + depth;
  int passing = 0;
  for (int i = window.first; i <= window.last; ++i) {
    const int beam = Wrap(i);
    if (beam < 0 || free_[beam] <= beyond) return false;
    passing += !std::isnan(free_[beam]);
  }
  return 3 * passing > 2 * (window.last - window.first + 1);
}

bool Sweep::Covers(Vec2 point) const {
  // Dust or a drop-out on one beam hides nothing.
  constexpr int kSpareBeams = 2;
  const Window window = WindowAt(point, 0);
  if (Wrap(window.first) < 0 && Wrap(window.last) < 0) return false;
  for (int i = window.first - kSpareBeams; i <= window.last + kSpareBeams; ++i) {
    if (Wrap(i) >= 0 && free_[Wrap(i)] >= window.range) return true;
  }
  return false;
}

bool Sweep::MayReach(Vec2 center, double radius) const {
  const double nearest = Distance(center, origin_) - radius;
  if (nearest <= radius) return true;
  if (nearest > reach_) return false;
  const Window window = WindowAt(center, 1.1 * radius);
  for (int i = window.first; i < window.last + kSectorBeams; i += kSectorBeams) {
    const int beam = is_round_ ? Wrap(i) : std::clamp(i, 0, size() - 1);
    if (farthest_[beam / kSectorBeams] >= nearest) return true;
  }
  return false;
}

}  // namespace fairway
