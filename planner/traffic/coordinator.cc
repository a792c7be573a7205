#include "fairway/planner/traffic/coordinator.h"

#include <utility>

#include "fairway/planner/traffic/grant_check.h"
#include "fairway/planner/traffic/queueing.h"

namespace fairway {
namespace {

using Wish = Clearance::Wish;

// All in seconds. A vehicle is silent after this long and three of its periods, and stalled if it
// has had room for this long and not moved. Others then stop counting on it, and go round.
constexpr double kSilence = 1.5;
constexpr double kStall = 3;
constexpr double kLongestTick = 1;
constexpr double kSweepInterval = 0.5;
// Times that are older are estimated anew before they are used.
constexpr double kTimesAge = 0.25;
// A vehicle that expects to wait, or to hold others up, for this long looks for a better way: this
// soon after it took its path up, and then this often. It takes one that saves the floor this much.
constexpr double kLongWait = 0.8;
constexpr double kFirstReview = 1.5;
constexpr double kReviewInterval = 4;
constexpr double kWorthwhile = 0.5;
// One that follows another is said to wait for it for this long after each piece is freed.
constexpr double kAwaitingTime = 0.6;
// What it costs to step aside, for a vehicle that is on its way and for one that is parked.
constexpr double kDetourCost = 5;
constexpr double kDisturbanceCost = 10;

// In metres: a vehicle stops this far short of the end of its grant, and has moved after this far.
constexpr double kGrantSlack = 0.02;
constexpr double kLeastMove = 0.08;

double LeadOf(const VehicleProfile& profile, double period) {
  constexpr double kLongestLead = 3;
  return std::min(
      profile.command_latency + 3 * period + profile.max_speed / profile.max_deceleration / 2,
      kLongestLead);
}

double Apart(const Pose& a, const Pose& b, const VehicleProfile& profile, double least_lever) {
  const double lever = profile.footprint.is_disc() ? 0 : profile.footprint.OuterRadius();
  return Distance(a.position, b.position) +
         std::max(lever, least_lever) * std::abs(WrapAngle(a.heading - b.heading));
}

}  // namespace

int Coordinator::SlotOf(const std::string& id) {
  if (const auto known = slots_.find(id); known != slots_.end()) return known->second;
  const int slot = static_cast<int>(
      std::ranges::find(floor_.members, uint64_t{0}, &Member::session) - floor_.members.begin());
  if (slot == std::ssize(floor_.members)) {
    floor_.members.emplace_back();
    floor_.timetable.Resize(slot + 1);
  }
  floor_.members[slot] = {.id = id, .session = ++last_number_};
  return slots_[id] = slot;
}

Coordinator::Seat Coordinator::Join(const std::string& id) {
  const std::lock_guard lock(mutex_);
  const int slot = SlotOf(id);
  Member& member = floor_.members[slot];
  audible_ -= !member.is_silent;
  KeepOverruns(floor_, slot);
  member = {.id = id, .session = ++last_number_, .ticket = last_number_};
  if (floor_.timetable[slot].envelope != nullptr) floor_.timetable.SetFrozen(slot, true);
  return {slot, member.session};
}

void Coordinator::Reserve(const std::string& id, Envelope envelope) {
  const std::lock_guard lock(mutex_);
  const int slot = SlotOf(id);
  if (floor_.timetable[slot].envelope != nullptr) return;
  const int size = envelope.size();
  floor_.timetable.Place(slot, std::make_shared<const Envelope>(std::move(envelope)), size);
  floor_.timetable.SetFrozen(slot, true);
}

void Coordinator::Remove(const std::string& id) {
  const std::lock_guard lock(mutex_);
  const auto entry = slots_.extract(id);
  if (!entry) return;
  audible_ -= !floor_.members[entry.mapped()].is_silent;
  floor_.timetable.Remove(entry.mapped());
  floor_.members[entry.mapped()] = {};
}

std::vector<std::string> Coordinator::ids() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> ids;
  for (const Member& member : floor_.members) {
    if (member.session != 0) ids.push_back(member.id);
  }
  return ids;
}

void Coordinator::Reconsider(Seat seat) {
  const std::lock_guard lock(mutex_);
  if (!IsValid(seat)) return;
  Member& member = floor_.members[seat.slot];
  member.ticket = ++last_number_;
  member.blockage.reset();
  member.courtesy.reset();
  member.due.reset();
  member.refused_until = -kInfinity;
}

void Coordinator::Displace(Seat seat) {
  const std::lock_guard lock(mutex_);
  if (IsValid(seat)) floor_.members[seat.slot].needs_place = true;
}

