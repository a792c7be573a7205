#include "fairway/planner/route/shot.h"

#include <algorithm>
#include <array>

namespace fairway {
namespace {

// Turns smaller than this many radians are rounding, and must not become full circles.
constexpr double kNoTurn = 1e-7;

// A shot before its poses are worked out.
struct Word {
  std::array<double, 3> curvatures;
  std::array<double, 3> lengths;
  double heading;  // at the start
  double cost;
};

// How far a vehicle drives forwards on a circle to change its heading by `turn`.
double ForwardLength(double turn, double signed_radius) {
  double angle = signed_radius < 0 ? -turn : turn;
  angle -= 2 * kPi * std::floor((angle + kNoTurn) / (2 * kPi));
  return angle < kNoTurn ? 0 : angle * std::abs(signed_radius);
}

class WordList {
 public:
  WordList(const ShotEnd& from, const ShotEnd& to, const DrivingCost& cost, int count)
      : from_(from), to_(to), cost_(cost), count_(count) {}

  // The headings are those after the first and before the last part. A middle radius of zero is a
  // line of `line_length`.
  void Offer(const std::array<double, 3>& radii, double second_heading, double third_heading,
             double line_length) {
    const std::array<double, 3> turns = {second_heading - from_.pose.heading,
                                         third_heading - second_heading,
                                         to_.pose.heading - third_heading};
    Word word{.heading = radii[0] == 0 ? second_heading : from_.pose.heading};
    std::array<double, 3> forward;
    for (int i = 0; i < 3; ++i) {
      word.curvatures[i] = radii[i] == 0 ? 0 : 1 / radii[i];
      forward[i] = radii[i] != 0 ? ForwardLength(turns[i], radii[i]) : i == 1 ? line_length : 0;
    }
    if (!cost_.can_reverse && cost_.easing == 0) {
      word.lengths = forward;
      word.cost = forward[0] + forward[1] + forward[2];
      return Keep(word);
    }
    for (int reversed = 0; reversed < (cost_.can_reverse ? 8 : 1); ++reversed) {
      std::array<Arc, 3> arcs;
      bool repeats = false;
      for (int i = 0; i < 3; ++i) {
        const bool back = reversed >> i & 1;
        repeats |= back && (radii[i] == 0 || forward[i] == 0);
        word.lengths[i] = arcs[i].length = forward[i] - (back ? 2 * kPi * std::abs(radii[i]) : 0);
      }
      if (repeats) continue;
      word.cost = cost_.Of(arcs, from_.gear, to_.gear);
      Keep(word);
    }
  }

  absl::InlinedVector<Shot, 3> ToShots() const {
    absl::InlinedVector<Shot, 3> shots;
    for (const Word& word : words_) {
      Shot& shot = shots.emplace_back();
      for (int i = 0; i < 3; ++i) {
        if (word.lengths[i] == 0) continue;
        const Pose start =
            shot.empty() ? Pose{from_.pose.position, word.heading} : shot.back().End();
        shot.push_back({start, word.curvatures[i], word.lengths[i]});
      }
    }
    return shots;
  }

 private:
  void Keep(const Word& word) {
    if (word.cost == kInfinity) return;
    const auto place = std::ranges::upper_bound(words_, word.cost, {}, &Word::cost);
    if (place - words_.begin() >= count_) return;
    if (place != words_.begin() && word.cost - place[-1].cost < 1e-9 && word.curvatures[1] == 0 &&
        word.lengths[0] == 0 && word.lengths[2] == 0) {
      return;  // one line, found between several pairs of circles
    }
    words_.insert(place, word);
    if (std::ssize(words_) > count_) words_.pop_back();
  }

