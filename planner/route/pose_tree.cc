#include "fairway/planner/route/pose_tree.h"

#include <algorithm>
#include <bit>

namespace fairway {
namespace {

// How much more the distance still to go counts than the distance gone.
constexpr double kGreed = 1.3;
// Halvings of the cells that short moves land in.
constexpr int kMostCrampedFineness = 4;
// A move at the coarsest fineness turns this many radians.
constexpr double kMoveTurn = 0.5;
// Headings tried from a pose that may have any.
constexpr int kFreeHeadings = 12;
// Corners ahead that are shot at from each pose.
constexpr int kCornersAhead = 3;

}  // namespace

PoseTree::PoseTree(int sense, const PoseProblem& problem, const FreeSpace& space,
                   const PatchedMesh& mesh, const Deadline& deadline)
    : sense_(sense),
      problem_(problem),
      space_(space),
      mesh_(mesh),
      deadline_(deadline),
      turning_radius_(1 / problem.steering.max_curvature),
      step_(std::ldexp(kMoveTurn * turning_radius_, -problem.fineness)),
      half_width_(space.body().is_disc() ? space.body().outer_radius() : 0),
      greed_(kGreed * (problem.cost.can_reverse ? Square(problem.cost.reverse_factor) : 1)) {
  for (const Vec2 corner : space.body().corners()) {
    half_width_ = std::max(half_width_, std::abs(corner.y));
  }
  const SearchEnd& end = sense > 0 ? problem.start : problem.goal;
  Node root{.pose = {end.position},
            .any_heading = end.headings.empty(),
            .escaping = sense > 0 && problem.escape_clearance.has_value(),
            .checked = true,
            .gear = static_cast<int8_t>(end.gear)};
  root_count_ = std::max(static_cast<int>(end.headings.size()), 1);
  for (int i = 0; i < root_count_; ++i) {
    if (!root.any_heading) root.pose.heading = end.headings[i];
    Push(root, 0);
  }
}

ChannelSearch& PoseTree::guide() {
  if (!guide_) {
    const Vec2 start = problem_.start.position;
    const Vec2 goal = problem_.goal.position;
    const auto [source, target] = sense_ > 0 ? std::pair(goal, start) : std::pair(start, goal);
    if (problem_.wide_guide_radius > problem_.guide_radius) {
      guide_.emplace(mesh_, problem_.wide_guide_radius, source, target, deadline_);
      if (guide_->WayTo(target)) return *guide_;
    }
    guide_.emplace(mesh_, problem_.guide_radius, source, target, deadline_);
  }
  return *guide_;
}

double PoseTree::CurvatureAt(const Node& node) const {
  return sense_ > 0 ? problem_.steering.LimitAt(node.length) : problem_.steering.max_curvature;
}

ShotEnd PoseTree::EndAt(const Node& node) const {
  return {node.pose, node.any_heading ? 0 : 1 / CurvatureAt(node), node.gear};
}

absl::InlinedVector<Shot, 3> PoseTree::ShotsFrom(const Node& node, const ShotEnd& to,
                                                 int count) const {
  ShotEnd first = sense_ > 0 ? EndAt(node) : to;
  ShotEnd last = sense_ > 0 ? to : EndAt(node);
  if (sense_ > 0 && last.turning_radius > 0) {  // the last turn may come before it has slowed down
    const double before_turn = Distance(node.pose.position, to.pose.position) / 2;
    last.turning_radius = 1 / problem_.steering.LimitAt(node.length + before_turn);
  }
  return Shots(first, last, std::max(first.turning_radius, turning_radius_), problem_.cost, count);
}

PoseTree::Node PoseTree::Child(int parent, Shot edge, int far_gear) const {
  const Node& from = nodes_[parent];
  Node child{.pose = from.pose, .gear = from.gear, .parent = parent};
  if (!edge.empty()) {
    child.pose = sense_ > 0 ? edge.back().End() : edge.front().start;
    child.gear = static_cast<int8_t>(sense_ > 0 ? edge.back().gear() : edge.front().gear());
  }
  child.cost = from.cost + (sense_ > 0 ? problem_.cost.Of(edge, from.gear, far_gear)
                                       : problem_.cost.Of(edge, far_gear, from.gear));
  child.length = from.length + Length(edge);
  child.edge = std::move(edge);
  return child;
}

uint64_t PoseTree::CellOf(const Node& node) const {
  const double size = std::ldexp(step_, -node.level) / 1.5;  // so that a move leaves its cell
  const Vec2 place = (node.pose.position - problem_.start.position) / size;
  const double heading =
      WrapAngle(node.pose.heading - nodes_[0].pose.heading) * turning_radius_ / size;
  // While the start speed still limits steering, having driven further is a state of its own.
  const double limited =
      CurvatureAt(node) < problem_.steering.max_curvature ? node.length / (4 * size) : -1;
  uint64_t cell = 3 * node.level + (problem_.cost.can_reverse ? node.gear + 1 : 0);
  for (const double value : {place.x, place.y, heading, limited}) {
    cell = (cell ^ std::bit_cast<uint64_t>(std::floor(value + 0.5) + 0.0)) * 0x9e3779b97f4a7c15;
    cell ^= cell >> 29;
    cell *= 0xbf58476d1ce4e5b9;
    cell ^= cell >> 32;
  }
  return cell;
}

double PoseTree::ClearanceFrom(const Node& node) const {
  return node.escaping ? *problem_.escape_clearance : problem_.clearance;
}

// The disc's distance, plus what it takes to turn towards the disc's way; near the other end, at
// least the shot at it.
double PoseTree::Remaining(const Node& node, const PoseTree& other) {
  const Vec2 here = node.pose.position;
  const Node& end = other.nodes_[0];
  const double straight = Distance(here, end.pose.position);
  const auto way = guide().WayTo(here);
  // Only a body that does not cover its reported point can be where the disc cannot.
  if (!way) return space_.body().inner_radius() > 0 ? kInfinity : 2 * straight;
  double remaining = way->distance;
  int ahead = way->last_corner;
  while (ahead > 0 && Distance(guide().corner(ahead).position, here) < turning_radius_) {
    ahead = guide().corner(ahead).parent;
  }
  if (ahead > 0 || straight > 6 * turning_radius_) {
    const double off = std::abs(
        AngleBetween(sense_ * Direction(node.pose.heading), guide().corner(ahead).position - here));
    remaining += turning_radius_ * (off - std::sin(off));
  }
  if (straight <= 6 * turning_radius_ && other.root_count_ == 1) {
    const auto shots = ShotsFrom(node, other.EndAt(end), 1);
    if (!shots.empty()) remaining = std::max(remaining, Length(shots[0]));
  }
  return remaining;
}

void PoseTree::Push(Node node, double remaining, double penalty) {
  const double priority = node.cost + greed_ * remaining + penalty;
  if (priority == kInfinity) return;
  queue_.push({priority, static_cast<int>(nodes_.size())});
  nodes_.push_back(std::move(node));
}

std::optional<Route> PoseTree::Grow(const PoseTree& other) {
  while (!queue_.empty()) {
    const int index = queue_.top().node;
    queue_.pop();
    const Node& node = nodes_[index];
    const bool is_root = node.parent < 0;
    const uint64_t cell = CellOf(node);
    if (node.joins < 0 && !is_root && expanded_.contains(cell)) continue;
    if (node.joins >= 0) {
      if (!space_.Allows(node.edge, ClearanceFrom(nodes_[node.parent]))) continue;
      Route route = sense_ > 0 ? RouteOf(node.parent) : other.RouteOf(node.joins);
      route.insert(route.end(), node.edge.begin(), node.edge.end());
      const Route rest = sense_ > 0 ? other.RouteOf(node.joins) : RouteOf(node.parent);
      route.insert(route.end(), rest.begin(), rest.end());
      if (SuitsStartSpeed(route, problem_)) return route;
      continue;
    }
    if (!node.checked && !space_.Allows(node.edge, problem_.clearance)) continue;
    expanded_.emplace(cell, index);
    if (node.corner != nullptr) at_corner_.emplace(node.corner, index);
    Expand(index, other);
    break;
  }
  if (queue_.empty() && problem_.cost.can_reverse && problem_.cost.easing == 0 &&
      cramped_fineness_ < kMostCrampedFineness)
    Refine();
  return std::nullopt;
}

void PoseTree::Expand(int index, const PoseTree& other) {
  const Node& node = nodes_[index];
  const double sharpest = CurvatureAt(node);
  const bool must_go_on = sense_ > 0 && node.length < problem_.steering.StoppingDistance();
  for (int i = 0; i < (node.any_heading ? kFreeHeadings : 1); ++i) {
    const Pose pose{node.pose.position, node.pose.heading + 2 * kPi * i / kFreeHeadings};
    for (const int gear : {1, -1}) {
      if (gear < 0 && !problem_.cost.can_reverse) continue;
      if (must_go_on && gear != node.gear) continue;
      for (const double curvature : {0.0, sharpest, -sharpest}) {
        if (curvature == 0 || !node.any_heading) AddMoves(index, pose, curvature, gear, other);
      }
    }
  }

  const double straight = Distance(node.pose.position, other.nodes_[0].pose.position);
  const bool is_near = straight <= 6 * turning_radius_;
  if (node.escaping && straight > 4 * step_) return;
  const auto way = guide().WayTo(node.pose.position);
  // A shot at the far end is hopeless while the disc's way to it is much longer than a line.
  if (!way || way->distance <= 1.02 * straight + 2 * turning_radius_) {
    for (int root = 0; root < other.root_count_; ++root)
      AddJoins(index, other, root, is_near ? 3 : 2);
  }
  if (node.escaping) return;
  if (way) AddCornerShots(index, *way, other);
  // Where the trees have grown into each other, a pose a little further on can be shot at.
  if (other.expanded_.size() > 1) {
    Node ahead{.pose = Arc{node.pose, 0, sense_ * (node.gear < 0 ? -3 : 3) * step_}.End(),
               .gear = node.gear,
               .length = kInfinity};
    const auto met = other.expanded_.find(other.CellOf(ahead));
    if (met != other.expanded_.end()) AddJoins(index, other, met->second, 1);
  }
}

// A vehicle that can reverse gets out of tight places by driving up to what stops it, and
// shuffles sideways by changing lock halfway there.
void PoseTree::AddMoves(int index, Pose pose, double curvature, int gear, const PoseTree& other) {
  const Node& node = nodes_[index];
  // While speed limits the steering, moves are longer so that they still turn.
  const double length = step_ * std::max(1.0, 0.25 / (turning_radius_ * CurvatureAt(node)));
  const Arc arc{pose, curvature, sense_ * gear * length};
  if (!problem_.cost.can_reverse || problem_.cost.easing > 0) {
    Shot move = {arc};
    if (problem_.cost.easing > 0 && curvature != 0) {
      move = {{pose, 0, sense_ * gear * problem_.cost.easing}};
      move.push_back({move[0].End(), curvature, arc.length});
      move.push_back({move[1].End(), 0, move[0].length});
    }
    if (space_.Allows(move, ClearanceFrom(node))) AddMove(index, std::move(move), 0, other);
    return;
  }
  const double free = space_.FreeLength(arc, ClearanceFrom(node));
  if (free == arc.length) return AddMove(index, {arc}, 0, other);
  for (const double share : {0.98, 0.49}) {
    if (std::abs(share * free) < problem_.cost.shortest_run) break;
    AddMove(index, {{pose, curvature, share * free}}, std::ilogb(arc.length / free) + 1, other);
    if (cramped_fineness_ == 0) break;
  }
}

void PoseTree::AddMove(int index, Shot move, int level, const PoseTree& other) {
  if (sense_ < 0) {
    std::ranges::reverse(move);
    for (Arc& arc : move) arc = {arc.End(), arc.curvature, -arc.length};
  }
  Node child = Child(index, std::move(move));
  child.checked = true;
  child.level = static_cast<int8_t>(level > 0 ? level + cramped_fineness_ : 0);
  if (expanded_.contains(CellOf(child))) return;
  const double out = 1.1 * problem_.clearance;
  child.escaping = nodes_[index].escaping && space_.ClearanceAt(child.pose, out) < out;
  const double remaining = Remaining(child, other);
  Push(std::move(child), remaining);
}

// A tree that has run out of room is small, so it can afford to tell poses apart more finely.
void PoseTree::Refine() {
  ++cramped_fineness_;
  std::vector<int> again;
  for (const auto& [cell, index] : expanded_) again.push_back(index);
  std::ranges::sort(again);
  expanded_.clear();
  for (const int index : again) queue_.push({nodes_[index].cost, index});
}

// A turning circle that touches a corner's own circle where the disc's way is halfway round it
// clears that corner, so those poses are shot at.
void PoseTree::AddCornerShots(int index, const ChannelSearch::Way& way, const PoseTree& other) {
  const Node& node = nodes_[index];
  const double overhang = space_.body().outer_radius() - half_width_;
  const double near = half_width_ + 1.05 * problem_.clearance + 0.01 * turning_radius_;
  Vec2 before = node.pose.position;
  // A vehicle that faces away from its way, and can, carries on along it in reverse.
  const double facing =
      sense_ * Dot(Direction(node.pose.heading), guide().corner(way.last_corner).position - before);
  const int8_t gear =
      problem_.cost.can_reverse && !node.any_heading && facing < 0 && node.gear < 0 ? -1 : 1;
  double last_distance = way.distance;
  int shot_at = 0;
  for (int i = way.last_corner; i > 0 && shot_at < kCornersAhead;) {
    const ChannelSearch::Corner first = guide().corner(i);
    ChannelSearch::Corner last = first;
    while (last.parent > 0 &&
           guide().corner(last.parent).vertex->position == first.vertex->position) {
      last = guide().corner(last.parent);
    }
    i = last.parent;
    const Vec2 direction = Normalized(Normalized(first.position - before) +
                                      Normalized(guide().corner(i).position - last.position));
    before = last.position;
    const double remaining = (first.distance + last.distance) / 2;
    if (first.vertex->radius < 0 || last_distance - remaining < 0.7 * turning_radius_) continue;
    last_distance = remaining;
    ++shot_at;
    if (const auto met = other.at_corner_.find(first.vertex); met != other.at_corner_.end()) {
      AddJoins(index, other, met->second, 1);
    }
    for (const double wide : {0.0, 0.2 * turning_radius_ + 0.3 * overhang}) {
      const Vec2 offset = first.side * (first.vertex->radius + near + wide) * LeftOf(direction);
      const Pose pose{first.vertex->position + offset, AngleOf(sense_ * gear * direction)};
      if (expanded_.contains(CellOf({.pose = pose, .gear = gear, .length = kInfinity}))) continue;
      auto shots = ShotsFrom(node, {pose, turning_radius_, gear}, 1);
      if (shots.empty()) continue;
      Node child = Child(index, std::move(shots[0]), gear);
      if (sense_ > 0 &&
          !SuitsStartSpeed(child.edge, problem_.steering.After(node.length), node.gear))
        continue;
      child.corner = first.vertex;
      // Greed would pay for a needless loop with the progress of a long shot.
      const double waste = child.length - node.length - (way.distance - remaining);
      Push(std::move(child), remaining,
           waste > 3 * turning_radius_ ? (greed_ - 1) * (way.distance - remaining) : 0);
    }
  }
}

void PoseTree::AddJoins(int index, const PoseTree& other, int target, int count) {
  const Node& met = other.nodes_[target];
  if (met.escaping) return;
  for (Shot& shot : ShotsFrom(nodes_[index], other.EndAt(met), count)) {
    Node child = Child(index, std::move(shot), met.gear);
    child.joins = target;
    child.cost += met.cost;
    Push(std::move(child), 0);
  }
}

Route PoseTree::RouteOf(int index) const {
  Route route;
  for (int i = index; i >= 0; i = nodes_[i].parent) {
    route.insert(sense_ > 0 ? route.begin() : route.end(), nodes_[i].edge.begin(),
                 nodes_[i].edge.end());
  }
  return route;
}

bool SuitsStartSpeed(std::span<const Arc> arcs, const TurnLimits& steering, int gear) {
  double driven = 0;
  for (const Arc& arc : arcs) {
    if (driven >= steering.StoppingDistance()) break;
    if (arc.gear() != gear || std::abs(arc.curvature) > steering.LimitAt(driven) * (1 + 1e-9))
      return false;
    driven += std::abs(arc.length);
  }
  return true;
}

bool SuitsStartSpeed(const Route& route, const PoseProblem& problem) {
  return SuitsStartSpeed(route, problem.steering, problem.start.gear) &&
         (!problem.ends_at_rest || Length(route) >= problem.steering.StoppingDistance());
}

}  // namespace fairway
