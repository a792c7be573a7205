// The public maps, the vehicles that drive on them, and seeded queries.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "fairway/planner/geometry/box.h"
#include "fairway/planner/planner.h"
#include "scenes.h"

namespace fairway::bench {

struct Settings {
  std::filesystem::path data;
  uint64_t seed = 1;
  int queries = 50;      // on each large map
  double budget = 0.1;   // seconds for the peer's optimising planner; zero leaves it out
  bool has_peer = true;  // false: Fairway alone, for profiling
};

struct Site {
  std::string name;
  Map map;
  VehicleProfile profile;
  Box box;  // that holds all free ground
};

// A file's map and, as far as the file gives one, its query. Throws if it cannot be read.
struct Scene {
  Map map;
  Query query;
};
Scene LoadScene(const std::filesystem::path& file);

// In order of name. Throws if there are none.
std::vector<std::filesystem::path> FilesIn(const std::filesystem::path& folder,
                                           const std::string& extension);

// A disc that asks for the shortest path.
VehicleProfile DiscProfile(double radius);

std::vector<Site> BarnSites(const Settings& settings);
std::vector<Site> CitySites(const Settings& settings);
std::vector<Site> RosSites(const Settings& settings);
std::vector<Site> CarSites(const Settings& settings);
// Rectangles: a cart that turns on the spot and may stop to, and a car that reverses.
std::vector<Site> CartSites(const Settings& settings);
std::vector<Site> ReversingCarSites(const Settings& settings);

// Between random places where the vehicle fits, and where a car has room to turn, that are joined
// by a way wide enough for it; or, if not `is_reachable`, by none. Nothing is planned to choose
// them, so each is new to the planner. Gives fewer than `count` if such places are rare.
std::vector<Query> RandomQueries(const Site& site, const PreparedMap& map, int count,
                                 test::Random& random, bool is_reachable = true);

}  // namespace fairway::bench