void Coordinator::Tick(Member& member, double elapsed) {
  audible_ += std::exchange(member.is_silent, false);
  elapsed = std::min(elapsed, kLongestTick);
  floor_.now += elapsed / audible_;
  member.heard_at = floor_.now;
  if (elapsed > 0)
    member.period = member.period > 0 ? std::lerp(member.period, elapsed, 0.1) : elapsed;
  if (floor_.now < swept_at_ + kSweepInterval) return;
  swept_at_ = floor_.now;
  for (int slot = 0; slot < std::ssize(floor_.members); ++slot) {
    Member& other = floor_.members[slot];
    if (other.is_silent || floor_.now < other.heard_at + kSilence + 3 * other.period) continue;
    other.is_silent = true;
    --audible_;
    other.changed = ++floor_.changes;
    KeepOverruns(floor_, slot);
    floor_.timetable.SetFrozen(slot, true);
  }
}

void Coordinator::RefreshTimes() {
  if (floor_.now < timed_at_ + kTimesAge) return;
  timed_at_ = floor_.now;
  floor_.timetable.Retime();
}

// Frees what the vehicle has left behind. Returns false if it is not where it was granted, and then
// grants it where it is.
bool Coordinator::Locate(int slot, const Position& position) {
  Member& member = floor_.members[slot];
  Timetable& timetable = floor_.timetable;
  const Booking& booking = timetable[slot];
  const VehicleProfile& profile = *position.profile;
  const double pad = PadOf(profile);
  if (member.has_path && position.on_path && !member.needs_place) {
    const Envelope& envelope = *booking.envelope;
    const Position::OnPath& on_path = *position.on_path;
    if (on_path.displacement <= pad && on_path.reported <= envelope[booking.granted - 1].to + pad) {
      timetable.Advance(slot, envelope.PieceAt(on_path.move, on_path.reported));
      member.resting = position.pose;
      if (position.role != Role::kDriving && position.is_at_rest)
        timetable.Cut(slot, booking.at + 1);
      return true;
    }
  } else if (!member.needs_place && position.is_at_rest &&
             Apart(member.resting, position.pose, profile, 0) <= pad / 2 &&
             !(booking.is_frozen && !member.has_path && booking.granted > booking.at + 1)) {
    timetable.Cut(slot, booking.at + 1);
    member.has_path = false;
    return true;
  }
  std::vector<Pose> line = {position.pose};
  if (!position.is_at_rest) line.push_back(position.stop);
  timetable.Place(slot, std::make_shared<const Envelope>(Envelope::Through({&line, 1}, profile)),
                  static_cast<int>(line.size()));
  member.resting = position.pose;
  member.needs_place = false;
  member.changed = ++floor_.changes;
  return !std::exchange(member.has_path, false);
}

void Coordinator::NoteStall(int slot, const Position& position, bool has_room) {
  Member& member = floor_.members[slot];
  const bool has_moved = Apart(member.anchor, position.pose, *position.profile, 1) > kLeastMove;
  if (has_moved) std::tie(member.anchor, member.moved_at) = std::pair(position.pose, floor_.now);
  if (has_moved || !has_room) member.free_since = floor_.now;
  member.is_stalled = floor_.now > member.free_since + kStall;
  // One that rolls without a path may stop anywhere on its way.
  const bool is_frozen = member.is_stalled || (!member.has_path && !position.is_at_rest);
  if (is_frozen == floor_.timetable[slot].is_frozen) return;
  floor_.timetable.SetFrozen(slot, is_frozen);
  member.changed = ++floor_.changes;
}

Wish Coordinator::Decide(int slot) {
  Member& member = floor_.members[slot];
  if (member.courtesy) {
    if (const Wish wish = FollowCourtesy(floor_, slot); wish != Wish::kNone) return wish;
  }
  if (floor_.IsPending(slot)) {
    RefreshTimes();
    return Negotiate(floor_, slot);
  }
  if (member.role != Role::kPlanning && member.blockage) {
    member.blockage.reset();
    member.changed = ++floor_.changes;
  }
  if (member.role != Role::kDriving || !member.has_path || member.courtesy ||
      floor_.now < member.review_due) {
    return Wish::kNone;
  }
  member.review_due = floor_.now + kReviewInterval;
  RefreshTimes();
  const Booking& booking = floor_.timetable[slot];
  const double alone = booking.envelope->SecondsFrom(booking.at);
  return booking.Enters(booking.committed - 1) + booking.holds_up > alone + kLongWait
             ? Wish::kBetterWay
             : Wish::kNone;
}

