#include "fairway/planner/methods/voronoi/voronoi_bezier.h"

#include "fairway/planner/methods/polyline/polyline_planner.h"
#include "fairway/planner/methods/voronoi/first_curve.h"

namespace fairway {
namespace {

// A joint takes at most this share of a leg, so that neither curve has a leg of no length.
constexpr double kMostOfLeg = 0.96;
// The places along its leg at which an eased joint is tried.
constexpr int kJointSamples = 12;

// The leg that the joint between two curves may slide along.
Segment LegOfJoint(const ControlPoints& before, const ControlPoints& after) {
  return {before.end()[-2], after[1]};
}

bool MoveJoint(Vec2 place, const HullTest& test, ControlPoints& before, ControlPoints& after) {
  const Vec2 old = after.front();
  before.back() = after.front() = place;
  if (test.IsFree(before) && test.IsFree(after)) return true;
  before.back() = after.front() = old;
  return false;
}

// Slides each joint to where the sharper of its two curves is gentlest.
void EaseJoints(const HullTest& test, std::vector<ControlPoints>& curves) {
  for (size_t i = 1; i < curves.size(); ++i) {
    ControlPoints& before = curves[i - 1];
    ControlPoints& after = curves[i];
    const Segment leg = LegOfJoint(before, after);
    Vec2 best = after.front();
    double least = std::max(PeakCurvature(before), PeakCurvature(after));
    for (int k = 1; k < kJointSamples; ++k) {
      if (!MoveJoint(leg.At(1.0 * k / kJointSamples), test, before, after)) continue;
      const double peak = std::max(PeakCurvature(before), PeakCurvature(after));
      if (peak >= least) continue;
      least = peak;
      best = after.front();
    }
    before.back() = after.front() = best;
  }
}

}  // namespace

bool ExtendCurves(std::span<const Vec2> points, const HullTest& test,
                  std::vector<ControlPoints>& curves) {
  for (const Vec2 next : points) {
    ControlPoints& curve = curves.back();
    const Vec2 corner = curve.back();
    const Vec2 previous = curve.end()[-2];
    curve.push_back(next);
    if (curve.size() <= kMostDegree + 1 && test.IsFree(curve)) continue;
    curve.pop_back();
    // A line goes on round the corner. A curve stops short of it and leaves it to the next.
    const bool is_line = curve.size() == 2;
    const Segment leg{corner, is_line ? next : previous};
    const double reach = test.Reach({is_line ? previous : next, corner}, leg);
    if (reach == 0) return false;
    const Vec2 joint = leg.At(std::min(reach, reach < 1 ? kMostOfLeg : 0.5));
    if (is_line) {
      curve.push_back(joint);
      curves.push_back({joint, next});
    } else {
      curve.back() = joint;
      curves.push_back({joint, corner, next});
    }
  }
  return true;
}

void AdjustJoints(const HullTest& test, std::vector<ControlPoints>& curves) {
  for (size_t i = 1; i < curves.size(); ++i) {
    const double before = curves[i - 1].size() - 1.0;
    const double after = curves[i].size() - 1.0;
    // The paper infers from the degrees which way is safe; that is not always so.
    MoveJoint(LegOfJoint(curves[i - 1], curves[i]).At(after / (before + after)), test,
              curves[i - 1], curves[i]);
  }
}

std::vector<ControlPoints> SmoothByVoronoiBezier(const SmoothingJob& job,
                                                 const VoronoiBezierOptions& options) {
  if (job.leaving && job.polyline.size() == 2) {
    SmoothingJob halved = job;
    halved.polyline.insert(halved.polyline.begin() + 1,
                           Lerp(job.polyline[0], job.polyline[1], 0.5));
    return SmoothByVoronoiBezier(halved, options);
  }
  const ControlPoints& polyline = job.polyline;
  std::vector<ControlPoints> curves = {{polyline[0], polyline[1]}};
  size_t next = 2;
  if (job.leaving) {
    std::optional<FirstCurve> first = FindFirstCurve(job, options.control_samples);
    if (!first) return {};
    curves = {std::move(first->points)};
    if (first->first_case != FirstCase::kAligned) {
      if (curves[0].back() != polyline[2]) curves.push_back({curves[0].back(), polyline[2]});
      next = 3;
    }
  }
  if (!ExtendCurves(std::span(polyline).subspan(next), job.is_eased ? job.tight : job.roomy,
                    curves))
    return {};
  if (job.is_eased) {
    EaseJoints(job.tight, curves);
  } else if (options.adjust_joints) {
    AdjustJoints(job.roomy, curves);
  }
  return curves;
}

std::optional<Failure> PlanByVoronoiBezier(const Task& task, Gate& gate) {
  const VoronoiBezierOptions& options = task.query.mission.method_options.voronoi_bezier;
  const auto smooth = [&](const SmoothingJob& job) { return SmoothByVoronoiBezier(job, options); };
  return PlanAlongPolylines({Sites::kDiscsAndEnds, options.site_spacing, smooth}, task, gate);
}

}  // namespace fairway
