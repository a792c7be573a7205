// GeoJSON (RFC 7946): obstacles, a boundary and a route, in longitude and latitude.

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/formats/rings.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

enum class Role { kSkipped, kObstacle, kBoundary, kRoute };

// Leaves room for a suffix within the API's 256 bytes.
constexpr size_t kMaxIdBytes = 200;

std::string TypeOf(const Node& node) {
  const Node* type = node.Find("type");
  return type != nullptr ? FoldName(type->text) : "";
}

struct Feature {
  const Node* geometry = nullptr;
  const Node* properties = nullptr;
  std::string id;
  Role role = Role::kSkipped;

  const Node* Property(absl::string_view name) const {
    return properties != nullptr ? properties->Find(name) : nullptr;
  }

  // A bare key asks for a value other than null, "", false or "no".
  bool Meets(absl::string_view filter) const {
    const size_t equals = filter.find('=');
    absl::string_view key = filter.substr(0, equals);
    const bool negated = equals != filter.npos && absl::ConsumeSuffix(&key, "!");
    const Node* value = Property(key);
    if (value == nullptr) return negated;
    if (equals == filter.npos) {
      const std::string word = FoldName(value->text);
      return !value->is_scalar() || (!value->text.empty() && word != "false" && word != "no");
    }
    return absl::EqualsIgnoreCase(Trim(value->text), Trim(filter.substr(equals + 1))) != negated;
  }

  bool MeetsAll(const std::vector<std::string>& filters) const {
    return std::ranges::all_of(filters, [&](const std::string& filter) { return Meets(filter); });
  }

  // By the filters if there are any, and otherwise by its "role" property.
  bool Plays(absl::string_view name, const std::vector<std::string>& filters) const {
    return filters.empty() ? Meets(absl::StrCat("role=", name)) : MeetsAll(filters);
  }
};

void PutPolygon(const Rings& rings, v1::Polygon* polygon) {
  plane::PutAll(rings[0], polygon->mutable_points());
  for (size_t i = 1; i < rings.size(); ++i)
    plane::PutAll(rings[i], polygon->add_holes()->mutable_points());
}

class GeoJsonReader {
 public:
  explicit GeoJsonReader(Reading& reading)
      : reading_(reading), source_(reading.source), options_(reading.options) {}

  absl::Status Read(const Node& root) {
    RETURN_IF_ERROR(CheckReferenceSystem(root));
    RETURN_IF_ERROR(CollectFeatures(root));
    RETURN_IF_ERROR(AssignRoles());
    for (const Feature& feature : features_) {
      parts_ = 0;
      if (feature.role != Role::kSkipped) RETURN_IF_ERROR(ReadGeometry(*feature.geometry, feature));
    }
    reading_.map();  // a file without features is an empty world
    return route_.empty() ? absl::OkStatus() : reading_.SetCourse(std::move(route_));
  }

 private:
  absl::Status CheckReferenceSystem(const Node& root) const {
    const Node* name = &root;
    for (const char* key : {"crs", "properties", "name"})
      name = name != nullptr ? name->Find(key) : nullptr;
    if (name == nullptr) return absl::OkStatus();
    for (const char* ending : {"crs84", ":4326", ":4979", "/4326"}) {
      if (absl::EndsWith(FoldName(name->text), ending)) return absl::OkStatus();
    }
    return source_.Error(name->line, absl::StrCat("its reference system is ", name->Describe(),
                                                  "; export it as WGS 84 (EPSG:4326)"));
  }

  absl::Status CollectFeatures(const Node& root) {
    absl::Span<const Node> nodes(&root, 1);
    if (TypeOf(root) == "featurecollection") {
      ASSIGN_OR_RETURN(nodes, List(root.Find("features"), root, "features"));
    }
    for (const Node& node : nodes) {
      if (!node.is_object())
        return source_.Error(node.line,
                             "a feature is " + node.Describe() + "; it must be an object");
      const bool bare = TypeOf(node) != "feature" && node.Find("geometry") == nullptr;
      Feature feature{bare ? &node : node.Find("geometry"), node.Find("properties")};
      feature.id = absl::StrCat("feature-", &node - nodes.data() + 1);
      for (const Node* name : {feature.Property("id"), node.Find("id"), feature.Property("name")}) {
        if (name != nullptr && !name->text.empty() && name->text.size() <= kMaxIdBytes)
          feature.id = name->text;
      }
      if (feature.geometry != nullptr) {
        features_.push_back(std::move(feature));
      } else {
        source_.Warn(node.line, Quoted(feature.id) + " has no geometry, and is left out");
      }
    }
    return absl::OkStatus();
  }

