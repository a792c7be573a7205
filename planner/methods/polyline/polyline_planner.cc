#include "fairway/planner/methods/polyline/polyline_planner.h"

#include <iterator>
#include <utility>

#include "fairway/planner/geometry/text.h"
#include "fairway/planner/methods/common/unreachable.h"
#include "fairway/planner/methods/common/vehicle_model.h"
#include "fairway/planner/methods/polyline/leads.h"
#include "fairway/planner/motion/speed_profile.h"

namespace fairway {
namespace {

// Shares of the vehicle's scale: what every leg of a polyline has to spare, so that no curve
// grazes, and what hulls leave for the points that joints need.
constexpr double kSpare = 0.002;
constexpr double kJointRoom = 0.25;
// Turns at the ends are this much wider than the tightest.
constexpr double kLeadWidening = 1.1;
// In turning radii: the straight run before a given final heading, and the steps to which eased
// polylines are thinned.
constexpr double kFinalRun = 2;
constexpr double kEasingSteps[] = {0, 0.7, 1.5, 3};
// If there is nothing gentler, a vehicle that turns on the spot takes bends of up to this many
// times its limit for smooth paths.
constexpr double kCorner = 8;
// How long the search for gentler curves goes on: polylines for each pair of turns, and such pairs.
constexpr int kMostPolylines = 5;
constexpr int kMostLeadPairs = 24;
constexpr int kMostLeadPairsInAHurry = 6;

struct LegRequest {
  Endpoint from;  // as the certifier is to see them
  Endpoint to;
  std::optional<double> leaving;  // what the curves are to keep
  std::optional<double> arriving;
  bool is_first;
  bool is_last;
};

struct Candidate {
  Path path;
  double peak = kInfinity;  // of |curvature|
  Vec2 sharpest;
  bool is_certified = false;
  std::string objection;
};

std::optional<Vec2> DirectionOf(std::optional<double> heading, double sign) {
  return heading ? std::optional(sign * Direction(*heading)) : std::nullopt;
}

Candidate CandidateOf(const std::vector<ControlPoints>& curves) {
  constexpr int kSamples = 16;
  Candidate candidate{ToPath(curves), 0};
  const Bezier* worst = &candidate.path.front().curve;
  for (const PathSegment& segment : candidate.path) {
    const double peak = PeakCurvature(segment.curve.points());
    if (peak > candidate.peak) worst = &segment.curve;
    candidate.peak = std::max(candidate.peak, peak);
  }
  double most = -1;
  for (int i = 0; i <= kSamples; ++i) {
    const double t = 1.0 * i / kSamples;
    if (std::abs(worst->CurvatureAt(t)) <= most) continue;
    most = std::abs(worst->CurvatureAt(t));
    candidate.sharpest = worst->At(t);
  }
  return candidate;
}

// Searches for one leg, and keeps the best candidate that it has seen.
class LegPlanner {
 public:
  LegPlanner(const PolylineMethod& method, const Task& task)
      : method_(method),
        task_(task),
        profile_(task.query.profile),
        turning_radius_(1 / profile_.CurvatureLimit()) {}

  // Whether a candidate is certified and gentle. One that turns on the spot can drive a sharper
  // one too, so best() may be of use even if not.
  bool Plan(const LegRequest& leg, double body_radius) {
    HullTest test(task_.world, body_radius + profile_.safety_margin + kSpare * profile_.Scale());
    test.Admit(leg.from.position);
    test.Admit(leg.to.position);
    const TurnLimits steering = TurnLimitsFromStart(task_.query, task_.options.speed_reserve);
    const double first_radius = leg.is_first ? 1 / steering.LimitAt(0) : turning_radius_;
    const auto heads = LeadsFrom(leg.from.position, DirectionOf(leg.leaving, 1),
                                 kLeadWidening * first_radius, leg.to.position, test);
    const auto tails = LeadsFrom(leg.to.position, DirectionOf(leg.arriving, -1),
                                 kLeadWidening * turning_radius_, leg.from.position, test);
    int pairs_left = task_.options.is_hurried ? kMostLeadPairsInAHurry : kMostLeadPairs;
    for (size_t rank = 0; rank + 1 < heads.size() + tails.size(); ++rank) {
      for (size_t i = 0; i <= rank && i < heads.size(); ++i) {
        if (rank - i >= tails.size()) continue;
        if (pairs_left-- == 0 || proof_ || task_.deadline.Expired()) return false;
        if (PlanBetween(leg, heads[i], tails[rank - i], first_radius, test)) return true;
        if (!has_routed_ && rank == 0 && leg.from.position != leg.to.position && !leg.arriving)
          return false;  // turning first opens no gap
      }
    }
    return false;
  }

