#include "fairway/planner/route/shot.h"

#include <algorithm>
#include <array>

namespace fairway {
namespace {

// Turns smaller than this many radians are rounding, and must not become full circles.
constexpr double kNoTurn = 1e-7;

// A shot before its poses are worked out.
struct Word {
  std::array<Arc, 3> parts;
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
      : from_(from),
        to_(to),
        cost_(cost),
        count_(count),
        least_for_gears_(from.gear == 0 && to.gear == 0 ? 0
                                                        : cost.OfGearChange(from.gear, to.gear)) {}

  // Whether a word with a line of this length could still be kept.
  bool Admits(double length) const { return std::abs(length) + least_for_gears_ < worst_; }

  // The headings are those after the first and before the last part. A radius of zero is a line of
  // `line_length` in the middle, and at an end a turn on the spot, if its heading matters.
  void Offer(const std::array<double, 3>& radii, double second_heading, double third_heading,
             double line_length) {
    const std::array<double, 3> turns = {second_heading - from_.pose.heading,
                                         third_heading - second_heading,
                                         to_.pose.heading - third_heading};
    Word word{};
    word.parts[0].start.heading = from_.turning_radius == 0 ? second_heading : from_.pose.heading;
    word.parts[1].length = line_length;
    // The other way round each circle, and the least that any choice of ways can cost.
    std::array<double, 3> backward{};
    double least = std::abs(line_length);
    paces_.fill(1);
    for (int i = 0; i < 3; ++i) {
      Arc& part = word.parts[i];
      if (radii[i] != 0) {
        part.curvature = 1 / radii[i];
        part.length = ForwardLength(turns[i], radii[i]);
        if (cost_.can_reverse && part.length > 0)
          backward[i] = part.length - 2 * kPi * std::abs(radii[i]);
        paces_[i] = cost_.BendPace(part.curvature);
        least += paces_[i] * (backward[i] < 0 ? std::min(part.length, -backward[i]) : part.length);
      } else if (i != 1 && (i == 0 ? from_ : to_).turning_radius != 0) {
        const double turn = WrapAngle(turns[i]);
        part.spin = std::abs(turn) < kNoTurn ? 0 : turn;
        least += cost_.spin_per_radian * std::abs(turn);
      }
    }
    if (least + least_for_gears_ < worst_) ChooseGears(word, backward, 0, least_for_gears_);
  }

  absl::InlinedVector<Shot, 3> ToShots() const {
    absl::InlinedVector<Shot, 3> shots;
    for (const Word& word : words_) {
      Shot& shot = shots.emplace_back();
      for (Arc part : word.parts) {
        if (part.length == 0 && part.spin == 0) continue;
        part.start = shot.empty() ? Pose{from_.pose.position, word.parts[0].start.heading}
                                  : shot.back().End();
        shot.push_back(part);
      }
    }
    return shots;
  }

 private:
  void ChooseGears(Word& word, const std::array<double, 3>& backward, int part, double length) {
    if (length >= worst_) return;
    if (part == 3) {
      word.cost = cost_.Of(word.parts, from_.gear, to_.gear);
      return Keep(word);
    }
    const double forward = word.parts[part].length;
    ChooseGears(word, backward, part + 1, length + paces_[part] * std::abs(forward));
    if (backward[part] == 0) return;
    word.parts[part].length = backward[part];
    ChooseGears(word, backward, part + 1, length - paces_[part] * backward[part]);
    word.parts[part].length = forward;
  }

  void Keep(const Word& word) {
    if (word.cost >= worst_) return;
    // Where a turn vanishes, one shot is found between several pairs of circles.
    const auto is_same = [&](const Word& other) {
      return std::abs(other.cost - word.cost) < 1e-9 && word.parts[1].curvature == 0 &&
             word.parts[0].length == 0 && word.parts[2].length == 0;
    };
    if (std::ranges::any_of(words_, is_same)) return;
    words_.insert(std::ranges::upper_bound(words_, word.cost, {}, &Word::cost), word);
    if (std::ssize(words_) > count_) words_.pop_back();
    if (std::ssize(words_) == count_) worst_ = words_.back().cost;
  }

