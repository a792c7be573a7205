#include "fairway/planner/methods/default/steered_route.h"

#include <algorithm>

#include "fairway/planner/methods/default/ends.h"
#include "fairway/planner/methods/default/stages.h"
#include "fairway/planner/methods/default/via_headings.h"
#include "fairway/planner/methods/default/via_keys.h"
#include "fairway/planner/route/pose_search.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// What a gap must have to spare on each side for a taut route, as a share of the vehicle's scale.
constexpr double kTautSpare = 0.002;
// Expansions that searches may spend, and how many more each via point brings.
constexpr int kExpansions = 120'000;
// A search in a part of a course that is blocked floods all of it, and so gets as few as a hurried
// one.
constexpr int kHurriedExpansions = 2000;
constexpr int kExpansionsPerVia = 500;
// Rounds in which via points that a route missed are made keys.
constexpr int kMostRounds = 12;
// Headings at a via point that differ by less than this share of their spread are the same.
constexpr double kSameHeading = 0.1;

class Router {
 public:
  Router(const SearchSetup& setup, DiscRouter& discs, const RouteRequest& request, int caution)
      : setup_(setup),
        task_(setup.task()),
        discs_(discs),
        request_(request),
        caution_(caution),
        problem_(setup.ProblemFor(caution, request.least_radius)),
        space_(task_.world, setup.body(), request.stretch, setup.spare() / 4),
        first_{request.start ? std::vector{Passage{*request.start}}
                             : Departures(setup, space_, caution)},
        last_{request.goal ? std::vector{Passage{*request.goal}}
                           : Arrivals(setup, space_, caution)},
        expansions_((task_.options.is_hurried || request.stretch != nullptr ? kHurriedExpansions
                                                                            : kExpansions) +
                    kExpansionsPerVia *
                        static_cast<int>(std::min<size_t>(request.via.size(), 100'000))) {
    problem_.ends_at_rest = !request.goal;
    for (Resolution& level : problem_.levels) level.limits = level.limits.After(request.driven);
  }

  std::optional<CoarsePath> Run() {
    const Vec2 start = request_.start ? request_.start->position : task_.query.start.position;
    const Vec2 goal = request_.goal ? request_.goal->position : task_.query.mission.goal.position;
    ViaKeys via(setup_, start, request_.via, goal);
    for (int round = 0; round < kMostRounds; ++round) {
      const auto legs = RouteThrough(StagesOf(start, via.keys(), goal), problem_, task_.deadline,
                                     [this](const PoseProblem& leg) { return Connect(leg); });
      if (!legs) break;
      auto pins = via.PinsOn(*legs, /*is_hopeful=*/caution_ == 0);
      if (!pins) continue;
      CoarsePath coarse{.pins = *std::move(pins)};
      for (const Route& leg : *legs)
        coarse.route.insert(coarse.route.end(), leg.begin(), leg.end());
      return coarse;
    }
    return std::nullopt;
  }

 private:
  std::vector<Stage> StagesOf(Vec2 start, const std::vector<ViaKeys::Key>& keys, Vec2 goal) {
    std::vector<Stage> stages(keys.size() + 2);
    stages.front() = first_;
    stages.back() = last_;
    const auto place = [&](size_t i) {
      return i == 0 ? start : i > keys.size() ? goal : keys[i - 1].position;
    };
    // A taut route tells the headings at via points, and closes gaps that the mesh does not show.
    if (keys.empty() && discs_.is_exact()) return stages;
    const double radius = setup_.body().inner_radius() + task_.query.profile.safety_margin;
    for (size_t i = 1; i < stages.size(); ++i) {
      const Segment line{place(i - 1), place(i)};
      if (keys.empty() || task_.world.Nearest(line, radius + 1e-9, {}, radius).feature != nullptr)
        stages[i].taut = TautRoute(task_, discs_, line.a, line.b).value_or(Route{});
    }
    if (keys.empty()) stages.back().taut.clear();
    std::vector<ViaLeg> legs;
    for (size_t i = 1; i < stages.size(); ++i) {
      const Route& taut = stages[i].taut;
      const Vec2 chord = place(i) - place(i - 1);
      legs.push_back(taut.size() <= 1
                         ? ViaLeg{chord, chord, true}
                         : ViaLeg{taut.front().length * Direction(taut.front().start.heading),
                                  taut.back().length * Direction(taut.back().End().heading)});
    }
    const std::vector<double> gentlest = GentlestHeadings(legs, TravelAt(first_), TravelAt(last_));
    for (size_t i = 0; i < keys.size(); ++i)
      stages[i + 1].choices = PassagesAt(keys[i], legs[i].last, legs[i + 1].first, gentlest[i]);
    return stages;
  }

  // The direction in which an end must be passed forwards, if that is fixed.
  static std::optional<double> TravelAt(const Stage& end) {
    if (end.choices.empty()) return std::nullopt;
    const SearchEnd& first = end.choices[0].end;
    return first.may_spin || first.gear < 0 ? std::nullopt : first.heading;
  }

  // Headings round the gentlest, as far to each side as the nearer neighbour lets the vehicle
  // steer.
  std::vector<Passage> PassagesAt(const ViaKeys::Key& key, Vec2 arriving, Vec2 leaving,
                                  double gentlest) const {
    const double first = AngleOf(arriving);
    const double turn = AngleBetween(arriving, leaving);
    const double spread = std::min(
        std::min(Norm(arriving), Norm(leaving)) / (2 * problem_.levels.back().radius()), kPi / 3);
    std::vector<double> headings = {gentlest, first + turn / 2, first, first + turn};
    if (!request_.via_headings.empty()) headings.push_back(request_.via_headings[key.index]);
    for (const double share : {0.2, -0.2, 0.6, -0.6}) headings.push_back(gentlest + share * spread);
    if (std::abs(turn) > kPi / 2) headings.push_back(first + turn / 2 + kPi);

    const double least = task_.query.profile.safety_margin;
    const bool fits_anyhow = setup_.body().is_disc() && request_.stretch == nullptr;
    std::vector<Passage> passages;
    for (const int gear : {1, -1}) {
      if (gear < 0 && !problem_.cost.can_reverse) continue;
      for (auto heading = headings.begin(); heading != headings.end(); ++heading) {
        const Pose pose{key.position, gear > 0 ? *heading : *heading + kPi};
        const auto is_same = [&](double other) {
          return std::abs(WrapAngle(other - *heading)) <= kSameHeading * spread;
        };
        if (std::none_of(headings.begin(), heading, is_same) &&
            (fits_anyhow || space_.Fits(pose, least)))
          passages.push_back({{pose.position, pose.heading, gear}});
      }
    }
    passages.push_back({{key.position, std::nullopt, 1}});
    return passages;
  }

  SearchResult Connect(const PoseProblem& leg) {
    const Body& body = setup_.body();
    const double margin = task_.query.profile.safety_margin;
    const double roomy = 2 * leg.levels[0].clearance - margin;
    FreeSpace space = space_;
    for (const SearchEnd* end : {&leg.start, &leg.goal}) {
      if (!end->heading && !body.is_disc()) continue;
      const double clearance = space.ClearanceAt({end->position, end->heading.value_or(0)}, roomy);
      if (clearance >= roomy) continue;
      // Inside the margin it is only to get out, and beyond it half of what the end has is kept.
      const double reach =
          clearance < margin ? setup_.size() : leg.levels[0].radius() + setup_.size();
      const double kept = std::min(clearance, (clearance + margin) / 2) - kMarginTolerance / 4;
      space.Relax(end->position, reach, kept, std::max(kept, margin));
    }
    SearchResult result =
        SearchPoses(leg, {space, setup_.zones(), discs_.mesh(), task_.deadline}, expansions_);
    expansions_ -= result.expansions;
    return result;
  }

  const SearchSetup& setup_;
  const Task& task_;
  DiscRouter& discs_;
  const RouteRequest& request_;
  int caution_;
  PoseProblem problem_;
  FreeSpace space_;
  Stage first_;
  Stage last_;
  int expansions_;
};

}  // namespace

std::optional<Route> TautRoute(const Task& task, DiscRouter& router, Vec2 from, Vec2 to) {
  if (from == to) return std::nullopt;
  const VehicleProfile& profile = task.query.profile;
  const double radius = profile.footprint.InnerRadius() + profile.safety_margin +
                        kTautSpare * profile.Scale() + kMarginTolerance;
  // A vehicle that is small for its turning radius needs that radius to get round corners.
  const double padding = std::max({0.01 * profile.Scale(), profile.PreferredClearance(),
                                   1.5 / profile.CurvatureLimit() - radius});
  return router.Find(from, to, radius, padding).route;
}

std::optional<CoarsePath> SteeredRoute(const SearchSetup& setup, DiscRouter& router,
                                       const RouteRequest& request, int caution) {
  return Router(setup, router, request, caution).Run();
}

}  // namespace fairway