void Coordinator::Grant(int slot, const Position::OnPath& on_path, Clearance& clearance) {
  Member& member = floor_.members[slot];
  const Booking& booking = floor_.timetable[slot];
  const Envelope& envelope = *booking.envelope;
  std::vector<int> others;
  while (member.role == Role::kDriving && booking.granted < envelope.size() &&
         envelope[booking.granted - 1].to < on_path.distance + on_path.horizon) {
    if (booking.granted == booking.committed) {
      if (member.blockage) others = member.blockage->blockers;
      break;
    }
    others = floor_.timetable.WaitingFor(slot);
    if (!others.empty()) break;
    if (const auto holder =
            FindOverlappingGrant(floor_.timetable.bookings(), slot, booking.granted)) {
      others = {*holder};
      // The order should have kept them apart. It is made again from where all are now.
      floor_.timetable.Cut(slot, booking.granted);
      break;
    }
    if (const auto holder = FindOverrun(floor_, slot, envelope[booking.granted].shape)) {
      others = {*holder};
      break;
    }
    floor_.timetable.GrantNext(slot);
  }
  member.is_waiting = !floor_.timetable.WaitingFor(slot).empty();
  if (!others.empty()) member.awaited_at = floor_.now;
  if (!others.empty() || floor_.now > member.awaited_at + kAwaitingTime ||
      booking.granted == envelope.size())
    member.awaited = others;
  for (const int other : member.awaited) {
    if (floor_.members[other].session != 0)
      clearance.waiting_for.push_back(floor_.members[other].id);
  }
  clearance.is_blocked = !others.empty() && booking.granted == booking.committed &&
                         member.blockage && member.blockage->is_hopeless;
  if (booking.granted == envelope.size() || envelope[booking.granted].move > on_path.move) {
    clearance.room = kInfinity;
  } else if (!on_path.is_spinning) {
    clearance.room = envelope[booking.granted - 1].to - on_path.distance - kGrantSlack;
    clearance.grain = envelope[booking.granted].to - envelope[booking.granted - 1].to;
  }
}

Clearance Coordinator::Update(Seat seat, const Position& position) {
  const std::lock_guard lock(mutex_);
  Clearance clearance;
  if (!IsValid(seat)) return clearance;
  const int slot = seat.slot;
  Member& member = floor_.members[slot];
  Tick(member, position.elapsed);
  if (std::exchange(member.role, position.role) != position.role &&
      position.role != Role::kDriving && position.role != Role::kPlanning)
    member.changed = ++floor_.changes;
  member.may_step_aside = position.may_step_aside;
  member.is_returning = position.is_returning;
  if (position.is_returning) member.due = kInfinity;  // it has had its turn
  if (position.elapsed > 0) AgeFormerGrant(member);
  floor_.timetable.SetLead(slot, LeadOf(*position.profile, member.period));
  clearance.has_left_grant = !Locate(slot, position);
  // Nobody may count on one that has no way on.
  if (position.role == Role::kParked || position.role == Role::kStuck)
    floor_.timetable.Cut(slot, floor_.timetable[slot].granted);
  NoteStall(slot, position,
            std::exchange(member.had_room, false) && position.role == Role::kDriving);

  clearance.wish = Decide(slot);
  if (member.has_path && position.on_path) Grant(slot, *position.on_path, clearance);
  member.had_room = clearance.room > 2 * kLeastMove;
  if (member.courtesy)
    clearance.making_way_for = floor_.members[member.courtesy->askers.front()].id;
  return clearance;
}

std::vector<double> Coordinator::Hold(Seat seat, std::span<const Overrun> overruns) {
  const std::lock_guard lock(mutex_);
  return IsValid(seat) ? HoldOverruns(floor_, seat.slot, overruns)
                       : std::vector<double>(overruns.size());
}

FloorView Coordinator::View(Seat seat, bool may_wait) {
  const std::lock_guard lock(mutex_);
  RefreshTimes();
  FloorView view{seat.slot, floor_.timetable, static_cast<int>(slots_.size()), may_wait};
  view.is_behind = view.timetable.RetimeWithout(seat.slot);
  Member& own = floor_.members[seat.slot];
  if (IsValid(seat)) own.seen = floor_.changes;
  for (int slot = 0; slot < std::ssize(floor_.members); ++slot) {
    const Member& member = floor_.members[slot];
    const bool has_asked = own.courtesy && std::ranges::count(own.courtesy->askers, slot) > 0;
    const bool waits_for_it =
        member.blockage && std::ranges::count(member.blockage->blockers, seat.slot) > 0;
    view.mobility.push_back(has_asked ? FloorView::Mobility::kFixed : floor_.MobilityOf(slot));
    view.inconvenience.push_back(member.role == Role::kParked ? kDisturbanceCost : kDetourCost);
    const bool is_leaving = view.mobility[slot] == FloorView::Mobility::kLeaving && view.may_wait;
    if (!own.courtesy && slot != seat.slot && floor_.IsPending(slot) &&
        (waits_for_it || is_leaving))
      view.timetable.Imagine(slot);
  }
  if (own.courtesy) view.to_clear = own.courtesy->paths;
  return view;
}

