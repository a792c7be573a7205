#include "fairway/planner/route/free_space.h"

#include <algorithm>

namespace fairway {
namespace {

// Next to something, an arc is followed to this share of the tolerance.
constexpr double kFinestShare = 1.0 / 256;

}  // namespace

double FreeSpace::Sliding(const Segment& track, Vec2 direction, double limit,
                          double too_near) const {
  const double clearance = body_.Nearest(world_, track, direction, limit, {}, too_near).distance;
  return stretch_ == nullptr || clearance < too_near
             ? clearance
             : std::min(clearance, body_.DepthIn(*stretch_, track, direction, limit));
}

double FreeSpace::ClearanceAt(const Pose& pose, double limit) const {
  return Sliding({pose.position, pose.position}, Direction(pose.heading), limit);
}

// The body slides along the chord at the middle heading, and stays within `error` of the truth.
bool FreeSpace::AllowsPart(const Arc& arc, double from, double to, Vec2 first, Vec2 last,
                           double clearance, double* reached) const {
  const double length = std::abs(to - from);
  const double turn = std::abs(arc.curvature) * length;
  const double error = turn * length / 8 + body_.lever() * turn / 2;
  const double middle = (from + to) / 2;
  const Pose halfway = arc.At(middle);
  if (turn <= kPi / 2) {
    const Segment chord{first, last};
    double needed = clearance;     // all along this part
    double somewhere = clearance;  // in its most lenient place
    for (const Relaxed& zone : relaxed_) {
      if (Distance(chord, zone.place) > zone.reach) continue;
      somewhere = std::min(somewhere, zone.clearance);
      if (std::max(Distance(first, zone.place), Distance(last, zone.place)) <= 2 * zone.reach) {
        needed = std::min(needed, zone.clearance);
      }
    }
    const Vec2 direction = body_.is_disc() ? Vec2{1, 0} : Direction(halfway.heading);
    const double found =
        Sliding(chord, direction, std::max(needed, 1e-9) + error, somewhere - error);
    const bool is_exact = stretch_ == nullptr && needed == somewhere && reached == nullptr;
    // To show that it does not touch, a body must be followed more closely than it is near.
    const double tolerance = std::clamp(needed / 2, kFinestShare * tolerance_, tolerance_);
    const bool is_finest = error <= tolerance && (is_exact || length <= 2 * tolerance_);
    if (found >= needed + (is_finest ? 0 : error) && found > error) {
      if (reached != nullptr) *reached = to;
      return true;
    }
    if (is_finest) return false;
    if (reached == nullptr) {  // any place that is blocked settles it
      if (stretch_ == nullptr && found + error < somewhere) return false;
      if ((!body_.is_disc() || stretch_ != nullptr) &&
          ClearanceAt(halfway, somewhere) < somewhere) {
        return false;
      }
    }
  }
  return AllowsPart(arc, from, middle, first, halfway.position, clearance, reached) &&
         AllowsPart(arc, middle, to, halfway.position, last, clearance, reached);
}

bool FreeSpace::Allows(const Arc& arc, double clearance) const {
  return AllowsPart(arc, 0, arc.length, arc.start.position, arc.End().position, clearance, nullptr);
}

double FreeSpace::FreeLength(const Arc& arc, double clearance) const {
  double reached = 0;
  AllowsPart(arc, 0, arc.length, arc.start.position, arc.End().position, clearance, &reached);
  return reached;
}

bool FreeSpace::Allows(std::span<const Arc> arcs, double clearance) const {
  return std::ranges::all_of(arcs, [&](const Arc& arc) { return Allows(arc, clearance); });
}

}  // namespace fairway
