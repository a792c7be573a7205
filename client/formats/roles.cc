// What each feature is for: by a filter, by its properties, or by what the file is wanted for.

#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "fairway/client/formats/features.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using Filters = std::vector<std::string>;
using Kind = Geometry::Kind;

// A bare key asks for a value other than null, "", false or "no".
bool Meets(const Feature& feature, absl::string_view filter) {
  const size_t equals = filter.find('=');
  absl::string_view key = filter.substr(0, equals);
  const bool negated = equals != filter.npos && absl::ConsumeSuffix(&key, "!");
  const Node* value = feature.properties.Find(key);
  if (value == nullptr) return negated;
  if (equals == filter.npos) {
    const std::string word = FoldName(value->text);
    return !value->is_scalar() || (!value->text.empty() && word != "false" && word != "no");
  }
  return absl::EqualsIgnoreCase(Trim(value->text), Trim(filter.substr(equals + 1))) != negated;
}

bool MeetsAll(const Feature& feature, const Filters& filters) {
  return std::ranges::all_of(filters, [&](const auto& filter) { return Meets(feature, filter); });
}

bool IsOnly(const Feature& feature, Kind kind) {
  return !feature.parts.empty() && std::ranges::all_of(feature.parts, [&](const Geometry& part) {
    return part.kind == kind;
  });
}

bool HasNoRole(const Feature& feature) {
  return feature.role == Role::kObstacle && !Meets(feature, "role=obstacle");
}

// The polygons that are not inside another, or else the lines, which a receiver may have walked.
void MakeBoundary(std::vector<Feature>& features) {
  std::vector<Feature*> areas;
  for (const Kind kind : {Kind::kPolygon, Kind::kLine}) {
    if (!areas.empty()) break;
    for (Feature& feature : features) {
      if (HasNoRole(feature) && IsOnly(feature, kind)) areas.push_back(&feature);
    }
  }
  struct Outline {
    const Feature* owner;
    plane::Points ring;
    plane::Box box;
  };
  std::vector<Outline> outlines;
  for (const Feature* area : areas) {
    for (const Geometry& part : area->parts) {
      Outline& outline = outlines.emplace_back(Outline{area});
      for (const Position& position : part.lines[0]) {
        outline.ring.push_back(position.at);
        outline.box.Add(position.at);
      }
    }
  }
  for (Feature* area : areas) {
    const std::vector<Position>& own = area->parts[0].lines[0];
    // Neighbours share corners, but only what is inside has all of its corners there.
    const auto encloses = [&](const Outline& other) {
      const size_t inside = std::ranges::count_if(own, [&](const Position& position) {
        return other.box.Gap({position.at, position.at}) == 0 &&
               plane::Winding(other.ring, position.at) != 0;
      });
      return other.owner != area && inside == own.size();
    };
    if (std::ranges::none_of(outlines, encloses)) area->role = Role::kBoundary;
  }
}

// For a file that does not name the part that is wanted of it.
void ApplyPurpose(const FeatureOptions& options, Purpose purpose, std::vector<Feature>& features) {
  const auto has = [&](Role role) {
    return std::ranges::count(features, role, &Feature::role) > 0;
  };
  if (purpose == Purpose::kBoundary && !has(Role::kBoundary)) MakeBoundary(features);
  if (has(Role::kRoute) || features.empty()) return;
  const bool may_be_route =
      purpose == Purpose::kCourse || (purpose == Purpose::kAny && options.lone_line_is_route);
  if (may_be_route && features.size() == 1 && HasNoRole(features[0]) &&
      IsOnly(features[0], Kind::kLine)) {
    features[0].role = Role::kRoute;
  }
  const auto is_pin = [](const Feature& feature) {
    return HasNoRole(feature) && IsOnly(feature, Kind::kPoint) && !Meets(feature, "radius");
  };
  if (purpose == Purpose::kCourse && std::ranges::all_of(features, is_pin)) {
    for (Feature& feature : features) feature.role = Role::kRoute;
  }
}

}  // namespace

absl::Status AssignRoles(const FeatureOptions& options, std::vector<Feature>& features,
                         Reading& reading) {
  const LoadOptions& load = reading.options;
  struct Rule {
    Role role;
    std::string name;
    const char* flag;
    const Filters& filters;
  };
  // A later one wins.
  for (const Rule& rule : {Rule{Role::kObstacle, "obstacle", "where", load.obstacles_where},
                           Rule{Role::kZone, "zone", "zone-where", load.zone_where},
                           Rule{Role::kBoundary, "boundary", "boundary-where", load.boundary_where},
                           Rule{Role::kRoute, "route", "route-where", load.route_where}}) {
    const auto is_chosen = [&](const Feature& feature) { return MeetsAll(feature, rule.filters); };
    bool is_filtered = !rule.filters.empty();
    if (is_filtered && std::ranges::any_of(features, is_chosen)) {
      reading.result.options_used.insert(rule.flag);
    } else if (is_filtered && load.filters_may_miss) {
      is_filtered = false;
    } else if (is_filtered && (load.purpose == Purpose::kAny ||
                               (load.purpose == Purpose::kCourse) == (rule.role == Role::kRoute))) {
      // A mistyped filter must not leave an empty world to drive through.
      return reading.source.Error(0, "no feature meets the filter " + Quoted(rule.filters.front()));
    }
    for (Feature& feature : features) {
      const bool is_named =
          options.names_give_roles && !Meets(feature, "role") && rule.role != Role::kZone &&
          (Meets(feature, "layer=" + rule.name) || Meets(feature, "name=" + rule.name));
      if (is_filtered
              ? is_chosen(feature)
              : rule.role == Role::kObstacle || is_named || Meets(feature, "role=" + rule.name))
        feature.role = rule.role;
    }
  }
  ApplyPurpose(options, load.purpose, features);
  for (const Feature& feature : features) {
    if (feature.role != Role::kSkipped) RETURN_IF_ERROR(feature.fault);
  }
  return absl::OkStatus();
}

}  // namespace fairway::formats
