// The part of pose_tree.h that leads from one pose to the next.

#include <algorithm>

#include "fairway/planner/route/pose_tree.h"

namespace fairway {
namespace {

// A move that is blocked is made up to this share of what is free, and to half of that.
constexpr double kUpToContact = 0.98;
// Turns on the spot from one pose differ by at least this many radians.
constexpr double kLeastSpinStep = kPi / 8;
// Within this many turning radii of the far end, shots say more about the cost than the guide does.
constexpr double kNear = 6;
// That holds at so many of the coarsest resolutions; at the rest, obstacles decide.
constexpr int kAimLevels = 3;
// After this many blocked shots at one target, every other one is left out, then two in three, ...
constexpr int kFreeMisses = 6;
// A neighbourhood is this many of the coarsest steps wide, and lists at most this many nodes.
constexpr double kPlaceSteps = 1.5;
constexpr size_t kMostListed = 48;

}  // namespace

void PoseTree::Expand(int index, int level, const PoseTree& other) {
  Node& node = nodes_[index];
  const Resolution& resolution = problem_.levels[level];
  const std::optional<Guide::Way> way = guide().WayFrom(node.pose.position);
  ++front_.age;
  if (way && way->distance < front_.to_go) front_ = {node.pose.position, way->distance, front_.age};
  if (front_.to_go < milestone_ - problem_.levels[0].step / 2) {
    milestone_ = front_.to_go;
    front_.age = 0;
  }
  const size_t first_child = nodes_.size();
  const double sharpest = CurvatureAt(node, level);
  const bool must_go_on = sense_ > 0 && node.length < resolution.limits.StoppingDistance();
  bool is_free = true;
  // A root that may face any way is left by finer moves only if coarser ones were blocked.
  const int headings = !node.any_heading ? 1 : node.is_cramped ? 8 << std::min(level, 3) : 0;
  for (int i = 0; i < headings; ++i) {
    const Pose pose{node.pose.position, node.pose.heading + 2 * kPi * i / headings};
    if (node.any_heading && !around_.space.Fits(pose, resolution.clearance)) {
      is_free = false;
      continue;
    }
    for (const int gear : {1, -1}) {
      if ((gear < 0 && !problem_.cost.can_reverse) || (must_go_on && gear != node.gear)) continue;
      for (const double curvature : {0.0, sharpest, -sharpest})
        is_free &= AddMoves(index, level, pose, gear, curvature);
    }
  }
  if (EndAt(node).may_spin && !node.any_heading) is_free &= AddSpins(index, level, way);
  node.is_cramped = !is_free;
  for (size_t child = first_child; child < nodes_.size(); ++child) {
    nodes_[child].is_cramped = !is_free;
    Offer(static_cast<int>(child), 0);
  }

  // A shot at the far end is hopeless while the disc's way to it is much longer than a line.
  const double straight = Distance(node.pose.position, other.root_.position);
  if ((!way || way->last_corner == 0 || way->distance <= 1.02 * straight + 2 * turning_radius_) &&
      (index == 0 || IsWorthAShot(kFarEnd))) {
    AddJoins(index, level, other, 0, straight <= kNear * turning_radius_ ? 3 : 2);
  }
  if (way) AddTargetShots(index, level, *way);
  if (const int partner = other.PartnerFor(node, level); partner > 0)
    AddJoins(index, level, other, partner, 1);
  List(index);
}

// Returns whether the whole move is free. A vehicle gets out of tight places by driving up to what
// stops it, and shuffles sideways by changing lock halfway there.
bool PoseTree::AddMoves(int index, int level, const Pose& from, int gear, double curvature) {
  const Resolution& resolution = problem_.levels[level];
  const DrivingCost& cost = problem_.cost;
  // While speed limits the steering, moves are longer so that they still turn.
  const double length = curvature == 0 ? resolution.step
                                       : std::max(std::min(resolution.step, resolution.radius()),
                                                  0.6 * resolution.cell_turn / std::abs(curvature));
  const Arc arc{from, curvature, sense_ * gear * length};
  if (cost.easing > 0 && curvature != 0) {
    const Arc line{from, 0, sense_ * gear * cost.easing};
    Shot move = {arc};
    if (nodes_[index].gear == gear) move = {line, {line.End(), curvature, arc.length}};
    move.push_back({move.back().End(), 0, line.length});
    return around_.space.Allows(move, resolution.clearance) &&
           AddMove(index, level, std::move(move));
  }
  const double free = around_.space.FreeShare(arc, resolution.clearance);
  if (free == 1) return AddMove(index, level, {arc});
  const bool can_stop = cost.can_reverse || cost.can_spin;
  for (const double share : {kUpToContact * free, kUpToContact * free / 2}) {
    if (share * length < std::max(cost.shortest_run, resolution.cell / 8)) break;
    if (can_stop || share < kUpToContact * free) AddMove(index, level, {arc.Part(0, share)});
  }
  return false;
}

// Returns whether the body can turn right round.
bool PoseTree::AddSpins(int index, int level, const std::optional<Guide::Way>& way) {
  const Node& node = nodes_[index];
  const Resolution& resolution = problem_.levels[level];
  const double step = std::max(1.3 * resolution.cell_turn, kLeastSpinStep);
  const double wanted =
      way ? WrapAngle(guide().EstimateFrom(EndAt(node), *way).heading - node.pose.heading) : 0;
  bool is_free = true;
  for (const double side : {1.0, -1.0}) {
    const Arc whole{.start = node.pose, .spin = side * kPi * 0.999};
    const double share = around_.space.FreeShare(whole, resolution.clearance);
    const double free = kPi * 0.999 * (share == 1 ? 1 : kUpToContact * share);
    is_free &= share == 1;
    const auto add = [&](double turn) {
      if (turn >= resolution.cell_turn / 3)
        AddMove(index, level, {{.start = node.pose, .spin = side * turn}}, way);
    };
    for (int i = 1; i * step < free; ++i) add(i * step);
    add(free);
    if (side * wanted < free) add(side * wanted);
  }
  return is_free;
}

// `move` goes the way that the tree grows. Returns whether it is lawful.
bool PoseTree::AddMove(int index, int level, Shot move, std::optional<Guide::Way> way) {
  if (sense_ < 0) {
    std::ranges::reverse(move);
    for (Arc& arc : move) arc = arc.Undone();
  }
  const double in_zones = around_.zones.Of(move, problem_.levels[level].zone_reach);
  if (in_zones == kInfinity) return false;
  Node child = Child(index, std::move(move), level);
  child.cost += in_zones;
  child.is_checked = true;
  if (!way) way = guide().WayFrom(child.pose.position, /*looks_further=*/false);
  // The reported point can be where the guide's disc cannot.
  child.remaining = way ? guide().EstimateFrom(EndAt(child), *way).cost
                        : nodes_[index].remaining + child.cost - nodes_[index].cost;
  if (child.cost + child.remaining < bound_) nodes_.push_back(std::move(child));
  return true;
}

ShotEnd PoseTree::ShotEndAt(const Node& node, int level) const {
  return {node.pose, node.any_heading ? 0 : 1 / CurvatureAt(node, level), node.gear,
          EndAt(node).may_spin};
}

absl::InlinedVector<Shot, 3> PoseTree::ShotsFrom(const Node& node, int level, ShotEnd to,
                                                 int count) const {
  const Resolution& resolution = problem_.levels[level];
  const ShotEnd from = ShotEndAt(node, level);
  if (sense_ < 0)
    return Shots(to, from, std::max(to.turning_radius, resolution.radius()), problem_.cost, count);
  if (to.turning_radius > 0) {  // the last turn may come before it has slowed down
    const double before_turn = Distance(node.pose.position, to.pose.position) / 2;
    to.turning_radius = 1 / resolution.limits.LimitAt(node.length + before_turn);
  }
  return Shots(from, to, std::max(from.turning_radius, resolution.radius()), problem_.cost, count);
}

bool PoseTree::Aim(int index, int level, const PoseTree& other) {
  Node& node = nodes_[index];
  node.has_aimed = true;
  if (index == 0) {
    const auto way = guide().WayFrom(root_.position);
    node.remaining = way ? guide().EstimateFrom(root_, *way).cost : 0;
    return false;
  }
  if (level >= kAimLevels ||
      Distance(node.pose.position, other.root_.position) > kNear * turning_radius_)
    return false;
  const int finest = static_cast<int>(levels_.size()) - 1;
  const auto shots = ShotsFrom(node, finest, other.ShotEndAt(other.nodes_[0], finest), 1);
  if (shots.empty()) return false;
  const double cost = sense_ > 0 ? problem_.cost.Of(shots[0], node.gear, other.root_.gear)
                                 : problem_.cost.Of(shots[0], other.root_.gear, node.gear);
  if (cost <= node.remaining || cost == kInfinity) return false;
  node.remaining = cost;
  return true;
}

bool PoseTree::IsWorthAShot(uint64_t aim) {
  Misses& misses = misses_[aim];
  if (++misses.skipped * kFreeMisses <= misses.blocked) return false;
  misses.skipped = 0;
  return true;
}

void PoseTree::AddTargetShots(int index, int level, const Guide::Way& way) {
  const Node& node = nodes_[index];
  const Resolution& resolution = problem_.levels[level];
  const int gear = problem_.cost.can_reverse ? guide().EstimateFrom(EndAt(node), way).gear : 1;
  for (const Guide::Target& aim :
       guide().TargetsFrom(node.pose.position, way, resolution.clearance)) {
    const Pose pose{aim.position, AngleOf(sense_ * gear * aim.direction)};
    const uint64_t cell = CellOf(pose, kInfinity, level);
    if (!taken_.contains(cell))
      AddShot(index, level, {pose, resolution.radius(), gear}, cell, aim.onward);
  }
  if (!problem_.cost.can_spin || !node.is_cramped) return;
  const auto place = guide().TurningPlaceNear(node.pose.position);
  const auto onward =
      place && *place != node.pose.position ? guide().WayFrom(*place) : std::nullopt;
  if (onward) AddShot(index, level, {{*place}}, CellOf({*place}, 0, level), *onward);
}

void PoseTree::AddShot(int index, int level, const ShotEnd& to, uint64_t aim,
                       const Guide::Way& onward) {
  if (!IsWorthAShot(aim)) return;
  const Node& node = nodes_[index];
  auto shots = ShotsFrom(node, level, to, 1);
  if (shots.empty()) return;
  Node child = Child(index, std::move(shots[0]), level);
  if (sense_ > 0 &&
      !SuitsStartSpeed(child.edge, problem_.levels[level].limits.After(node.length), node.gear))
    return;
  child.aim = aim;
  child.is_cramped = true;
  child.is_turning_place = to.turning_radius == 0;
  child.remaining = guide().EstimateFrom(EndAt(child), onward).cost;
  if (child.cost + child.remaining >= bound_) return;
  Append(std::move(child), level);
}

void PoseTree::AddJoins(int index, int level, const PoseTree& other, int target, int count) {
  const Node& met = other.nodes_[target];
  level = std::max<int>(level, met.level);
  for (Shot& shot : ShotsFrom(nodes_[index], level, other.ShotEndAt(met, level), count)) {
    const Node& node = nodes_[index];
    const double cost = sense_ > 0 ? problem_.cost.Of(shot, node.gear, met.gear)
                                   : problem_.cost.Of(shot, met.gear, node.gear);
    if (node.cost + cost + met.cost >= bound_) break;
    Append({.level = static_cast<int8_t>(level),
            .parent = index,
            .joins = target,
            .cost = node.cost + cost + met.cost,
            .aim = target == 0 ? kFarEnd : 0,
            .edge = std::move(shot)},
           level);
  }
}

uint64_t PoseTree::PlaceOf(Vec2 position) const {
  const Vec2 place =
      Unrotated(position - root_.position, axis_) / (kPlaceSteps * problem_.levels[0].step);
  return CellKey({place.x, place.y});
}

void PoseTree::List(int index) {
  Node& node = nodes_[index];
  if (node.is_listed || index == 0) return;
  node.is_listed = true;
  std::vector<int>& listed = by_place_[PlaceOf(node.pose.position)];
  if (listed.size() < kMostListed) {
    listed.push_back(index);
  } else {  // the first half stay, and the rest are the latest
    listed[kMostListed / 2 + index % (kMostListed / 2)] = index;
  }
}

// The node near `node`, of the other tree, that a gentle S-bend comes nearest to reaching.
int PoseTree::PartnerFor(const Node& node, int level) const {
  if (by_place_.empty()) return -1;
  const double radius = problem_.levels[level].radius();
  const Vec2 facing = Direction(node.pose.heading);
  const double onwards = -sense_ * (node.gear < 0 ? -1 : 1);
  int partner = -1;
  double least = kInfinity;
  for (const double ahead : {0.0, kPlaceSteps * problem_.levels[0].step}) {
    const auto listed = by_place_.find(PlaceOf(node.pose.position + onwards * ahead * facing));
    if (listed == by_place_.end()) continue;
    for (const int index : listed->second) {
      const Node& near = nodes_[index];
      const Vec2 offset = Unrotated(near.pose.position - node.pose.position, facing);
      const double turn = WrapAngle(near.pose.heading - node.pose.heading);
      const double along = problem_.cost.can_reverse ? std::abs(offset.x) : onwards * offset.x;
      const double spare = along - radius * std::abs(turn);
      const double aside = std::abs(offset.y - offset.x * turn / 2);
      const double lack = std::max(2 * std::sqrt(radius * aside) - spare, 0.0);
      const double score = near.cost + Norm(offset) + 4 * lack;
      if (score < least) std::tie(least, partner) = std::pair(score, index);
    }
  }
  return partner;
}

}  // namespace fairway
