#include "fairway/client/formats/features.h"

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/layers.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using Kind = Geometry::Kind;
using plane::Points;
using plane::Vec;

// Leaves room for a suffix within the API's 256 bytes.
constexpr size_t kMaxIdBytes = 200;
constexpr double kEdgeTolerance = 0.001;  // m
// In metres. A shorter edge keeps to that tolerance below 85 degrees of latitude.
constexpr double kShortEdge = 50;
// What dividing edges may add to a file: thousands of kilometres of them.
constexpr size_t kMaxAddedPoints = 200'000;

// Radians from "1.57", "90deg" or a point of the compass.
std::optional<double> ParseHeading(absl::string_view text) {
  constexpr const char* kCompass[][2] = {
      {"e", "east"}, {"ne", "northeast"}, {"n", "north"}, {"nw", "northwest"},
      {"w", "west"}, {"sw", "southwest"}, {"s", "south"}, {"se", "southeast"}};
  for (size_t i = 0; i < std::size(kCompass); ++i) {
    if (FoldName(text) == kCompass[i][0] || FoldName(text) == kCompass[i][1])
      return plane::WrapAngle(i * plane::kPi / 4);
  }
  const std::optional<double> angle = ParseAngle(text);
  return angle && std::abs(*angle) <= 2 * plane::kPi + 0.01 ? angle : std::nullopt;
}

class FeatureReader {
 public:
  FeatureReader(const FeatureOptions& options, Reading& reading)
      : options_(options), reading_(reading), source_(reading.source) {}

  absl::Status Read(const std::vector<Feature>& features) {
    for (const Feature& feature : features) {
      parts_ = 0;
      for (const Geometry& part : feature.parts) RETURN_IF_ERROR(ReadPart(part, feature));
    }
    reading_.map();  // a file without features is an empty world
    if (has_boundary_ && !Confine(boundary_, reading_.map()))
      return source_.Error(0, "the boundary has no area");
    return route_.empty() ? absl::OkStatus() : reading_.SetCourse(std::move(route_), is_logged_);
  }

 private:
  absl::Status ReadPart(const Geometry& part, const Feature& feature) {
    const bool is_area =
        part.kind == Kind::kPolygon || (part.kind == Kind::kLine && part.lines[0].size() > 3 &&
                                        (part.lines[0].front().at == part.lines[0].back().at ||
                                         reading_.options.purpose == Purpose::kBoundary));
    const bool fits = feature.role == Role::kRoute      ? part.kind != Kind::kPolygon
                      : feature.role == Role::kBoundary ? is_area
                      : feature.role == Role::kZone     ? is_area || part.kind == Kind::kPoint
                                                        : true;
    if (!fits) {
      constexpr const char* kKinds[] = {"point", "line", "polygon"};
      return source_.Error(
          part.line,
          absl::StrCat(Quoted(feature.id), " is a ", kKinds[static_cast<int>(part.kind)],
                       "; a boundary or a zone is a polygon, and a route is lines or points"));
    }
    if (feature.role == Role::kRoute) return ExtendRoute(part, feature);
    if (feature.role == Role::kBoundary) return AddToBoundary(part, feature);
    if (feature.role == Role::kZone) return AddZones(part, feature);
    return AddObstacles(part, feature);
  }

  // Adds the points between `from` and `to` that the edge needs to follow the degrees.
  absl::Status Divide(Vec from, Vec to, int line, Points& points) {
    if (plane::Length(to - from) < kShortEdge) return absl::OkStatus();
    const LatLon origin = LatLonOf(reading_.map().geodetic_origin());
    const LatLon a = Unproject(origin, from);
    const LatLon b = Unproject(origin, to);
    const double east = std::remainder(b.longitude - a.longitude, 360);
    ASSIGN_OR_RETURN(const Vec middle,
                     reading_.Locate(line, {(a.latitude + b.latitude) / 2,
                                            std::remainder(a.longitude + east / 2, 360)}));
    if (plane::Length(middle - plane::Nearest(middle, from, to)) <= kEdgeTolerance)
      return absl::OkStatus();
    if (++added_ > kMaxAddedPoints)
      return source_.Error(line, "its edges are too long for a flat map");
    RETURN_IF_ERROR(Divide(from, middle, line, points));
    points.push_back(middle);
    return Divide(middle, to, line, points);
  }

