// How far the slowest plans, and the worst, are from the usual ones.

#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "freedoms.h"
#include "suites.h"

namespace fairway::bench {
namespace {

// A query that is this many times slower than the median is timed again, and the least time counts:
// a stall of the machine is no tail.
constexpr double kSuspect = 5;

void PrintTails(const std::string& name, const std::vector<Site>& sites, const Settings& settings) {
  test::Random random(settings.seed);
  for (const Site& site : sites) {
    const auto map = PrepareMap(site.map).value();
    const std::vector<Query> queries = RandomQueries(site, *map, 4 * settings.queries, random);
    std::vector<double> times;
    int found = 0;
    for (const Query& query : queries) {
      const Trial trial = PlanTrial(map, query);
      times.push_back(trial.milliseconds);
      found += static_cast<int>(trial.length > 0);
    }
    const double median = Median(times);
    for (size_t i = 0; i < times.size(); ++i) {
      if (times[i] > kSuspect * median)
        times[i] = std::min(times[i], PlanTrial(map, queries[i]).milliseconds);
    }
    PrintRow({name, site.name, absl::StrCat(found, " of ", times.size()), Figure(median),
              absl::StrFormat("%.1f", Quantile(times, 0.99) / median),
              absl::StrFormat("%.1f", Quantile(times, 1) / median)});
  }
}

}  // namespace

void MeasureTails(const Settings& settings) {
  PrintRow({"Vehicle", "Map", "Found", "Median ms", "p99 over it", "Worst over it"}, true);
  PrintTails("Disc", CitySites(settings), settings);
  PrintTails("Disc", RosSites(settings), settings);
  PrintTails("Forward car", CarSites(settings), settings);
  PrintTails("Cart", CartSites(settings), settings);
  PrintTails("Reversing car", ReversingCarSites(settings), settings);
}

void MeasureViaPoints(const Settings& settings) {
  constexpr double kStep = 0.2;
  constexpr double kNoise = 0.02;
  constexpr int kRepeats = 3;
  PrintRow({"Via points", "1,000, ms", "10,000, ms", "Ratio"}, true);
  for (const bool is_exact : {true, false}) {
    std::vector<double> times;
    for (const int count : {1000, 10'000}) {
      test::Random random(settings.seed);
      const auto at = [](int i) { return Vec2{kStep * i, 2 * std::sin(kStep * i / 4)}; };
      Query query{.profile = {.footprint = {0.3}, .max_curvature = 0.7},
                  .start = {{}, std::atan(0.5)},
                  .mission = {.goal = {at(count + 1)}}};
      const double noise = is_exact ? 0 : kNoise;
      for (int i = 1; i <= count; ++i)
        query.mission.via.push_back(at(i) + Vec2{random.Normal(noise), random.Normal(noise)});
      if (!is_exact) query.mission.via_tolerance = 5 * kNoise;
      times.push_back(kInfinity);
      for (int i = 0; i < kRepeats; ++i)
        times.back() = std::min(times.back(), PlanTrial(EmptyMap(), query).milliseconds);
    }
    PrintRow({is_exact ? "Exact" : "With 2 cm of noise, within 10 cm", Figure(times[0]),
              Figure(times[1]), Figure(times[1] / times[0])});
  }
}

void MeasureFreedoms(const Settings& settings) {
  const int count = 200 * settings.queries;
  PrintRow({"Change", "Pairs", "Faults", "Paths lost", "Paths gained", "Over 3% slower",
            "Mean time", "p99", "Worst"},
           true);
  for (const test::Freedom freedom : test::kFreedoms) {
    std::vector<double> ratios;
    int faults = 0;
    int lost = 0;
    int gained = 0;
    for (int i = 0; i < count; ++i) {
      const test::FreedomTrial trial = test::TryFreedom(freedom, settings.seed * count + i);
      faults += static_cast<int>(!trial.fault.empty());
      lost += static_cast<int>(trial.loses_path());
      gained += static_cast<int>(trial.before == 0 && trial.after > 0);
      if (trial.before > 0 && trial.after > 0) ratios.push_back(trial.ratio());
    }
    const double slower = std::ranges::count_if(ratios, [](double ratio) { return ratio > 1.03; });
    const auto share = [](double value) { return absl::StrFormat("%.3f", value); };
    PrintRow({NameOf(freedom), absl::StrCat(count), absl::StrCat(faults), absl::StrCat(lost),
              absl::StrCat(gained), absl::StrFormat("%.1f%%", 100 * slower / ratios.size()),
              share(std::reduce(ratios.begin(), ratios.end()) / ratios.size()),
              share(Quantile(ratios, 0.99)), share(Quantile(ratios, 1))});
  }
}

}  // namespace fairway::bench
