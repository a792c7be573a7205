#include "sites.h"

#include <algorithm>
#include <stdexcept>

#include "fairway/client/formats/load.h"
#include "fairway/planner/world/body.h"
#include "fairway/server/messages/from_proto.h"

namespace fairway::bench {
namespace {

struct Listed {
  const char* file;
  double radius;
  double turning_radius = 0;
};

template <typename T>
T OrThrow(absl::StatusOr<T> result) {
  if (!result.ok()) throw std::runtime_error(std::string(result.status().message()));
  return *std::move(result);
}

std::vector<Site> GridSites(const Settings& settings, const std::vector<Listed>& list) {
  std::vector<Site> sites;
  for (const auto& [file, radius, turning_radius] : list) {
    Site site{std::filesystem::path(file).stem(), LoadScene(settings.data / file).map,
              DiscProfile(radius)};
    if (turning_radius > 0) site.profile.max_curvature = 1 / turning_radius;
    const OccupancyGrid& grid = *site.map.grid;
    for (const Vec2 corner :
         test::Rectangle({}, grid.resolution * Vec2{1.0 * grid.width, 1.0 * grid.height}).points) {
      site.box.Include(grid.origin.position + Rotated(corner, Direction(grid.origin.heading)));
    }
    sites.push_back(std::move(site));
  }
  return sites;
}

// Their radii are the lengths of the vehicles.
std::vector<Site> OutlineSites(const Settings& settings) {
  return GridSites(settings, {{"rosmaps/willow/willow-2010-02-18-0.10.yaml", 0.5},
                              {"rosmaps/fetch/3_1_16_localization.yaml", 0.7},
                              {"rosmaps/nav2/depot.yaml", 1.2},
                              {"movingai/Paris_1_256.map", 4}});
}

bool IsClear(const PreparedMap& map, Vec2 point, double radius) {
  bool is_clear = map.SolidAt(point) == nullptr;
  map.layer().index().ForEachNear({point, point}, radius, [&](const Feature& feature) {
    is_clear &= Distance(feature.core, point) > radius + feature.radius;
  });
  return is_clear;
}

// A body has a free disc round it, and a car that cannot reverse a free circle to turn on.
bool HasRoom(const PreparedMap& map, const Pose& pose, const VehicleProfile& profile) {
  const double radius = 1.1 * profile.footprint.OuterRadius();
  if (!IsClear(map, pose.position, radius)) return false;
  if (profile.turns_on_spot() || profile.can_reverse) return true;
  const double turning = 1 / *profile.max_curvature;
  const Vec2 left = turning * LeftOf(Direction(pose.heading));
  return IsClear(map, pose.position + left, turning + radius) ||
         IsClear(map, pose.position - left, turning + radius);
}

}  // namespace

Scene LoadScene(const std::filesystem::path& file) {
  const v1::PlanRequest request = OrThrow(formats::Load(file)).request;
  return {OrThrow(server::FromProto(request.map())),
          request.has_mission() ? OrThrow(server::FromProto(request)) : Query{}};
}

std::vector<std::filesystem::path> FilesIn(const std::filesystem::path& folder,
                                           const std::string& extension) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == extension) files.push_back(entry.path());
  }
  if (files.empty()) throw std::runtime_error(folder.string() + " has no " + extension + " file");
  std::ranges::sort(files);
  return files;
}

VehicleProfile DiscProfile(double radius) {
  return {.footprint = {radius},
          .preferred_clearance = 0,
          .max_speed = 2,
          .max_acceleration = 2,
          .max_deceleration = 2,
          .max_lateral_acceleration = 2,
          .max_yaw_rate = 2};
}

std::vector<Site> BarnSites(const Settings& settings) {
  const Box box{{-4.5, 0}, {0, 14}};
  std::vector<Site> sites;
  for (const auto& file : FilesIn(settings.data / "barn", ".csv")) {
    sites.push_back({file.stem(), LoadScene(file).map, DiscProfile(0.267), box});
    sites.back().map.boundary = test::Rectangle(box.low, box.high);
  }
  return sites;
}

