#include "detour.h"

#include <DetourNavMesh.h>
#include <DetourNavMeshBuilder.h>
#include <DetourNavMeshQuery.h>
#include <Recast.h>

#include <array>
#include <stdexcept>

namespace fairway::bench {
namespace {

// In cells. Much larger tiles take Recast minutes to build; the rest are the values of its
// demo.
constexpr int kTile = 256;
constexpr int kBorder = 3;
constexpr int kMergedRegion = 20 * 20;
constexpr float kOutlineError = 1.3F;
constexpr int kCornersPerPolygon = 6;
// Of Detour's search, and of a path.
constexpr int kMostNodes = 65'535;
constexpr int kMostPolygons = 8192;

void Require(bool holds) {
  if (!holds) throw std::runtime_error("Recast could not build a mesh");
}

template <typename T>
std::unique_ptr<T, void (*)(T*)> Own(T* object, void (*release)(T*)) {
  return {object, release};
}

}  // namespace

Detour::Detour(const ClearanceField& field, const Box& box, double radius)
    : origin_(box.low),
      cell_(static_cast<float>(radius / 3)),
      mesh_(dtAllocNavMesh(), dtFreeNavMesh),
      query_(dtAllocNavMeshQuery(), dtFreeNavMeshQuery),
      polygons_(kMostPolygons),
      corners_(3 * kMostPolygons) {
  const dtNavMeshParams layout{
      {}, kTile * cell_, kTile * cell_, /*maxTiles=*/256, /*maxPolys=*/1 << 14};
  Require(dtStatusSucceed(mesh_->init(&layout)));
  for (int row = 0; row * layout.tileHeight < box.size().y; ++row) {
    for (int column = 0; column * layout.tileWidth < box.size().x; ++column)
      AddTile(field, column, row);
  }
  Require(dtStatusSucceed(query_->init(mesh_.get(), kMostNodes)));
}

// Recast's y is up, so the plane is its x and z.
void Detour::AddTile(const ClearanceField& field, int column, int row) {
  constexpr int kSide = kTile + 2 * kBorder;
  const std::array<float, 3> low = {(column * kTile - kBorder) * cell_, 0,
                                    (row * kTile - kBorder) * cell_};
  const std::array<float, 3> high = {low[0] + kSide * cell_, 10 * cell_, low[2] + kSide * cell_};
  rcContext context(false);
  const auto spans = Own(rcAllocHeightfield(), rcFreeHeightField);
  Require(
      rcCreateHeightfield(&context, *spans, kSide, kSide, low.data(), high.data(), cell_, cell_));
  for (int z = 0; z < kSide; ++z) {
    for (int x = 0; x < kSide; ++x) {
      if (field.RoomAt(origin_ + Vec2{low[0] + (x + 0.5) * cell_, low[2] + (z + 0.5) * cell_}) >= 0)
        rcAddSpan(&context, *spans, x, z, 0, 1, RC_WALKABLE_AREA, 1);
    }
  }
  const auto compact = Own(rcAllocCompactHeightfield(), rcFreeCompactHeightfield);
  const auto outlines = Own(rcAllocContourSet(), rcFreeContourSet);
  const auto polygons = Own(rcAllocPolyMesh(), rcFreePolyMesh);
  Require(rcBuildCompactHeightfield(&context, 3, 1, *spans, *compact) &&
          rcBuildDistanceField(&context, *compact) &&
          rcBuildRegions(&context, *compact, kBorder, 0, kMergedRegion) &&
          rcBuildContours(&context, *compact, kOutlineError, 0, *outlines) &&
          rcBuildPolyMesh(&context, *outlines, kCornersPerPolygon, *polygons));
  if (polygons->npolys == 0) return;
  std::fill_n(polygons->flags, polygons->npolys, 1);

  dtNavMeshCreateParams tile{};
  tile.verts = polygons->verts;
  tile.vertCount = polygons->nverts;
  tile.polys = polygons->polys;
  tile.polyFlags = polygons->flags;
  tile.polyAreas = polygons->areas;
  tile.polyCount = polygons->npolys;
  tile.nvp = polygons->nvp;
  tile.tileX = column;
  tile.tileY = row;
  std::copy_n(polygons->bmin, 3, tile.bmin);
  std::copy_n(polygons->bmax, 3, tile.bmax);
  tile.cs = tile.ch = tile.walkableClimb = tile.walkableHeight = cell_;
  tile.buildBvTree = true;
  unsigned char* data = nullptr;
  int size = 0;
  Require(dtCreateNavMeshData(&tile, &data, &size) &&
          dtStatusSucceed(mesh_->addTile(data, size, DT_TILE_FREE_DATA, 0, nullptr)));
}

Trial Detour::Find(Vec2 start, Vec2 goal) {
  const dtQueryFilter filter;
  const std::array<float, 3> reach = {4 * cell_, 10 * cell_, 4 * cell_};
  std::array<dtPolyRef, 2> ends{};
  std::array<std::array<float, 3>, 2> places{};
  for (int i = 0; i < 2; ++i) {
    const Vec2 end = (i == 0 ? start : goal) - origin_;
    const std::array<float, 3> wanted = {static_cast<float>(end.x), cell_,
                                         static_cast<float>(end.y)};
    query_->findNearestPoly(wanted.data(), reach.data(), &filter, &ends[i], places[i].data());
  }
  int polygon_count = 0;
  int corner_count = 0;
  Trial trial;
  trial.milliseconds = MillisecondsOf([&] {
    query_->findPath(ends[0], ends[1], places[0].data(), places[1].data(), &filter,
                     polygons_.data(), &polygon_count, kMostPolygons);
    if (polygon_count == 0 || polygons_[polygon_count - 1] != ends[1]) return;
    query_->findStraightPath(places[0].data(), places[1].data(), polygons_.data(), polygon_count,
                             corners_.data(), nullptr, nullptr, &corner_count, kMostPolygons);
  });
  for (int i = 3; i < 3 * corner_count; i += 3)
    trial.length += std::hypot(corners_[i] - corners_[i - 3], corners_[i + 2] - corners_[i - 1]);
  return trial;
}

}  // namespace fairway::bench
