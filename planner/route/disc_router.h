// Shortest routes for a disc that may turn as it likes, and proofs that there is none.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "fairway/planner/route/arc.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/world/patched_mesh.h"
#include "fairway/planner/world/world.h"

namespace fairway {

struct DiscRoute {
  std::optional<Route> route;
  // With no route: every way crosses a gap no wider than the disc. Otherwise the search gave up.
  bool is_impossible = false;
};

// Detections may cross each other and the map this often; a mesh takes about half a second for it.
inline constexpr int64_t kMostDetectedCrossings = 200'000;

// Holds the world's detections as a patch on its map, so one router serves one query and thread.
// It throws WorkStopped if they are too tangled, or if the deadline passes while they are cut in.
class DiscRouter {
 public:
  // No disc will be larger than `largest_radius`. `world` and `deadline` must outlive the router.
  DiscRouter(const World& world, double largest_radius, const Deadline& deadline);

  // A route through gaps that are wider than the disc. It stays `padding` further from corners if
  // its narrowest gap allows. An end may be nearer to an obstacle than `radius`.
  DiscRoute Find(Vec2 start, Vec2 goal, double radius, double padding);

  // The mesh as the last call of Find() used it.
  const PatchedMesh& mesh();
  // Whether that mesh shows every gap even before the first call. It may not among discs, nor among
  // very many detections.
  bool is_exact() const;

 private:
  DiscRoute FindAmongChosen(Vec2 start, Vec2 goal, double radius, double padding, double longest);
  void Choose(Vec2 start, Vec2 goal, double longest);
  bool AddBarriers(const std::vector<Vec2>& line, double radius);

  const World& world_;
  double largest_radius_;
  const Deadline& deadline_;
  WorkLimit limit_;
  std::vector<const Feature*> detected_;
  std::vector<const Feature*> chosen_;
  // Gaps that the mesh does not show, closed to discs of `barrier_radius_` or more.
  std::vector<Segment> barriers_;
  double barrier_radius_ = 0;
  std::unique_ptr<PatchedMesh> mesh_;
};

}  // namespace fairway
