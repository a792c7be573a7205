#include "fairway/planner/traffic/waiting_places.h"

#include "fairway/planner/route/disc_router.h"
#include "fairway/planner/world/body.h"

namespace fairway {
namespace {

// In the vehicle's lengths: between two places, and the longest way round a narrow one.
constexpr double kSpacing = 1.5;
constexpr double kLongestWayRound = 60;
constexpr double kMostLooks = 200;
// A goal needs narrow places if it has no other within so many seconds. They are at least so many
// lengths from it and from each other, and so many are tried.
constexpr double kNearGoal = 12;
constexpr double kNarrowSpacing = 4;
constexpr int kNarrowLooks = 3;

class Finder {
 public:
  Finder(const Envelope& envelope, const VehicleProfile& profile, const World& world)
      : envelope_(envelope), world_(world) {
    const Body body(profile.footprint);
    half_width_ = body.half_width() + envelope.pad();
    length_ = 2 * (body.outer_radius() + envelope.pad());
    // A vehicle that steers needs more room to pull out and in again.
    passing_ = 1.5 * length_ + (profile.turns_on_spot() ? 0 : 1 / *profile.max_curvature);
    can_turn_back_ = profile.can_reverse || (profile.turns_on_spot() && body.is_disc());
  }

  std::vector<WaitingPlace> Run() const {
    const int last = envelope_.size() - 1;
    std::vector<WaitingPlace> places;
    const double spacing = std::max(kSpacing * length_, envelope_[last].to / kMostLooks);
    for (int piece = Before(last, spacing); piece > 0; piece = Before(piece, spacing)) {
      if (CanBePassed(piece)) places.push_back({piece});
    }
    const int nearest = places.empty() ? 0 : places.front().piece;
    if (!can_turn_back_ || envelope_.SecondsBetween(nearest, last) < kNearGoal) return places;
    std::vector<WaitingPlace> narrow;
    for (int looks = 0, piece = last; looks < kNarrowLooks; ++looks) {
      piece = Before(piece, kNarrowSpacing * length_);
      if (piece <= nearest) break;
      if (HasWayRound(piece)) narrow.push_back({piece, /*is_narrow=*/true});
    }
    places.insert(places.begin(), narrow.begin(), narrow.end());
    return places;
  }

 private:
  int Before(int piece, double distance) const {
    const double to = envelope_[piece].to - distance;
    while (piece > 0 && envelope_[piece].to > to) --piece;
    return piece;
  }

  bool CanBePassed(int piece) const {
    const Pose& pose = envelope_[piece].end;
    const Vec2 facing = Direction(pose.heading);
    for (const double side : {1, -1}) {
      const Vec2 beside = pose.position + side * (length_ / 4 + 1.7 * half_width_) * LeftOf(facing);
      const Segment lane{beside - passing_ * facing, beside + passing_ * facing};
      if (world_.Nearest(lane, 1.05 * half_width_).feature == nullptr) return true;
    }
    return false;
  }

  // From the goal's side of the place to the other. This runs between two updates, so it does not
  // cut detections into the map, which can take long.
  bool HasWayRound(int piece) const {
    const Vec2 place = envelope_[piece].end.position;
    if (world_.HasDetectionsNear(place, kNarrowSpacing * length_)) return false;
    const World shut = World(world_.shared_map()).With({{{}, Circle{place, half_width_}}});
    const Deadline none;
    try {
      const DiscRoute round =
          DiscRouter(shut, half_width_, none)
              .Find(envelope_[envelope_.size() - 1].end.position,
                    envelope_[Before(piece, kSpacing * length_)].end.position, half_width_, 0);
      return round.route && Length(*round.route) < kLongestWayRound * length_;
    } catch (const WorkStopped&) {
      return false;
    }
  }

  const Envelope& envelope_;
  const World& world_;
  double half_width_;
  double length_;
  double passing_;  // before and after a place, the way that another needs to get past
  bool can_turn_back_;
};

}  // namespace

std::vector<WaitingPlace> FindWaitingPlaces(const Envelope& envelope, const VehicleProfile& profile,
                                            const World& world) {
  return Finder(envelope, profile, world).Run();
}

}  // namespace fairway
