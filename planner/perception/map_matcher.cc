#include "fairway/planner/perception/map_matcher.h"

#include <array>

namespace fairway {
namespace {

// In metres. A hit that is further from the map than the most is never the map's.
constexpr double kLeastTolerance = 0.05;
constexpr double kMostTolerance = 0.25;
// The tolerance is this many times the distance within which two thirds of the near hits lie.
constexpr double kFitMultiple = 2.5;
// Errors along a corridor do not show in it, so the tolerance falls by only this share a scan.
constexpr double kFading = 0.02;

}  // namespace

void MapMatcher::MeasureFit(const Sweep& sweep, const World& map) {
  constexpr int kSamples = 24;
  std::array<double, kSamples> distances;
  int count = 0;
  for (int i = 0; i < sweep.size(); i += sweep.size() / kSamples + 1) {
    if (!sweep.has_hit(i)) continue;
    const Contact contact = map.Nearest({sweep.hit(i), sweep.hit(i)}, kMostTolerance);
    if (contact.feature != nullptr) distances[count++] = std::abs(contact.distance);
  }
  double fit = 0;
  if (count >= kSamples / 4) {
    std::nth_element(distances.begin(), distances.begin() + 2 * count / 3,
                     distances.begin() + count);
    fit = kFitMultiple * distances[2 * count / 3];
  }
  tolerance_ = std::max(fit, (1 - kFading) * tolerance_);
}

std::vector<uint8_t> MapMatcher::FindUnexplained(const Sweep& sweep, const World& map) {
  MeasureFit(sweep, map);
  const double base =
      std::max({kLeastTolerance, tolerance_, 3 * sweep.noise(), sweep.fix().usual_jump});
  std::vector<uint8_t> unexplained(sweep.size());
  // Neighbouring hits mostly share their nearest edge, or else their free or solid surroundings.
  const Feature* edge = nullptr;
  Circle open{{}, 0};
  bool is_solid = false;
  for (int i = 0; i < sweep.size(); ++i) {
    if (!sweep.has_hit(i)) continue;
    const Vec2 hit = sweep.hit(i);
    const double tolerance = std::min(base + 2 * sweep.PoseErrorAt(sweep.free(i)), kMostTolerance);
    if (edge != nullptr && SquaredDistance(edge->core, hit) <= Square(tolerance + edge->radius))
      continue;
    if (open.radius <= tolerance ||
        SquaredNorm(hit - open.center) >= Square(open.radius - tolerance)) {
      const double look = open.radius > tolerance ? 4 * kMostTolerance : 2 * tolerance;
      const Contact contact = map.Nearest({hit, hit}, look, {}, tolerance / 2);
      open = {hit, contact.distance};
      if (contact.distance <= tolerance) {
        edge = contact.feature;
        continue;
      }
      is_solid = map.SolidAt(hit) != nullptr;
    }
    unexplained[i] = !is_solid;
  }
  return unexplained;
}

}  // namespace fairway
