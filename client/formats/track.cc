#include "fairway/client/formats/track.h"

namespace fairway::formats {
namespace {

using plane::Length;
using plane::Points;
using plane::Vec;

// In metres, for a kind of receiver.
struct Scale {
  double least_tolerance;
  double most_tolerance;
  double longest_step;    // between the points of a recording that has no times
  double longest_jitter;  // between two points while it stands still
};
constexpr Scale kLocaliser = {0.05, 0.5, 1, 0.3};
constexpr Scale kSatellites = {0.5, 5, 5, 3};

// Fewer points do not show their noise.
constexpr size_t kLeastSamples = 16;
// Points are on a smooth curve if they leave it by less than this share of a step.
constexpr double kSmooth = 0.004;
// A zigzag is jitter only if its steps are under this share of the whole track's size.
constexpr double kJitterShare = 0.05;

double Quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto at = values.begin() + static_cast<size_t>(share * (values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

// The standard deviation across the track. A fourth difference is zero on any cubic, has 70 times
// the variance of independent noise, and its median is not moved by a few corners.
double Noise(const Points& p) {
  std::vector<double> residuals;
  for (size_t i = 2; i + 2 < p.size(); ++i) {
    const Vec along = p[i + 2] - p[i - 2];
    const Vec difference = p[i - 2] - 4.0 * p[i - 1] + 6.0 * p[i] - 4.0 * p[i + 1] + p[i + 2];
    if (along != 0.0)
      residuals.push_back(std::abs(plane::Cross(along, difference)) / Length(along));
  }
  constexpr double kMedianOfNormal = 0.6745;
  if (residuals.size() < kLeastSamples) return 0;
  return Quantile(std::move(residuals), 0.5) / kMedianOfNormal / std::sqrt(70.0);
}

// The length of the steps, up to `longest`, that double back. One such place is a cusp, not jitter.
double Jitter(const Points& p, double longest) {
  std::vector<double> steps;
  for (size_t i = 1; i + 1 < p.size(); ++i) {
    const Vec before = p[i] - p[i - 1];
    const Vec after = p[i + 1] - p[i];
    const double step = std::max(Length(before), Length(after));
    if ((after * std::conj(before)).real() < 0 && step <= longest) steps.push_back(step);
  }
  return steps.size() < 2 ? 0 : Quantile(std::move(steps), 0.9);
}

}  // namespace

std::optional<double> TrackTolerance(const Points& points, TrackKind kind) {
  const Scale& scale = kind.is_geographic ? kSatellites : kLocaliser;
  Points distinct = points;
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  plane::Box box;
  std::vector<double> steps;
  for (size_t i = 0; i < distinct.size(); ++i) {
    box.Add(distinct[i]);
    if (i > 0) steps.push_back(Length(distinct[i] - distinct[i - 1]));
  }
  const double step = Quantile(std::move(steps), 0.5);
  const double noise = kind.is_logged || step <= scale.longest_step ? Noise(distinct) : 0;
  const double jitter =
      Jitter(distinct, std::min(scale.longest_jitter, kJitterShare * Length(box.size())));
  if (!(noise > kSmooth * step) && jitter == 0 && !(kind.is_logged && kind.is_geographic))
    return std::nullopt;
  const double tolerance =
      std::clamp(std::max(4 * noise, 1.5 * jitter), scale.least_tolerance, scale.most_tolerance);
  return std::round(tolerance * 100) / 100;
}

}  // namespace fairway::formats
