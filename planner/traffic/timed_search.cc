#include "fairway/planner/traffic/timed_search.h"

#include <bit>
#include <queue>

#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

using Visit = Occupancy::Visit;

constexpr int kDirections = Lattice::kDirections;
constexpr float kNever = std::numeric_limits<float>::infinity();
// The effort is bounded by the states that are taken up, and by the tiles that detections spoil.
constexpr int kMostExpansions = 40'000;
constexpr int kMostPrivateTiles = 64;
constexpr int kDeadlineInterval = 1024;

// Costs are in seconds. These are shares of a step's time: for driving rather than standing, for
// being on the wrong side of a road, and for ground on which another comes head-on at about that
// time. The last fades over so many seconds.
constexpr float kDrivingSurcharge = 0.1F;
constexpr float kWrongSideSurcharge = 0.9F;
constexpr float kOncomingSurcharge = 0.3F;
constexpr float kOncomingWindow = 15;
// The same for an outline beside a wall, where it has no room to swing.
constexpr float kTightSurcharge = 0.3F;
// A wait costs this share more, up to what a stop loses, and a second of holding another up so
// much.
constexpr float kSlowingShare = 0.35F;
constexpr float kHarmWeight = 1.5F;
// A slight bend loses this share of the time that it would take at full speed. The loss for each
// radian grows by the second for each radian of one turn.
constexpr double kBendShare = 0.2;
constexpr double kSharpness = 1.6;
// The cost to go is overrated by this share, as it knows nothing of bends or of the others.
constexpr float kGreed = 0.2F;

// A heap of indices, with the least cost on top.
using Entry = std::pair<float, int>;
using Heap = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

// What a step costs with nobody else on the floor.
class Pace {
 public:
  Pace(const TimedQuery& query, const Lattice& lattice)
      : cruise_(static_cast<float>(CruiseSpeed(*query.profile, false) / kSlowness)),
        wrong_side_(query.keeps_right ? kWrongSideSurcharge : 0),
        tight_(query.profile->footprint.is_disc() ? 0 : kTightSurcharge) {
    for (int direction = 0; direction < kDirections; ++direction)
      lengths_[direction] = static_cast<float>(lattice.LengthOf(direction));
  }

  float cruise() const { return cruise_; }
  float Seconds(const Lattice::Place& to, int direction) const {
    return lengths_[direction] / std::min(cruise_, to.speed_limit);
  }
  // The share of those seconds that it counts for besides.
  float Surcharge(const Lattice::Place& to, int direction) const {
    return ((to.wrong_side >> direction & 1) != 0 ? wrong_side_ : 0) + (to.is_tight ? tight_ : 0);
  }

 private:
  float cruise_;
  float wrong_side_;
  float tight_;
  std::array<float, kDirections> lengths_{};
};

// The cost from each place to the goal with nobody else on the floor, by a search from the goal
// that goes on whenever a new place is asked for (Silver, 2005).
class CostToGo {
 public:
  CostToGo(const TimedQuery& query, Lattice& lattice, const Pace& pace, std::span<const int> ends,
           const Deadline& deadline)
      : lattice_(lattice),
        pace_(pace),
        deadline_(deadline),
        start_(query.start.position),
        costs_(lattice.size(), kNever),
        is_final_(lattice.size()) {
    for (const int end : ends)
      Reach(end, static_cast<float>(Distance(lattice.PositionOf(end), query.goal)) / pace.cruise());
  }

  float From(int index) {
    while (!is_final_[index] && !open_.empty() && lattice_.private_tiles() <= kMostPrivateTiles) {
      if (++count_ % kDeadlineInterval == 0 && deadline_.Expired()) {
        open_ = {};
        break;
      }
      const int next = open_.top().second;
      open_.pop();
      if (is_final_[next]) continue;
      is_final_[next] = true;
      const Lattice::Place& place = lattice_.at(next);
      for (unsigned left = place.in; left != 0; left &= left - 1) {
        const int direction = std::countr_zero(left);
        Reach(next - lattice_.OffsetOf(direction),
              costs_[next] +
                  pace_.Seconds(place, direction) * (1 + pace_.Surcharge(place, direction)));
      }
    }
    return is_final_[index] ? costs_[index] : kNever;
  }

 private:
  void Reach(int index, float cost) {
    if (cost >= costs_[index] - 1e-3F || is_final_[index]) return;
    costs_[index] = cost;
    open_.emplace(cost + Distance(lattice_.CentreOf(index), start_) / pace_.cruise(), index);
  }

  Lattice& lattice_;
  const Pace& pace_;
  const Deadline& deadline_;
  int count_ = 0;
  Vec2 start_;
  std::vector<float> costs_;
  std::vector<bool> is_final_;
  Heap open_;
};

