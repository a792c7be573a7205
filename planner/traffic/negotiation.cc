#include "fairway/planner/traffic/negotiation.h"

#include "fairway/planner/traffic/queueing.h"

namespace fairway {
namespace {

using Mobility = FloorView::Mobility;
using Stage = Member::Courtesy::Stage;
using Wish = Clearance::Wish;

// So many vehicles may be committed together, and so many be asked aside one for the next.
constexpr size_t kLargestGroup = 64;
constexpr size_t kLongestChain = 4;
// So many plans follow each other at once while those in the way change theirs.
constexpr int kQuickPlans = 3;

// All in seconds. A commitment is tried again when a blocker has changed, or after this long.
constexpr double kRetry = 1;
// A plan that has seen the other's path may still be under way for this long.
constexpr double kPlanningTime = 0.5;
// A blocked vehicle plans again after a wait that grows with the time that it has been blocked.
constexpr double kFirstReplan = 2;
constexpr double kLongestReplan = 10;
// A refusal to step aside holds this long, and a vehicle waits at its refuge this long.
constexpr double kRefusalTime = 4;
constexpr double kLongestCourtesy = 10;
// Once it is not needed, it gives up a way to its refuge on which it has stood for this long.
constexpr double kLongestStand = 1;
// Stepping aside upsets all that count on a vehicle, so it is asked only when the two are about
// this near to meeting.
constexpr double kSoon = 5;

const Convex& GoalOf(const Booking& booking) { return booking.envelope->goal(); }

bool Crosses(const Booking& booking, const Convex& shape) {
  return booking.envelope->Overlaps({booking.at, booking.envelope->size()}, shape);
}

// Appends the vehicle after all that are in its way, and in theirs. Returns false if one of them
// has no path to leave by.
bool AppendGroup(const FloorState& floor, int slot, std::vector<int>& seen,
                 std::vector<int>& group) {
  if (Has(seen, slot)) return true;
  seen.push_back(slot);
  const auto& blockage = floor.members[slot].blockage;
  if (!floor.IsPending(slot) || seen.size() > kLargestGroup) return false;
  if (blockage) {
    for (const int other : blockage->blockers) {
      const Booking& theirs = floor.timetable[other];
      const bool has_left = theirs.envelope == nullptr ||
                            (theirs.is_whole() && floor.members[other].changed > blockage->tried);
      if (!has_left && !AppendGroup(floor, other, seen, group)) return false;
    }
  }
  group.push_back(slot);
  return true;
}

// Commits the path together with those of the pending vehicles that are in its way.
bool CommitJointly(FloorState& floor, int slot) {
  std::vector<int> seen;
  std::vector<int> group;
  if (!AppendGroup(floor, slot, seen, group) || group.size() < 2) return false;
  if (!floor.timetable.ExtendTogether(group)) return false;
  for (const int member : group) floor.members[member].changed = ++floor.changes;
  return true;
}

// Returns whether the whole path is now committed.
bool TryCommit(FloorState& floor, int slot) {
  Member& member = floor.members[slot];
  Member::Blockage& blockage = *member.blockage;
  blockage.tried_at = floor.now;
  blockage.tried = floor.changes;
  const std::optional<int> ahead =
      member.courtesy ? std::nullopt : AheadInQueue(floor, slot, *floor.timetable[slot].envelope);
  const Timetable::Refusal refusal =
      ahead ? Timetable::Refusal{{*ahead}, {floor.timetable[slot].envelope->size() - 1}}
            : floor.timetable.Extend(slot, floor.timetable[slot].envelope->size());
  blockage.blockers = refusal.blockers;
  blockage.pieces = refusal.pieces;
  if (!refusal || (!ahead && CommitJointly(floor, slot))) return true;
  blockage.is_queued = ahead || std::ranges::all_of(refusal.blockers, [&](int other) {
                         return floor.timetable[other].StaysOn(GoalOf(floor.timetable[slot]));
                       });
  if (!ahead && !member.courtesy && GoFirst(floor, slot)) return true;
  blockage.is_exchange = !ahead && std::ranges::any_of(refusal.blockers, [&](int other) {
    return floor.members[other].role != Role::kParked && !floor.timetable[other].is_whole();
  });
  // One that is blocked by a vehicle that is about to leave waits a moment for that.
  const Booking& own = floor.timetable[slot];
  const bool stands = own.granted == own.at + 1;
  const bool is_hopeful =
      blockage.is_exchange && stands && floor.now <= blockage.since + kPlanningTime;
  if (!member.courtesy && !is_hopeful) {
    DriveUp(floor, slot);
  } else {
    floor.timetable.Cut(slot, own.granted);
  }
  return false;
}

bool IsMutual(const FloorState& floor, int slot, int other) {
  const auto& theirs = floor.members[other].blockage;
  return floor.IsPending(other) && theirs && Has(theirs->blockers, slot);
}

// Whether a blocker has changed its path since this vehicle planned. Of two that have not seen each
// other's, the younger plans first.
bool HasNews(const FloorState& floor, int slot) {
  const Member& member = floor.members[slot];
  return std::ranges::any_of(member.blockage->blockers, [&](int other) {
    const Member& theirs = floor.members[other];
    const bool will_plan = IsMutual(floor, slot, other) && theirs.seen < member.changed &&
                           theirs.rank() > member.rank() && theirs.blockage->plans < kQuickPlans;
    return theirs.changed > member.seen && !will_plan;
  });
}

// Whether `other` is the one of the two that steps aside.
bool MayAsk(const FloorState& floor, int slot, int other) {
  const Member& member = floor.members[slot];
  const Member& theirs = floor.members[other];
  const Booking& own = floor.timetable[slot];
  const Booking& booking = floor.timetable[other];
  if (member.courtesy &&
      (Has(member.courtesy->askers, other) || member.courtesy->askers.size() >= kLongestChain))
    return false;
  if (theirs.courtesy && theirs.role != Role::kParked) return false;
  const bool is_on_goal = booking.StaysOn(GoalOf(own));
  if (theirs.role == Role::kParked) return !(is_on_goal && member.is_returning && !theirs.courtesy);
  if (theirs.role == Role::kPlanning) return false;
  if (theirs.role == Role::kStuck) return true;
  // One that is about to arrive may wait short of its goal, unless that is the same goal.
  if (booking.is_whole()) return !is_on_goal && booking.envelope->SecondsFrom(booking.at) < kSoon;
  if (!theirs.blockage) return false;
  if (Gap(GoalOf(own), GoalOf(booking)) < 0 && !member.courtesy &&
      theirs.refused_until <= floor.now)
    return member.due < theirs.due;
  const double waited = floor.now - std::max(member.blockage->since, theirs.blockage->since);
  if (!IsMutual(floor, slot, other))
    return floor.now - theirs.blockage->since > kLeavingTime &&
           (member.rank() < theirs.rank() || waited > 2 * kLeavingTime);
  const bool is_settled = theirs.seen >= member.changed || theirs.blockage->plans >= kQuickPlans;
  if (waited < (is_settled ? kPlanningTime : kLeavingTime)) return false;
  if (theirs.refused_until > floor.now || !member.may_step_aside) return true;
  // The one whose goal would shut the other in goes last.
  const bool shuts_in = Crosses(booking, GoalOf(own));
  if (shuts_in != Crosses(own, GoalOf(booking))) return !shuts_in;
  return member.rank() < theirs.rank();
}

void Ask(FloorState& floor, int slot, int other, int piece) {
  const Member& member = floor.members[slot];
  Member::Courtesy courtesy = member.courtesy.value_or(Member::Courtesy());
  courtesy = {Stage::kAsked,
              std::move(courtesy.askers),
              std::move(courtesy.paths),
              member.rank(),
              floor.now,
              piece};
  // It stays clear of one that it has made way for, and that is still to pass.
  if (const auto& earlier = floor.members[other].courtesy;
      earlier && floor.IsPending(earlier->askers.back()))
    courtesy.paths.push_back(earlier->paths.back());
  courtesy.askers.push_back(slot);
  courtesy.paths.push_back(floor.timetable[slot]);
  floor.members[other].courtesy = std::move(courtesy);
}

}  // namespace

Wish Negotiate(FloorState& floor, int slot) {
  Member& member = floor.members[slot];
  if (!member.blockage)
    member.blockage = {.since = floor.now, .plan_due = floor.now + kFirstReplan};
  Member::Blockage& blockage = *member.blockage;
  const auto has_changed = [&](int other) {
    return floor.members[other].changed > blockage.tried ||
           floor.timetable[other].envelope == nullptr;
  };
  if ((floor.now >= blockage.tried_at + kRetry || member.changed > blockage.tried ||
       std::ranges::any_of(blockage.blockers, has_changed)) &&
      TryCommit(floor, slot)) {
    member.blockage.reset();
    member.changed = ++floor.changes;
    return Wish::kNone;
  }

  const auto is_making_way = [&](int other) {
    const Member& theirs = floor.members[other];
    return theirs.courtesy && Has(theirs.courtesy->askers, slot) && theirs.role != Role::kParked;
  };
  const auto is_asked = [&](int other) {
    const auto& courtesy = floor.members[other].courtesy;
    return is_making_way(other) ||
           (courtesy && courtesy->stage == Stage::kAsked && Has(courtesy->askers, slot));
  };
  const bool is_refused = member.refused_until > floor.now;
  blockage.is_hopeless = std::ranges::any_of(
      blockage.blockers, [&](int other) { return floor.MobilityOf(other) == Mobility::kFixed; });
  const bool is_waiting = std::ranges::any_of(blockage.blockers, is_asked);
  if (!is_waiting &&
      ((blockage.plans < kQuickPlans && !(blockage.is_queued && blockage.is_hopeless) &&
        HasNews(floor, slot)) ||
       (floor.now >= blockage.plan_due && (!blockage.is_queued || blockage.is_exchange)))) {
    ++blockage.plans;
    blockage.plan_due =
        floor.now + std::clamp((floor.now - blockage.since) / 2, kFirstReplan, kLongestReplan);
    return Wish::kOtherWay;
  }
  // Only those are asked that it would soon reach, and must pass before it could wait again.
  const Booking& own = floor.timetable[slot];
  const int next = NextWaitingPlace(floor, slot, blockage.pieces.front());
  if (!blockage.is_hopeless && !is_refused &&
      own.envelope->SecondsBetween(own.at, own.committed - 1) < kSoon) {
    for (size_t i = 0; i < blockage.blockers.size(); ++i) {
      const int other = blockage.blockers[i];
      if (own.envelope->SecondsBetween(next, blockage.pieces[i]) > kSoon) break;
      if (floor.members[other].may_step_aside && !is_asked(other) && MayAsk(floor, slot, other))
        Ask(floor, slot, other, blockage.pieces[i]);
    }
  }
  blockage.is_hopeless |= is_refused && floor.now - blockage.since > kRefusalTime;
  return Wish::kNone;
}

Wish FollowCourtesy(FloorState& floor, int slot) {
  Member& member = floor.members[slot];
  Member::Courtesy& courtesy = *member.courtesy;
  const int asker = courtesy.askers.back();
  const Booking& path = floor.timetable[asker];
  const bool is_through =
      path.envelope == courtesy.paths.back().envelope && path.committed > courtesy.piece;
  const bool is_needed =
      (floor.IsPending(asker) && !is_through) || floor.members[asker].role == Role::kPlanning;
  if (courtesy.stage == Stage::kAsked && is_needed && member.may_step_aside) {
    courtesy.stage = Stage::kPlanning;
    member.blockage.reset();
    return Wish::kStepAside;
  }
  // The asker's path may count on this one to get to its refuge.
  const bool is_going = courtesy.stage == Stage::kGoing && member.role == Role::kDriving &&
                        floor.timetable[slot].is_whole();
  if (is_going && is_needed) courtesy.since = floor.now;
  const bool goes_on = is_going && floor.now < member.moved_at + kLongestStand;
  if ((goes_on || (is_needed && courtesy.stage != Stage::kAsked)) &&
      floor.now < courtesy.since + kLongestCourtesy)
    return Wish::kNone;
  if (is_needed && member.role != Role::kParked)
    floor.members[asker].refused_until = floor.now + kRefusalTime;
  member.courtesy.reset();
  member.blockage.reset();
  return Wish::kResume;
}

void RefuseCourtesy(FloorState& floor, int slot) {
  Member& member = floor.members[slot];
  if (member.courtesy)
    floor.members[member.courtesy->askers.back()].refused_until = floor.now + kRefusalTime;
  member.courtesy.reset();
}

}  // namespace fairway
