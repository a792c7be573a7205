// FitCorridor() of corridor_methods.h.

#include "fairway/planner/methods/corridor/corridor_methods.h"
#include "fairway/planner/methods/corridor/window.h"

namespace fairway {
namespace {

// A guess shrinks by this factor, at most this many times, until it fits its cells.
constexpr double kShrink = 0.7;
constexpr int kMostShrinks = 16;
// A course of up to this many joints is one program, with this many starts and evaluations each.
constexpr size_t kMostWholeJoints = 5;
constexpr int kStarts = 9;
constexpr int kWholeEvaluations = 300;
constexpr double kWholeGain = 1e-8;
// A longer one is swept this many times by a window of this many joints.
constexpr int kSweeps = 2;
constexpr size_t kWindowJoints = 2;
constexpr int kWindowEvaluations = 40;
constexpr double kWindowGain = 1e-3;

// Each joint takes its own digit of `start`, in base 3, as its variant.
void Guess(Chain& chain, int start, const BendingRule& rule) {
  const size_t count = chain.joints.size();
  std::vector<int> variants(count);
  for (size_t i = 1; i < count; ++i, start /= 3) variants[i] = start % 3;
  std::vector<double> sizes(count, 1);
  for (size_t i = 0; i < count; ++i) chain.unknowns[i] = chain.joints[i].guess(1, variants[i]);
  for (int shrink = 0; shrink < kMostShrinks; ++shrink) {
    std::vector<size_t> misfits;
    for (size_t i = 0; i < count; ++i) {
      if (!Window(chain, i, i, rule).IsFeasible()) misfits.push_back(i);
    }
    if (misfits.empty()) return;
    for (const size_t i : misfits)
      chain.unknowns[i] = chain.joints[i].guess(sizes[i] *= kShrink, variants[i]);
  }
}

bool SolveWhole(Chain& chain, const BendingRule& rule, const Deadline& deadline) {
  const size_t last = chain.joints.size() - 1;
  Guess(chain, 0, rule);
  const bool has_variants = chain.ShapeOf(1).corner.has_value();
  const int starts = !has_variants ? 1 : last == 2 ? 3 : kStarts;
  double least = kInfinity;
  auto best = chain.unknowns;
  for (int start = 0; start < starts; ++start) {
    if (deadline.Expired()) return false;
    Guess(chain, start, rule);
    const auto value = Window(chain, 0, last, rule).Improve(kWholeEvaluations, kWholeGain);
    if (!value || *value >= least) continue;
    least = *value;
    best = chain.unknowns;
  }
  chain.unknowns = std::move(best);
  return least < kInfinity;
}

bool SolveInWindows(Chain& chain, const BendingRule& rule, const Deadline& deadline) {
  Guess(chain, 0, rule);
  bool fits = true;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    fits = true;
    for (size_t first = 0; first + kWindowJoints <= chain.joints.size(); ++first) {
      if (deadline.Expired()) return false;
      fits &= Window(chain, first, first + kWindowJoints - 1, rule)
                  .Improve(kWindowEvaluations, kWindowGain)
                  .has_value();
    }
  }
  return fits;
}

Path PathOf(const Chain& chain, Vec2 origin) {
  Path path;
  std::vector<Vec2> points;
  for (size_t cell = 0; cell < chain.cells.size(); ++cell) {
    const JointShape from = chain.ShapeOf(cell);
    if (from.corner) path.push_back({Bezier(from.corner->points).Translated(origin)});
    points.clear();
    chain.AppendCurve(cell, from, chain.ShapeOf(cell + 1), points);
    path.push_back({Bezier(std::span(points)).Translated(origin)});
  }
  return path;
}

}  // namespace

std::optional<Path> FitCorridor(std::span<const Leg> legs, const Endpoint& start,
                                const Endpoint& goal, JointMaker make_joint,
                                const BendingRule& rule, const Deadline& deadline) {
  const Vec2 origin = start.position;
  std::vector<Leg> local(legs.begin(), legs.end());
  for (Leg& leg : local) leg.line = leg.line - origin;
  auto [cells, corners] = CutIntoCells(local, {}, goal.position - origin);
  const auto end_joint = [&](Endpoint end, const Cell& cell, double max_curvature) {
    end.position -= origin;
    return EndJoint(end, cell, max_curvature);
  };
  Chain chain{.cells = std::move(cells), .travelled = {0}};
  chain.joints.push_back(end_joint(start, chain.cells.front(), rule.steering.LimitAt(0)));
  for (const Corner& corner : corners) chain.joints.push_back(make_joint(corner));
  chain.joints.push_back(end_joint(goal, chain.cells.back(), rule.steering.max_curvature));
  chain.unknowns.resize(chain.joints.size());
  for (const Cell& cell : chain.cells)
    chain.travelled.push_back(chain.travelled.back() + cell.length);

  const bool is_solved = chain.joints.size() <= kMostWholeJoints
                             ? SolveWhole(chain, rule, deadline)
                             : SolveInWindows(chain, rule, deadline);
  return is_solved ? std::optional(PathOf(chain, origin)) : std::nullopt;
}

}  // namespace fairway