class Search {
 public:
  Search(const TimedQuery& query, Lattice& lattice, Occupancy& occupancy, const Deadline& deadline)
      : query_(query),
        lattice_(lattice),
        occupancy_(occupancy),
        deadline_(deadline),
        pace_(query, lattice),
        ends_(lattice.Around(query.goal)),
        to_go_(query, lattice, pace_, ends_, deadline),
        node_of_(lattice.size(), -1) {
    const VehicleProfile& profile = *query.profile;
    const double speed = pace_.cruise();
    stop_ = static_cast<float>(speed / 2 *
                               (1 / profile.max_acceleration + 1 / profile.max_deceleration));
    const double per_radian = kBendShare * std::max(speed / profile.max_lateral_acceleration,
                                                    1 / profile.max_yaw_rate.value_or(kInfinity));
    for (int steps = 0; steps < std::ssize(turns_); ++steps) {
      const double turn = 2 * kPi * steps / kDirections;
      turns_[steps] = static_cast<float>(turn > kSharpestBend
                                             ? stop_ + kStopSeconds + SpinTime(profile, 0, turn)
                                             : per_radian * turn * (1 + kSharpness * turn));
    }
  }

  std::vector<TimedPoint> Run() {
    goal_ = AddNode(query_.goal, -1);
    for (const Visit& visit : VisitsOf(nodes_[goal_]))
      free_from_ = std::max(free_from_, visit.until);
    if (free_from_ == kNever) return {};
    Begin();
    for (int count = 0; !open_.empty() && count < kMostExpansions;) {
      const int index = open_.top().second;
      open_.pop();
      const Label label = labels_[index];
      if (label.node == goal_) return WayTo(index);
      const Node node = nodes_[label.node];
      if (label.cost > best_[node.first + label.node + label.gap]) continue;
      if (++count % kDeadlineInterval == 0 && deadline_.Expired()) break;
      if (node.is_end) Hop(index, goal_);
      for (unsigned left = lattice_.at(node.place).out; left != 0; left &= left - 1) {
        const int direction = std::countr_zero(left);
        const int turn = TurnBetween(label.direction, direction);
        // Only something in the way is worth a sharp turn.
        if (turn > 2 && node.count == 0 && lattice_.at(node.place).out == 0xffff) continue;
        const int next = NodeAt(node.place + lattice_.OffsetOf(direction));
        if (next < 0) continue;
        const Lattice::Place& place = lattice_.at(nodes_[next].place);
        const float seconds = pace_.Seconds(place, direction);
        Step(index, next, direction, seconds + turns_[turn],
             seconds * pace_.Surcharge(place, direction));
      }
    }
    return {};
  }

 private:
  struct Node {
    Vec2 position;
    int place;         // of the lattice, or -1
    int first, count;  // of `visits_`
    Occupancy::Toll toll;
    float to_go = 0;
    bool is_end = false;  // the goal is a hop away
  };
  struct Label {
    int node;
    int gap;  // so many of the node's visits are before it
    int parent;
    int direction;
    float time;
    float departure;  // from the parent
    float cost;
    float harm;  // the seconds by which it is now holding others up
  };

  static int TurnBetween(int a, int b) {
    return std::min(std::abs(a - b), kDirections - std::abs(a - b));
  }
  static int DirectionOf(double heading) {
    return static_cast<int>(std::lround(WrapAngle(heading) / (2 * kPi) * kDirections) +
                            kDirections) %
           kDirections;
  }
  std::span<const Visit> VisitsOf(const Node& node) const {
    return std::span(visits_).subspan(node.first, node.count);
  }

  int AddNode(Vec2 position, int place) {
    const int first = static_cast<int>(visits_.size());
    const Occupancy::Toll toll = occupancy_.AppendVisits(position, visits_);
    nodes_.push_back({position, place, first, static_cast<int>(visits_.size()) - first, toll});
    best_.resize(visits_.size() + nodes_.size(), kNever);
    return static_cast<int>(nodes_.size()) - 1;
  }

  // -1 if the goal cannot be reached from it.
  int NodeAt(int place) {
    if (node_of_[place] >= 0) return node_of_[place];
    const float to_go = to_go_.From(place);
    if (to_go == kNever) return -1;
    const int index = node_of_[place] = AddNode(lattice_.PositionOf(place), place);
    nodes_[index].to_go = to_go;
    nodes_[index].is_end = to_go < 4 * lattice_.step() / pace_.cruise() &&
                           std::ranges::find(ends_, place) != ends_.end();
    return index;
  }

  // The start is the vehicle's own, so only those that are there already go before it.
  void Begin() {
    const int start = AddNode(query_.start.position, -1);
    Label first{start, 0, -1, DirectionOf(query_.start.heading), static_cast<float>(query_.time)};
    for (Visit& visit : std::span(visits_).last(nodes_[start].count)) {
      first.gap += visit.from == -kNever;
      visit.patience = kNever;
    }
    first.cost = first.time;
    labels_.push_back(first);
    for (const int place : lattice_.Around(query_.start.position)) {
      if (const int next = NodeAt(place); next >= 0) Hop(0, next);
    }
  }

