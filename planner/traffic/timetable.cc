#include "fairway/planner/traffic/timetable.h"

#include <map>
#include <utility>

namespace fairway {
namespace {

// Another vehicle is passed over if it is made to wait for more than this many seconds.
constexpr double kNoticeableWait = 0.5;

std::span<const Wait> WaitsOf(const Booking& booking) {
  return booking.waits != nullptr ? std::span(*booking.waits) : std::span<const Wait>();
}

// One wait stands for all later ones that it implies, and its range grows to cover theirs.
void AppendWait(const Wait& wait, size_t zone_start, std::vector<Wait>& waits) {
  if (waits.size() > zone_start && wait.last <= waits.back().last) {
    waits.back().first = std::min(waits.back().first, wait.first);
  } else {
    waits.push_back(wait);
  }
}

// The waits of the other vehicle in a zone that `slot` leads in.
void AppendWaitsOfOther(int slot, const ConflictZone& zone, std::vector<Wait>& waits) {
  const int low = std::ranges::min(zone.overlaps, {}, &ConflictZone::Overlap::first).first;
  const int high = std::ranges::max(zone.overlaps, {}, &ConflictZone::Overlap::last).last;
  std::vector<Wait> each(high - low + 1, {0, slot, -1, -1});
  for (const auto& overlap : zone.overlaps) {
    for (int piece = overlap.first; piece <= overlap.last; ++piece) {
      Wait& wait = each[piece - low];
      wait = {piece, slot, wait.first < 0 ? overlap.piece : wait.first, overlap.piece};
    }
  }
  const size_t start = waits.size();
  for (const Wait& wait : each) {
    if (wait.first >= 0) AppendWait(wait, start, waits);
  }
}

void AddBlocker(int slot, int piece, Timetable::Refusal& refusal) {
  if (std::ranges::find(refusal.blockers, slot) != refusal.blockers.end()) return;
  const auto place = std::ranges::upper_bound(refusal.pieces, piece);
  refusal.blockers.insert(refusal.blockers.begin() + (place - refusal.pieces.begin()), slot);
  refusal.pieces.insert(place, piece);
}

Timetable::Refusal RefusalOf(const Ordering& ordering, std::span<const Booking> bookings) {
  Timetable::Refusal refusal;
  for (const ConflictZone& zone : ordering.zones) {
    if (!zone.is_blocked()) continue;
    const auto stay = std::ranges::find_if(zone.overlaps, [&](const auto& overlap) {
      return overlap.last >= bookings[zone.slot].staying();
    });
    AddBlocker(zone.slot, (stay != zone.overlaps.end() ? *stay : zone.overlaps.front()).piece,
               refusal);
  }
  return refusal;
}

}  // namespace

void Timetable::Release(int slot, int from) {
  for (Booking& booking : bookings_) {
    const auto is_affected = [&](const Wait& wait) {
      return wait.slot == slot && wait.last >= from;
    };
    if (std::ranges::none_of(WaitsOf(booking), is_affected)) continue;
    std::vector<Wait> kept;
    for (Wait wait : *booking.waits) {
      if (is_affected(wait)) wait.last = from - 1;
      if (wait.first <= wait.last && wait.piece >= booking.granted) kept.push_back(wait);
    }
    booking.waits = std::make_shared<const std::vector<Wait>>(std::move(kept));
  }
}

void Timetable::CutThoseBehind(int slot) {
  for (int other = 0; other < std::ssize(bookings_); ++other) {
    const std::span<const Wait> waits = WaitsOf(bookings_[other]);
    const auto stuck = std::ranges::find_if(waits, [&](const Wait& wait) {
      return wait.slot == slot && wait.last >= bookings_[slot].staying();
    });
    if (stuck != waits.end()) Cut(other, stuck->piece);
  }
}

void Timetable::Cut(int slot, int pieces) {
  Booking& booking = bookings_[slot];
  pieces = std::max(pieces, booking.at + 1);
  if (pieces >= booking.committed) return;
  booking.committed = pieces;
  booking.granted = std::min(booking.granted, pieces);
  std::vector<Wait> kept;
  std::ranges::copy_if(WaitsOf(booking), std::back_inserter(kept),
                       [&](const Wait& wait) { return wait.piece < pieces; });
  booking.waits = std::make_shared<const std::vector<Wait>>(std::move(kept));
  Release(slot, pieces);
  CutThoseBehind(slot);
}

void Timetable::SetFrozen(int slot, bool is_frozen) {
  if (std::exchange(bookings_[slot].is_frozen, is_frozen) || !is_frozen) return;
  Cut(slot, bookings_[slot].granted);
  CutThoseBehind(slot);
}

void Timetable::Remove(int slot) {
  Release(slot, 0);
  bookings_[slot] = {.lead = bookings_[slot].lead};
}

void Timetable::Place(int slot, std::shared_ptr<const Envelope> envelope, int pieces) {
  Remove(slot);
  Booking& booking = bookings_[slot];
  booking.granted = booking.committed = pieces;
  booking.envelope = std::move(envelope);
  for (int other = 0; other < std::ssize(bookings_); ++other) {
    const Booking& theirs = bookings_[other];
    if (other == slot || theirs.envelope == nullptr) continue;
    int first = theirs.committed;
    booking.envelope->ForEachNear({0, booking.granted}, *theirs.envelope,
                                  {theirs.at, theirs.committed}, [&](int mine, int piece) {
                                    if (piece < first && Gap((*booking.envelope)[mine].shape,
                                                             (*theirs.envelope)[piece].shape) < 0)
                                      first = piece;
                                  });
    // One that is frozen may be anywhere in what it holds.
    if (!theirs.is_frozen) Cut(other, first);
  }
}

void Timetable::AddWaits(int slot, std::vector<Wait> waits) {
  Booking& booking = bookings_[slot];
  std::ranges::copy_if(WaitsOf(booking), std::back_inserter(waits),
                       [&](const Wait& wait) { return IsPending(wait); });
  std::ranges::stable_sort(waits, {}, &Wait::piece);
  booking.waits = std::make_shared<const std::vector<Wait>>(std::move(waits));
}

void Timetable::Apply(int slot, const Ordering& ordering) {
  std::map<int, std::vector<Wait>> added;
  for (const ConflictZone& zone : ordering.zones) {
    if (!zone.follows) {
      AppendWaitsOfOther(slot, zone, added[zone.slot]);
      bookings_[zone.slot].passed_over += zone.delay > kNoticeableWait;
      continue;
    }
    std::vector<Wait>& waits = added[slot];
    const size_t start = waits.size();
    for (const auto& overlap : zone.overlaps)
      AppendWait({overlap.piece, zone.slot, overlap.first, overlap.last}, start, waits);
  }
  for (auto& [waiting, waits] : added) AddWaits(waiting, std::move(waits));
}

// The times only suggest an order. Whether that has a cycle is found by timing it.
Timetable::Refusal Timetable::Commit(OrderRequest request) {
  Refusal refusal;
  for (const bool may_push_in : {true, false}) {
    request.may_push_in = may_push_in;
    const Ordering ordering = Order(bookings_, request);
    if (ordering.is_blocked()) return RefusalOf(ordering, bookings_);
    Timetable trial = *this;
    trial.bookings_[request.slot].committed = request.pieces.end;
    trial.Apply(request.slot, ordering);
    if (trial.Retime()) {
      *this = std::move(trial);
      return {};
    }
    // Only those that it holds up can have closed the cycle.
    refusal = {};
    for (const ConflictZone& zone : ordering.zones) {
      if (!zone.follows && zone.delay > 0)
        AddBlocker(zone.slot, zone.overlaps.front().piece, refusal);
    }
    if (!refusal) {
      AddBlocker(ordering.zones.empty() ? request.slot : ordering.zones.front().slot,
                 request.pieces.first, refusal);
    }
  }
  return refusal;
}

Timetable::Refusal Timetable::Extend(int slot, int pieces) {
  const Booking& booking = bookings_[slot];
  if (pieces <= booking.committed) return {};
  const int last = booking.committed - 1;
  return Commit({.slot = slot,
                 .envelope = booking.envelope.get(),
                 .pieces = {booking.committed, pieces},
                 .origin = booking.origin,
                 .start_time = booking.Enters(last) + (*booking.envelope)[last].seconds,
                 .lead = booking.lead});
}

// Each is put in order as if the later ones were not there. Those then lead wherever they stand.
bool Timetable::ExtendTogether(std::span<const int> slots) {
  Timetable trial = *this;
  for (const int slot : slots) trial.Remove(slot);
  for (const int slot : slots) {
    Booking& booking = trial.bookings_[slot] = bookings_[slot];
    booking.committed = booking.granted;
    booking.waits = nullptr;
    if (trial.Commit({.slot = slot,
                      .envelope = booking.envelope.get(),
                      .pieces = {booking.at, booking.envelope->size()},
                      .origin = booking.origin,
                      .held = booking.granted,
                      .lead = booking.lead})) {
      return false;
    }
  }
  *this = std::move(trial);
  return true;
}

Timetable::Refusal Timetable::Replace(int slot, std::shared_ptr<const Envelope> envelope, int at,
                                      int held, int pieces) {
  Timetable trial = *this;
  trial.RetimeWithout(slot);
  trial.Remove(slot);
  Booking& booking = trial.bookings_[slot];
  booking.envelope = std::move(envelope);
  booking.origin = booking.at = at;
  booking.granted = booking.committed = held;
  Refusal refusal = trial.Commit({.slot = slot,
                                  .envelope = booking.envelope.get(),
                                  .pieces = {at, pieces},
                                  .origin = at,
                                  .held = held,
                                  .lead = booking.lead});
  if (!refusal) *this = std::move(trial);
  return refusal;
}

void Timetable::Advance(int slot, int piece) {
  Booking& booking = bookings_[slot];
  booking.at = std::clamp(piece, booking.at, booking.granted - 1);
}

std::vector<int> Timetable::WaitingFor(int slot) const {
  std::vector<int> slots;
  const Booking& booking = bookings_[slot];
  for (const Wait& wait :
       std::ranges::equal_range(WaitsOf(booking), booking.granted, {}, &Wait::piece)) {
    if (IsPending(wait) && std::ranges::find(slots, wait.slot) == slots.end())
      slots.push_back(wait.slot);
  }
  return slots;
}

bool Timetable::Retime() {
  struct Run {
    int slot;
    size_t wait = 0;  // the next to look at
    std::vector<float> times;
  };
  std::vector<Run> runs;
  std::vector<int> timed(bookings_.size());  // the last piece of each that has its time
  std::vector<const float*> times(bookings_.size());
  for (int slot = 0; slot < std::ssize(bookings_); ++slot) {
    Booking& booking = bookings_[slot];
    timed[slot] = booking.at;
    booking.times = nullptr;
    booking.holds_up = 0;
    if (booking.committed - booking.at <= 1) continue;
    runs.push_back({slot, 0, std::vector<float>(booking.committed)});
    times[slot] = runs.back().times.data();
  }
  // Each goes on until it waits for a piece that has no time yet.
  const auto go_on = [&](Run& run) {
    const Booking& booking = bookings_[run.slot];
    const std::span<const Wait> waits = WaitsOf(booking);
    const int before = timed[run.slot];
    for (int piece = before + 1; piece < booking.committed; timed[run.slot] = piece++) {
      float& time = run.times[piece];
      const double seconds =
          (*booking.envelope)[piece - 1].seconds * (piece - 1 == booking.at ? 0.5 : 1);
      time = std::max(time, run.times[piece - 1] + static_cast<float>(seconds));
      for (; run.wait < waits.size() && waits[run.wait].piece <= piece; ++run.wait) {
        const Wait& wait = waits[run.wait];
        if (!IsPending(wait)) continue;
        if (timed[wait.slot] <= wait.last) return timed[run.slot] > before;
        const float free = times[wait.slot][wait.last + 1] + static_cast<float>(booking.lead);
        bookings_[wait.slot].holds_up += std::max(free - time, 0.0F);
        time = std::max(time, free);
      }
    }
    return timed[run.slot] > before;
  };
  for (bool has_moved = true; has_moved;) {
    has_moved = false;
    for (Run& run : runs) has_moved |= go_on(run);
  }
  bool is_acyclic = true;
  for (Run& run : runs) {
    is_acyclic &= timed[run.slot] + 1 == bookings_[run.slot].committed;
    bookings_[run.slot].times = std::make_shared<const std::vector<float>>(std::move(run.times));
  }
  return is_acyclic;
}

std::vector<bool> Timetable::RetimeWithout(int slot) {
  std::vector<bool> is_behind;
  is_behind.reserve(bookings_.size());
  for (const Booking& booking : bookings_) {
    is_behind.push_back(std::ranges::any_of(
        WaitsOf(booking), [&](const Wait& wait) { return wait.slot == slot && IsPending(wait); }));
  }
  if (std::ranges::find(is_behind, true) == is_behind.end()) return is_behind;
  Release(slot, 0);
  Retime();
  return is_behind;
}

void Timetable::Imagine(int slot) {
  Booking& booking = bookings_[slot];
  std::vector<float> times(booking.envelope->size());
  for (int piece = booking.at + 1; piece < std::ssize(times); ++piece) {
    times[piece] = static_cast<float>(
        piece < booking.committed ? booking.Enters(piece)
                                  : times[piece - 1] + (*booking.envelope)[piece - 1].seconds);
  }
  booking.committed = booking.envelope->size();
  booking.times = std::make_shared<const std::vector<float>>(std::move(times));
}

}  // namespace fairway
