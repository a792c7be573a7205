#include "fairway/planner/methods/roadmap/local_planner.h"

#include <array>
#include <utility>
#include <vector>

#include "fairway/planner/curves/curvature_ratio.h"
#include "fairway/planner/methods/common/sqp.h"

namespace fairway {
namespace {

// All in chords: the range of each eta, the slowest that a curve may get, and the longest curve.
constexpr double kLeastEta = 0.25;
constexpr double kMostEta = 3;
constexpr double kLeastSpeed = 0.1;
constexpr double kLongest = 3;
// A guessed quintic that is longer than this many chords has swung out; degree 7 will not.
constexpr double kLongestGuessedQuintic = 1.3;
constexpr Eta kGuesses[] = {{1, 1}, {1.25, 1.25}, {0.75, 0.75}, {1.3, 0.7}, {0.7, 1.3}};
// Intervals at which a curve is sampled, to screen it and to optimise it.
constexpr int kCoarse = 12;
constexpr int kFine = 64;
// The grid has this many values of each eta, and this many of its points are started from.
constexpr int kGridSize = 10;
constexpr int kStarts = 2;
// Peaks between samples are missed by about this share, so limits are cut by it, and on each
// further try by what was missed.
constexpr double kSamplingError = 2e-4;
constexpr int kTries = 3;

std::optional<Bezier> Build(const Configuration& from, const Configuration& to, int degree,
                            Eta eta) {
  return degree == 5 ? QuinticSpline(from, to, eta) : SepticSpline(from, to, eta);
}

struct Sample {
  double speed;
  double curvature;  // its size, as a share of the limit there
  double rate;       // its size
};

// A curve's velocity in the power basis, which is the quickest to sample.
class Sampler {
 public:
  Sampler(const Bezier& curve, const TurnLimits& steering)
      : steering_(steering), chord_(Distance(curve.front(), curve.back())), size_(curve.degree()) {
    const auto points = curve.points();
    for (int i = 0; i < size_; ++i) power_[i] = size_ * (points[i + 1] - points[i]);
    for (int level = 1; level < size_; ++level) {
      for (int i = size_ - 1; i >= level; --i)
        power_[i] = (power_[i] - power_[i - 1]) * (1.0 * (size_ - level) / level);
    }
  }

  Sample At(double t) const {
    Vec2 velocity;
    Vec2 acceleration;
    Vec2 half_jerk;
    for (int i = size_ - 1; i >= 0; --i) {
      half_jerk = t * half_jerk + acceleration;
      acceleration = t * acceleration + velocity;
      velocity = t * velocity + power_[i];
    }
    const double squared = SquaredNorm(velocity) + 1e-12 * Square(chord_);
    const double speed = std::sqrt(squared);
    const double cross = Cross(velocity, acceleration);
    const double rate =
        2 * Cross(velocity, half_jerk) * squared - 3 * cross * Dot(velocity, acceleration);
    return {speed, std::abs(cross) / (squared * speed * steering_.LimitAt(t * chord_)),
            std::abs(rate) / (squared * Square(squared))};
  }