  // A step from the start or to the goal, which are not on the lattice.
  void Hop(int index, int next) {
    const Label& label = labels_[index];
    const Vec2 travel = nodes_[next].position - nodes_[label.node].position;
    const bool is_first = label.parent < 0;
    if (is_first && Norm(travel) < lattice_.step() / 2) return;
    const int direction = DirectionOf(AngleOf(travel));
    double turning = turns_[TurnBetween(label.direction, direction)];
    if (is_first && query_.is_at_rest)
      turning = SpinTime(*query_.profile, query_.start.heading, AngleOf(travel));
    else if (is_first && TurnBetween(label.direction, direction) > 2)
      return;
    if (!is_first && Norm(travel) < lattice_.step() / 2) turning = 0;
    Step(index, next, direction, static_cast<float>(Norm(travel) / pace_.cruise() + turning), 0);
  }

  // The seconds by which a vehicle that is still there at `time` holds up `later` visits.
  static float HarmTo(std::span<const Visit> later, float time) {
    float harm = 0;
    for (const Visit& visit : later) {
      if (time <= visit.from) break;
      if (time - visit.from > visit.patience) return kNever;
      harm += time - visit.from;
    }
    return harm;
  }

  // Whether a vehicle passes in both lists: then the two would have to go through each other.
  static bool Swaps(std::span<const Visit> earlier, std::span<const Visit> later) {
    return std::ranges::any_of(earlier, [&](const Visit& a) {
      return std::ranges::any_of(
          later, [&](const Visit& b) { return a.slot == b.slot && b.from < a.until; });
    });
  }

  // Into each gap of `next` that can be reached, after a wait if need be.
  void Step(int index, int next, int direction, float seconds, float surcharge) {
    const Label label = labels_[index];
    const Node& from = nodes_[label.node];
    const Node& to = nodes_[next];
    const std::span<const Visit> here = VisitsOf(from);
    const std::span<const Visit> there = VisitsOf(to);
    if (to.toll.slot != from.toll.slot) surcharge += to.toll.seconds;
    float time = label.time + seconds;
    for (int gap = 0; gap <= to.count; ++gap) {
      if (gap > 0) time = std::max(time, there[gap - 1].until);
      if (time == kNever) break;
      if (next == goal_ && gap < to.count) continue;
      float& best = best_[to.first + next + gap];
      const float wait = time - label.time - seconds;
      float cost = label.cost + time - label.time + surcharge + kDrivingSurcharge * seconds +
                   kSlowingShare * std::min(wait, stop_);
      if (cost >= best) continue;
      const float harm_here = HarmTo(here.subspan(label.gap), time - seconds);
      if (harm_here == kNever) break;
      const float harm = std::max(harm_here, HarmTo(there.subspan(gap), time));
      if (harm == kNever || (harm > 0 && (Swaps(here.first(label.gap), there.subspan(gap)) ||
                                          Swaps(there.first(gap), here.subspan(label.gap))))) {
        continue;
      }
      cost += kHarmWeight * std::max(harm - label.harm, 0.0F);
      // Times are only estimates, so it is better not to share ground with one that comes head-on.
      for (const Visit& visit : there) {
        const float apart = std::max(visit.from - time, time - visit.until);
        if (Dot(visit.direction, Lattice::UnitOf(direction)) < -0.5)
          cost +=
              seconds * kOncomingSurcharge * std::clamp<float>(1 - apart / kOncomingWindow, 0, 1);
      }
      if (cost >= best) continue;
      best = cost;
      const float rest = std::max(to.to_go, free_from_ - time) + kGreed * to.to_go;
      open_.emplace(cost + rest, static_cast<int>(labels_.size()));
      labels_.push_back({next, gap, index, direction, time, time - seconds, cost, harm});
    }
  }

  std::vector<TimedPoint> WayTo(int index) const {
    std::vector<TimedPoint> way;
    for (double leaves = labels_[index].time; index >= 0; index = labels_[index].parent) {
      way.push_back({nodes_[labels_[index].node].position, labels_[index].time, leaves});
      leaves = labels_[index].departure;
    }
    std::ranges::reverse(way);
    return way;
  }

  const TimedQuery& query_;
  Lattice& lattice_;
  Occupancy& occupancy_;
  const Deadline& deadline_;
  Pace pace_;
  std::vector<int> ends_;
  CostToGo to_go_;
  float stop_ = 0;                                  // the seconds that a stop loses
  std::array<float, kDirections / 2 + 1> turns_{};  // those that a turn of so many steps does
  int goal_ = 0;
  float free_from_ = 0;  // the goal

  std::vector<int> node_of_;  // by place
  std::vector<Node> nodes_;
  std::vector<Visit> visits_;
  std::vector<float> best_;  // the cost of each gap of each node
  std::vector<Label> labels_;
  Heap open_;
};

}  // namespace

std::vector<TimedPoint> SearchInTime(const TimedQuery& query, Lattice& lattice,
                                     Occupancy& occupancy, const Deadline& deadline) {
  return Search(query, lattice, occupancy, deadline).Run();
}

}  // namespace fairway
