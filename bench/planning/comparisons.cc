// Fairway, OMPL and Detour on the same queries.

#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "clearance_field.h"
#include "detour.h"
#include "fairway/planner/route/disc_router.h"
#include "fairway/planner/world/body.h"
#include "peer.h"
#include "suites.h"

namespace fairway::bench {
namespace {

// In seconds. A query that RRTConnect does not answer counts with this time.
constexpr double kFirstAnswerLimit = 1;

class Comparison {
 public:
  Comparison(std::string name, const Settings& settings)
      : name_(std::move(name)), settings_(settings) {}

  void RunFairway(const std::shared_ptr<const PreparedMap>& map,
                  const std::vector<Query>& queries) {
    for (const Query& query : queries) ours_.push_back(PlanTrial(map, query));
  }

  // Both find the corners of a disc's way, and no more. Each has just prepared its map.
  void RunRouters(const Site& site, const ClearanceField& field,
                  const std::vector<Query>& queries) {
    const World world(PrepareMap(site.map).value());
    const Deadline never;
    for (const Query& query : queries) {
      const double radius = query.profile.footprint.radius;
      Trial& trial = routes_.emplace_back();
      trial.milliseconds = MillisecondsOf([&] {
        const DiscRoute found =
            DiscRouter(world, radius, never)
                .Find(query.start.position, query.mission.goal.position, radius, 0);
        if (found.route) trial.length = Length(*found.route);
      });
    }
    Detour detour(field, site.box, site.profile.footprint.radius);
    for (const Query& query : queries)
      detour_.push_back(detour.Find(query.start.position, query.mission.goal.position));
  }

  // Call it after all of Fairway's trials: once a child has been started, the first write to each
  // page costs this process a fault.
  void RunPeer(const PeerWorld& world, const std::vector<Query>& queries) {
    const auto run = [&](auto plan, double seconds, std::vector<Trial>& all, auto... how) {
      if (seconds == 0 || queries.empty()) return;
      if (queries[0].profile.turns_on_spot() || queries[0].profile.can_reverse) {
        for (const Query& query : queries) all.push_back(plan(world, query, seconds, how...));
        return;
      }
      // The first trial is not counted: it pays for the child's page faults.
      const std::vector<Trial> trials = RunApart(1 + std::ssize(queries), [&](int i) {
        return plan(world, queries[std::max(i - 1, 0)], seconds, how...);
      });
      all.insert(all.end(), trials.begin() + 1, trials.end());
    };
    run(PeerFirstAnswer, kFirstAnswerLimit, first_, Shortening::kStandard);
    run(PeerFirstAnswer, kFirstAnswerLimit, rough_, Shortening::kOneRound);
    run(PeerBestAnswer, settings_.budget, best_);
  }

  void Print() const {
    PrintRow({name_, "Found", "Mean length", "Worst length", "Median ms", "p99 ms", "Worst ms"},
             true);
    PrintPlanner("Fairway", ours_);
    PrintPlanner("RRTConnect, shortened", first_);
    PrintPlanner("RRTConnect, one round", rough_);
    PrintPlanner(absl::StrCat("BIT\\* or RRT\\*, ", settings_.budget, " s"), best_);
    PrintPlanner("Fairway's route alone", routes_);
    PrintPlanner("Detour", detour_);
    PrintRatios("Fairway over one round", ours_, rough_);
    PrintRatios("Fairway over Detour", ours_, detour_);
    PrintRatios("Its route over Detour", routes_, detour_);
  }

 private:
  static std::vector<double> Times(const std::vector<Trial>& trials) {
    std::vector<double> times;
    for (const Trial& trial : trials) {
      if (!trial.crashed) times.push_back(trial.milliseconds);
    }
    return times;
  }

  static void PrintRatios(const std::string& name, const std::vector<Trial>& own,
                          const std::vector<Trial>& peer) {
    if (peer.empty()) return;
    const auto ratio = [&](double share) {
      return Figure(Quantile(Times(own), share) / Quantile(Times(peer), share));
    };
    PrintRow({name, "", "", "", ratio(0.5), ratio(0.99), ratio(1)});
  }

  double Shortest(size_t query) const {
    double shortest = kInfinity;
    for (const auto* trials : {&ours_, &first_, &rough_, &best_}) {
      if (query < trials->size() && (*trials)[query].length > 0) {
        shortest = std::min(shortest, (*trials)[query].length);
      }
    }
    return shortest;
  }

