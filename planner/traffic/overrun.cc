#include "fairway/planner/traffic/overrun.h"

#include <utility>

namespace fairway {
namespace {

// Seconds of another's way beyond its grant that are left to it.
constexpr double kRightOfWay = 1;

bool Meet(const Box& a, const Box& b) { return SquaredDistance(a, b) == 0; }

// What others hold within `box`, or are about to.
std::vector<const Convex*> TakenIn(const FloorState& floor, int slot, const Box& box) {
  std::vector<const Convex*> taken;
  for (int other = 0; other < std::ssize(floor.members); ++other) {
    const Booking& booking = floor.timetable[other];
    if (other == slot || booking.envelope == nullptr) continue;
    const Envelope& envelope = *booking.envelope;
    const Member& member = floor.members[other];
    // One that waits for its turn is not about to be granted anything.
    int end = booking.granted;
    while (!member.is_waiting && end < booking.committed &&
           envelope.SecondsBetween(booking.granted, end) < kRightOfWay)
      ++end;
    envelope.ForEachIn({booking.at, end}, box,
                       [&](int piece) { taken.push_back(&envelope[piece].shape); });
    for (const Convex& shape : member.former_grant) {
      if (Meet(shape.bounds(), box)) taken.push_back(&shape);
    }
    if (!Meet(member.overrun_bounds, box)) continue;
    for (const Convex& shape : member.overruns) taken.push_back(&shape);
  }
  return taken;
}

}  // namespace

std::vector<double> HoldOverruns(FloorState& floor, int slot, std::span<const Overrun> overruns) {
  Member& member = floor.members[slot];
  member.overruns.clear();
  Box& box = member.overrun_bounds = {};
  if (overruns.empty()) return {};
  for (const Overrun& overrun : overruns) {
    for (const Overrun::Part& part : overrun.parts) {
      for (const Vec2 corner : part.shape.core) box.Include(corner, part.shape.radius);
    }
  }
  const std::vector<const Convex*> taken = TakenIn(floor, slot, box);
  std::vector<double> free;
  for (const Overrun& overrun : overruns) {
    double& way = free.emplace_back(kInfinity);
    for (const Overrun::Part& part : overrun.parts) {
      const auto overlaps = [&](const Convex* shape) { return Gap(*shape, part.shape) < 0; };
      // One that does not get going would hold the ground for ever.
      if (way == kInfinity && (member.is_stalled || std::ranges::any_of(taken, overlaps)))
        way = part.from;
      if (way == kInfinity || part.from < overrun.unavoidable)
        member.overruns.push_back(part.shape);
    }
  }
  return free;
}

void HoldFormerGrant(FloorState& floor, int slot) {
  constexpr int kReports = 2;
  Member& member = floor.members[slot];
  const Booking& booking = floor.timetable[slot];
  member.former_grant = member.overruns;
  for (int piece = booking.at; piece < booking.granted; ++piece)
    member.former_grant.push_back((*booking.envelope)[piece].shape);
  member.former_reports = kReports;
}

void AgeFormerGrant(Member& member) {
  member.former_reports = std::max(member.former_reports - 1, 0);
  if (member.former_reports == 0) member.former_grant.clear();
}

std::optional<int> FindOverrun(const FloorState& floor, int slot, const Convex& shape) {
  const Box box = shape.bounds();
  const auto overlaps = [&](const Convex& held) { return Gap(held, shape) < 0; };
  for (int other = 0; other < std::ssize(floor.members); ++other) {
    const Member& member = floor.members[other];
    if (other == slot) continue;
    if ((Meet(member.overrun_bounds, box) && std::ranges::any_of(member.overruns, overlaps)) ||
        std::ranges::any_of(member.former_grant, overlaps))
      return other;
  }
  return std::nullopt;
}

void KeepOverruns(FloorState& floor, int slot) {
  Member& member = floor.members[slot];
  const Booking& booking = floor.timetable[slot];
  std::vector<Convex> shapes = std::exchange(member.overruns, {});
  std::ranges::move(std::exchange(member.former_grant, {}), std::back_inserter(shapes));
  if (shapes.empty() || booking.envelope == nullptr) return;
  auto place = std::make_shared<const Envelope>(
      booking.envelope->Joined({booking.at, booking.granted}, shapes));
  const int size = place->size();
  floor.timetable.Place(slot, std::move(place), size);
  member.needs_place = true;
}

}  // namespace fairway