  absl::Status AssignRoles() {
    for (Feature& feature : features_) {
      if (feature.MeetsAll(options_.obstacles_where)) feature.role = Role::kObstacle;
      if (feature.Plays("boundary", options_.boundary_where)) feature.role = Role::kBoundary;
      if (feature.Plays("route", options_.route_where)) feature.role = Role::kRoute;
    }
    // A mistyped filter must not leave an empty world to drive through.
    for (const auto& [filters, role] : {std::pair(&options_.obstacles_where, Role::kObstacle),
                                        std::pair(&options_.boundary_where, Role::kBoundary),
                                        std::pair(&options_.route_where, Role::kRoute)}) {
      const bool applies = options_.purpose == Purpose::kAny ||
                           (options_.purpose == Purpose::kCourse) == (role == Role::kRoute);
      if (applies && !filters->empty() &&
          std::ranges::count(features_, role, &Feature::role) == 0) {
        return source_.Error(0, "no feature meets the filter " + Quoted(filters->front()));
      }
    }
    if (features_.size() == 1 && options_.purpose != Purpose::kMap &&
        features_[0].role != Role::kBoundary && !features_[0].Meets("role=obstacle") &&
        absl::EndsWith(TypeOf(*features_[0].geometry), "linestring")) {
      features_[0].role = Role::kRoute;
    }
    return absl::OkStatus();
  }

  absl::StatusOr<absl::Span<const Node>> List(const Node* node, const Node& owner,
                                              absl::string_view name) const {
    if (node != nullptr && node->is_list()) return absl::MakeSpan(node->items);
    return source_.Error((node != nullptr ? *node : owner).line,
                         absl::StrCat(name, " is ", node != nullptr ? node->Describe() : "missing",
                                      "; it must be a list"));
  }

  absl::StatusOr<plane::Vec> Position(const Node& node) {
    const bool fits = node.is_list() && node.items.size() >= 2;
    const std::optional<double> longitude = fits ? node.items[0].AsNumber() : std::nullopt;
    const std::optional<double> latitude = fits ? node.items[1].AsNumber() : std::nullopt;
    if (!longitude || !latitude)
      return source_.Error(node.line, "a position must be [longitude, latitude]");
    return reading_.Locate(node.line, {*latitude, *longitude});
  }

  absl::StatusOr<plane::Points> Line(const Node& node) {
    if (!node.is_list() || node.items.empty()) {
      return source_.Error(node.line,
                           "a line or a ring is " + node.Describe() + "; it must list positions");
    }
    plane::Points points;
    for (const Node& position : node.items) {
      ASSIGN_OR_RETURN(points.emplace_back(), Position(position));
    }
    return points;
  }

  // Zero if the feature lacks the property.
  absl::StatusOr<double> Size(const Feature& feature, absl::string_view name) const {
    const Node* node = feature.Property(name);
    const double value = node != nullptr ? node->AsNumber().value_or(-1) : 0;
    if (value >= 0) return value;
    return source_.Error(node->line, absl::StrCat(name, " is ", node->Describe(),
                                                  "; it must be a number, zero or more"));
  }

  absl::Status ReadGeometry(const Node& geometry, const Feature& feature) {
    const std::string full_type = TypeOf(geometry);
    absl::string_view type = full_type;
    if (type == "geometrycollection") {
      ASSIGN_OR_RETURN(const auto members,
                       List(geometry.Find("geometries"), geometry, "geometries"));
      for (const Node& member : members) RETURN_IF_ERROR(ReadGeometry(member, feature));
      return absl::OkStatus();
    }
    const bool several = absl::ConsumePrefix(&type, "multi");
    if (type != "point" && type != "linestring" && type != "polygon") {
      return source_.Error(geometry.line, Quoted(full_type) + " is not a type of geometry");
    }
    if ((feature.role == Role::kRoute && type == "polygon") ||
        (feature.role == Role::kBoundary && type != "polygon")) {
      return source_.Error(
          geometry.line, absl::StrCat(Quoted(feature.id), " is a ", type,
                                      "; a boundary is a polygon, and a route is lines or points"));
    }
    const Node* coordinates = geometry.Find("coordinates");
    ASSIGN_OR_RETURN(auto parts, List(coordinates, geometry, "coordinates"));
    if (!several && !parts.empty()) parts = {coordinates, 1};
    for (const Node& part : parts) {
      RETURN_IF_ERROR(type == "polygon" ? ReadPolygon(part, feature)
                                        : ReadLine(part, type == "point", feature));
    }
    return absl::OkStatus();
  }

