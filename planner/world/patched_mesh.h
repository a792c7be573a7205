// A map's mesh with detections cut into it, without touching the shared original.
#pragma once

#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "fairway/planner/world/prepared_map.h"

namespace fairway {

// The triangles near the additions are taken out and triangulated again with them. The patch's
// triangles are numbered after the map's, and the two are sewn together along the cavity's rim.
class PatchedMesh {
 public:
  // Gaps narrower than `reach` between the additions and the map become edges. `barriers` are
  // segments that cannot be crossed. `map` must outlive this. Throws WorkStopped past `limit`.
  PatchedMesh(const PreparedMap& map, std::span<const Feature* const> features,
              std::span<const Segment> barriers, double reach, const WorkLimit& limit = {});

  const PreparedMap& map() const { return map_; }
  bool IsPatch(SideId side) const { return side >= base_sides_; }

  // The address of a vertex identifies it within the map and within the patch.
  const MeshVertex& From(SideId side) const {
    return IsPatch(side) ? patch_.From(side - base_sides_) : base_.From(side);
  }

  // The side by which the neighbour is entered, or kWall.
  SideId Across(SideId side) const {
    if (IsPatch(side)) return across_[side - base_sides_];
    const SideId other = base_.Across(side);
    return other == kWall || !InCavity(TriangleOf(other)) ? other : IntoPatch(side);
  }

  int Locate(Vec2 point) const;
  // Whether a triangle of the map has been replaced.
  bool InCavity(int triangle) const { return !in_cavity_.empty() && in_cavity_[triangle]; }

  // False if rounding broke a seam, which closed it: a search that fails then proves nothing.
  bool is_whole() const { return is_whole_; }

 private:
  SideId IntoPatch(SideId side) const;
  void Dig(const Segment& core, double reach, std::vector<int>& cavity);

  const PreparedMap& map_;
  const Mesh& base_;
  int base_sides_;
  std::vector<bool> in_cavity_;
  Mesh patch_;
  std::vector<SideId> across_;
  absl::flat_hash_map<SideId, SideId> into_patch_;
  bool is_whole_ = true;
  mutable int hint_ = 0;
};

}  // namespace fairway
