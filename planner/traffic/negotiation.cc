#include "fairway/planner/traffic/negotiation.h"

namespace fairway {
namespace {

using Mobility = FloorView::Mobility;
using Stage = Member::Courtesy::Stage;
using Wish = Clearance::Wish;

// So many vehicles may be committed together, or be asked aside one for the next.
constexpr size_t kLongestChain = 4;
// So many plans follow each other at once while those in the way change theirs.
constexpr int kQuickPlans = 3;

// All in seconds. A commitment is tried again when a blocker has changed, or after this long.
constexpr double kRetry = 1;
// A vehicle that has been blocked for longer is not about to leave.
constexpr double kLeavingTime = 1.5;
// A plan that has seen the other's path may still be under way for this long.
constexpr double kPlanningTime = 0.5;
// A blocked vehicle plans again after a wait that grows with the time that it has been blocked.
constexpr double kFirstReplan = 2;
constexpr double kLongestReplan = 10;
// A refusal to step aside holds this long, and a vehicle waits at its refuge this long.
constexpr double kRefusalTime = 4;
constexpr double kLongestCourtesy = 10;

bool Has(const std::vector<int>& slots, int slot) {
  return std::ranges::find(slots, slot) != slots.end();
}

const Convex& GoalOf(const Booking& booking) {
  return (*booking.envelope)[booking.envelope->size() - 1].shape;
}

bool StaysOn(const Booking& booking, const Convex& shape) {
  return booking.envelope->Overlaps({booking.staying(), booking.committed}, shape);
}

bool Crosses(const Booking& booking, const Convex& shape) {
  return booking.envelope->Overlaps({booking.at, booking.envelope->size()}, shape);
}

// Commits the whole path, and first those of pending vehicles that are in its way. Where two are in
// each other's, it takes its own as far as the other stands, so that the other can count on it to
// leave. On a refusal, `timetable` is as it was.
Timetable::Refusal CommitJointly(const FloorState& floor, Timetable& timetable, int slot,
                                 std::vector<int> chain) {
  const int size = timetable[slot].envelope->size();
  Timetable::Refusal refusal = timetable.Extend(slot, size);
  chain.push_back(slot);
  const auto is_stuck = [&](int other) {
    return Has(chain, other) || !floor.IsPending(other) || timetable[other].is_whole();
  };
  if (!refusal || chain.size() >= kLongestChain || std::ranges::any_of(refusal.blockers, is_stuck))
    return refusal;
  Timetable trial = timetable;
  if (trial.Extend(slot, refusal.first_piece)) return refusal;
  for (const int other : refusal.blockers) {
    if (CommitJointly(floor, trial, other, chain)) return refusal;
  }
  if (trial.Extend(slot, size)) return refusal;
  timetable = std::move(trial);
  return {};
}

// Whether a vehicle that has waited longer has yet to commit a way through `piece`.
bool IsInTheWayOfElders(const FloorState& floor, int slot, int piece) {
  const Convex& shape = (*floor.timetable[slot].envelope)[piece].shape;
  for (int other = 0; other < std::ssize(floor.members); ++other) {
    const Booking& booking = floor.timetable[other];
    if (floor.IsPending(other) && floor.members[other].rank() < floor.members[slot].rank() &&
        booking.envelope->Overlaps({booking.committed - 1, booking.envelope->size()}, shape)) {
      return true;
    }
  }
  return false;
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
      ahead ? Timetable::Refusal{{*ahead}} : CommitJointly(floor, floor.timetable, slot, {});
  if (!refusal) return true;
  blockage.blockers = refusal.blockers;
  blockage.is_queued = ahead || std::ranges::all_of(refusal.blockers, [&](int other) {
                         return StaysOn(floor.timetable[other], GoalOf(floor.timetable[slot]));
                       });
  // It drives up to a queue, but otherwise no further into what may be a dead end.
  const bool is_exchange = std::ranges::any_of(refusal.blockers, [&](int other) {
    return floor.members[other].role != Role::kParked && !floor.timetable[other].is_whole();
  });
  if (blockage.is_queued && (ahead || !is_exchange)) {
    for (const int piece : member.waiting_places) {
      if (!IsInTheWayOfElders(floor, slot, piece) && !floor.timetable.Extend(slot, piece + 1))
        break;
    }
  } else {
    floor.timetable.Cut(slot, floor.timetable[slot].granted);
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
  const bool is_on_goal = StaysOn(booking, GoalOf(own));
  if (theirs.role == Role::kParked) return !(is_on_goal && member.is_returning && !theirs.courtesy);
  if (theirs.role == Role::kPlanning) return false;
  if (theirs.role == Role::kStuck) return true;
  // One that is on its way may wait short of its goal, unless that is the same goal.
  if (booking.is_whole()) return !is_on_goal;
  if (!theirs.blockage) return false;
  if (Gap(GoalOf(own), GoalOf(booking)) < 0 && !member.courtesy &&
      theirs.refused_until <= floor.now)
    return member.rank() < theirs.rank();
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

void Ask(FloorState& floor, int slot, int other) {
  const Member& member = floor.members[slot];
  Member::Courtesy courtesy = member.courtesy.value_or(Member::Courtesy());
  courtesy = {Stage::kAsked, std::move(courtesy.askers), std::move(courtesy.paths), member.rank(),
              floor.now};
  // It stays clear of one that it has made way for, and that is still to pass.
  if (const auto& earlier = floor.members[other].courtesy;
      earlier && floor.IsPending(earlier->askers.back()))
    courtesy.paths.push_back(earlier->paths.back());
  courtesy.askers.push_back(slot);
  courtesy.paths.push_back(floor.timetable[slot]);
  floor.members[other].courtesy = std::move(courtesy);
}

}  // namespace

bool FloorState::IsPending(int slot) const {
  const Member& member = members[slot];
  return member.role == Role::kDriving && member.has_path && !timetable[slot].is_frozen &&
         !timetable[slot].is_whole();
}

Mobility FloorState::MobilityOf(int slot) const {
  const Member& member = members[slot];
  if (timetable[slot].envelope == nullptr || timetable[slot].is_frozen) return Mobility::kFixed;
  const bool is_hopeful = !member.blockage || now - member.blockage->since < kLeavingTime;
  if (is_hopeful && (member.role == Role::kPlanning || IsPending(slot))) return Mobility::kLeaving;
  return member.may_step_aside ? Mobility::kMovable : Mobility::kFixed;
}

std::optional<int> AheadInQueue(const FloorState& floor, int slot, const Envelope& envelope) {
  for (int other = 0; other < std::ssize(floor.members); ++other) {
    const Member& member = floor.members[other];
    if (other != slot && member.blockage && member.blockage->is_queued && floor.IsPending(other) &&
        member.rank() < floor.members[slot].rank() && !Has(member.blockage->blockers, slot) &&
        Gap(envelope[envelope.size() - 1].shape, GoalOf(floor.timetable[other])) < 0) {
      return other;
    }
  }
  return std::nullopt;
}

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
  if (!is_waiting && ((blockage.plans < kQuickPlans &&
                       !(blockage.is_queued && blockage.is_hopeless) && HasNews(floor, slot)) ||
                      floor.now >= blockage.plan_due)) {
    ++blockage.plans;
    blockage.plan_due =
        floor.now + std::clamp((floor.now - blockage.since) / 2, kFirstReplan, kLongestReplan);
    return Wish::kOtherWay;
  }
  if (!blockage.is_hopeless && !is_refused) {
    for (const int other : blockage.blockers) {
      if (floor.members[other].may_step_aside && !is_asked(other) && MayAsk(floor, slot, other))
        Ask(floor, slot, other);
    }
  }
  blockage.is_hopeless |= is_refused && floor.now - blockage.since > kRefusalTime;
  return Wish::kNone;
}

Wish FollowCourtesy(FloorState& floor, int slot) {
  Member& member = floor.members[slot];
  Member::Courtesy& courtesy = *member.courtesy;
  const int asker = courtesy.askers.back();
  const bool is_needed = floor.IsPending(asker) || floor.members[asker].role == Role::kPlanning;
  if (courtesy.stage == Stage::kAsked && is_needed && member.may_step_aside) {
    courtesy.stage = Stage::kPlanning;
    member.blockage.reset();
    return Wish::kStepAside;
  }
  // The asker's path may count on this one to get to its refuge.
  const bool is_going = courtesy.stage == Stage::kGoing && member.role == Role::kDriving &&
                        floor.timetable[slot].is_whole();
  if (is_going) courtesy.since = floor.now;
  if (is_going || (is_needed && courtesy.stage != Stage::kAsked &&
                   floor.now < courtesy.since + kLongestCourtesy))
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