  absl::Status ReadLine(const Node& node, bool is_point, const Feature& feature) {
    plane::Points points(1);
    if (is_point) {
      ASSIGN_OR_RETURN(points[0], Position(node));
    } else {
      ASSIGN_OR_RETURN(points, Line(node));
    }
    if (feature.role == Role::kRoute) return ExtendRoute(points, node.line, feature);
    if (!is_point) {
      plane::PutAll(points, AddObstacle(feature).mutable_polyline()->mutable_points());
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(const double radius, Size(feature, "radius"));
    v1::Circle& circle = *AddObstacle(feature).mutable_circle();
    plane::Put(points[0], circle.mutable_center());
    circle.set_radius(radius);
    return absl::OkStatus();
  }

  absl::Status ExtendRoute(const plane::Points& points, int line, const Feature& feature) {
    ASSIGN_OR_RETURN(const double width, Size(feature, "width"));
    ASSIGN_OR_RETURN(const double speed_limit, Size(feature, "speed_limit"));
    if (!route_.empty() && (width > 0) != (route_.back().width() > 0) && !options_.width) {
      return source_.Error(
          line, "only some parts of the route have a width; --width gives the others one");
    }
    if (!route_.empty() && plane::At(route_.back()) == points[0]) {
      route_.pop_back();
    } else if (!route_.empty() && points.size() > 1) {
      source_.Warn(
          line,
          "this part of the route does not start where the last ended; a straight leg joins them");
    }
    for (const plane::Vec point : points) {
      v1::Waypoint& waypoint = route_.emplace_back();
      plane::Put(point, &waypoint);
      waypoint.set_width(width);
      if (speed_limit > 0) waypoint.set_speed_limit(speed_limit);
    }
    return absl::OkStatus();
  }

  absl::Status ReadPolygon(const Node& node, const Feature& feature) {
    ASSIGN_OR_RETURN(const auto ring_nodes, List(&node, node, "a polygon"));
    Rings rings;
    for (const Node& ring : ring_nodes) {
      ASSIGN_OR_RETURN(rings.emplace_back(), Line(ring));
      if (rings.back().size() > 1 && rings.back().front() == rings.back().back())
        rings.back().pop_back();
    }
    if (rings.empty()) return absl::OkStatus();
    const bool boundary = feature.role == Role::kBoundary;
    const auto repaired = RepairPolygon(rings, boundary ? Inside::kDrivable : Inside::kSolid);
    if (repaired) {
      source_.Warn(node.line,
                   absl::StrCat("a ring of ", Quoted(feature.id), " crosses itself; ",
                                boundary ? "the boundary is now its largest simple part"
                                         : "the obstacle now covers all that it encloses"));
    }
    const std::vector<Rings> pieces = repaired.value_or(std::vector<Rings>{rings});
    if (!boundary) {
      for (const Rings& piece : pieces) PutPolygon(piece, AddObstacle(feature).mutable_polygon());
      return absl::OkStatus();
    }
    if (pieces.empty()) return source_.Error(node.line, "the boundary has no area");
    if (reading_.map().has_boundary())
      return source_.Error(node.line, "this is a second boundary; a map has one");
    PutPolygon(pieces[0], reading_.map().mutable_boundary());
    return absl::OkStatus();
  }

  v1::Obstacle& AddObstacle(const Feature& feature) {
    v1::Obstacle& obstacle = *reading_.map().add_obstacles();
    obstacle.set_id(++parts_ == 1 ? feature.id : absl::StrCat(feature.id, "#", parts_));
    return obstacle;
  }

  Reading& reading_;
  Source& source_;
  const LoadOptions& options_;
  std::vector<Feature> features_;
  std::vector<v1::Waypoint> route_;
  int parts_ = 0;  // obstacles made of the present feature
};

}  // namespace

bool IsGeoJson(const Node& root) { return root.Find("type") != nullptr; }

absl::Status ReadGeoJson(const Node& root, Reading& reading) {
  return GeoJsonReader(reading).Read(root);
}

}  // namespace fairway::formats
