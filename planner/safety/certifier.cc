#include "fairway/planner/safety/certifier.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "fairway/planner/curves/curvature_ratio.h"
#include "fairway/planner/geometry/text.h"
#include "fairway/planner/safety/clearance.h"
#include "fairway/planner/safety/departure.h"

namespace fairway {
namespace {

// How closely the certificate follows the truth: a share of the vehicle's scale, and of the
// largest curvature.
constexpr double kClearanceTolerance = 0.02;
constexpr double kCurvatureTolerance = 0.02;
// How closely the edges of zones are found, as shares of the vehicle's scale.
constexpr double kSpeedZoneResolution = 0.02;
constexpr double kOneWayResolution = 1e-3;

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

bool MayTurnAtJoints(const Claim& claim, const VehicleProfile& profile) {
  return claim.may_stop_to_turn && profile.turns_on_spot();
}

Objection CheckJoints(const Path& path, Continuity continuity, bool may_turn) {
  for (size_t i = 1; i < path.size(); ++i) {
    const Tip before(path[i - 1], 1);
    const Tip after(path[i], 0);
    const bool turns = may_turn && TurnBetween(path[i - 1], path[i]) != 0;
    const char* broken = nullptr;
    if (Distance(before.position, after.position) > 1e-9 + 2 * RoundingAt(after.position)) {
      broken = "position";
    } else if (!turns && !after.HasHeading(before.facing, before.heading_noise)) {
      broken = "heading";
    } else if (turns || path[i - 1].reverse != path[i].reverse) {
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
  if (claim.continuity == Continuity::kG1)
    objection = CheckJoints(path, Continuity::kG2, MayTurnAtJoints(claim, profile));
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

// A path that begins on the approach, and lined up with it, may have less of it.
Objection CheckApproach(const Path& path, const Claim& claim) {
  if (claim.approach_distance == 0 || !claim.goal.heading) return {};
  const Vec2 axis = Direction(*claim.goal.heading);
  const double noise = 1e-7 * (1 + claim.approach_distance) + 8 * RoundingAt(claim.goal.position);
  const auto is_on_axis = [&](Vec2 point) {
    return std::abs(Cross(axis, point - claim.goal.position)) <= noise;
  };
  bool holds = !claim.start.heading || Distance(Direction(*claim.start.heading), axis) <= 1e-6;
  for (size_t i = path.size(); i-- > 0;) {
    const Bezier& curve = path[i].curve;
    const bool is_straight = path[i].reverse == path.back().reverse &&
                             path[i].sign() * Dot(curve.back() - curve.front(), axis) > 0 &&
                             std::ranges::all_of(curve.points(), is_on_axis);
    if (is_straight &&
        Distance(curve.front(), claim.goal.position) < claim.approach_distance - noise)
      continue;
    holds = is_straight;
    break;
  }
  return holds ? "" : "its approach is not straight";
}

Objection CheckZones(const Path& path, const Claim& claim, const VehicleProfile& profile,
                     const Zones& zones, std::vector<SpeedZone>& limits) {
  if (zones.empty()) return {};
  const Body body(profile.footprint);
  if (const auto wrong = FindWrongWay(path, body, zones, kOneWayResolution * profile.Scale())) {
    return absl::StrFormat("it goes the wrong way in one-way %s at %s", zones.NameOf(wrong->zone),
                           PlaceText(wrong->position));
  }
  limits = SpeedZones(path, body, zones, claim.is_live ? profile.safety_margin : 0,
                      kSpeedZoneResolution * profile.Scale());
  for (const auto& [distance, limit, zone] : limits) {
    if (!claim.is_live && Square(claim.start_speed) > Square(limit) * (1 + 1e-9) +
                                                          2 * profile.max_deceleration * distance) {
      return absl::StrFormat("it starts too fast for the %.4g m/s of %s", limit,
                             zones.NameOf(zone));
    }
  }
  return {};
}

struct Spin {
  Pose from;
  double turn;
  double station;  // on the course, if there is one
};

// Every turn on the spot that the path implies, its ends' included.
std::vector<Spin> SpinsOf(const Path& path, const Claim& claim, const Pose& start) {
  const double leaving = path.empty() ? start.heading : path.front().HeadingAt(0);
  const double arriving = path.empty() ? start.heading : path.back().HeadingAt(1);
  double station = claim.course ? claim.course->from_station : 0;
  std::vector<Spin> spins = {{start, WrapAngle(leaving - start.heading), station}};
  for (auto run = path.begin(), next = run; run != path.end() && ++next != path.end();) {
    const double turn = TurnBetween(next[-1], *next);
    if (turn == 0) continue;
    if (claim.course)
      station = claim.course->course->Follow(Path(run, next), station).back().station;
    spins.push_back({{next->curve.front(), next[-1].HeadingAt(1)}, turn, station});
    run = next;
  }
  spins.push_back({{claim.goal.position, arriving},
                   WrapAngle(claim.goal.heading.value_or(arriving) - arriving),
                   claim.course ? claim.course->to_station : 0});
  return spins;
}

Objection CheckClearance(const Path& path, const Claim& claim, const VehicleProfile& profile,
                         const World& world, Certificate& certificate) {
  const Body body(profile.footprint);
  const double leaving = path.empty() ? claim.start.heading.value_or(claim.goal.heading.value_or(0))
                                      : path.front().HeadingAt(0);
  const Pose start{claim.start.position, claim.start.heading.value_or(leaving)};
  Body::Standing standing{};
  for (double limit = profile.safety_margin + 4 * profile.Scale();; limit *= 8) {
    standing = body.StandingAt(world, start,
                               std::min(limit, Certificate::kFarthest + profile.safety_margin));
    if (standing.obstacle != nullptr || limit >= Certificate::kFarthest) break;
  }
  const bool is_overlapped = standing.buried || standing.clearance <= 0;
  if (is_overlapped && (!claim.is_live || !IsSlightlyOverlapped(body, start, world)))
    return "it starts in " + NameOf(*standing.obstacle);

  ClearanceRule rule{.margin = profile.safety_margin,
                     .tolerance = kClearanceTolerance * profile.Scale(),
                     .farthest = standing.clearance,
                     .may_start_overlapped = is_overlapped};
  if (!is_overlapped && standing.clearance < rule.margin)
    rule.escape_clearance = standing.clearance;
  if (claim.course) {
    const double depth =
        body.DepthIn(claim.course->Around(claim.course->from_station, body),
                     {start.position, start.position}, Direction(start.heading), rule.margin);
    // Whichever is nearer sets what must be kept from both.
    if (depth < std::min(rule.margin, standing.clearance)) rule.escape_clearance = depth;
  }

  certificate.min_clearance = std::clamp(standing.clearance, 0.0, Certificate::kFarthest);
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
  if (!path.empty() && (body.is_disc() || !profile.turns_on_spot())) return objection;
  for (const auto& [from, turn, station] : SpinsOf(path, claim, start)) {
    if (is_overlapped && from.position == start.position && std::abs(turn) <= 1e-6) continue;
    const std::optional<Stretch> stretch =
        claim.course ? std::optional(claim.course->Around(station, body)) : std::nullopt;
    if (from.position != start.position) rule.escape_clearance.reset();
    note(ProveSpin(from, turn, body, world, stretch ? &*stretch : nullptr, rule));
    // Rounding decides which way a half turn goes.
    if (std::abs(turn) > kPi - 1e-6)
      note(ProveSpin(from, -turn, body, world, stretch ? &*stretch : nullptr, rule));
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
  if (objection.empty())
    objection = CheckJoints(path, claim.continuity, MayTurnAtJoints(claim, profile));
  if (objection.empty())
    objection =
        CheckVia(path, claim, std::max(claim.via_tolerance, kViaTolerance * profile.Scale()));
  if (objection.empty()) objection = CheckApproach(path, claim);
  if (objection.empty()) objection = CheckClearance(path, claim, profile, world, certificate);
  std::vector<SpeedZone> limits;
  if (objection.empty()) objection = CheckZones(path, claim, profile, world.map().zones(), limits);
  if (!objection.empty()) return {std::nullopt, std::move(objection)};
  return {certificate, {}, std::move(limits)};
}

}  // namespace fairway