  const ShotEnd& from_;
  const ShotEnd& to_;
  const DrivingCost& cost_;
  int count_;
  absl::InlinedVector<Word, 4> words_;
};

// Offers the two ways to join circles on the same side by a third that turns the other way.
void OfferMiddleTurns(Vec2 offset, int side, double first, double middle, double last,
                      WordList& words) {
  const double apart = Norm(offset);
  if (apart == 0) return;
  const double along =
      (Square(first + middle) - Square(last + middle) + Square(apart)) / (2 * apart);
  const double squared_across = Square(first + middle) - Square(along);
  if (squared_across < 0) return;
  for (const double across : {std::sqrt(squared_across), -std::sqrt(squared_across)}) {
    const Vec2 center = Rotated({along, across}, offset / apart);
    words.Offer({side * first, -side * middle, side * last}, AngleOf(side * LeftOf(center)),
                AngleOf(side * LeftOf(center - offset)), 0);
  }
}

absl::InlinedVector<Shot, 3> SharpShots(const ShotEnd& from, const ShotEnd& to,
                                        double turning_radius, const DrivingCost& cost, int count) {
  WordList words(from, to, cost, count);
  const Vec2 from_normal = LeftOf(Direction(from.pose.heading));
  const Vec2 to_normal = LeftOf(Direction(to.pose.heading));
  const bool any_free = from.turning_radius == 0 || to.turning_radius == 0;
  for (const int from_side : {1, -1}) {
    for (const int to_side : {1, -1}) {
      if (any_free && from_side != to_side) continue;
      const double first = from_side * from.turning_radius;
      const double last = to_side * to.turning_radius;
      const Vec2 offset =
          to.pose.position - from.pose.position + last * to_normal - first * from_normal;
      if (first != 0 && first == last && SquaredNorm(offset) <= Square(kNoTurn * first)) {
        words.Offer({first, 0, last}, to.pose.heading, to.pose.heading, 0);  // one circle
        continue;
      }
      for (const int gear : {1, -1}) {
        if (gear < 0 && !cost.can_reverse) continue;
        if (const auto tangent = TangentBetween(offset, first, last, gear)) {
          const double heading = AngleOf(tangent->direction);
          words.Offer({first, 0, last}, heading, heading, tangent->length);
        }
      }
      if (from_side == to_side) {
        OfferMiddleTurns(offset, from_side, from.turning_radius, turning_radius, to.turning_radius,
                         words);
      }
    }
  }
  return words.ToShots();
}

}  // namespace

double DrivingCost::Of(std::span<const Arc> arcs, int before, int after) const {
  double cost = 0;
  int gear = before;
  double run = before == 0 ? 0 : kInfinity;
  bool has_changed = false;
  double straight = kInfinity;  // since the last turn of this run
  for (const Arc& arc : arcs) {
    if (arc.length == 0) continue;
    if (arc.length < 0 && !can_reverse) return kInfinity;
    if (gear != 0 && arc.gear() != gear) {
      if (run < shortest_run) return kInfinity;
      cost += gear_change;
      run = 0;
      has_changed = true;
      straight = kInfinity;
    }
    if (arc.curvature != 0 && straight < 1.99 * easing) return kInfinity;
    straight = arc.curvature != 0 ? 0 : straight + std::abs(arc.length);
    gear = arc.gear();
    run += std::abs(arc.length);
    cost += arc.length < 0 ? -arc.length * reverse_factor : arc.length;
  }
  if (has_changed && after != gear && run < shortest_run) return kInfinity;
  return cost + (gear * after < 0 ? gear_change : 0);
}

absl::InlinedVector<Shot, 3> Shots(const ShotEnd& from, const ShotEnd& to, double turning_radius,
                                   const DrivingCost& cost, int count) {
  if (cost.easing == 0) return SharpShots(from, to, turning_radius, cost, count);
  const auto eased = [&](const ShotEnd& end, int gear, int sense) {
    if (end.turning_radius == 0) return end;
    return ShotEnd{Arc{end.pose, 0, sense * gear * cost.easing}.End(), end.turning_radius, gear};
  };
  absl::InlinedVector<Shot, 3> shots;
  for (int gears = 0; gears < (cost.can_reverse ? 4 : 1); ++gears) {
    const ShotEnd first = eased(from, gears & 1 ? -1 : 1, 1);
    const ShotEnd last = eased(to, gears & 2 ? -1 : 1, -1);
    for (Shot& shot : SharpShots(first, last, turning_radius, cost, count)) {
      if (from.turning_radius > 0)
        shot.insert(shot.begin(), {from.pose, 0, first.gear * cost.easing});
      if (to.turning_radius > 0) shot.push_back({last.pose, 0, last.gear * cost.easing});
      shots.push_back(std::move(shot));
    }
  }
  std::ranges::stable_sort(shots, {},
                           [&](const Shot& shot) { return cost.Of(shot, from.gear, to.gear); });
  shots.resize(std::min<size_t>(shots.size(), count));
  return shots;
}

}  // namespace fairway
