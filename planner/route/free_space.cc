#include "fairway/planner/route/free_space.h"

#include <algorithm>

#include "fairway/planner/route/first_contact.h"

namespace fairway {
namespace {

// In radians: a turn on the spot that is this near to half a circle must be clear both ways.
constexpr double kHalfTurnBand = 1e-3;

}  // namespace

double FreeSpace::ClearanceAt(const Pose& pose, double limit) const {
  const Vec2 facing = Direction(pose.heading);
  const double clearance = body_.Nearest(world_, {}, facing, limit, pose.position).distance;
  if (stretch_ == nullptr) return clearance;
  return std::min(clearance,
                  body_.DepthIn(*stretch_, {pose.position, pose.position}, facing, limit));
}

bool FreeSpace::Fits(const Pose& pose, double clearance) const {
  for (const Relaxed& end : relaxed_) {
    if (Distance(pose.position, end.place) <= end.reach)
      clearance = std::min(clearance, end.clearance);
  }
  clearance = std::max(clearance, 1e-9);
  return ClearanceAt(pose, clearance) >= clearance;
}

// The body slides along the chord at the middle heading, and stays within `error` of the truth.
double FreeSpace::ShareInStretch(const Arc& arc, double clearance) const {
  const double length = std::abs(arc.length);
  const double error = std::abs(arc.turn()) * (length / 8 + body_.lever() / 2);
  const Arc first = arc.Part(0, 0.5);
  const double depth = body_.DepthIn(*stretch_, {arc.start.position, arc.End().position},
                                     Direction(first.End().heading), clearance + error);
  const bool is_finest = error <= tolerance_ && length <= 2 * tolerance_;
  if (depth >= clearance + (is_finest ? -tolerance_ : error)) return 1;
  if (is_finest) return 0;
  const double share = ShareInStretch(first, clearance);
  return share < 1 ? share / 2 : (1 + ShareInStretch(arc.Part(0.5, 1), clearance)) / 2;
}

double FreeSpace::Follow(const Arc& arc, double clearance, bool is_any_enough) const {
  // Rounding decides which way a half turn on the spot goes.
  if (std::abs(arc.spin) > kPi - kHalfTurnBand &&
      Follow({.start = arc.start, .spin = -std::copysign(kPi - kHalfTurnBand, arc.spin)}, clearance,
             true) < 1) {
    return Follow(arc.Part(0, 0.99), clearance, is_any_enough) * 0.99;
  }
  const double longest = std::min(1.0, kPi / 2 / std::abs(arc.turn()));
  for (double from = 0; from < 1;) {
    const Vec2 here = arc.At(from * arc.length).position;
    double step = longest;
    double needed = clearance;
    for (const Relaxed& end : relaxed_) {
      if (end.clearance >= clearance) continue;
      const double beyond = Distance(here, end.place) - end.reach;
      if (beyond <= 0) needed = std::min(needed, arc.spin != 0 ? end.on_the_spot : end.clearance);
      step = std::min(step, (std::max(beyond, 0.0) + end.reach / 2) / std::abs(arc.length));
    }
    const double to = std::min(from + step, 1.0);
    const Arc part = arc.Part(from, to);
    double share = fairway::FreeShare(body_, part, world_, needed, is_any_enough);
    if (stretch_ != nullptr && (share == 1 || !is_any_enough))
      share = std::min(share, ShareInStretch(part, needed));
    if (share < 1) return std::lerp(from, to, share) * (1 - 1e-12);
    from = to;
  }
  return 1;
}

bool FreeSpace::Allows(std::span<const Arc> arcs, double clearance, int sense) const {
  for (size_t i = 0; i < arcs.size(); ++i) {
    if (!Allows(sense > 0 ? arcs[i] : arcs[arcs.size() - 1 - i].Undone(), clearance)) return false;
  }
  return true;
}

}  // namespace fairway
