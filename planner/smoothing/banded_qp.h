// The quadratic program behind one smoothing step.
#pragma once

#include <array>
#include <vector>

namespace fairway {

// Minimises x'Hx / 2 + g'x within bounds on x, where H and every constraint couple at most four
// neighbouring variables. Constraints are springs that give way, so there is always a solution.
//
// A primal-dual interior point method, each step of which is one banded factorisation: the time is
// linear in the size, which general solvers do not offer at a few microseconds a step.
class BandedQp {
 public:
  using Row = std::array<double, 4>;

  // Clears the problem, keeping its memory.
  void Reset(int size);

  // These act on the variables from `first` on.
  void AddLinear(int first, const Row& row, double weight);
  // Adds weight * (row . x)^2 / 2.
  void AddSquare(int first, const Row& row, double weight);
  // Asks for row . x >= least. It gives way by `softness` for each unit of force against it.
  void Require(int first, const Row& row, double least, double softness) {
    constraints_.push_back({row, least, softness, first});
  }
  // Needs low < 0 < high; every variable must be given bounds.
  void Bound(int variable, double low, double high) { bounds_[variable] = {low, high}; }

  // Stops when the objective is within about `tolerance` of its least, and the constraints within
  // `accuracy` of where they settle.
  const std::vector<double>& Solve(double tolerance, double accuracy);

  // The change of the objective at the solution, without the springs.
  double ObjectiveChange() const;

 private:
  struct Constraint {
    Row row;
    double least;
    double softness;
    int first;
    double slack = 0, force = 0, stiffness = 0, slack_step = 0, force_step = 0;
  };
  struct Bounds {
    double low = 0, high = 0;
    double low_force = 0, high_force = 0, low_step = 0, high_step = 0;
  };

  double Start();
  void Assemble(double target);
  void Factorize();
  void SolveFactorized();
  // The longest steps that keep the slacks, and the forces, positive.
  std::pair<double, double> FindSteps(double target);

  int size_ = 0;
  std::vector<Row> hessian_;  // entry [i][k] couples variables i and i + k
  std::vector<double> gradient_;
  std::vector<Constraint> constraints_;
  std::vector<Bounds> bounds_;
  std::vector<Row> system_;
  std::vector<double> x_;
  std::vector<double> step_;
};

}  // namespace fairway
