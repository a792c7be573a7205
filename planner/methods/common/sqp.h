// Small smooth programs, solved by NLopt's sequential quadratic programming.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"

namespace fairway {

// The values of a program at one point. A constraint holds where it is zero or less.
struct SqpValues {
  double objective = 0;
  std::vector<double> constraints;
  std::vector<double> gradient;  // of the objective
  std::vector<double> jacobian;  // of the constraints, one after another
};

// Fills in the values at `x`, and the derivatives if they are wanted. All have their sizes already.
using SqpFunction =
    absl::FunctionRef<void(std::span<const double> x, bool with_derivatives, SqpValues& values)>;

struct SqpVariable {
  double value = 0;
  double low = 0;
  double high = 0;  // more than `low`
};

struct SqpSettings {
  int constraint_count = 0;
  // How far a constraint may be broken, in its own unit.
  double feasibility = 1e-9;
  // It stops when a step gains less than this, or after this many evaluations. Never by the clock,
  // so that the answer does not depend on the machine.
  double least_gain = 1e-9;
  int most_evaluations = 100;
};

struct SqpSolution {
  std::vector<double> x;
  double objective = 0;
};

// The best feasible point that was evaluated, the start included; none if there was none. It is at
// best a local minimum. The objective and the variables should be scaled to about 1.
std::optional<SqpSolution> Minimize(SqpFunction function, std::span<const SqpVariable> variables,
                                    const SqpSettings& settings);

}  // namespace fairway
