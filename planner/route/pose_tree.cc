#include "fairway/planner/route/pose_tree.h"

#include <algorithm>

namespace fairway {
namespace {

// Progress is rewarded by this share of itself, which keeps a search from widening. One edge earns
// it for only so many of the coarsest steps, or a long shot would pay for a needless loop.
constexpr double kGreed = 0.4;
constexpr int kLongestProgress = 3;
// Each resolution waits for this many expansions of the one before, and then gets this share of
// as many as that one.
constexpr int kLevelDelay = 12;
constexpr double kLevelShare = 0.65;
// Where a vehicle is across its heading matters more than where it is along it.
constexpr int kCellsAcross = 3;
// A pose that is expanded at one of this many resolutions is on new ground.
constexpr int kCoarseLevels = 2;

}  // namespace

uint64_t CellKey(std::initializer_list<double> coordinates) {
  uint64_t key = 1;
  for (const double value : coordinates) {
    key = (key ^ static_cast<uint64_t>(std::llrint(std::clamp(value, -1e18, 1e18)))) *
          0x9e3779b97f4a7c15;
    key ^= key >> 29;
  }
  return key;
}

PoseTree::PoseTree(int sense, const PoseProblem& problem, const Surroundings& around)
    : sense_(sense),
      problem_(problem),
      around_(around),
      root_(sense > 0 ? problem.start : problem.goal),
      axis_(root_.heading ? Direction(*root_.heading)
                          : Normalized(problem.goal.position - problem.start.position)),
      turning_radius_(problem.levels[0].radius()),
      finest_(static_cast<int>(problem.levels.size()) - 1),
      levels_(problem.levels.size()) {
  Node& root = nodes_.emplace_back();
  root.pose = {root_.position, root_.heading.value_or(AngleOf(axis_))};
  root.any_heading = !root_.heading;
  root.is_checked = root.is_cramped = true;
  root.gear = static_cast<int8_t>(root_.gear);
  for (size_t i = 0; i < levels_.size(); ++i) levels_[i].spent = kLevelDelay * i;
  Enqueue(0, 0);
}

Guide& PoseTree::guide() {
  if (guide_ == nullptr) guide_ = std::make_unique<Guide>(sense_, problem_, around_);
  return *guide_;
}

void PoseTree::Follow(std::unique_ptr<Guide> guide) {
  const double detour = std::max(guide->length() - this->guide().length(), 0.0);
  guide_ = std::move(guide);
  front_ = {};
  milestone_ = kInfinity;
  waiting_ = 0;
  for (int level = 0; level < std::ssize(levels_); ++level) {
    for (auto old = std::exchange(levels_[level].queue, {}); !old.empty(); old.pop()) {
      Node& node = nodes_[old.top().node];
      const auto way = node.joins < 0 ? guide_->WayFrom(node.pose.position, false) : std::nullopt;
      if (way) {
        node.remaining = guide_->EstimateFrom(EndAt(node), *way).cost;
      } else if (node.joins < 0) {
        node.remaining += detour;
      }
      node.has_aimed = false;
      Enqueue(old.top().node, level);
    }
  }
  Enqueue(0, 0);
}

double PoseTree::CurvatureAt(const Node& node, int level) const {
  const TurnLimits& limits = problem_.levels[level].limits;
  return sense_ > 0 ? limits.LimitAt(node.length) : limits.max_curvature;
}

SearchEnd PoseTree::EndAt(const Node& node) const {
  if (node.parent < 0) return root_;
  const bool has_stopped =
      sense_ < 0 || node.length >= problem_.levels[0].limits.StoppingDistance();
  return {node.pose.position, node.pose.heading, node.gear,
          problem_.cost.can_spin && node.gear != 0 && has_stopped};
}

PoseTree::Node PoseTree::Child(int parent, Shot edge, int level) const {
  const Node& from = nodes_[parent];
  Node child{
      .pose = from.pose, .gear = from.gear, .level = static_cast<int8_t>(level), .parent = parent};
  if (!edge.empty()) {
    child.pose = sense_ > 0 ? edge.back().End() : edge.front().start;
    child.gear = static_cast<int8_t>(sense_ > 0 ? edge.back().gear() : edge.front().gear());
  }
  child.cost = from.cost + (sense_ > 0 ? problem_.cost.Of(edge, from.gear, child.gear)
                                       : problem_.cost.Of(edge, child.gear, from.gear));
  child.unearned = from.unearned;
  child.length = from.length + Length(edge);
  child.edge = std::move(edge);
  return child;
}

// Cells are laid out from the root, so that turning or mirroring a scene changes nothing.
uint64_t PoseTree::CellOf(const Pose& pose, double length, int level) const {
  const Resolution& resolution = problem_.levels[level];
  const double size = resolution.cell;
  double heading = WrapAngle(pose.heading - nodes_[0].pose.heading);
  if (heading < resolution.cell_turn / 2 - kPi) heading += 2 * kPi;
  heading = std::rint(heading / resolution.cell_turn);
  const Vec2 place = Unrotated(pose.position - root_.position,
                               Direction(nodes_[0].pose.heading + heading * resolution.cell_turn)) /
                     size;
  // While the start speed still limits steering, having driven further is a state of its own.
  const bool is_braking = sense_ > 0 && length < resolution.limits.StoppingDistance();
  return CellKey({1.0 * level, place.x, place.y * std::min<double>(kCellsAcross, 1 + level),
                  heading, is_braking ? length / (2 * size) : -1});
}

void PoseTree::Enqueue(int index, int level) {
  const Node& node = nodes_[index];
  levels_[level].queue.push(
      {node.cost + node.remaining + kGreed * (node.remaining + node.unearned), index});
  ++waiting_;
}

// Adds the node at the end of a shot.
void PoseTree::Append(Node node, int level) {
  const Node& parent = nodes_[node.parent];
  node.unearned =
      parent.unearned +
      std::max(parent.remaining - node.remaining - kLongestProgress * problem_.levels[0].step, 0.0);
  nodes_.push_back(std::move(node));
  Enqueue(static_cast<int>(nodes_.size()) - 1, level);
}

// Queues a node at the first resolution from `level` on whose cell is free.
void PoseTree::Offer(int index, int level) {
  const Node& node = nodes_[index];
  const int end = node.is_cramped || index == 0 ? finest_ + 1 : kCoarseLevels;
  for (; level < end; ++level) {
    if (node.parent < 0 || !taken_.contains(CellOf(node, level))) return Enqueue(index, level);
  }
}

int PoseTree::NextLevel() const {
  int next = -1;
  for (int i = 0; i < std::ssize(levels_); ++i) {
    if (!levels_[i].queue.empty() && (next < 0 || levels_[i].spent < levels_[next].spent)) next = i;
  }
  return next;
}

// Shots are checked only when they are the most promising.
bool PoseTree::Check(int index) {
  Node& node = nodes_[index];
  const Resolution& resolution = problem_.levels[node.level];
  bool is_free = around_.space.Allows(node.edge, resolution.clearance, sense_);
  if (is_free && nodes_[node.parent].any_heading && !node.edge.empty()) {
    is_free = around_.space.Fits(sense_ > 0 ? node.edge.front().start : node.edge.back().End(),
                                 resolution.clearance);
  }
  const double in_zones = is_free ? around_.zones.Of(node.edge, resolution.zone_reach) : kInfinity;
  node.cost += in_zones;
  node.is_checked = true;
  if (in_zones == kInfinity && node.aim != 0) ++misses_[node.aim].blocked;
  return in_zones < kInfinity;
}

std::optional<FoundRoute> PoseTree::Grow(const PoseTree& other) {
  while (waiting_ > 0) {
    const int level = NextLevel();
    const int index = levels_[level].queue.top().node;
    levels_[level].queue.pop();
    --waiting_;
    Node& node = nodes_[index];
    if (level > finest_ || (index > 0 && node.cost + node.remaining >= bound_)) continue;
    const uint64_t cell = CellOf(node, level);
    const bool is_taken = node.parent >= 0 && node.joins < 0 && taken_.contains(cell);
    if (!node.is_checked) {
      const double before = node.cost;
      if (is_taken || !Check(index)) continue;
      if (node.joins < 0 && (level > 0 || node.cost > before)) {
        Offer(index, 0);
        continue;
      }
      if (node.cost > before) {
        Enqueue(index, level);
        continue;
      }
    }
    if (node.joins >= 0) {
      FoundRoute route = RouteThrough(node, other);
      if (SuitsStartSpeed(route.arcs, problem_)) return route;
      continue;
    }
    if (is_taken) {
      Offer(index, level + 1);
      continue;
    }
    if (!node.has_aimed && Aim(index, level, other)) {
      Enqueue(index, level);
      continue;
    }
    // A root's cell stays free, since a pose that moves through it is in another state.
    if (node.parent >= 0) taken_.insert(cell);
    levels_[level].spent += std::pow(kLevelShare, -level);
    stagnation_ = level < kCoarseLevels ? 0 : stagnation_ + 1;
    Expand(index, level, other);
    if (node.is_cramped || index == 0) Offer(index, level + 1);
    break;
  }
  return std::nullopt;
}

FoundRoute PoseTree::RouteThrough(const Node& join, const PoseTree& other) const {
  FoundRoute route{.cost = join.cost};
  const auto append = [&](const Node& node) {
    route.arcs.insert(route.arcs.end(), node.edge.begin(), node.edge.end());
    route.levels.resize(route.arcs.size(), node.level);
  };
  const PoseTree& forward = sense_ > 0 ? *this : other;
  const PoseTree& backward = sense_ > 0 ? other : *this;
  std::vector<int> from_start;
  for (int i = sense_ > 0 ? join.parent : join.joins; i >= 0; i = forward.nodes_[i].parent)
    from_start.push_back(i);
  for (size_t i = from_start.size(); i-- > 0;) append(forward.nodes_[from_start[i]]);
  append(join);
  for (int i = sense_ > 0 ? join.joins : join.parent; i >= 0; i = backward.nodes_[i].parent)
    append(backward.nodes_[i]);
  return route;
}

}  // namespace fairway
