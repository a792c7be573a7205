#include "fairway/planner/route/first_contact.h"

#include <array>

namespace fairway {
namespace {

// A point that closes in on an edge by less than this for each metre moves along it.
constexpr double kParallel = 1e-9;

// A point that sets off with `velocity`, and whose velocity turns at the rate `turning`.
struct Orbit {
  Vec2 start;
  Vec2 velocity;
  double turning;

  Vec2 At(double w) const {
    return start +
           (w * velocity + turning * w * w / 2 * LeftOf(velocity)) / (1 + Square(turning * w) / 4);
  }
};

// Where a w^2 + b w + c falls through zero; infinite if it does not for any w >= 0.
inline double FallingRoot(double a, double b, double c) {
  const double discriminant = b * b - 4 * a * c;
  if (discriminant <= 0 || (b >= 0 ? a >= 0 : c < 0)) return kInfinity;
  const double root = std::sqrt(discriminant);
  return b >= 0 ? (b + root) / (-2 * a) : 2 * c / (root - b);
}

// All is in the frame of the body where it starts.
class FirstContact {
 public:
  // `advance` and `turning` are the speeds along and round; `most` is the w at the end.
  FirstContact(const Body& body, double advance, double turning, double most)
      : body_(body), advance_(advance), turning_(turning), first_(most) {
    if (std::abs(advance) < 1e4 * std::abs(turning) * (body.outer_radius() + 1))
      center_ = Vec2{0, advance / turning};
    const auto corners = body.corners();
    if (corners.empty()) swept_ = BandOf({}, 0);
    for (size_t i = 0, last = corners.size() - 1; i < corners.size(); last = i++) {
      const Band side = BandOf({corners[last], corners[i]}, 0);
      swept_ = {std::min(swept_.low, side.low), std::max(swept_.high, side.high)};
    }
    if (center_ && body.box().Contains(*center_)) swept_.low = 0;
  }

  double w() const { return first_; }

  // Lowers the first contact to that with all within `reach` of `core`.
  void Meet(const Segment& core, double reach) {
    const Band band = BandOf(core, reach);
    if (band.high < swept_.low || band.low > swept_.high) return;
    const double length = Distance(core.a, core.b);
    const Vec2 along = length > 0 ? (core.b - core.a) / length : Vec2{};
    const auto meet_capsule = [&](Vec2 point) {
      const Orbit orbit = OrbitOf(point, 1);
      const Vec2 local = length > 0 ? Unrotated(point - core.a, along) : point - core.a;
      const double beyond = std::max({-local.x, local.x - length, 0.0});
      const double travel = (std::abs(orbit.velocity.x) + std::abs(orbit.velocity.y)) * first_;
      if (Square(beyond) + Square(local.y) > Square(reach + travel)) return;
      MeetDisc(orbit, core.a, reach);
      if (length == 0) return;
      MeetDisc(orbit, core.b, reach);
      if (local.y < travel) MeetSide(orbit, core.a, along, length, reach);
      if (-local.y < travel) MeetSide(orbit, core.b, -along, length, reach);
    };
    if (body_.is_disc()) return meet_capsule({});
    const auto corners = body_.corners();
    const std::array<Orbit, 2> ends = {OrbitOf(core.a, -1), OrbitOf(core.b, -1)};
    for (size_t i = 0; i < corners.size(); ++i) {
      const double across = Across(corners[i]);
      if (across >= band.low && across <= band.high) meet_capsule(corners[i]);
      const auto [direction, side] = body_.sides()[i];
      MeetSide(ends[0], corners[i], direction, side, reach);
      if (length > 0) MeetSide(ends[1], corners[i], direction, side, reach);
    }
  }

 private:
  struct Band {
    double low = kInfinity;
    double high = -kInfinity;
  };

  // With `sense` -1, a point of the world as the body sees it.
  Orbit OrbitOf(Vec2 point, double sense) const {
    return {point, sense * (Vec2{advance_, 0} + turning_ * LeftOf(point)), sense * turning_};
  }

