// The program for a few neighbouring joints, while all others stay as they are.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "fairway/planner/methods/corridor/bending_cost.h"
#include "fairway/planner/methods/corridor/joints.h"

namespace fairway {

// Cell i lies between joints i and i + 1.
struct Chain {
  std::vector<Cell> cells;
  std::vector<Joint> joints;
  std::vector<std::vector<SqpVariable>> unknowns;  // of each joint
  std::vector<double> travelled;                   // about how far each joint is from the start

  JointShape ShapeOf(size_t joint) const;
  // Appends the control points of the curve in `cell`, between joints of these shapes.
  void AppendCurve(size_t cell, const JointShape& from, const JointShape& to,
                   std::vector<Vec2>& points) const;
};

// Every control point that the joints move stays in its cell, so by the convex hull property the
// curves do. Control polygons also keep advancing along their legs: on a straight, doubling back
// would cost nothing.
class Window {
 public:
  // For the joints from `first` to `last`. Both arguments must outlive the window.
  Window(Chain& chain, size_t first, size_t last, const BendingRule& rule);

  // Whether the joints keep the constraints as they are now.
  bool IsFeasible();

  // Moves the joints to a local minimum, and returns its value: the log of the cost, with a penalty
  // for what passes the limits. None, with nothing changed, if no feasible point is found.
  std::optional<double> Improve(int most_evaluations, double least_gain);

 private:
  struct Curve {
    size_t first;  // among the points
    size_t count;
    double travelled;
  };
  // normal . (points[plus] - points[minus]) <= offset. Point 0 is the origin.
  struct Constraint {
    size_t plus;
    size_t minus;
    HalfPlane side;
  };

  bool Moves(size_t joint) const { return joint >= first_ && joint <= last_; }
  void Contain(size_t point, const Cell& cell);
  void DescribeCell(size_t index, size_t first_point);
  void Lay(std::span<const double> x, std::vector<Vec2>& points) const;
  void Evaluate(std::span<const double> x, bool with_derivatives, SqpValues& values);

  Chain& chain_;
  size_t first_;
  size_t last_;
  const BendingRule& rule_;
  size_t first_cell_;
  size_t end_cell_;
  JointShape before_;  // of the joints at the two ends of those cells
  JointShape after_;
  std::vector<SqpVariable> unknowns_;
  std::vector<Curve> curves_;
  std::vector<Constraint> constraints_;
  double negligible_cost_;
  std::vector<Vec2> points_;
};

}  // namespace fairway
