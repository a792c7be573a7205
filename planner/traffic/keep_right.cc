#include "fairway/planner/traffic/keep_right.h"

#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/traffic/envelope.h"

namespace fairway {
namespace {

// A lane is at least and at most this many times as wide as the vehicle with its pad.
constexpr double kNarrowestLane = 1.1;
constexpr double kWidestLane = 1.45;
// It is worth it only if this share of the way has a second wall within so many of those widths.
constexpr double kConfinedShare = 0.7;
constexpr double kOpen = 4;
constexpr int kMostLooks = 4000;

// A place at which the path passes something on its left.
struct Pass {
  Vec2 wall;
  double distance;
  double lane;  // the widest that leaves room for the vehicle, or zero
};

}  // namespace

std::vector<Circle> OncomingLanes(const Trajectory& trajectory, const VehicleProfile& profile,
                                  const World& world, std::span<const Vec2> stops) {
  if (trajectory.segments.empty()) return {};
  const double half = profile.footprint.InnerRadius() + PadOf(profile);
  const double width = 2 * half;
  const auto lane_at = [&](Vec2 wall, Vec2 out) {
    for (const double lane : {kWidestLane * width, kNarrowestLane * width}) {
      const Vec2 beside = wall + (lane + 1.2 * half) * out;
      if (world.Nearest({beside, beside}, 1.15 * half).feature == nullptr) return lane;
    }
    return 0.0;
  };

  const MeasuredPath measured(trajectory.segments);
  const int looks = static_cast<int>(std::min<double>(2 * measured.length() / half, kMostLooks));
  std::vector<Pass> passes;
  int confined = 0;
  for (int i = 1; i < looks; ++i) {
    const Vec2 place = measured.PoseAt(measured.length() * i / looks).position;
    const Vec2 ahead = measured.PoseAt(measured.length() * (i + 0.1) / looks).position - place;
    const Contact contact = world.Nearest({place, place}, kNarrowestLane * width + half);
    if (contact.feature == nullptr) continue;
    const Vec2 out = Normalized(place - contact.feature->core.At(contact.approach.second));
    const Vec2 wall = place - contact.distance * out;
    confined += world.Nearest({wall + width * out, wall + kOpen * width * out}, half / 4).feature !=
                nullptr;
    if (Cross(ahead, out) >= 0) continue;
    passes.push_back({wall, contact.distance, lane_at(wall, out)});
  }

  if (confined < kConfinedShare * looks) return {};

  // The closest passes are at the corners. Each stands for those around it.
  std::ranges::stable_sort(passes, {}, &Pass::distance);
  std::vector<Circle> lanes;
  std::vector<Vec2> corners;
  const auto is_near = [](std::span<const Vec2> places, Vec2 point, double reach) {
    return std::ranges::any_of(places, [&](Vec2 place) { return Distance(place, point) < reach; });
  };
  for (const Pass& pass : passes) {
    if (pass.distance > width + profile.PreferredClearance()) break;
    if (is_near(corners, pass.wall, 1.3 * width)) continue;
    corners.push_back(pass.wall);
    double lane = pass.lane;
    for (const Pass& other : passes) {
      if (Distance(other.wall, pass.wall) < half) lane = std::min(lane, other.lane);
    }
    if (lane > 0 && !is_near(stops, pass.wall, lane + 2 * profile.footprint.OuterRadius() + width))
      lanes.push_back({pass.wall, lane});
  }
  return lanes;
}

}  // namespace fairway
