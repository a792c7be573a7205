#include "fairway/planner/route/driving_cost.h"

namespace fairway {

double DrivingCost::Of(std::span<const Arc> arcs, int before, int after) const {
  double cost = 0;
  int gear = before;
  double run = before == 0 ? 0 : kInfinity;
  bool has_stopped = false;
  double straight = kInfinity;  // since the last turn of this run
  for (const Arc& arc : arcs) {
    if (arc.length == 0 && arc.spin == 0) continue;
    if (arc.length < 0 && !can_reverse) return kInfinity;
    if (gear != 0 && arc.gear() != gear) {
      const bool is_last_turn = &arc == &arcs.back() && after == 0 && arc.gear() == 0;
      if (run < shortest_run && (has_stopped || !is_last_turn)) return kInfinity;
      run = 0;
      has_stopped = !is_last_turn;
      straight = kInfinity;
    }
    if (arc.curvature != 0 && straight < 1.99 * easing) return kInfinity;
    const double length = std::abs(arc.length);
    straight = arc.curvature != 0 ? 0 : straight + length;
    run += length;
    cost += OfGearChange(gear, arc.gear());
    gear = arc.gear();
    cost += gear == 0 ? OfSpin(arc.spin)
                      : length * std::max(BendPace(arc.curvature), gear < 0 ? reverse_pace : 1);
  }
  if (has_stopped && gear != 0 && after != gear && run < shortest_run) return kInfinity;
  return cost + OfGearChange(gear, after);
}

}  // namespace fairway
