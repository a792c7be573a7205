#include "fairway/planner/world/patched_mesh.h"

#include "absl/container/flat_hash_set.h"

namespace fairway {

// Adds the triangles within `reach` of `core` to the cavity.
void PatchedMesh::Dig(const Segment& core, double reach, std::vector<int>& cavity) {
  std::vector<int> open = {map_.Locate(core.a)};
  absl::flat_hash_set<int> seen = {open[0]};
  while (!open.empty()) {
    const int triangle = open.back();
    open.pop_back();
    if (!in_cavity_[triangle]) cavity.push_back(triangle);
    in_cavity_[triangle] = true;
    for (SideId side = 3 * triangle; side < 3 * triangle + 3; ++side) {
      const SideId other = base_.sides[side].opposite;
      if (other == kWall || seen.contains(TriangleOf(other))) continue;
      const Segment edge{base_.From(side).position, base_.To(side).position};
      if (Distance(core, edge) > reach + 8 * (RoundingAt(edge.a) + RoundingAt(edge.b))) continue;
      seen.insert(TriangleOf(other));
      open.push_back(TriangleOf(other));
    }
  }
}

PatchedMesh::PatchedMesh(const PreparedMap& map, std::span<const Feature* const> features,
                         std::span<const Segment> barriers, double reach, const WorkLimit& limit)
    : map_(map), base_(map.mesh()), base_sides_(static_cast<int>(base_.sides.size())) {
  if (features.empty() && barriers.empty()) return;
  in_cavity_.resize(base_.triangle_count());
  std::vector<int> cavity;
  MeshInput input;
  const auto add = [&](const Segment& core, double radius, MeshInput::Kind kind) {
    if (input.vertices.size() % 64 > 61) limit.CheckCancelled();
    if (cavity.size() < in_cavity_.size()) Dig(core, std::max(radius, 0.0) + reach, cavity);
    input.Add(core, radius, kind);
  };
  for (const Feature* feature : features)
    add(feature->core, feature->radius, MeshInput::Kind::kWall);
  for (const Segment& barrier : barriers) {
    add(barrier, MeshVertex::kNoObstacle, MeshInput::Kind::kBarrier);
  }

  const size_t added = input.vertices.size();
  absl::flat_hash_map<int32_t, int32_t> copies;
  const auto copy = [&](SideId side) {
    const auto [it, is_new] = copies.emplace(base_.sides[side].from, input.vertices.size());
    if (is_new) input.vertices.push_back(base_.From(side));
    return it->second;
  };
  std::vector<SideId> outside;  // for each seam, the map's side beyond it
  for (const int triangle : cavity) {
    for (SideId side = 3 * triangle; side < 3 * triangle + 3; ++side) {
      const int32_t from = copy(side);
      const SideId other = base_.sides[side].opposite;
      if (other == kWall) continue;
      const bool on_rim = !in_cavity_[TriangleOf(other)];
      if (base_.is_wall[side]) {
        if (on_rim || side < other) input.edges.push_back({from, copy(NextSide(side))});
      } else if (on_rim) {
        input.edges.push_back({from, copy(NextSide(side)), MeshInput::Kind::kSeam});
        outside.push_back(other);
      }
    }
  }

  input.OutlineLargeDiscs(added, reach / 2);
  std::vector<SideId> seams;
  patch_ = Triangulate(input, limit, &seams);
  across_.resize(patch_.sides.size());
  for (SideId side = 0; side < std::ssize(across_); ++side) {
    across_[side] = patch_.is_wall[side] ? kWall : base_sides_ + patch_.Across(side);
  }
  for (size_t i = 0; i < seams.size(); ++i) {
    into_patch_[outside[i]] = seams[i] == kWall ? kWall : base_sides_ + seams[i];
    if (seams[i] != kWall) across_[seams[i]] = outside[i];
    is_whole_ &= seams[i] != kWall;
  }
}

SideId PatchedMesh::IntoPatch(SideId side) const { return into_patch_.at(side); }

int PatchedMesh::Locate(Vec2 point) const {
  const int triangle = map_.Locate(point);
  if (!InCavity(triangle)) return triangle;
  hint_ = patch_.Locate(point, hint_);
  // A point on the rim may be found in the patch's triangle beyond it, which is not in use.
  for (SideId side = 3 * hint_; side < 3 * hint_ + 3; ++side) {
    const SideId other = patch_.Across(side);
    if (other != kWall && !IsPatch(across_[other]) &&
        Orientation(patch_.From(side).position, patch_.To(side).position, point) == 0) {
      return TriangleOf(base_sides_ + other);
    }
  }
  return TriangleOf(base_sides_) + hint_;
}

}  // namespace fairway
