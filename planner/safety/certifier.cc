#include "fairway/planner/safety/certifier.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "fairway/planner/curves/curvature_ratio.h"
#include "fairway/planner/geometry/text.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// How closely the certificate follows the truth: a share of the vehicle's scale, and of the
// largest curvature.
constexpr double kClearanceTolerance = 0.02;
constexpr double kCurvatureTolerance = 0.02;

// An empty text means that there is nothing to object to.
using Objection = std::string;

// One end of a segment, with the errors that storing its control points can cause.
struct Tip {
  Tip(const PathSegment& segment, double t) : segment(segment), t(t) {
    const auto points = segment.curve.points();
    position = t == 0 ? points.front() : points.back();
    const Jet jet = segment.curve.JetAt(t);
    facing = segment.sign() * jet.velocity;
    curvature = segment.sign() * jet.Curvature();
    lead = Distance(position, t == 0 ? points[1] : points[points.size() - 2]);
    heading_noise = 4 * RoundingAt(position) / lead;
  }

  double rate() const { return segment.sign() * segment.curve.CurvatureRateAt(t); }
  bool HasHeading(Vec2 direction, double noise = 0) const {
    return Dot(facing, direction) > 0 &&
           std::abs(Cross(facing, direction)) <=
               (1e-6 + heading_noise + noise) * Norm(facing) * Norm(direction);
  }
  bool HasCurvature(double wanted, double noise = 0) const {
    return std::abs(curvature - wanted) <=
           1e-6 + 1e-5 * std::abs(wanted) + 2 * heading_noise / lead + noise;
  }
  bool HasRate(double wanted, double noise = 0) const {
    return std::abs(rate() - wanted) <=
           1e-6 + 1e-4 * std::abs(wanted) + 8 * heading_noise / Square(lead) + noise;
  }

  const PathSegment& segment;
  double t;
  Vec2 position;
  Vec2 facing;
  double curvature;
  double lead;  // the length of the control polygon's leg at this end
  double heading_noise;
};

Objection CheckForm(const Path& path, const VehicleProfile& profile) {
  for (const PathSegment& segment : path) {
    const auto finite = [](Vec2 p) { return std::isfinite(p.x) && std::isfinite(p.y); };
    if (segment.curve.degree() < 1 || !std::ranges::all_of(segment.curve.points(), finite)) {
      return "a segment is malformed";
    }
    if (segment.reverse && !profile.can_reverse) return "it reverses";
  }
  return {};
}

Objection CheckEnd(const Tip& tip, const Endpoint& end, bool may_spin, const char* name) {
  if (Distance(tip.position, end.position) > 1e-9 + 2 * RoundingAt(end.position)) {
    return absl::StrFormat("it misses the %s", name);
  }
  if (end.heading && !may_spin && !tip.HasHeading(Direction(*end.heading))) {
    return absl::StrFormat("it misses the %s's heading", name);
  }
  if ((end.curvature && !tip.HasCurvature(*end.curvature)) ||
      (end.curvature_rate && !tip.HasRate(*end.curvature_rate))) {
    return absl::StrFormat("it misses the %s's curvature or curvature rate", name);
  }
  return {};
}

Objection CheckJoints(const Path& path, Continuity continuity) {
  for (size_t i = 1; i < path.size(); ++i) {
    const Tip before(path[i - 1], 1);
    const Tip after(path[i], 0);
    const char* broken = nullptr;
    if (Distance(before.position, after.position) > 1e-9 + 2 * RoundingAt(after.position)) {
      broken = "position";
    } else if (!after.HasHeading(before.facing, before.heading_noise)) {
      broken = "heading";
    } else if (path[i - 1].reverse != path[i].reverse) {
      continue;  // the vehicle steers while it stands
    } else if (continuity >= Continuity::kG2 &&
               !after.HasCurvature(before.curvature, 2 * before.heading_noise / before.lead)) {
      broken = "curvature";
    } else if (continuity >= Continuity::kG3 &&
               !after.HasRate(before.rate(), 8 * before.heading_noise / Square(before.lead))) {
      broken = "curvature rate";
    }
    if (broken != nullptr)
      return absl::StrFormat("its %s jumps at %s", broken, PlaceText(after.position));
  }
  return {};
}

// Raises `bound` to cover the path, and objects if it passes `limit`.
Objection Bound(const Path& path, CurvatureRatio (*ratio_of)(const Bezier&), double limit,
                const char* name, double& bound) {
  for (const PathSegment& segment : path) {
    const CurvatureRatio ratio = ratio_of(segment.curve);
    double most = Maximum(ratio, kCurvatureTolerance, bound);
    // A given end may be exactly at the limit, so the bound is let a hair beyond it.
    const double allowed = limit * (1 + 2e-6);
    if (most > allowed && most <= allowed * (1 + 2 * kCurvatureTolerance))
      most = Maximum(ratio, 1e-6, limit);
    if (!std::isfinite(most)) return "it has a cusp near " + PlaceText(segment.curve.At(0.5));
    if (most > allowed) {
      return absl::StrFormat("its %s reaches %.4g near %s, over the limit of %.4g", name, most,
                             PlaceText(segment.curve.At(0.5)), limit);
    }
    bound = std::max(bound, most);
  }
  return {};
}

