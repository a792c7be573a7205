// Detour, on a mesh that Recast builds for one radius.
#pragma once

#include <memory>
#include <vector>

#include "clearance_field.h"
#include "measure.h"

class dtNavMesh;
class dtNavMeshQuery;

namespace fairway::bench {

class Detour {
 public:
  // The mesh covers the cells, a third of `radius` wide, in whose middle `field` has room. Throws
  // if it cannot be built.
  Detour(const ClearanceField& field, const Box& box, double radius);

  // Times findPath and findStraightPath; finding the polygons of the two ends is left out.
  Trial Find(Vec2 start, Vec2 goal);

 private:
  void AddTile(const ClearanceField& field, int column, int row);

  Vec2 origin_;
  float cell_;
  std::unique_ptr<dtNavMesh, void (*)(dtNavMesh*)> mesh_;
  std::unique_ptr<dtNavMeshQuery, void (*)(dtNavMeshQuery*)> query_;
  std::vector<unsigned int> polygons_;
  std::vector<float> corners_;
};

}  // namespace fairway::bench
