#include "fairway/planner/methods/refusal.h"

#include "absl/strings/str_cat.h"

namespace fairway {
namespace {

// In radians: a turn this near to half a circle has no bisector to speak of.
constexpr double kTurnsBack = 1e-6;

std::string Refuse(const std::string& fact, Method method, const char* reason) {
  return absl::StrCat(fact, ", but ", NameOf(method), " ", reason);
}

std::string RefuseCurvature(const char* field, const Endpoint& end, Method method) {
  if (ControlsCurvature(method) || (!end.curvature && !end.curvature_rate)) return {};
  return Refuse(absl::StrCat(field, end.curvature ? ".curvature" : ".curvature_rate", " is set"),
                method, "keeps only the heading continuous");
}

std::string RefuseCourse(const Mission& mission) {
  const Corridor& corridor = mission.corridor;
  if (corridor.empty()) return Refuse("mission.corridor is absent", mission.method, "needs one");
  if (!mission.via.empty())
    return Refuse("mission.via is set", mission.method, "follows only the corridor's waypoints");
  Vec2 arriving;
  for (size_t i = 0; i + 1 < corridor.size(); ++i) {
    const Vec2 leaving = corridor[i + 1].position - corridor[i].position;
    if (leaving == Vec2{}) continue;
    if (arriving != Vec2{} && std::abs(AngleBetween(arriving, leaving)) > kPi - kTurnsBack) {
      return Refuse(absl::StrCat("mission.corridor.waypoints[", i, "] turns right back"),
                    mission.method, "needs a bisector at every corner");
    }
    arriving = leaving;
  }
  return {};
}

}  // namespace

const char* NameOf(Method method) {
  switch (method) {
    case Method::kVoronoiBezier:
      return "METHOD_VORONOI_BEZIER";
    case Method::kCompositeBezier:
      return "METHOD_COMPOSITE_BEZIER";
    case Method::kG3Roadmap:
      return "METHOD_G3_ROADMAP";
    case Method::kCorridorSegments:
      return "METHOD_CORRIDOR_SEGMENTS";
    case Method::kCorridorCorners:
      return "METHOD_CORRIDOR_CORNERS";
    case Method::kDefault:
      break;
  }
  return "METHOD_UNSPECIFIED";
}

bool ControlsCurvature(Method method) {
  return method != Method::kVoronoiBezier && method != Method::kCompositeBezier;
}

std::string RefusalOf(const Mission& mission, const VehicleProfile& profile) {
  const Method method = mission.method;
  if (method == Method::kDefault) return {};
  if (profile.can_reverse)
    return Refuse("profile.can_reverse is set", method, "does not plan reversing");
  if (mission.approach_distance > 0)
    return Refuse("mission.approach_distance is set", method, "does not plan a straight approach");
  if (method == Method::kCorridorSegments || method == Method::kCorridorCorners)
    return RefuseCourse(mission);
  if (!mission.corridor.empty())
    return Refuse("mission.corridor is set", method, "does not follow corridors");
  return RefuseCurvature("mission.goal", mission.goal, method);
}

std::string RefusalOf(Method method, const Zones& zones) {
  for (int i = 0; method != Method::kDefault && i < zones.size(); ++i) {
    if (!zones.rule(i).one_way) continue;
    return Refuse(absl::StrCat("map.zones[", i, "] (", zones.NameOf(i), ") is one-way"), method,
                  "does not plan for one-way zones");
  }
  return {};
}

std::string RefusalOf(const Query& query) {
  const std::string refusal = RefusalOf(query.mission, query.profile);
  return refusal.empty() ? RefuseCurvature("start", query.start, query.mission.method) : refusal;
}

}  // namespace fairway