  const ShotEnd& from_;
  const ShotEnd& to_;
  const DrivingCost& cost_;
  int count_;
  double least_for_gears_;
  std::array<double, 3> paces_{};  // of the word in hand
  double worst_ = kInfinity;       // that can still be kept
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

// Offers the words that begin and end on circles of the two radii.
void OfferBetween(const ShotEnd& from, double from_radius, const ShotEnd& to, double to_radius,
                  double turning_radius, const DrivingCost& cost, WordList& words) {
  const Vec2 from_normal = from_radius == 0 ? Vec2{} : LeftOf(Direction(from.pose.heading));
  const Vec2 to_normal = to_radius == 0 ? Vec2{} : LeftOf(Direction(to.pose.heading));
  const int to_sides = from_radius == 0 || to_radius == 0 ? 1 : 2;
  for (const int side : {1, -1}) {
    for (int other = 0; other < to_sides; ++other) {
      const double first = side * from_radius;
      const double last = (other == 0 ? side : -side) * to_radius;
      const Vec2 offset =
          to.pose.position - from.pose.position + last * to_normal - first * from_normal;
      if (first == last && SquaredNorm(offset) <= Square(kNoTurn * turning_radius)) {
        const double heading = to.turning_radius == 0 ? from.pose.heading : to.pose.heading;
        words.Offer({first, 0, last}, heading, heading, 0);  // one circle
        continue;
      }
      for (const int gear : {1, -1}) {
        if (gear < 0 && !cost.can_reverse) continue;
        const auto tangent = TangentBetween(offset, first, last, gear);
        if (!tangent || !words.Admits(tangent->length)) continue;
        const double heading = AngleOf(tangent->direction);
        words.Offer({first, 0, last}, heading, heading, tangent->length);
      }
      if (other == 0) OfferMiddleTurns(offset, side, from_radius, turning_radius, to_radius, words);
    }
  }
}

absl::InlinedVector<Shot, 3> SharpShots(const ShotEnd& from, const ShotEnd& to,
                                        double turning_radius, const DrivingCost& cost, int count) {
  WordList words(from, to, cost, count);
  const auto spins = [](const ShotEnd& end) { return end.may_spin && end.turning_radius > 0; };
  for (int first = 0; first <= static_cast<int>(spins(from)); ++first) {
    for (int last = 0; last <= static_cast<int>(spins(to)); ++last) {
      OfferBetween(from, first == 1 ? 0 : from.turning_radius, to,
                   last == 1 ? 0 : to.turning_radius, turning_radius, cost, words);
    }
  }
  return words.ToShots();
}

}  // namespace

absl::InlinedVector<Shot, 3> Shots(const ShotEnd& from, const ShotEnd& to, double turning_radius,
                                   const DrivingCost& cost, int count) {
  if (cost.easing == 0) return SharpShots(from, to, turning_radius, cost, count);
  // An end needs its line unless the vehicle stops there, for steering is wound while it stands.
  const auto moves = [](const ShotEnd& end) { return end.turning_radius > 0 && end.gear != 0; };
  const auto eased = [&](const ShotEnd& end, int sense) {
    return ShotEnd{Arc{end.pose, 0, sense * end.gear * cost.easing}.End(), end.turning_radius,
                   end.gear};
  };
  absl::InlinedVector<Shot, 3> shots;
  for (int choice = 0; choice < 4; ++choice) {
    const bool eases_first = (choice & 1) != 0;
    const bool eases_last = (choice & 2) != 0;
    const auto is_possible = [&](const ShotEnd& end, bool eases) {
      return eases ? moves(end) : !moves(end) || cost.can_reverse || end.may_spin;
    };
    if (!is_possible(from, eases_first) || !is_possible(to, eases_last)) continue;
    const ShotEnd last = eases_last ? eased(to, -1) : to;
    for (Shot& shot :
         SharpShots(eases_first ? eased(from, 1) : from, last, turning_radius, cost, count + 1)) {
      if (eases_first) shot.insert(shot.begin(), {from.pose, 0, from.gear * cost.easing});
      if (eases_last) shot.push_back({last.pose, 0, to.gear * cost.easing});
      const auto jolts = [&](const ShotEnd& end, const Arc& arc) {
        return moves(end) && arc.gear() == end.gear && arc.curvature != 0;
      };
      if (shot.empty() || !(jolts(from, shot.front()) || jolts(to, shot.back())))
        shots.push_back(std::move(shot));
    }
  }
  std::ranges::stable_sort(shots, {},
                           [&](const Shot& shot) { return cost.Of(shot, from.gear, to.gear); });
  shots.resize(std::min<size_t>(shots.size(), count));
  return shots;
}

}  // namespace fairway
