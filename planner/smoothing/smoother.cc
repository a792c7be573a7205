#include "fairway/planner/smoothing/smoother.h"

#include <algorithm>

#include "fairway/planner/smoothing/fit.h"
#include "fairway/planner/smoothing/step_model.h"

namespace fairway {
namespace {

// The first allowances: of the vehicle's scale, and of the curvature limit.
constexpr double kClearanceAllowance = 0.006;
constexpr double kSteeringAllowance = 0.01;
// Steps that are spent on repairs before the route is given up.
constexpr int kRepairSteps = 9;

// Halves the faulty spans and their neighbours.
void Refine(const std::vector<int>& faulty, const SmoothingProblem& problem, Spline& spline) {
  int done = spline.span_count();
  for (size_t i = faulty.size(); i-- > 0;) {
    const int fault = faulty[i];
    for (int span = std::min(fault + 1, done - 1); span >= std::max(fault - 1, 0); done = span--) {
      spline.Halve(span);
    }
  }
  FixEnds(problem, spline);
}

}  // namespace

std::optional<Path> Smooth(const SmoothingProblem& problem, const World& world, const Body& body,
                           const Deadline& deadline, absl::FunctionRef<bool(const Path&)> accept) {
  const auto offer = [&](const Spline& spline) -> std::optional<Path> {
    Path path = spline.ToPath(problem.start.position, problem.goal.position,
                              problem.route.front().gear() < 0);
    if (!accept(path)) return std::nullopt;
    return path;
  };
  Spline spline = FitSpline(problem, world, body);
  if (problem.improving_steps == 0) {
    if (auto path = offer(spline)) return path;
  }
  StepModel model(problem, world, body);
  Allowance allowance{problem.stride,
                      kClearanceAllowance * problem.scale + 8 * RoundingAt(problem.start.position),
                      kSteeringAllowance};
  std::optional<Spline> last_sound;
  std::optional<Spline> last_faultless;
  double gain = kInfinity;
  double last_gain = kInfinity;
  double least_excess = kInfinity;
  double last_excess = kInfinity;
  bool is_improving = true;
  int improvements = 0;
  int repairs = 0;
  while (repairs <= kRepairSteps && !deadline.Expired()) {
    const StepModel::Report report = model.Linearize(spline, allowance);
    const bool is_faulty = !report.faulty_spans.empty();
    if (!report.is_sound) {
      ++repairs;
      if (!last_sound) return std::nullopt;
      spline = *last_sound;
      allowance.stride /= 3;
      continue;
    }
    if (!is_faulty && is_improving) last_faultless = spline;
    last_sound = spline;
    // A spline that is far from its limits needs several full steps, and those are not repairs.
    const bool is_closing_in = is_faulty && report.excess < 0.75 * least_excess;
    // One that finer spans have not freed, and that no longer moves, is held fast by its ends.
    if (is_faulty && repairs > 3 && std::abs(report.excess / last_excess - 1) < 0.005) break;
    last_excess = report.excess;
    least_excess = std::min(least_excess, report.excess);
    if (is_improving) {
      // A model that keeps promising as much is being trusted too far.
      if (improvements > 3 && gain > 0.9 * last_gain && !is_closing_in) allowance.stride *= 0.7;
    } else if (!is_closing_in) {
      if (++repairs > 1) allowance.stride *= 0.7;
      if (!is_faulty) {  // the fault lies between the places that the model looks at
        allowance.clearance *= 1.6;
        allowance.steering = std::min(1.6 * allowance.steering, 0.1);
        model.Linearize(spline, allowance);
      } else if (repairs % 3 == 2) {
        Refine(report.faulty_spans, problem, spline);
        least_excess = kInfinity;
        continue;
      }
    }
    last_gain = gain;
    gain = std::abs(model.Step(spline, 0.1 * problem.least_gain * report.cost));
    is_improving &=
        ++improvements < problem.improving_steps && gain > problem.least_gain * report.cost;
    if (is_improving) continue;
    if (auto path = offer(spline)) return path;
  }
  return last_faultless ? offer(*last_faultless) : std::nullopt;
}

}  // namespace fairway
