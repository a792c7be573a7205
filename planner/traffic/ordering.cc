#include "fairway/planner/traffic/ordering.h"

namespace fairway {
namespace {

// A path pushes in if the other then waits less than this share of what it would have, and at most
// this many seconds.
constexpr double kPushShare = 0.5;
constexpr double kLongestPush = 8;

// Whether the pieces overlap by more than they must for a vehicle that starts too near.
bool Conflicts(const OrderRequest& request, int mine, const Booking& other, int theirs) {
  const Envelope& envelope = *request.envelope;
  const Convex& shape = (*other.envelope)[theirs].shape;
  const double gap = Gap(envelope[mine].shape, shape);
  if (gap >= 0) return false;
  const double pads = envelope.pad() + other.envelope->pad();
  if (gap <= -pads) return true;
  const double first = Gap(envelope[request.origin].shape, shape);
  const bool is_unavoidable = theirs < other.granted || first >= -pads / 2;
  return !(first < 0 && is_unavoidable && gap >= first - kLeavingSlack);
}

void AppendZones(const OrderRequest& request, int slot, const Booking& other,
                 std::vector<ConflictZone>& zones) {
  std::vector<std::pair<int, int>> pairs;
  request.envelope->ForEachNear(request.pieces, *other.envelope, {other.at, other.committed},
                                [&](int mine, int theirs) {
                                  if (Conflicts(request, mine, other, theirs))
                                    pairs.emplace_back(mine, theirs);
                                });
  std::ranges::sort(pairs);
  const size_t own = zones.size();
  for (size_t i = 0; i < pairs.size();) {
    ConflictZone::Overlap overlap{pairs[i].first, pairs[i].second, pairs[i].second};
    for (++i; i < pairs.size() && pairs[i] == std::pair(overlap.piece, overlap.last + 1); ++i)
      ++overlap.last;
    auto zone = std::find_if(zones.begin() + own, zones.end(), [&](const ConflictZone& open) {
      const ConflictZone::Overlap& last = open.overlaps.back();
      return overlap.piece <= last.piece + 1 && overlap.first <= last.last + 1 &&
             last.first <= overlap.last + 1;
    });
    if (zone == zones.end()) zone = zones.insert(zone, {.slot = slot});
    zone->overlaps.push_back(overlap);
    zone->has_stay |= overlap.last >= other.staying();
    zone->must_lead |= zone->has_stay || overlap.piece < request.held;
    zone->must_follow |= overlap.first < other.granted || overlap.piece == request.pieces.end - 1;
  }
}

// The new path's times, as the waits are added.
class Timeline {
 public:
  explicit Timeline(const OrderRequest& request)
      : request_(request), ready_(request.pieces.end), enters_(request.pieces.end + 1) {
    enters_[request.pieces.first] = request.start_time;
    Update(request.pieces.first);
  }

  double Enters(int piece) const { return enters_[piece]; }

  // How long the other would wait if this vehicle led, and this one if it followed.
  double WaitOfOther(const ConflictZone& zone, const Booking& other) const {
    double wait = 0;
    for (const auto& overlap : zone.overlaps)
      wait = std::max(wait, enters_[overlap.piece + 1] + other.lead - other.Enters(overlap.first));
    return wait;
  }
  double OwnWait(const ConflictZone& zone, const Booking& other) const {
    double wait = 0;
    for (const auto& overlap : zone.overlaps)
      wait = std::max(wait, other.Leaves(overlap.last) + request_.lead - enters_[overlap.piece]);
    return wait;
  }

  void Follow(const ConflictZone& zone, const Booking& other) {
    for (const auto& overlap : zone.overlaps)
      ready_[overlap.piece] =
          std::max(ready_[overlap.piece], other.Leaves(overlap.last) + request_.lead);
    Update(zone.overlaps.front().piece);
  }

 private:
  void Update(int from) {
    for (int piece = from; piece < request_.pieces.end; ++piece) {
      enters_[piece] = std::max(enters_[piece], ready_[piece]);
      enters_[piece + 1] = enters_[piece] + (*request_.envelope)[piece].seconds;
    }
  }

  const OrderRequest& request_;
  std::vector<double> ready_;
  std::vector<double> enters_;
};

int MeetingOf(const ConflictZone& zone, const Booking& other, const Timeline& timeline) {
  const auto apart = [&](const ConflictZone::Overlap& overlap) {
    return std::abs(timeline.Enters(overlap.piece) -
                    other.Enters((overlap.first + overlap.last) / 2));
  };
  const ConflictZone::Overlap nearest = std::ranges::min(zone.overlaps, {}, apart);
  return (nearest.first + nearest.last) / 2;
}

}  // namespace

Ordering Order(std::span<const Booking> bookings, const OrderRequest& request) {
  Ordering ordering;
  std::vector<ConflictZone>& zones = ordering.zones;
  for (int slot = 0; slot < std::ssize(bookings); ++slot) {
    if (slot != request.slot && bookings[slot].envelope != nullptr)
      AppendZones(request, slot, bookings[slot], zones);
  }
  std::ranges::stable_sort(zones, {},
                           [](const ConflictZone& zone) { return zone.overlaps.front().piece; });

  Timeline timeline(request);
  int delayed_from = 0;
  size_t decided = 0;
  for (size_t i = 0; i < zones.size();) {
    ConflictZone& zone = zones[i++];
    if (zone.follows || (i <= decided && zone.overlaps.back().piece + 1 < delayed_from)) continue;
    decided = std::max(decided, i);
    const Booking& other = bookings[zone.slot];
    zone.delay = zone.is_blocked() ? 0 : timeline.WaitOfOther(zone, other);
    if (zone.delay == 0 && !zone.must_follow) continue;
    zone.meeting = MeetingOf(zone, other, timeline);
    if (zone.must_lead) continue;
    const double wait = timeline.OwnWait(zone, other);
    if (!zone.must_follow && request.may_push_in && other.passed_over < kMostPassedOver &&
        zone.delay < std::min(kPushShare * wait, kLongestPush)) {
      continue;
    }
    zone.follows = true;
    zone.delay = wait;
    if (wait == 0) continue;
    // The vehicle may now wait inside a zone in which it was to lead.
    timeline.Follow(zone, other);
    delayed_from = zone.overlaps.front().piece;
    i = 0;
  }
  ordering.arrival = timeline.Enters(request.pieces.end - 1);
  for (const ConflictZone& zone : zones) ordering.harm += zone.follows ? 0 : zone.delay;
  return ordering;
}

}  // namespace fairway