  void PrintPlanner(const std::string& planner, const std::vector<Trial>& trials) const {
    if (trials.empty()) return;
    std::vector<double> ratios;
    for (size_t i = 0; i < trials.size(); ++i) {
      if (trials[i].length > 0) ratios.push_back(trials[i].length / Shortest(i));
    }
    const std::vector<double> times = Times(trials);
    PrintRow({planner, absl::StrCat(ratios.size(), " of ", times.size()),
              absl::StrFormat("%.3f", std::reduce(ratios.begin(), ratios.end()) / ratios.size()),
              absl::StrFormat("%.3f", Quantile(ratios, 1)), Figure(Median(times)),
              Figure(Quantile(times, 0.99)), Figure(Quantile(times, 1))});
  }

  std::string name_;
  const Settings& settings_;
  std::vector<Trial> ours_, first_, rough_, best_, routes_, detour_;
};

// For a body that steers.
PeerWorld BodyWorld(const World& world, const Body& body, const VehicleProfile& profile,
                    const Box& box) {
  const double sweep =
      1 + body.lever() * *profile.max_curvature;  // of a corner, for each metre driven
  const auto room = [&world, &body, sweep](const Pose& pose) {
    const double clearance = body.StandingAt(world, pose, body.half_width()).clearance;
    return clearance > 0 ? clearance / sweep : -1;
  };
  return {box, room, body.half_width() / 20};
}

// `fixed` is the one query of every site, if they have one.
void Compare(const std::string& name, const std::vector<Site>& sites, const Settings& settings,
             std::optional<Query> fixed = std::nullopt) {
  Comparison comparison(name, settings);
  test::Random random(settings.seed);
  std::vector<std::shared_ptr<const PreparedMap>> maps;
  std::vector<std::vector<Query>> queries;
  for (const Site& site : sites) {
    maps.push_back(PrepareMap(site.map).value());
    if (fixed) fixed->profile = site.profile;
    queries.push_back(fixed ? std::vector{*fixed}
                            : RandomQueries(site, *maps.back(), settings.queries, random));
    comparison.RunFairway(maps.back(), queries.back());
  }
  for (size_t i = 0; settings.has_peer && i < sites.size(); ++i) {
    const VehicleProfile& profile = sites[i].profile;
    if (!profile.footprint.is_disc()) {
      comparison.RunPeer(BodyWorld(World(maps[i]), Body(profile.footprint), profile, sites[i].box),
                         queries[i]);
      continue;
    }
    const double radius = profile.footprint.radius;
    const ClearanceField field(maps[i], sites[i].box, radius);
    if (profile.turns_on_spot()) comparison.RunRouters(sites[i], field, queries[i]);
    const auto room = [&](const Pose& pose) { return field.RoomAt(pose.position); };
    comparison.RunPeer({sites[i].box, room, radius / 2}, queries[i]);
  }
  comparison.Print();
}

}  // namespace

Trial PlanTrial(const std::shared_ptr<const PreparedMap>& map, const Query& query) {
  Trial trial;
  trial.milliseconds = MillisecondsOf([&] {
    const PlanResult result = Plan(map, query).value();
    if (result.trajectory) trial.length = result.trajectory->length;
  });
  return trial;
}

void CompareOnBarn(const Settings& settings) {
  Compare("BARN", BarnSites(settings), settings,
          Query{.start = {{-2.25, 3}}, .mission = {.goal = {{-2.25, 13}}}});
}

void CompareInCities(const Settings& settings) { Compare("Cities", CitySites(settings), settings); }

void CompareOnRosMaps(const Settings& settings) {
  Compare("ROS maps", RosSites(settings), settings);
}

void CompareForCars(const Settings& settings) { Compare("Cars", CarSites(settings), settings); }

void CompareForOutlines(const Settings& settings) {
  Compare("Reversing cars", ReversingCarSites(settings), settings);
}

void CompareParking(const Settings& settings) {
  constexpr double kSurroundings = 12;  // metres round the two ends that the peer samples
  // The competition's car.
  const VehicleProfile car{
      .footprint = {.outline = test::Rectangle({-0.929, -0.971}, {3.76, 0.971}).points},
      .max_curvature = 0.33271,
      .max_speed = 2.5,
      .can_reverse = true};
  const Body body(car.footprint);
  Comparison comparison("Parking", settings);
  for (const auto& file : FilesIn(settings.data / "tpcap", ".csv")) {
    Scene scene = LoadScene(file);
    scene.query.profile = car;
    const auto map = PrepareMap(scene.map).value();
    const World world(map);
    Box box;
    box.Include(scene.query.start.position, kSurroundings);
    box.Include(scene.query.mission.goal.position, kSurroundings);
    comparison.RunFairway(map, {scene.query});
    if (settings.has_peer) comparison.RunPeer(BodyWorld(world, body, car, box), {scene.query});
  }
  comparison.Print();
}

}  // namespace fairway::bench
