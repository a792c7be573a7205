#include "fairway/client/formats/degrees.h"

namespace fairway::formats {
namespace {

using plane::Vec;

constexpr double kSite = 0.05;  // degrees: about 5 km
constexpr double kRegion = 1;   // degrees: about 100 km

double Largest(Vec v) { return std::max(std::abs(v.real()), std::abs(v.imag())); }
double Least(Vec v) { return std::min(std::abs(v.real()), std::abs(v.imag())); }

// Whether it has digits beyond the millimetre, which a place in degrees needs.
bool IsFine(Vec v) {
  const Vec millimetres = v * 1000.0;
  return Largest(millimetres -
                 Vec(std::round(millimetres.real()), std::round(millimetres.imag()))) > 1e-6;
}

// The shorter way round the Earth.
Vec Step(Vec from, Vec to) {
  return {std::remainder(to.real() - from.real(), 360), to.imag() - from.imag()};
}

}  // namespace

Likeness LikeDegrees(const plane::Points& numbers, const std::optional<LatLon>& origin) {
  plane::Box box;
  for (const Vec pair : numbers) {
    if (Largest(pair) > 180 || Least(pair) > 90) return Likeness::kNo;
    box.Add(pair);
  }
  // Near (0, 0) is where a site's metres are, and where the Earth has only sea.
  if (box.empty() || Largest(box.center()) < kRegion) return Likeness::kNo;
  const bool is_fine = std::ranges::any_of(numbers, IsFine);
  const double size = Largest(box.size());
  if (origin) {
    for (const Vec place :
         {Vec(origin->longitude, origin->latitude), Vec(origin->latitude, origin->longitude)}) {
      if (Largest(box.center() - place) + size / 2 < (is_fine ? kRegion / 2 : kSite))
        return Likeness::kSurely;
    }
  }
  if (size > 0 && size < kSite) return Likeness::kSurely;
  const bool is_far_out = Largest(box.center()) > 10 * size;
  return size > 0 && size < 3 * kRegion && is_fine && is_far_out ? Likeness::kPerhaps
                                                                 : Likeness::kNo;
}

bool LikeMetres(const plane::Points& numbers) {
  plane::Box box;
  size_t steps = 0;
  size_t long_steps = 0;
  for (size_t i = 0; i < numbers.size(); ++i) {
    box.Add(Step(numbers[0], numbers[i]));
    const double step = i > 0 ? Largest(Step(numbers[i - 1], numbers[i])) : 0;
    steps += step > 0;
    long_steps += step > kSite;
  }
  // A dense path in metres has short steps, but lies round (0, 0).
  const bool spans_zero = !numbers.empty() && box.Gap({-numbers[0], -numbers[0]}) < kRegion;
  return !box.empty() && Largest(box.size()) > kRegion && (2 * long_steps > steps || spans_zero);
}

}  // namespace fairway::formats
