#include "fairway/planner/methods/voronoi/first_curve.h"

namespace fairway {
namespace {

// In radians; well under what the certifier allows a heading to be out by.
constexpr double kAligned = 1e-8;
// The handle along the heading is shortened by this factor, this many times at most.
constexpr double kShortening = 0.7;
constexpr int kMostShortenings = 24;
// A curve that cannot take in p2 leaves at least this share of p1 p2 to the next.
constexpr double kLeftOver = 0.02;

// Case IV.
std::optional<ControlPoints> QuadraticOntoLeg(const SmoothingJob& job, Vec2 leaving) {
  const Vec2 start = job.polyline[0];
  const Segment leg{job.polyline[1], job.polyline[2]};
  const double closing = Cross(leaving, leg.b - leg.a);
  const double ahead = Cross(leg.a - start, leg.b - leg.a) / closing;
  const double along = Cross(leg.a - start, leaving) / closing;
  if (!(ahead > 0 && along >= 0 && along < 1 - kLeftOver)) return std::nullopt;
  const Segment rest{start + ahead * leaving, leg.b};
  if (!job.roomy.IsFree({start, rest.a})) return std::nullopt;
  const double reach = job.roomy.Reach({start, rest.a}, rest);
  if (reach == 0) return std::nullopt;
  const double best =
      OptimalControlLength(ahead, AngleBetween(leaving, leg.b - leg.a)) / Distance(rest.a, rest.b);
  if (reach == 1 && (!job.is_eased || best >= 1)) return ControlPoints{start, rest.a, leg.b};
  return ControlPoints{start, rest.a, rest.At(std::min({reach, best, 1 - kLeftOver}))};
}

// Cases II and III.
RatedCurve CubicOntoLeg(const SmoothingJob& job, Vec2 leaving, FirstCase first_case, int samples) {
  const Vec2 start = job.polyline[0];
  const Segment leg{job.polyline[1], job.polyline[2]};
  const HullTest& test = job.is_eased ? job.tight : job.roomy;
  double length = job.reach_in_start_cell(start, leaving);
  // A start inside the margin may lie outside its own cell.
  if (length == 0 || job.is_eased) length = std::max(length, Distance(start, leg.a));
  const auto tip = [&] { return start + length * leaving; };

  // The paper takes this hull to be free because its corners are; an obstacle can lie inside it.
  double reach = 0;
  for (int i = 0; i < kMostShortenings; ++i, length *= kShortening) {
    if (test.IsFree({start, tip(), leg.a})) reach = test.Reach({start, tip(), leg.a}, leg);
    if (reach > 0) break;
  }
  if (reach == 0) return {};
  if (reach == 1 && !job.is_eased) {
    ControlPoints points = {start, tip(), leg.a, leg.b};
    const double peak = PeakCurvature(points);
    return {std::move(points), peak};
  }
  // The hull of a shorter handle may reach further along the leg, and each is tested.
  if (job.is_eased) reach = std::max(reach, test.Reach({start, leg.a}, leg));
  const Vec2 last = reach == 1 ? leg.b : leg.At(std::min(reach, 1 - kLeftOver));
  const Vec2 back = Normalized(leg.a - leg.b);
  const double behind =
      first_case == FirstCase::kOppositeSide ? job.reach_in_start_cell(leg.a, back) : 0;
  return GentlestCubic({start, tip()}, {leg.a + behind * back, last},
                       behind / (behind + Distance(leg.a, last)), samples, test);
}

}  // namespace

RatedCurve GentlestCubic(const Segment& handle, const Segment& line, double leg_from, int samples,
                         const HullTest& test) {
  std::vector<RatedCurve> cubics;
  const double step = 1.0 / (samples - 1);
  for (int i = 1; i < samples; ++i) {
    for (int k = 1; k < samples; ++k) {
      if (k * step <= leg_from) continue;
      for (int j = 0; j < k; ++j) {
        ControlPoints points = {handle.a, handle.At(i * step), line.At(j * step),
                                k + 1 == samples ? line.b : line.At(k * step)};
        const double peak = PeakCurvature(points);
        if (peak < kInfinity) cubics.push_back({std::move(points), peak});
      }
    }
  }
  std::ranges::stable_sort(cubics, {}, &RatedCurve::peak);
  const auto free = std::ranges::find_if(
      cubics, [&](const RatedCurve& cubic) { return test.IsFree(cubic.points); });
  return free == cubics.end() ? RatedCurve{} : *free;
}

double OptimalControlLength(double first_length, double turn) {
  const double cosine = std::cos(turn);
  return first_length * (std::sqrt(Square(cosine) + 8) - cosine) / 2;
}

std::optional<FirstCurve> FindFirstCurve(const SmoothingJob& job, int samples) {
  if (!job.leaving) return std::nullopt;
  const Vec2 leaving = *job.leaving;
  const Vec2 start = job.polyline[0];
  const Vec2 first_leg = job.polyline[1] - start;
  const double off = AngleBetween(first_leg, leaving);
  if (std::abs(off) <= kAligned) return FirstCurve{FirstCase::kAligned, {start, job.polyline[1]}};

  const std::optional<ControlPoints> quadratic = QuadraticOntoLeg(job, leaving);
  if (quadratic && !job.is_eased) return FirstCurve{FirstCase::kMeetsLeg, *quadratic};
  const FirstCase side = off * Cross(first_leg, job.polyline[2] - start) > 0
                             ? FirstCase::kSameSide
                             : FirstCase::kOppositeSide;
  RatedCurve cubic = CubicOntoLeg(job, leaving, side, samples);
  if (quadratic && PeakCurvature(*quadratic) <= cubic.peak)
    return FirstCurve{FirstCase::kMeetsLeg, *quadratic};
  if (cubic.peak == kInfinity) return std::nullopt;
  return FirstCurve{side, std::move(cubic.points)};
}

}  // namespace fairway