  // What the motion leaves unchanged: a point's squared distance from the centre of the turn, or
  // its offset to the side of a line. A turn that is too wide to be exact has neither.
  double Across(Vec2 point) const { return center_ ? SquaredNorm(point - *center_) : point.y; }
  Band BandOf(const Segment& core, double reach) const {
    const auto [low, high] = std::minmax({Across(core.a), Across(core.b)});
    if (!center_)
      return turning_ == 0 ? Band{low - reach, high + reach} : Band{-kInfinity, kInfinity};
    const double nearest = std::sqrt(SquaredDistance(core, *center_));
    return {Square(std::max(nearest - reach, 0.0)), Square(std::sqrt(high) + reach)};
  }

  void MeetDisc(const Orbit& orbit, Vec2 center, double radius) {
    const Vec2 offset = orbit.start - center;
    const double c = std::max(SquaredNorm(offset) - Square(radius), 0.0);
    const double a = c * Square(orbit.turning) / 4 + orbit.turning * Cross(orbit.velocity, offset) +
                     SquaredNorm(orbit.velocity);
    first_ =
        std::min(first_, FallingRoot(a, 2 * Dot(offset, orbit.velocity) + kParallel * radius, c));
  }

  // The line that is `reach` to the right of a segment, crossed from the right.
  void MeetSide(const Orbit& orbit, Vec2 from, Vec2 along, double length, double reach) {
    const Vec2 local = Unrotated(orbit.start - from, along);
    const bool is_within = local.y <= 0 && -local.y < reach && local.x >= 0 && local.x <= length;
    const double c = is_within ? 0 : -local.y - reach;
    const Vec2 velocity = Unrotated(orbit.velocity, along);
    if (std::abs(c) >
        (std::abs(velocity.y) + std::abs(orbit.turning * velocity.x) * first_ / 2) * first_)
      return;
    const double w = FallingRoot(orbit.turning * (c * orbit.turning / 4 - velocity.x / 2),
                                 kParallel - velocity.y, c);
    if (w >= first_) return;
    const double abreast = Dot(orbit.At(w) - from, along);
    if (abreast >= 0 && abreast <= length) first_ = w;
  }

  const Body& body_;
  double advance_;
  double turning_;
  double first_;
  std::optional<Vec2> center_;
  Band swept_;
};

}  // namespace

double FreeShare(const Body& body, const Arc& arc, const World& world, double clearance,
                 bool is_any_enough) {
  const double turn = arc.turn();
  const double travel = arc.length != 0 ? std::abs(arc.length) : std::abs(turn);
  if (travel == 0 || (arc.length == 0 && body.is_disc())) return 1;
  const double turning = turn / travel;
  const double most = turn == 0 ? travel : 2 * std::tan(turn / 2) / turning;
  FirstContact contact(body, arc.gear(), turning, most);

  // The disc round the body's box follows an arc that lies within `sag` of its chord.
  const Vec2 middle = body.is_disc() ? Vec2{} : body.box().center();
  const double cover = body.is_disc() ? body.outer_radius() : Norm(body.box().size()) / 2;
  const Vec2 moved =
      Orbit{middle, Vec2{1.0 * arc.gear(), 0} + turning * LeftOf(middle), turning}.At(most);
  const double sag = Distance(middle, moved) * std::abs(turn) / 7;
  const Vec2 facing = Direction(arc.start.heading);
  const Vec2 origin = arc.start.position;
  const Segment chord{Rotated(middle, facing), Rotated(moved, facing)};
  const Sieve sieve(chord);
  const double grown = std::max(clearance + (body.is_disc() ? cover : 0), 1e-9);
  double reach = cover + sag + clearance;
  world.ForEachNear(chord - -origin, reach, [&](const Feature& feature) {
    const Segment core = feature.core - origin;
    if (!sieve.MayBeWithin(core, reach + feature.radius)) return;
    contact.Meet({Unrotated(core.a, facing), Unrotated(core.b, facing)}, grown + feature.radius);
    if (is_any_enough ? contact.w() < most : contact.w() == 0) reach = -1;
  });
  const double w = contact.w();
  return w == most ? 1 : turn == 0 ? w / most : 2 * std::atan(w * turning / 2) / turn;
}

}  // namespace fairway