  const Candidate& best() const { return best_; }
  bool has_routed() const { return has_routed_; }
  const std::optional<Failure>& proof() const { return proof_; }

 private:
  bool PlanBetween(const LegRequest& leg, const Lead& head, const Lead& tail, double first_radius,
                   const HullTest& test) {
    Vec2 target = tail.position;
    if (tail.direction) {
      // A start that is just before the goal leaves room only for a short run.
      const double ahead = Dot(head.position - target, *tail.direction);
      const bool is_just_before = ahead > Distance(head.position, target) / 2;
      const double length =
          std::min(kFinalRun * turning_radius_, is_just_before ? ahead / 3 : kInfinity);
      const Segment run{target, target + length * *tail.direction};
      const double reach = test.Reach({target}, run);
      target = run.At(reach < 1 ? reach / 2 : 1);
      if (reach == 0) return false;
    }
    if (Distance(head.position, target) < kSpare * profile_.Scale() && head.direction) return false;
    VoronoiRouter router({head.position, target, method_.sites, method_.site_spacing,
                          head.direction, first_radius, profile_.PreferredClearance()},
                         test, task_.deadline);
    for (int i = 0; i < kMostPolylines; ++i) {
      std::optional<ControlPoints> polyline = router.Find();
      while (!polyline && !has_routed_ && MayBeReachable() && router.Escalate())
        polyline = router.Find();
      if (!polyline) return false;
      has_routed_ = true;
      const Candidate gentlest = Smooth(leg, head, tail, *polyline, router, test);
      if (IsGood(best_)) return true;
      router.AvoidNear(gentlest.sharpest);
    }
    return false;
  }

  bool MayBeReachable() {
    if (!std::exchange(has_sought_proof_, true)) proof_ = ProveAnyStopUnreachable(task_);
    return !proof_ && !task_.deadline.Expired();
  }

  Candidate Smooth(const LegRequest& leg, const Lead& head, const Lead& tail,
                   const ControlPoints& polyline, const VoronoiRouter& router,
                   const HullTest& test) {
    const double extra = std::max(profile_.PreferredClearance(), kJointRoom * profile_.Scale());
    const HullTest along_polyline = test.Widened(extra, polyline);
    const auto reach_in_cell = [&](Vec2 point, Vec2 direction) {
      return router.ReachInStartCell(point, direction);
    };
    Candidate gentlest{.sharpest = polyline.front()};
    for (int easing = -1; easing < std::ssize(kEasingSteps); ++easing) {
      if (task_.deadline.Expired()) break;
      const double step =
          easing < 0 ? 0
                     : kEasingSteps[easing] * std::max(turning_radius_, 2 * router.site_spacing());
      ControlPoints points =
          Thinned(polyline, std::max(step, router.site_spacing()), along_polyline);
      if (tail.direction) points.push_back(tail.position);
      const HullTest roomy = test.Widened(extra, points);
      const HullTest tight = test.Widened(extra / 2, points);
      std::vector<ControlPoints> curves =
          method_.smooth({std::move(points), head.direction, tail.direction.has_value(), roomy,
                          easing < 0 ? tight : test, reach_in_cell, easing >= 0});
      if (curves.empty()) continue;
      curves.insert(curves.begin(), head.curves.begin(), head.curves.end());
      std::transform(
          tail.curves.rbegin(), tail.curves.rend(), std::back_inserter(curves),
          [](const ControlPoints& curve) { return ControlPoints(curve.rbegin(), curve.rend()); });
      const Candidate candidate = CandidateOf(curves);
      if (candidate.peak < gentlest.peak) gentlest = candidate;
      Consider(leg, candidate);
      if (IsGood(best_)) break;
    }
    return gentlest;
  }

  bool IsGood(const Candidate& candidate) const {
    return candidate.is_certified &&
           (!profile_.turns_on_spot() || candidate.peak <= profile_.CurvatureLimit());
  }

