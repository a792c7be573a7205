#include "fairway/planner/methods/corridor/cells.h"

namespace fairway {
namespace {

// In radians: with less of a turn there is no tip to cut off.
constexpr double kStraight = 1e-6;

HalfPlane Behind(Vec2 point, Vec2 normal) { return {normal, Dot(normal, point)}; }

// Ends the cell of `leg` at `corner`. `sign` is 1 at the far end and -1 at the near one.
void Close(const Leg& leg, const Corner& corner, double sign, Cell& cell) {
  cell.sides.push_back(Behind(corner.waypoint, sign * corner.through));
  if (corner.turn < kStraight) return;
  const Vec2 side = std::copysign(1.0, Cross(cell.along, corner.outward)) * LeftOf(cell.along);
  cell.sides.push_back(
      Behind(corner.waypoint + leg.half_width * side, Normalized(side + corner.outward)));
}

void Admit(Vec2 point, Cell& cell) {
  for (HalfPlane& side : cell.sides) side.offset = std::max(side.offset, Dot(side.normal, point));
}

}  // namespace

CellChain CutIntoCells(std::span<const Leg> legs, Vec2 start, Vec2 goal) {
  CellChain chain;
  for (const Leg& leg : legs) {
    const Vec2 along = Normalized(leg.line.b - leg.line.a);
    const Vec2 left = LeftOf(along);
    const double length = Distance(&leg == &legs.front() ? start : leg.line.a,
                                   &leg == &legs.back() ? goal : leg.line.b);
    chain.cells.push_back({along,
                           std::max(length, 1e-6 * leg.half_width),
                           {Behind(leg.line.a + leg.half_width * left, left),
                            Behind(leg.line.a - leg.half_width * left, -left)}});
  }
  for (size_t i = 1; i < legs.size(); ++i) {
    Cell& before = chain.cells[i - 1];
    Cell& after = chain.cells[i];
    const Vec2 through = Normalized(before.along + after.along);
    const double turn = AngleBetween(before.along, after.along);
    const Corner& corner = chain.corners.emplace_back(
        Corner{legs[i].line.a, through, (turn < 0 ? 1 : -1) * LeftOf(through), std::abs(turn),
               std::min(legs[i - 1].half_width, legs[i].half_width),
               std::min(before.length, after.length)});
    Close(legs[i - 1], corner, 1, before);
    Close(legs[i], corner, -1, after);
  }
  chain.cells.front().sides.push_back(Behind(legs.front().line.a, -chain.cells.front().along));
  chain.cells.back().sides.push_back(Behind(legs.back().line.b, chain.cells.back().along));
  Admit(start, chain.cells.front());
  Admit(goal, chain.cells.back());
  return chain;
}

}  // namespace fairway