 private:
  const TurnLimits& steering_;
  double chord_;
  int size_;
  std::array<Vec2, 7> power_;
};

struct Survey {
  double excess = 0;  // the most that a limit is passed by, as a share of it
  double peak_rate = 0;
  double length = 0;
};

// Stops early once the excess is over `enough`.
Survey SurveyOf(const Bezier& curve, const SplineLimits& limits, int intervals, double enough) {
  const Sampler sampler(curve, limits.steering);
  const double chord = Distance(curve.front(), curve.back());
  Survey survey;
  for (int i = 0; i < intervals && survey.excess <= enough; ++i) {
    const Sample sample = sampler.At((i + 0.5) / intervals);
    survey.length += sample.speed / intervals;
    survey.peak_rate = std::max(survey.peak_rate, sample.rate);
    survey.excess = std::max(
        {survey.excess, sample.curvature - 1, sample.rate / limits.max_curvature_rate - 1,
         1 - sample.speed / (kLeastSpeed * chord), survey.length / (kLongest * chord) - 1});
  }
  return survey;
}

bool IsAtMost(const CurvatureRatio& ratio, double limit) {
  constexpr double kRough = 0.02;
  constexpr double kExact = 1e-6;  // an end may be right at the limit
  const double bound = Maximum(ratio, kRough, limit);
  return bound <= limit ||
         (bound <= limit * (1 + kRough) && Maximum(ratio, kExact, limit) <= limit * (1 + kExact));
}

std::optional<Spline> Proved(const Bezier& curve, Eta eta, const SplineLimits& limits) {
  if (!IsAtMost(CurvatureRatio::OfCurvature(curve), limits.steering.max_curvature))
    return std::nullopt;
  if (limits.max_curvature_rate < kInfinity &&
      !IsAtMost(CurvatureRatio::OfCurvatureRate(curve), limits.max_curvature_rate)) {
    return std::nullopt;
  }
  const double length = SurveyOf(curve, limits, 2 * kCoarse, kInfinity).length;
  if (length >= kLongest * Distance(curve.front(), curve.back())) return std::nullopt;
  return Spline{curve.degree(), eta, length};
}

// Both problems have three unknowns: the two eta in chords, and a bound on the curvature rate that
// every sample must keep. Problem (9) lowers that bound; problem (10) only holds it to the limit.
class EtaProblem {
 public:
  EtaProblem(Configuration from, Configuration to, int degree, SplineObjective objective,
             const SplineLimits& limits)
      : from_(from), to_(to), degree_(degree), objective_(objective), limits_(limits) {
    to_.position -= std::exchange(from_.position, {});
    chord_ = Norm(to_.position);
  }

  std::optional<Spline> Solve() {
    std::optional<Spline> best;
    double least = kInfinity;
    for (const Start& start : Starts()) {
      double share = 1 - kSamplingError;
      for (int i = 1; i <= kTries; ++i) {
        const auto eta = Descend(start, share);
        const auto curve = eta ? Build(from_, to_, degree_, *eta) : std::nullopt;
        if (!curve) break;
        const Survey survey = SurveyOf(*curve, limits_, 8 * kFine, kInfinity);
        share /= 1 + i * (survey.excess + kSamplingError);
        const auto spline = Proved(*curve, *eta, limits_);
        if (!spline) continue;
        const double cost = CostOf(survey);
        if (cost < least) best = spline;
        least = std::min(least, cost);
        break;
      }
    }
    return best;
  }

 private:
  struct Start {
    Eta eta;  // in chords
    Survey survey;
  };

  double CostOf(const Survey& survey) const {
    return objective_ == SplineObjective::kLength ? survey.length : survey.peak_rate;
  }

  std::vector<Start> Starts() const {
    constexpr double kHopeless = 1;  // twice a limit
    std::vector<Start> starts;
    const auto consider = [&](Eta eta) {
      const auto curve = Build(from_, to_, degree_, {eta.start * chord_, eta.end * chord_});
      if (!curve) return;
      const Survey survey = SurveyOf(*curve, limits_, 2 * kCoarse, kHopeless);
      if (survey.excess <= kHopeless) starts.push_back({eta, survey});
    };
    consider({1, 1});
    const auto value = [](int i) {
      return kLeastEta * std::pow(kMostEta / kLeastEta, (i + 0.5) / kGridSize);
    };
    for (int i = 0; i < kGridSize * kGridSize; ++i)
      consider({value(i / kGridSize), value(i % kGridSize)});
    // Costs that differ only by rounding tie, so that a straight line keeps an even speed.
    std::ranges::stable_sort(starts, {}, [&](const Start& start) {
      return std::pair(start.survey.excess, std::round(1e9 * CostOf(start.survey)));
    });
    if (starts.size() > kStarts) starts.resize(kStarts);
    return starts;
  }

  std::optional<Eta> Descend(const Start& start, double share) {
    if (start.survey.excess == 0 && start.survey.peak_rate * Square(chord_) < 1e-9)
      return Eta{start.eta.start * chord_, start.eta.end * chord_};  // nothing bends
    share_ = share;
    const bool shortens = objective_ == SplineObjective::kLength;
    rate_unit_ = std::min(start.survey.peak_rate, limits_.max_curvature_rate) + 1e-12;
    // Without a limit, the shortest curve would be all corners.
    constexpr double kFreeRate = 10;
    const double most_rate = std::min(share * limits_.max_curvature_rate / rate_unit_, kFreeRate);
    const double at_ends =
        std::max(std::abs(from_.curvature_rate), std::abs(to_.curvature_rate)) / rate_unit_;
    const SqpVariable variables[] = {
        {start.eta.start, kLeastEta, kMostEta},
        {start.eta.end, kLeastEta, kMostEta},
        {shortens ? most_rate : 1.1, std::min(at_ends, 0.999 * most_rate), most_rate}};
    const auto solution =
        Minimize([this](auto x, bool with_derivatives,
                        SqpValues& values) { Evaluate(x, with_derivatives, values); },
                 variables,
                 {.constraint_count = kConstraints,
                  .feasibility = 1e-5,
                  .least_gain = 1e-6,
                  .most_evaluations = 40});
    if (!solution) return std::nullopt;
    return Eta{solution->x[0] * chord_, solution->x[1] * chord_};
  }

