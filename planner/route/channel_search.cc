#include "fairway/planner/route/channel_search.h"

#include <algorithm>

namespace fairway {

ChannelSearch::ChannelSearch(const PatchedMesh& mesh, double radius, Vec2 source, Vec2 target,
                             const Deadline& deadline, std::span<const SideId> closed)
    : mesh_(mesh),
      radius_(radius),
      target_(target),
      deadline_(deadline),
      closed_(closed),
      source_triangle_(mesh.Locate(source)),
      source_map_triangle_(mesh.map().Locate(source)) {
  corners_.reserve(1024);
  labels_.reserve(512);
  records_.reserve(256);
  corners_.push_back({.position = source});
  for (int i = 0; i < 3; ++i) Pass(-1, Funnel{}, 3 * source_triangle_ + i);
}

inline ChannelSearch::Sight ChannelSearch::See(const Funnel& funnel, Vec2 point) const {
  const auto turn_at = [&](int i) {
    const Corner& corner = corners_[i];
    return Cross(corner.position - corners_[corner.parent].position, point - corner.position);
  };
  // A chain is convex, so it hides the point only if its first edge does.
  if (funnel.left == funnel.apex) return {funnel.apex, 0};
  if (turn_at(funnel.first_left) > 0) {
    int i = funnel.left;
    while (turn_at(i) <= 0) i = corners_[i].parent;
    return {i, 1};
  }
  if (turn_at(funnel.first_right) < 0) {
    int i = funnel.right;
    while (turn_at(i) >= 0) i = corners_[i].parent;
    return {i, -1};
  }
  return {funnel.apex, 0};
}

inline int ChannelSearch::NextAfter(int apex, int corner) const {
  while (corners_[corner].parent != apex) corner = corners_[corner].parent;
  return corner;
}

inline double ChannelSearch::DistanceVia(int corner, Vec2 point) const {
  return corners_[corner].distance + Distance(corners_[corner].position, point);
}

inline bool ChannelSearch::IsNeedlessDeadEnd(SideId entered) const {
  return !mesh_.IsPatch(entered) && mesh_.map().passages().WayOut(TriangleOf(entered)) == entered &&
         !open_dead_ends_.contains(TriangleOf(entered));
}

void ChannelSearch::Pass(int label, const Funnel& funnel, SideId side) {
  const SideId entered = mesh_.Across(side);
  if (entered == kWall || IsNeedlessDeadEnd(entered)) return;
  for (const SideId closed : closed_) {
    if (closed == side || closed == entered) return;
  }
  const MeshVertex& right_vertex = mesh_.From(side);
  const MeshVertex& left_vertex = mesh_.From(NextSide(side));
  const double width = Distance(left_vertex.position, right_vertex.position);
  const double left_cut = std::max(left_vertex.radius + radius_, 0.0);
  const double right_cut = std::max(right_vertex.radius + radius_, 0.0);
  if (width <= left_cut + right_cut) return;
  const Vec2 leftwards = (left_vertex.position - right_vertex.position) * (1 / width);
  const Vec2 left = left_vertex.position - left_cut * leftwards;
  const Vec2 right = right_vertex.position + right_cut * leftwards;

  const Sight of_left = See(funnel, left);
  const Sight of_right = See(funnel, right);
  const double to_left = DistanceVia(of_left.corner, left);
  const double to_right = DistanceVia(of_right.corner, right);
  // When both ends are seen from one chain, the funnel's apex moves up that chain.
  int apex = funnel.apex;
  if (of_left.side == of_right.side) apex = std::min(of_left.corner, of_right.corner);
  const int first = static_cast<int>(corners_.size());
  corners_.push_back({left, to_left, &left_vertex, of_left.corner, 1});
  corners_.push_back({right, to_right, &right_vertex, of_right.corner, -1});
  const bool keeps_apex = apex == funnel.apex;
  const Funnel next{
      first, first + 1, apex,
      keeps_apex && of_left.side == 1 ? funnel.first_left : NextAfter(apex, first),
      keeps_apex && of_right.side == -1 ? funnel.first_right : NextAfter(apex, first + 1)};

  // A target on the near side of the edge is as far, through the edge, as its mirror image.
  const Vec2 anchor = left_vertex.radius >= 0 ? left : right;
  const double behind = Cross(leftwards, target_ - anchor);
  const Vec2 image = behind > 0 ? target_ - 2 * behind * LeftOf(leftwards) : target_;
  const double to_target = DistanceVia(See(next, image).corner, image);

  constexpr double kBetter = 1 - 1e-12;
  Record& record = records_[entered];
  if (to_left >= record.to_left * kBetter && to_right >= record.to_right * kBetter &&
      to_target >= record.to_target * kBetter) {
    corners_.resize(first);
    return;
  }
  record.to_left = std::min(record.to_left, to_left);
  record.to_right = std::min(record.to_right, to_right);
  record.to_target = std::min(record.to_target, to_target);
  labels_.push_back({next, entered, label, record.first_label});
  record.first_label = static_cast<int>(labels_.size()) - 1;
  queue_.push({to_target, record.first_label});
}

// Lets the search into the dead end that holds a triangle of the map, and offers it again to the
// labels that have already passed it by.
void ChannelSearch::OpenDeadEnd(int triangle) {
  const Passages& passages = mesh_.map().passages();
  while (passages.WayOut(triangle) != kWall && open_dead_ends_.insert(triangle).second) {
    const SideId way_out = passages.WayOut(triangle);
    const SideId mouth = mesh_.InCavity(triangle) ? kWall : mesh_.Across(way_out);
    triangle = TriangleOf(mesh_.map().mesh().Across(way_out));
    if (mouth == kWall) continue;
    if (TriangleOf(mouth) == source_triangle_) Pass(-1, Funnel{}, mouth);
    for (const SideId side : {NextSide(mouth), PreviousSide(mouth)}) {
      const auto record = records_.find(side);
      if (record == records_.end()) continue;
      for (int i = record->second.first_label; i >= 0; i = labels_[i].next_at_side) {
        Pass(i, Funnel(labels_[i].funnel), mouth);
      }
    }
  }
}

bool ChannelSearch::HasLabel(int triangle) const {
  return records_.contains(3 * triangle) || records_.contains(3 * triangle + 1) ||
         records_.contains(3 * triangle + 2);
}

// Searches until a label that enters `triangle` is the most promising of all.
void ChannelSearch::AdvanceTo(int triangle, int most_steps) {
  for (int count = 0; count < most_steps && !queue_.empty(); ++count) {
    if (count % 1024 == 1023 && deadline_.Expired()) return;
    const int index = queue_.top().label;
    const Label label = labels_[index];
    if (TriangleOf(label.entered) == triangle) return;
    queue_.pop();
    Pass(index, label.funnel, NextSide(label.entered));
    Pass(index, label.funnel, PreviousSide(label.entered));
  }
}

std::optional<ChannelSearch::Way> ChannelSearch::WayTo(Vec2 point, int most_steps) {
  const int map_triangle = mesh_.map().Locate(point);
  const int triangle = mesh_.InCavity(map_triangle) ? mesh_.Locate(point) : map_triangle;
  if (triangle == source_triangle_) return Way{DistanceVia(0, point)};
  if (point == target_ || !HasLabel(triangle)) {
    if (mesh_.map().passages().Between(source_map_triangle_, map_triangle).width <= 2 * radius_) {
      return std::nullopt;
    }
    OpenDeadEnd(map_triangle);
    if (!has_reached_target_ || !HasLabel(triangle)) AdvanceTo(triangle, most_steps);
    has_reached_target_ |= point == target_;
  }
  std::optional<Way> best;
  for (SideId side = 3 * triangle; side < 3 * triangle + 3; ++side) {
    const auto record = records_.find(side);
    if (record == records_.end()) continue;
    for (int i = record->second.first_label; i >= 0; i = labels_[i].next_at_side) {
      const int corner = See(labels_[i].funnel, point).corner;
      const double distance = DistanceVia(corner, point);
      if (!best || distance < best->distance) best = Way{distance, corner, i};
    }
  }
  return best;
}

std::vector<ChannelSearch::Portal> ChannelSearch::PortalsOf(const Way& way) const {
  std::vector<Portal> portals;
  for (int i = way.label; i >= 0; i = labels_[i].previous) {
    const Funnel& funnel = labels_[i].funnel;
    portals.push_back(
        {corners_[funnel.left].vertex, corners_[funnel.right].vertex, labels_[i].entered});
  }
  std::ranges::reverse(portals);
  return portals;
}

}  // namespace fairway