Objection CheckSteering(const Path& path, const Claim& claim, const VehicleProfile& profile,
                        Certificate& certificate) {
  const bool is_free = profile.turns_on_spot() && claim.continuity == Continuity::kG1;
  Objection objection =
      Bound(path, CurvatureRatio::OfCurvature, is_free ? kInfinity : profile.CurvatureLimit(),
            "curvature", certificate.max_curvature);
  if (!objection.empty() || !profile.max_curvature_rate) return objection;
  // A jump in curvature is an infinite rate, whatever is claimed.
  if (claim.continuity == Continuity::kG1) objection = CheckJoints(path, Continuity::kG2);
  if (!objection.empty()) return objection;
  return Bound(path, CurvatureRatio::OfCurvatureRate, *profile.max_curvature_rate, "curvature rate",
               certificate.max_curvature_rate.emplace(0));
}

Objection CheckVia(const Path& path, const Claim& claim, double tolerance) {
  PathPlace reached;
  for (size_t i = 0; i < claim.via.size(); ++i) {
    if (path.empty() && Distance(claim.via[i], claim.start.position) <= tolerance) continue;
    const auto place = FirstPass(path, claim.via[i], tolerance, reached);
    if (!place) return absl::StrFormat("it misses via point %d", i);
    reached = *place;
  }
  return {};
}

Objection CheckClearance(const Path& path, const Claim& claim, const VehicleProfile& profile,
                         const World& world, Certificate& certificate) {
  const Body body(profile.footprint);
  const double leaving = path.empty() ? claim.start.heading.value_or(claim.goal.heading.value_or(0))
                                      : path.front().HeadingAt(0);
  const double arriving = path.empty() ? leaving : path.back().HeadingAt(1);
  const Pose start{claim.start.position, claim.start.heading.value_or(leaving)};
  Body::Standing standing{};
  for (double limit = profile.safety_margin + 4 * profile.Scale();; limit *= 8) {
    standing = body.StandingAt(world, start,
                               std::min(limit, Certificate::kFarthest + profile.safety_margin));
    if (standing.obstacle != nullptr || limit >= Certificate::kFarthest) break;
  }
  if (standing.buried || standing.clearance <= 0)
    return "it starts in " + NameOf(*standing.obstacle);

  ClearanceRule rule{.margin = profile.safety_margin,
                     .tolerance = kClearanceTolerance * profile.Scale(),
                     .farthest = standing.clearance};
  if (standing.clearance < rule.margin) rule.escape_clearance = standing.clearance;
  std::optional<Stretch> at_start;
  std::optional<Stretch> at_goal;
  if (claim.course) {
    at_start = claim.course->Around(claim.course->from_station, body);
    at_goal = claim.course->Around(claim.course->to_station, body);
    const double depth = body.DepthIn(*at_start, {start.position, start.position},
                                      Direction(start.heading), rule.margin);
    // Whichever is nearer sets what must be kept from both.
    if (depth < std::min(rule.margin, standing.clearance)) rule.escape_clearance = depth;
  }

  certificate.min_clearance = std::min(standing.clearance, Certificate::kFarthest);
  Objection objection;
  const auto note = [&](const ClearanceProof& proof) {
    certificate.min_clearance = std::min(certificate.min_clearance, proof.min_clearance);
    if (!proof.conflict || !objection.empty()) return;
    const Obstacle* obstacle = proof.conflict->obstacle;
    objection =
        absl::StrFormat("it comes too near to %s at %s",
                        obstacle == nullptr ? "the edge of the corridor" : NameOf(*obstacle),
                        PlaceText(proof.conflict->position));
  };
  note(ProveClearance(path, body, world, rule));
  if (claim.course && objection.empty()) {
    note(ProveInCourse(path, body, *claim.course->course, claim.course->from_station,
                       claim.course->to_station, rule));
  }
  const auto spin = [&](Vec2 at, double from, double to, const std::optional<Stretch>& stretch) {
    note(ProveSpin({at, from}, WrapAngle(to - from), body, world, stretch ? &*stretch : nullptr,
                   rule));
  };
  if (path.empty() || (!body.is_disc() && profile.turns_on_spot())) {
    spin(start.position, start.heading, leaving, at_start);
    if (!path.empty()) rule.escape_clearance.reset();
    spin(claim.goal.position, arriving, claim.goal.heading.value_or(arriving), at_goal);
  }
  return objection;
}

Objection CheckEnds(const Path& path, const Claim& claim, const VehicleProfile& profile) {
  if (path.empty()) {
    const bool turns = claim.start.heading && claim.goal.heading &&
                       std::abs(WrapAngle(*claim.goal.heading - *claim.start.heading)) > 1e-6;
    const bool stays =
        Distance(claim.start.position, claim.goal.position) <= 1e-6 && claim.start_speed == 0;
    return stays && (!turns || profile.turns_on_spot()) ? "" : "it has no segments";
  }
  if (claim.start_speed * path.front().sign() < 0) return "it starts in the wrong direction";
  const Objection objection = CheckEnd(Tip(path.front(), 0), claim.start,
                                       profile.turns_on_spot() && claim.start_speed == 0, "start");
  return objection.empty()
             ? CheckEnd(Tip(path.back(), 1), claim.goal, profile.turns_on_spot(), "goal")
             : objection;
}

}  // namespace

Verdict Certify(const Path& path, const Claim& claim, const VehicleProfile& profile,
                const World& world) {
  Certificate certificate;
  Objection objection = CheckForm(path, profile);
  if (objection.empty()) objection = CheckSteering(path, claim, profile, certificate);
  if (objection.empty()) objection = CheckEnds(path, claim, profile);
  if (objection.empty()) objection = CheckJoints(path, claim.continuity);
  if (objection.empty()) objection = CheckVia(path, claim, kViaTolerance * profile.Scale());
  if (objection.empty()) objection = CheckClearance(path, claim, profile, world, certificate);
  if (!objection.empty()) return {std::nullopt, std::move(objection)};
  return {certificate, {}};
}

}  // namespace fairway
