#include "fairway/planner/traffic/queueing.h"

namespace fairway {
namespace {

// In seconds: a vehicle goes first at a goal if it is this much nearer, and the other is then
// committed to this far short of it.
constexpr double kWellAhead = 5;
// A vehicle waits this many of its widths short of what is in its way, and tries so many places.
constexpr double kQueueGap = 1.5;
constexpr int kMostPlaces = 12;

double DueOf(const Member& member) { return member.due.value_or(kInfinity); }

// Whether a vehicle that is due earlier has yet to commit a way through `piece`.
bool IsInTheWayOfElders(const FloorState& floor, int slot, int piece) {
  const Convex& shape = (*floor.timetable[slot].envelope)[piece].shape;
  for (int other = 0; other < std::ssize(floor.members); ++other) {
    const Booking& booking = floor.timetable[other];
    if (floor.IsPending(other) && DueOf(floor.members[other]) < DueOf(floor.members[slot]) &&
        booking.envelope->Overlaps({booking.committed - 1, booking.envelope->size()}, shape)) {
      return true;
    }
  }
  return false;
}

// Whether a vehicle is parked on the goal of the one in `slot`, and not on `goal`.
bool IsHeldUpElsewhere(const FloorState& floor, int slot, const Convex& goal) {
  return std::ranges::any_of(floor.members[slot].blockage->blockers, [&](int other) {
    const Booking& booking = floor.timetable[other];
    return booking.envelope != nullptr && floor.members[other].role != Role::kDriving &&
           booking.StaysOn(floor.timetable[slot].envelope->goal()) && !booking.StaysOn(goal);
  });
}

}  // namespace

std::optional<int> AheadInQueue(const FloorState& floor, int slot, const Envelope& envelope) {
  for (int other = 0; other < std::ssize(floor.members); ++other) {
    const Member& member = floor.members[other];
    if (other != slot && member.blockage && member.blockage->is_queued && floor.IsPending(other) &&
        DueOf(member) < DueOf(floor.members[slot]) && !Has(member.blockage->blockers, slot) &&
        Gap(envelope.goal(), floor.timetable[other].envelope->goal()) < 0 &&
        !IsHeldUpElsewhere(floor, other, envelope.goal())) {
      return other;
    }
  }
  return std::nullopt;
}

bool GoFirst(FloorState& floor, int slot) {
  const Member& member = floor.members[slot];
  const Booking& own = floor.timetable[slot];
  if (!member.blockage->is_queued || member.blockage->blockers.size() != 1) return false;
  const int other = member.blockage->blockers[0];
  const Booking& theirs = floor.timetable[other];
  const Envelope& envelope = *theirs.envelope;
  if (!theirs.is_whole() || DueOf(member) >= DueOf(floor.members[other]) ||
      own.envelope->SecondsFrom(own.at) + kWellAhead > envelope.SecondsFrom(theirs.granted - 1)) {
    return false;
  }
  int kept = envelope.size() - 1;
  while (envelope.SecondsFrom(kept) < kWellAhead) --kept;
  // If that is in the way too, the other starts again from its grant.
  for (const int pieces : {kept, theirs.granted}) {
    Timetable trial = floor.timetable;
    trial.Cut(other, std::max(pieces, theirs.granted));
    if (trial.Extend(slot, own.envelope->size())) continue;
    floor.timetable = std::move(trial);
    floor.members[other].changed = ++floor.changes;
    return true;
  }
  return false;
}

void DriveUp(FloorState& floor, int slot) {
  const Member& member = floor.members[slot];
  const Member::Blockage& blockage = *member.blockage;
  const Envelope& envelope = *floor.timetable[slot].envelope;
  const int granted = floor.timetable[slot].granted;
  const Vec2 size = envelope.bounds(0).size();
  const double before = envelope[blockage.pieces.front()].to - kQueueGap * std::max(size.x, size.y);
  int tries = 0;
  for (const WaitingPlace& place : member.waiting_places) {
    if (place.piece + 1 < granted || tries == kMostPlaces) break;
    if (envelope[place.piece].to > before ||
        (place.is_narrow && (!blockage.is_queued || blockage.is_exchange)) ||
        IsInTheWayOfElders(floor, slot, place.piece)) {
      continue;
    }
    ++tries;
    if (!floor.timetable.Extend(slot, place.piece + 1))
      return floor.timetable.Cut(slot, place.piece + 1);
  }
  floor.timetable.Cut(slot, granted);
}

int NextWaitingPlace(const FloorState& floor, int slot, int piece) {
  int next = floor.timetable[slot].envelope->size();
  for (const WaitingPlace& place : floor.members[slot].waiting_places) {
    if (place.piece > piece && !place.is_narrow) next = std::min(next, place.piece);
  }
  return next;
}

}  // namespace fairway