std::vector<Site> CitySites(const Settings& settings) {
  return GridSites(settings, {{"movingai/Berlin_0_256.map", 0.7},
                              {"movingai/Paris_1_256.map", 0.7},
                              {"movingai/Berlin_0_512.map", 1.2},
                              {"movingai/Boston_0_512.map", 1.2},
                              {"movingai/Berlin_0_1024.map", 1.2},
                              {"movingai/warehouse-20-40-10-2-2.map", 0.7},
                              {"movingai/16room_000.map", 0.4},
                              {"movingai/maze-400-4.map", 1.2}});
}

std::vector<Site> RosSites(const Settings& settings) {
  return GridSites(settings, {{"rosmaps/nav2/depot.yaml", 0.22},
                              {"rosmaps/nav2/warehouse.yaml", 0.22},
                              {"rosmaps/nav2_negate/100by100_20.yaml", 0.22},
                              {"rosmaps/willow/willow-2010-02-18-0.10.yaml", 0.22},
                              {"rosmaps/mit_stata_yaw/stata_basement.yaml", 0.22},
                              {"rosmaps/fetch/3_1_16_localization.yaml", 0.22}});
}

std::vector<Site> CarSites(const Settings& settings) {
  return GridSites(settings, {{"movingai/Berlin_0_512.map", 1.2, 5},
                              {"movingai/Boston_0_512.map", 1.2, 5},
                              {"movingai/Paris_1_256.map", 1, 4},
                              {"rosmaps/nav2_negate/100by100_20.yaml", 0.22, 0.4},
                              {"rosmaps/nav2/warehouse.yaml", 0.4, 1},
                              {"rosmaps/nav2/depot.yaml", 0.3, 0.8}});
}

std::vector<Site> CartSites(const Settings& settings) {
  std::vector<Site> sites = OutlineSites(settings);
  for (Site& site : sites) {
    const double length = site.profile.footprint.radius;
    site.profile.footprint = {
        .outline = test::Rectangle(-length * Vec2{0.5, 0.33}, length * Vec2{0.5, 0.33}).points};
  }
  return sites;
}

std::vector<Site> ReversingCarSites(const Settings& settings) {
  std::vector<Site> sites = OutlineSites(settings);
  for (Site& site : sites) {
    const double length = site.profile.footprint.radius;
    site.profile.footprint = {
        .outline = test::Rectangle(-length * Vec2{0.2, 0.2}, length * Vec2{0.8, 0.2}).points};
    site.profile.max_curvature = 1 / length;
    site.profile.can_reverse = true;
  }
  return sites;
}

std::vector<Query> RandomQueries(const Site& site, const PreparedMap& map, int count,
                                 test::Random& random, bool is_reachable) {
  const Footprint& footprint = site.profile.footprint;
  const bool is_disc = footprint.is_disc();
  int draws_left = 5000 * count;
  const auto draw = [&] {
    Pose pose;
    do {
      pose = {{random.Uniform(site.box.low.x, site.box.high.x),
               random.Uniform(site.box.low.y, site.box.high.y)},
              random.Angle()};
    } while (--draws_left > 0 && !HasRoom(map, pose, site.profile));
    return Endpoint{pose.position, site.profile.turns_on_spot() && is_disc
                                       ? std::nullopt
                                       : std::optional(pose.heading)};
  };
  std::vector<Query> queries;
  while (std::ssize(queries) < count) {
    const Query query{.profile = site.profile,
                      .start = draw(),
                      .mission = {.goal = draw(), .may_stop_to_turn = !is_disc}};
    if (draws_left <= 0) break;
    const double width =
        map.passages()
            .Between(map.Locate(query.start.position), map.Locate(query.mission.goal.position))
            .width;
    // A body surely passes a gap that is as wide as it is long.
    const double needed = is_disc ? 2 * footprint.radius : Body(footprint).box().size().x;
    if (is_reachable ? width > 1.001 * needed : width < needed) queries.push_back(query);
  }
  return queries;
}

}  // namespace fairway::bench