  void Consider(const LegRequest& leg, Candidate candidate) {
    if (best_.is_certified && candidate.peak >= best_.peak) return;
    const double speed = leg.is_first ? task_.query.start_speed : 0;
    const Claim claim{leg.from, leg.to, speed, {}, std::nullopt, Continuity::kG1};
    candidate.objection = Certify(candidate.path, claim, profile_, task_.world).objection;
    if (candidate.objection.empty() && candidate.peak > kCorner * profile_.CurvatureLimit())
      candidate.objection = "it has all but a corner near " + PlaceText(candidate.sharpest);
    if (candidate.objection.empty() && speed != 0 && !CanSlowDownFor(candidate.path, leg.is_last))
      candidate.objection = "the vehicle is too fast to slow down for it";
    candidate.is_certified = candidate.objection.empty();
    if (candidate.is_certified || (!best_.is_certified && candidate.peak <= best_.peak))
      best_ = std::move(candidate);
  }

  bool CanSlowDownFor(Path path, bool must_stop) const {
    const double speed = task_.query.start_speed;
    if (!must_stop) {
      const Vec2 end = path.back().curve.back();
      const double run = Square(speed) / profile_.max_deceleration + profile_.Scale();
      path.push_back({Bezier({end, end + run * Direction(path.back().HeadingAt(1))})});
    }
    return AssignSpeeds(path, profile_,
                        {.start_speed = speed, .reserve = task_.options.speed_reserve})
        .has_value();
  }

  const PolylineMethod& method_;
  const Task& task_;
  const VehicleProfile& profile_;
  double turning_radius_;
  Candidate best_;
  bool has_routed_ = false;
  bool has_sought_proof_ = false;
  std::optional<Failure> proof_;
};

// The ways to ask for leg `i`, which follows `so_far`, the most wanted first.
std::vector<LegRequest> RequestsFor(const Task& task, std::span<const Vec2> stops, size_t i,
                                    const Path& so_far) {
  const Query& query = task.query;
  LegRequest leg{
      query.start, query.mission.goal,   BindingStartHeading(query), BindingGoalHeading(query),
      i == 0,      i + 2 == stops.size()};
  if (!leg.is_first) {
    leg.leaving = so_far.back().HeadingAt(1);
    leg.from = {stops[i], leg.leaving};
  }
  std::vector<LegRequest> requests;
  if (!leg.is_last) {
    // A via point is best passed heading between the stops on either side, with room to go on.
    leg.to = {stops[i + 1]};
    const Vec2 onward =
        Normalized(Normalized(stops[i + 1] - stops[i]) + Normalized(stops[i + 2] - stops[i + 1]));
    const VehicleProfile& profile = query.profile;
    const HullTest test(task.world, profile.footprint.InnerRadius() + profile.safety_margin);
    leg.arriving = AngleOf(onward);
    if (test.IsFree({stops[i + 1], stops[i + 1] + kFinalRun / profile.CurvatureLimit() * onward}))
      requests.push_back(leg);
    leg.arriving.reset();
  }
  requests.push_back(leg);
  // An outline may have no room to turn on the spot.
  if (!query.profile.footprint.is_disc() &&
      (leg.leaving != leg.from.heading || leg.arriving != leg.to.heading)) {
    leg.leaving = leg.from.heading;
    leg.arriving = leg.to.heading;
    requests.push_back(leg);
  }
  return requests;
}

}  // namespace

std::optional<Failure> PlanAlongPolylines(const PolylineMethod& method, const Task& task,
                                          Gate& gate) {
  const std::vector<Vec2> stops = StopsOf(task.query);
  const std::vector<double> radii = StandInRadii(task.query.profile.footprint);
  Path path;
  for (size_t i = 0; i + 1 < stops.size(); ++i) {
    LegPlanner planner(method, task);
    for (const LegRequest& leg : RequestsFor(task, stops, i, path)) {
      if (std::ranges::any_of(radii, [&](double radius) { return planner.Plan(leg, radius); }))
        break;
    }
    if (planner.proof()) return planner.proof();
    if (!planner.has_routed())
      return Failure{.message = "no route along the Voronoi diagram is wide enough"};
    const Candidate& best = planner.best();
    path.insert(path.end(), best.path.begin(), best.path.end());
    if (!best.is_certified) {
      Failure failure{.message = "no route along the Voronoi diagram could be smoothed"};
      if (!best.path.empty())
        failure.message += " within the limits; the best was refused because " + best.objection;
      return failure;
    }
  }
  if (gate.Offer(std::move(path), Continuity::kG1)) return std::nullopt;
  return Failure{.message = "the smoothed route does not keep the limits"};
}

}  // namespace fairway
