#include "fairway/planner/methods/corridor/window.h"

namespace fairway {
namespace {

// Each leg of a control polygon advances by at least this share of the shorter of its cell and the
// next. Constraints are measured in the cell's length, and may be broken by this share of it.
constexpr double kLeastAdvance = 1e-4;
constexpr double kFeasibility = 1e-9;
// A bend of this many radians over a cell is as good as none; the log of the cost levels off there.
constexpr double kNegligibleBend = 1e-4;
// Passing a limit by 1% all along a curve is as bad as doubling the cost.
constexpr double kExcessWeight = 1e4;

std::vector<double> ValuesOf(std::span<const SqpVariable> unknowns) {
  std::vector<double> values;
  for (const SqpVariable& unknown : unknowns) values.push_back(unknown.value);
  return values;
}

// The control points that `order` derivatives at one end fix, from that end inwards. `sign` is -1
// at the far end.
template <typename Iterator>
void FillEnd(const Derivatives& at, int order, int degree, double sign, Iterator point) {
  Derivatives differences = {};
  double factor = 1;
  for (int i = 1; i <= order; ++i) {
    factor *= sign / (degree - i + 1);
    differences[i] = factor * at[i];
  }
  for (int i = 0; i <= order; ++i) {
    *point++ = at[0] + differences[0];
    for (int k = 0; k < order; ++k) differences[k] += differences[k + 1];
  }
}

}  // namespace

JointShape Chain::ShapeOf(size_t joint) const {
  return joints[joint].shape(ValuesOf(unknowns[joint]));
}

void Chain::AppendCurve(size_t cell, const JointShape& from, const JointShape& to,
                        std::vector<Vec2>& points) const {
  const int degree = joints[cell].order + joints[cell + 1].order + 1;
  points.resize(points.size() + degree + 1);
  FillEnd(from.leaving, joints[cell].order, degree, 1, points.end() - degree - 1);
  FillEnd(to.arriving, joints[cell + 1].order, degree, -1, points.rbegin());
}

// The points are the origin and then, cell by cell: the five of a corner curve before it, if there
// is one that moves, and those of its own curve.
Window::Window(Chain& chain, size_t first, size_t last, const BendingRule& rule)
    : chain_(chain),
      first_(first),
      last_(last),
      rule_(rule),
      first_cell_(first == 0 ? 0 : first - 1),
      end_cell_(std::min(last + 1, chain.cells.size())),
      before_(chain.ShapeOf(first_cell_)),
      after_(chain.ShapeOf(end_cell_)),
      negligible_cost_((rule.weights.curvature_weight + rule.weights.curvature_change_weight) *
                       Square(kNegligibleBend / chain.cells[first_cell_].length)) {
  for (size_t joint = first; joint <= last; ++joint)
    unknowns_.insert(unknowns_.end(), chain.unknowns[joint].begin(), chain.unknowns[joint].end());
  size_t point = 1;
  for (size_t cell = first_cell_; cell < end_cell_; ++cell) {
    if (Moves(cell) && chain.ShapeOf(cell).corner) {
      curves_.push_back({point, 3, chain.travelled[cell]});
      for (const size_t before : {point, point + 3}) Contain(before, chain.cells[cell - 1]);
      for (const size_t after : {point + 2, point + 4}) Contain(after, chain.cells[cell]);
      point += 5;
    }
    DescribeCell(cell, point);
    point += curves_.back().count;
  }
}

void Window::Contain(size_t point, const Cell& cell) {
  for (const HalfPlane& side : cell.sides)
    constraints_.push_back({point, 0, {side.normal / cell.length, side.offset / cell.length}});
}

void Window::DescribeCell(size_t index, size_t first_point) {
  const Cell& cell = chain_.cells[index];
  const size_t leading = chain_.joints[index].order;
  const size_t degree = leading + chain_.joints[index + 1].order + 1;
  curves_.push_back({first_point, degree + 1, chain_.travelled[index]});
  double shortest = cell.length;
  if (index > 0) shortest = std::min(shortest, chain_.cells[index - 1].length);
  if (index + 1 < chain_.cells.size())
    shortest = std::min(shortest, chain_.cells[index + 1].length);
  const auto owner = [&](size_t point) { return point <= leading ? index : index + 1; };
  const auto moves = [&](size_t point) {
    return Moves(owner(point)) && !chain_.unknowns[owner(point)].empty();
  };
  for (size_t i = 1; i <= degree; ++i) {
    if (i < degree && moves(i)) Contain(first_point + i, cell);
    if ((moves(i - 1) || moves(i)) && chain_.joints[owner(i - 1)].heads_along &&
        chain_.joints[owner(i)].heads_along) {
      constraints_.push_back({first_point + i - 1,
                              first_point + i,
                              {cell.along / cell.length, -kLeastAdvance * shortest / cell.length}});
    }
  }
}

void Window::Lay(std::span<const double> x, std::vector<Vec2>& points) const {
  const auto shape_of = [&](size_t joint, const JointShape& fixed) {
    if (!Moves(joint)) return fixed;
    const auto own = x.first(chain_.unknowns[joint].size());
    x = x.subspan(own.size());
    return chain_.joints[joint].shape(own);
  };
  points.assign(1, {});
  JointShape from = shape_of(first_cell_, before_);
  for (size_t cell = first_cell_; cell < end_cell_; ++cell) {
    if (Moves(cell) && from.corner) {
      points.insert(points.end(), from.corner->points.begin(), from.corner->points.end());
      points.insert(points.end(), {from.corner->before, from.corner->after});
    }
    const JointShape to = shape_of(cell + 1, after_);
    chain_.AppendCurve(cell, from, to, points);
    from = to;
  }
}

void Window::Evaluate(std::span<const double> x, bool with_derivatives, SqpValues& values) {
  Lay(x, points_);
  std::vector<Bending<Vec2>> slopes(with_derivatives ? points_.size() : 0);
  double cost = negligible_cost_;
  double excess = 1 / kExcessWeight;
  for (const Curve& curve : curves_) {
    const Bending<double> bending =
        BendingOf(std::span(points_).subspan(curve.first, curve.count), rule_, curve.travelled,
                  with_derivatives ? std::span(slopes).subspan(curve.first) : std::span(slopes));
    cost += bending.cost;
    excess += bending.excess;
  }
  values.objective = std::log(cost) + std::log(kExcessWeight * excess);
  for (size_t i = 0; i < constraints_.size(); ++i) {
    const auto& [plus, minus, side] = constraints_[i];
    values.constraints[i] = Dot(side.normal, points_[plus] - points_[minus]) - side.offset;
  }
  if (!with_derivatives) return;

  // The points are linear in most unknowns and smooth in the rest, so differences are exact enough.
  constexpr double kStep = 1e-6;
  std::vector<double> near(x.begin(), x.end());
  std::vector<Vec2> motion;
  for (size_t k = 0; k < x.size(); ++k) {
    near[k] += kStep;
    Lay(near, motion);
    near[k] = x[k];
    values.gradient[k] = 0;
    for (size_t i = 0; i < motion.size(); ++i) {
      motion[i] = (motion[i] - points_[i]) / kStep;
      values.gradient[k] +=
          Dot(motion[i], slopes[i].cost) / cost + Dot(motion[i], slopes[i].excess) / excess;
    }
    for (size_t i = 0; i < constraints_.size(); ++i) {
      const auto& [plus, minus, side] = constraints_[i];
      values.jacobian[i * x.size() + k] = Dot(side.normal, motion[plus] - motion[minus]);
    }
  }
}

bool Window::IsFeasible() {
  Lay(ValuesOf(unknowns_), points_);
  return std::ranges::all_of(constraints_, [&](const Constraint& constraint) {
    const auto& [plus, minus, side] = constraint;
    return Dot(side.normal, points_[plus] - points_[minus]) <= side.offset + kFeasibility;
  });
}

std::optional<double> Window::Improve(int most_evaluations, double least_gain) {
  if (unknowns_.empty()) return 0;
  const auto solution =
      Minimize([this](auto x, bool with_derivatives,
                      SqpValues& values) { Evaluate(x, with_derivatives, values); },
               unknowns_,
               {static_cast<int>(constraints_.size()), kFeasibility, least_gain, most_evaluations});
  if (!solution) return std::nullopt;
  size_t next = 0;
  for (size_t joint = first_; joint <= last_; ++joint) {
    for (SqpVariable& unknown : chain_.unknowns[joint]) {
      unknown.value = solution->x[next];
      unknowns_[next++] = unknown;
    }
  }
  return solution->objective;
}

}  // namespace fairway