  // Two for each inner sample, and one for the slowest.
  static constexpr int kConstraints = 2 * (kFine - 1) + 1;

  double Measure(std::array<double, 3> x, std::span<double> constraints) const {
    // A length differs from its chord by a few percent, and the solver likes changes of about 1.
    constexpr double kLengthScale = 50;
    constexpr double kSingular = 1e3;
    const auto curve = Build(from_, to_, degree_, {x[0] * chord_, x[1] * chord_});
    if (!curve) {
      std::ranges::fill(constraints, kSingular);
      return kSingular;
    }
    const Sampler sampler(*curve, limits_.steering);
    double length = 0;  // by Simpson's rule
    double slowest = kInfinity;
    for (int i = 1; i < kFine; ++i) {
      // Samples crowd towards the ends, where the rate changes fastest.
      const double s = 1.0 * i / kFine;
      const Sample sample = sampler.At(s * s * (3 - 2 * s));
      length += (i % 2 == 1 ? 4 : 2) * sample.speed * 6 * s * (1 - s);
      slowest = std::min(slowest, sample.speed);
      constraints[2 * i - 2] = sample.curvature - share_;
      constraints[2 * i - 1] = sample.rate / rate_unit_ - x[2];
    }
    constraints.back() = kLeastSpeed - slowest / chord_;
    return objective_ == SplineObjective::kLength ? kLengthScale * length / (3 * kFine * chord_)
                                                  : x[2];
  }

  void Evaluate(std::span<const double> at, bool with_derivatives, SqpValues& values) const {
    constexpr double kStep = 1e-7;
    const std::array<double, 3> x = {at[0], at[1], at[2]};
    values.objective = Measure(x, values.constraints);
    if (!with_derivatives) return;
    std::array<double, kConstraints> moved;
    for (int k = 0; k < 3; ++k) {
      std::array<double, 3> near = x;
      near[k] += kStep;
      values.gradient[k] = (Measure(near, moved) - values.objective) / kStep;
      for (int i = 0; i < kConstraints; ++i)
        values.jacobian[3 * i + k] = (moved[i] - values.constraints[i]) / kStep;
    }
  }

  Configuration from_;
  Configuration to_;
  int degree_;
  SplineObjective objective_;
  const SplineLimits& limits_;
  double chord_;
  double share_ = 1;
  double rate_unit_ = 1;
};

}  // namespace

Bezier Spline::Between(const Configuration& from, const Configuration& to) const {
  std::optional<Bezier> quintic = degree == 5 ? QuinticSpline(from, to, eta) : std::nullopt;
  return quintic ? *std::move(quintic) : SepticSpline(from, to, eta);
}

std::optional<Spline> GuessSpline(const Configuration& from, const Configuration& to,
                                  const SplineLimits& limits) {
  const double chord = Distance(from.position, to.position);
  if (chord == 0) return std::nullopt;
  for (const int degree : {5, 7}) {
    for (const Eta guess : kGuesses) {
      const Eta eta{guess.start * chord, guess.end * chord};
      const auto curve = Build(from, to, degree, eta);
      if (!curve) continue;
      const Survey survey = SurveyOf(*curve, limits, kCoarse, 0);
      if (survey.excess > 0 || (degree == 5 && survey.length > kLongestGuessedQuintic * chord))
        continue;
      if (const auto spline = Proved(*curve, eta, limits)) return spline;
    }
  }
  return std::nullopt;
}

std::optional<Spline> OptimalSpline(const Configuration& from, const Configuration& to, int degree,
                                    SplineObjective objective, const SplineLimits& limits) {
  if (from.position == to.position) return std::nullopt;
  return EtaProblem(from, to, degree, objective, limits).Solve();
}

}  // namespace fairway