  // A ring does not repeat its first point.
  absl::StatusOr<Points> Line(const std::vector<Position>& positions, bool is_ring,
                              bool divide = true) {
    const size_t count = positions.size() - (is_ring && positions.size() > 1 &&
                                             positions.front().at == positions.back().at);
    Points points;
    for (size_t i = 0; i < count; ++i) {
      points.push_back(positions[i].at);
      if (divide && options_.edges_follow_degrees && (is_ring || i + 1 < count))
        RETURN_IF_ERROR(
            Divide(positions[i].at, positions[(i + 1) % count].at, positions[i].line, points));
    }
    return points;
  }

  absl::StatusOr<Area> Polygon(const Geometry& part, const Feature& feature) {
    Rings rings;
    for (const std::vector<Position>& ring : part.lines) {
      ASSIGN_OR_RETURN(rings.emplace_back(), Line(ring, /*is_ring=*/true));
    }
    const bool boundary = feature.role == Role::kBoundary;
    std::optional<Area> repaired =
        RepairPolygon(rings, boundary ? Inside::kDrivable : Inside::kSolid);
    if (!repaired) return Area{std::move(rings)};
    source_.Warn(part.line, absl::StrCat("a ring of ", Quoted(feature.id), " crosses itself; ",
                                         boundary ? "the boundary is now its largest simple part"
                                                  : "it now covers all that it encloses"));
    if (boundary && !repaired->empty()) repaired->resize(1);
    return *std::move(repaired);
  }

  // Zero if the feature lacks the property. Where it is there but empty, `otherwise` is warned of.
  absl::StatusOr<double> Size(const Feature& feature, absl::string_view name,
                              absl::string_view otherwise) {
    const Node* node = feature.properties.Find(name);
    const double value = node != nullptr ? node->AsNumber().value_or(-1) : 0;
    if (value < 0) {
      return source_.Error(node->line, absl::StrCat(name, " is ", node->Describe(),
                                                    "; it must be a number, zero or more"));
    }
    if (value == 0 && !otherwise.empty() && feature.properties.Mentions(name)) {
      source_.Warn(feature.line, absl::StrCat("the ", name, " of ", Quoted(feature.id), " is ",
                                              node != nullptr ? "0" : "empty", ", so ", otherwise));
    }
    return value;
  }

  absl::Status ExtendRoute(const Geometry& part, const Feature& feature) {
    ASSIGN_OR_RETURN(const double width, Size(feature, "width", ""));
    ASSIGN_OR_RETURN(const double speed_limit, Size(feature, "speed_limit", "it has none"));
    // Via points have no edges between them.
    const bool is_corridor = width > 0 || reading_.options.width;
    ASSIGN_OR_RETURN(const Points points, Line(part.lines[0], /*is_ring=*/false, is_corridor));
    if (!route_.empty() && (width > 0) != (route_.back().width() > 0) && !reading_.options.width) {
      return source_.Error(
          part.line, "only some parts of the route have a width; --width gives the others one");
    }
    if (!route_.empty() && plane::At(route_.back()) == points[0]) {
      route_.pop_back();
    } else if (!route_.empty() && points.size() > 1) {
      source_.Warn(
          part.line,
          "this part of the route does not start where the last ended; a straight leg joins them");
    }
    is_logged_ = is_logged_ || feature.is_logged;
    for (const Vec point : points) {
      v1::Waypoint& waypoint = route_.emplace_back();
      plane::Put(point, &waypoint);
      waypoint.set_width(width);
      if (speed_limit > 0) waypoint.set_speed_limit(speed_limit);
    }
    return absl::OkStatus();
  }

  absl::Status AddToBoundary(const Geometry& part, const Feature& feature) {
    ASSIGN_OR_RETURN(const Area area, Polygon(part, feature));
    std::ranges::copy(area, std::back_inserter(boundary_));
    has_boundary_ = true;
    return absl::OkStatus();
  }

  absl::Status AddZones(const Geometry& part, const Feature& feature) {
    const Node* one_way = feature.properties.Find("one_way");
    const std::optional<double> heading = one_way ? ParseHeading(one_way->text) : std::nullopt;
    if (one_way != nullptr && !heading) {
      return source_.Error(
          one_way->line,
          absl::StrCat(
              "one_way is ", one_way->Describe(),
              "; it must be like north, or anticlockwise from east: 90deg, or 1.57 in radians"));
    }
    ASSIGN_OR_RETURN(const double speed_limit, Size(feature, "speed_limit", ""));
    if (speed_limit == 0 && (!heading || feature.properties.Find("speed_limit") != nullptr)) {
      return source_.Error(feature.line, absl::StrCat("the zone ", Quoted(feature.id),
                                                      " needs a speed_limit over 0, or a one_way"));
    }
    Area area;
    if (part.kind == Kind::kPoint) {
      ASSIGN_OR_RETURN(const double radius, Size(feature, "radius", ""));
      if (radius == 0) return source_.Error(part.line, "a zone that is a point needs a radius");
      area = {{OuterRing(part.lines[0][0].at, radius)}};
    } else {
      ASSIGN_OR_RETURN(area, Polygon(part, feature));
    }
    for (const Rings& piece : area) {
      const auto add = [&]() -> v1::Zone& {
        v1::Zone& zone = *reading_.map().add_zones();
        zone.set_id(NextId(feature));
        PutRings(piece, zone.mutable_area());
        return zone;
      };
      if (speed_limit > 0) add().set_speed_limit(speed_limit);
      if (heading) add().set_one_way(*heading);
    }
    return absl::OkStatus();
  }

