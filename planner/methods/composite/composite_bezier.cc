#include "fairway/planner/methods/composite/composite_bezier.h"

#include "fairway/planner/methods/polyline/polyline_planner.h"

namespace fairway {
namespace {

// The paper's threshold of 20 on routes that span about 1,000.
constexpr double kCrowdingShare = 0.02;
// Of two divisions that tie, the one with fewer curves wins by this share of a run's cost.
constexpr double kTieBreak = 1e-12;
// An extra point is drawn halfway in this many times before the corner is given up.
constexpr int kMostHalvings = 12;
// The cut across a corner shrinks by this factor until it is free.
constexpr double kShorterCut = 0.7;
// An eased extra point is tried at these shares of the run's chord.
constexpr double kEasedOffsets[] = {0.7, 0.5, 0.35, 0.25, 0.17, 0.11, 0.07, 0.04, 0.02};

// The extra point that gives the least curvature. Points that it overtakes are crowded, and go.
std::optional<ControlPoints> WithEasedPoint(const ControlPoints& run, Vec2 direction,
                                            size_t kept_at_end, const HullTest& test) {
  std::optional<ControlPoints> best;
  double least = kInfinity;
  for (const double share : kEasedOffsets) {
    const double offset = share * Distance(run.front(), run.back());
    auto rest = run.begin() + 1;
    while (rest < run.end() - kept_at_end && Distance(*rest, run.front()) < 1.5 * offset) ++rest;
    ControlPoints points = {run.front(), run.front() + offset * direction};
    points.insert(points.end(), rest, run.end());
    if (!test.IsFree(points)) continue;
    if (const double peak = PeakCurvature(points); peak < least) {
      least = peak;
      best = std::move(points);
    }
  }
  return best;
}

// In a doorway the hulls leave no room for an extra point. Both curves then stop short of their
// joint, and a quadratic joins them. Appends that and `run` if all three bend less than `rival`.
bool RoundCorner(ControlPoints run, double rival, const HullTest& test,
                 std::vector<ControlPoints>& curves) {
  ControlPoints before = curves.back();
  rival = std::max(rival, PeakCurvature(before));
  const Vec2 corner = run.front();
  const Vec2 back = before.end()[-2] - corner;
  const Vec2 ahead = run[1] - corner;
  double cut = std::min(Norm(back), Norm(ahead)) / 2;
  for (int i = 0; i <= kMostHalvings; ++i, cut *= kShorterCut) {
    before.back() = corner + cut * Normalized(back);
    run.front() = corner + cut * Normalized(ahead);
    const ControlPoints bend = {before.back(), corner, run.front()};
    if (!test.IsFree(bend)) continue;
    if (std::max({PeakCurvature(before), PeakCurvature(bend), PeakCurvature(run)}) >= rival)
      return false;
    curves.back() = std::move(before);
    curves.insert(curves.end(), {bend, run});
    return true;
  }
  return false;
}

}  // namespace

// The paper fills a table of all (i, j) in cubic time. The best division up to j is the best up to
// some i and one more run, so one row is enough. And a run within a free run is free, so the first
// i that is allowed only moves forwards.
std::vector<ControlPoints> DivideIntoRuns(std::span<const Vec2> points, const HullTest& test,
                                          bool by_arc_length, const Deadline& deadline) {
  const auto run = [&](size_t i, size_t j) { return points.subspan(i, j - i + 1); };
  std::vector<double> least(points.size(), kInfinity);
  std::vector<size_t> begins(points.size());
  least[0] = 0;
  for (size_t first = 0, j = 1; j < points.size(); ++j) {
    if (deadline.Expired()) return {};
    while (first + 1 < j && (j - first >= kMostDegree || !test.IsFree(run(first, j)))) ++first;
    for (size_t i = first; i < j; ++i) {
      const double chord = Distance(points[i], points[j]);
      if (least[i] + chord >= least[j]) continue;
      const double total = least[i] + (by_arc_length ? Bezier(run(i, j)).Length() : chord);
      if (total >= least[j] * (1 - kTieBreak)) continue;
      least[j] = total;
      begins[j] = i;
    }
  }
  std::vector<ControlPoints> runs;
  for (size_t j = points.size() - 1; j > 0; j = begins[j])
    runs.emplace_back(points.begin() + begins[j], points.begin() + j + 1);
  std::ranges::reverse(runs);
  return runs;
}

ControlPoints WithoutCrowdedPoints(const ControlPoints& run, double threshold) {
  ControlPoints kept = {run.front()};
  for (size_t i = 1; i + 1 < run.size(); ++i) {
    if (Distance(run[i], kept.back()) > threshold) kept.push_back(run[i]);
  }
  kept.push_back(run.back());
  return kept;
}

std::optional<ControlPoints> WithExtraPoint(ControlPoints run, Vec2 velocity,
                                            const HullTest& test) {
  // The paper repeats the last leg, which is C1 only if the two degrees are equal.
  Vec2 offset = velocity / static_cast<double>(run.size());
  run.insert(run.begin() + 1, Vec2{});
  for (int i = 0; i <= kMostHalvings; ++i, offset = offset / 2) {
    run[1] = run[0] + offset;
    if (test.IsFree(run) && PeakCurvature(run) < kInfinity) return run;
  }
  return std::nullopt;
}

std::vector<ControlPoints> SmoothByCompositeBezier(const SmoothingJob& job,
                                                   const CompositeBezierOptions& options,
                                                   const Deadline& deadline) {
  const double threshold = options.crowding_threshold.value_or(
      kCrowdingShare * Distance(job.polyline.front(), job.polyline.back()));
  const auto runs = DivideIntoRuns(job.polyline, job.roomy, options.minimize_arc_length, deadline);
  std::vector<ControlPoints> curves;
  for (const ControlPoints& whole : runs) {
    if (deadline.Expired()) return {};
    ControlPoints run = WithoutCrowdedPoints(whole, threshold);
    const bool keeps_last_leg = job.keeps_last_leg && &whole == &runs.back();
    if (keeps_last_leg && whole.size() == 2) {
      run.insert(run.end() - 1, Lerp(run[0], run[1], 0.5));
    } else if (keeps_last_leg && run.end()[-2] != whole.end()[-2]) {
      run.insert(run.end() - 1, whole.end()[-2]);
    }
    if (curves.empty() && !job.leaving) {
      curves.push_back(std::move(run));
      continue;
    }
    const Vec2 velocity = curves.empty() ? Distance(run.front(), run.back()) * *job.leaving
                                         : Bezier(std::span(curves.back())).JetAt(1).velocity;
    auto joined = job.is_eased
                      ? WithEasedPoint(run, Normalized(velocity), keeps_last_leg ? 2 : 1, job.tight)
                      : WithExtraPoint(run, velocity, job.tight);
    if (job.is_eased && !curves.empty() &&
        RoundCorner(run, joined ? PeakCurvature(*joined) : kInfinity, job.tight, curves)) {
      continue;
    }
    if (!joined) return {};
    curves.push_back(*std::move(joined));
  }
  return curves;
}

std::optional<Failure> PlanByCompositeBezier(const Task& task, Gate& gate) {
  const CompositeBezierOptions& options = task.query.mission.method_options.composite_bezier;
  const auto smooth = [&](const SmoothingJob& job) {
    return SmoothByCompositeBezier(job, options, task.deadline);
  };
  return PlanAlongPolylines({Sites::kBoundaryPoints, options.site_spacing, smooth}, task, gate);
}

}  // namespace fairway
