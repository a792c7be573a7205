#include "fairway/planner/methods/polyline/leads.h"

#include "fairway/planner/route/arc.h"

namespace fairway {
namespace {

// A cubic follows an eighth of a circle to a thousandth of its curvature.
constexpr double kStep = kPi / 4;
constexpr int kMostSteps = 7;

ControlPoints CubicOf(const Arc& arc) {
  const double handle = 4 * std::tan(kStep / 4) / (3 * std::abs(arc.curvature));
  const Pose end = arc.End();
  return {arc.start.position, arc.start.position + handle * Direction(arc.start.heading),
          end.position - handle * Direction(end.heading), end.position};
}

}  // namespace

std::vector<Lead> LeadsFrom(Vec2 position, std::optional<Vec2> direction, double radius,
                            Vec2 target, const HullTest& test) {
  std::vector<Lead> leads = {{{}, position, direction}};
  if (!direction) return leads;
  for (const double side : {1.0, -1.0}) {
    Arc arc{{position, AngleOf(*direction)}, side / radius, kStep * radius};
    std::vector<ControlPoints> curves;
    for (int step = 1; step <= kMostSteps; ++step) {
      if (!test.IsFree(curves.emplace_back(CubicOf(arc)))) break;
      arc.start = arc.End();
      const Vec2 ahead = Direction(arc.start.heading);
      const Vec2 rest = target - arc.start.position;
      leads.push_back(
          {curves, arc.start.position, ahead,
           step * arc.length + Norm(rest) + 2 * radius * Square(AngleBetween(ahead, rest))});
    }
  }
  std::ranges::stable_sort(leads, {}, &Lead::cost);
  return leads;
}

}  // namespace fairway
