#include "fairway/planner/methods/common/sqp.h"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace fairway {
namespace {

// NLopt asks for the objective and for the constraints separately, and its SLSQP may report success
// at an infeasible point or failure at a good one. So each point is evaluated once, here, and the
// best is kept here too.
class Evaluator {
 public:
  Evaluator(SqpFunction function, size_t size, const SqpSettings& settings, nlopt_opt solver)
      : function_(function), feasibility_(settings.feasibility), solver_(solver) {
    values_.constraints.resize(settings.constraint_count);
    values_.gradient.resize(size);
    values_.jacobian.resize(size * settings.constraint_count);
  }

  static double Objective(unsigned size, const double* x, double* gradient, void* self) {
    const SqpValues& values = static_cast<Evaluator*>(self)->At({x, size}, gradient != nullptr);
    if (gradient != nullptr) std::ranges::copy(values.gradient, gradient);
    return values.objective;
  }

  static void Constraints(unsigned /*count*/, double* result, unsigned size, const double* x,
                          double* jacobian, void* self) {
    const SqpValues& values = static_cast<Evaluator*>(self)->At({x, size}, jacobian != nullptr);
    std::ranges::copy(values.constraints, result);
    if (jacobian != nullptr) std::ranges::copy(values.jacobian, jacobian);
  }

  std::optional<SqpSolution> TakeBest() { return std::move(best_); }

 private:
  const SqpValues& At(std::span<const double> x, bool with_derivatives) {
    if (std::ranges::equal(x, x_) && (has_derivatives_ || !with_derivatives)) return values_;
    if (!std::ranges::all_of(x, [](double value) { return std::isfinite(value); })) {
      nlopt_force_stop(solver_);
      return values_;
    }
    x_.assign(x.begin(), x.end());
    has_derivatives_ = with_derivatives;
    function_(x, with_derivatives, values_);
    const bool is_feasible = std::ranges::all_of(
        values_.constraints, [this](double value) { return value <= feasibility_; });
    if (is_feasible && values_.objective < (best_ ? best_->objective : HUGE_VAL))
      best_ = {x_, values_.objective};
    return values_;
  }

  SqpFunction function_;
  double feasibility_;
  nlopt_opt solver_;
  std::vector<double> x_;
  bool has_derivatives_ = false;
  SqpValues values_;
  std::optional<SqpSolution> best_;
};

}  // namespace

std::optional<SqpSolution> Minimize(SqpFunction function, std::span<const SqpVariable> variables,
                                    const SqpSettings& settings) {
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> solver(
      nlopt_create(NLOPT_LD_SLSQP, variables.size()), nlopt_destroy);
  if (solver == nullptr) return std::nullopt;
  std::vector<double> x;
  std::vector<double> low;
  std::vector<double> high;
  for (const SqpVariable& variable : variables) {
    x.push_back(std::clamp(variable.value, variable.low, variable.high));
    low.push_back(variable.low);
    high.push_back(variable.high);
  }
  Evaluator evaluator(function, x.size(), settings, solver.get());
  const std::vector<double> tolerances(settings.constraint_count, settings.feasibility);
  nlopt_set_lower_bounds(solver.get(), low.data());
  nlopt_set_upper_bounds(solver.get(), high.data());
  nlopt_set_min_objective(solver.get(), Evaluator::Objective, &evaluator);
  nlopt_add_inequality_mconstraint(solver.get(), tolerances.size(), Evaluator::Constraints,
                                   &evaluator, tolerances.data());
  nlopt_set_ftol_abs(solver.get(), settings.least_gain);
  nlopt_set_maxeval(solver.get(), settings.most_evaluations);
  double objective = 0;
  nlopt_optimize(solver.get(), x.data(), &objective);
  return evaluator.TakeBest();
}

}  // namespace fairway