bool Coordinator::Take(Seat seat, Offer offer) {
  const std::lock_guard lock(mutex_);
  // A silent vehicle may be anywhere in what it holds, and will never hear of the path.
  if (!IsValid(seat) || floor_.members[seat.slot].is_silent) return false;
  const int slot = seat.slot;
  Member& member = floor_.members[slot];
  RefreshTimes();
  if (!member.due && !member.courtesy)
    member.due = floor_.now + offer.envelope->SecondsFrom(offer.at);
  const Booking& old = floor_.timetable[slot];
  const auto total_time = [](const Timetable& timetable) {
    double sum = 0;
    for (const Booking& booking : timetable.bookings())
      sum += booking.Enters(booking.committed - 1);
    return sum;
  };
  if (offer.is_optional) floor_.timetable.Retime();
  Timetable trial = floor_.timetable;
  bool is_taken =
      !trial.Replace(slot, offer.envelope, offer.at, offer.held, offer.envelope->size());
  for (int piece = offer.at; is_taken && !offer.is_at_rest && piece < offer.held; ++piece) {
    is_taken = !FindOverlappingGrant(trial.bookings(), slot, piece) &&
               !FindOverrun(floor_, slot, (*offer.envelope)[piece].shape);
  }
  if (offer.is_optional && member.has_path && old.is_whole()) {
    if (!is_taken || total_time(trial) + kWorthwhile > total_time(floor_.timetable)) return false;
  } else if (is_taken && !member.courtesy && offer.is_at_rest &&
             AheadInQueue(floor_, slot, *offer.envelope)) {
    is_taken = false;
    trial = floor_.timetable;
  }
  if (!is_taken && offer.is_at_rest) {
    trial.Cut(slot, 0);
    // Where it stands is its own, even if that is a little outside what it held.
    if (trial.Replace(slot, offer.envelope, 0, 1, 1)) trial.Place(slot, offer.envelope, 1);
    is_taken = true;
  }
  if (!is_taken) {
    if (!offer.can_carry_on) floor_.timetable.Cut(slot, old.granted);
    return false;
  }
  if (!offer.is_at_rest) HoldFormerGrant(floor_, slot);
  floor_.timetable = std::move(trial);
  member.has_path = true;
  member.role = Role::kDriving;
  member.moved_at = member.free_since = floor_.now;
  // A path that was planned before another's was taken is looked at again before either has moved.
  const bool is_stale = !offer.is_optional && member.seen < floor_.changes;
  member.review_due = floor_.now + (is_stale ? 0 : kFirstReview);
  member.waiting_places = std::move(offer.waiting_places);
  member.changed = ++floor_.changes;
  using Stage = Member::Courtesy::Stage;
  if (member.courtesy && member.courtesy->stage == Stage::kPlanning)
    member.courtesy->stage = Stage::kGoing;
  return true;
}

void Coordinator::RefuseCourtesy(Seat seat) {
  const std::lock_guard lock(mutex_);
  if (IsValid(seat)) fairway::RefuseCourtesy(floor_, seat.slot);
}

std::vector<Convex> Coordinator::OthersNear(Seat seat, Vec2 place, double reach) const {
  constexpr int kPiecesAround = 2;
  const std::lock_guard lock(mutex_);
  std::vector<Convex> shapes;
  for (int slot = 0; slot < std::ssize(floor_.members); ++slot) {
    const Booking& booking = floor_.timetable[slot];
    if (slot == seat.slot || booking.envelope == nullptr) continue;
    const int end =
        booking.is_frozen ? booking.granted : std::min(booking.at + kPiecesAround, booking.granted);
    for (int piece = std::max(booking.at - kPiecesAround / 2, 0); piece < end; ++piece) {
      if (SquaredDistance(booking.envelope->bounds(piece), {place, place}) <= Square(reach))
        shapes.push_back((*booking.envelope)[piece].shape);
    }
  }
  return shapes;
}

std::vector<Vec2> Coordinator::GrantOf(Seat seat) const {
  const std::lock_guard lock(mutex_);
  if (!IsValid(seat) || !floor_.members[seat.slot].has_path) return {};
  const Booking& booking = floor_.timetable[seat.slot];
  std::vector<Vec2> line = {floor_.members[seat.slot].resting.position};
  for (int piece = booking.at; piece < booking.granted; ++piece)
    line.push_back((*booking.envelope)[piece].end.position);
  return line;
}

std::vector<Pose> Coordinator::PosesOf(Seat seat) const {
  const std::lock_guard lock(mutex_);
  const Booking& booking = floor_.timetable[seat.slot];
  if (!IsValid(seat) || booking.envelope == nullptr) return {};
  if (floor_.members[seat.slot].has_path) return booking.envelope->PosesFrom(booking.at);
  return {floor_.members[seat.slot].resting};
}

}  // namespace fairway