  absl::Status AddObstacles(const Geometry& part, const Feature& feature) {
    v1::Map& map = reading_.map();
    const auto add = [&]() -> v1::Obstacle& {
      v1::Obstacle& obstacle = *map.add_obstacles();
      obstacle.set_id(NextId(feature));
      return obstacle;
    };
    const Node& properties = feature.properties;
    if (parts_ == 0 && (properties.Find("speed_limit") || properties.Find("one_way"))) {
      source_.Warn(feature.line, Quoted(feature.id) +
                                     " is an obstacle; its rule counts only with "
                                     "role=zone or role=route, or by --zone-where");
    }
    if (part.kind == Kind::kPoint) {
      ASSIGN_OR_RETURN(const double radius, Size(feature, "radius", "it is a point"));
      v1::Circle& circle = *add().mutable_circle();
      plane::Put(part.lines[0][0].at, circle.mutable_center());
      circle.set_radius(radius);
    } else if (part.kind == Kind::kLine) {
      ASSIGN_OR_RETURN(const Points points, Line(part.lines[0], /*is_ring=*/false));
      plane::PutAll(points, add().mutable_polyline()->mutable_points());
    } else {
      ASSIGN_OR_RETURN(const Area area, Polygon(part, feature));
      const bool is_plain = !properties.Find("role") && !properties.Find("building") &&
                            !reading_.result.options_used.contains("where") &&
                            reading_.options.purpose != Purpose::kKeepOut;
      for (const Rings& piece : area) {
        if (is_plain) reading_.result.plain_polygons.push_back(map.obstacles_size());
        PutRings(piece, add().mutable_polygon());
      }
    }
    return absl::OkStatus();
  }

  std::string NextId(const Feature& feature) {
    return ++parts_ == 1 ? feature.id : absl::StrCat(feature.id, "#", parts_);
  }

  const FeatureOptions& options_;
  Reading& reading_;
  Source& source_;
  std::vector<v1::Waypoint> route_;
  bool is_logged_ = false;
  Area boundary_;
  bool has_boundary_ = false;
  int parts_ = 0;     // obstacles or zones made of the present feature
  size_t added_ = 0;  // points, by dividing edges
};

}  // namespace

void Feature::AddProperty(const std::string& name, absl::string_view text) {
  if (Trim(text).empty() || properties.Find(name) != nullptr) return;
  properties.kind = Node::Kind::kObject;
  std::erase_if(properties.items, [&](const Node& item) { return item.key == name; });
  properties.items.push_back({Node::Kind::kScalar, line, name, std::string(Trim(text))});
}

void Feature::Name(absl::string_view name) {
  if (!name.empty() && name.size() <= kMaxIdBytes) id = std::string(name);
}

plane::Points AllCoordinates(const std::vector<Feature>& features) {
  Points points;
  for (const Feature& feature : features) {
    for (const Geometry& part : feature.parts) {
      for (const std::vector<Position>& line : part.lines) {
        for (const Position& position : line) points.push_back(position.at);
      }
    }
  }
  return points;
}

absl::Status ReadFeatures(std::vector<Feature> features, const FeatureOptions& options,
                          Reading& reading) {
  RETURN_IF_ERROR(AssignRoles(options, features, reading));
  std::erase_if(features, [](const Feature& feature) { return feature.role == Role::kSkipped; });
  std::vector<Position*> positions;
  for (Feature& feature : features) {
    for (Geometry& part : feature.parts) {
      for (std::vector<Position>& line : part.lines) {
        for (Position& position : line) positions.push_back(&position);
      }
    }
  }
  RETURN_IF_ERROR(reading.ToMetres(options.frame, positions));
  return FeatureReader(options, reading).Read(features);
}

}  // namespace fairway::formats
