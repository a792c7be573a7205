// GeoJSON (RFC 7946), also in metres or with a projected reference system.

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "fairway/client/formats/degrees.h"
#include "fairway/client/formats/features.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

std::string TypeOf(const Node& node) { return FoldName(node.TextOf("type")); }

absl::StatusOr<absl::Span<const Node>> List(const Source& source, const Node* node,
                                            const Node& owner, absl::string_view name) {
  if (node != nullptr && node->is_list()) return absl::MakeSpan(node->items);
  return source.Error((node != nullptr ? *node : owner).line,
                      absl::StrCat(name, " is ", node != nullptr ? node->Describe() : "missing",
                                   "; it must be a list"));
}

absl::StatusOr<Position> ReadPosition(const Source& source, const Node& node) {
  const bool fits = node.is_list() && node.items.size() >= 2;
  const std::optional<double> x = fits ? node.items[0].AsNumber() : std::nullopt;
  const std::optional<double> y = fits ? node.items[1].AsNumber() : std::nullopt;
  if (!x || !y) return source.Error(node.line, "a position must be [longitude, latitude]");
  return Position{{*x, *y}, node.line};
}

absl::Status ReadLine(const Source& source, const Node& node, Geometry& geometry) {
  if (!node.is_list() || node.items.empty()) {
    return source.Error(node.line,
                        "a line or a ring is " + node.Describe() + "; it must list positions");
  }
  std::vector<Position>& line = geometry.lines.emplace_back();
  for (const Node& position : node.items) {
    ASSIGN_OR_RETURN(line.emplace_back(), ReadPosition(source, position));
  }
  return absl::OkStatus();
}

absl::Status ReadGeometry(const Source& source, const Node& node, std::vector<Geometry>& parts) {
  const std::string full_type = TypeOf(node);
  absl::string_view type = full_type;
  if (type == "geometrycollection") {
    ASSIGN_OR_RETURN(const auto members, List(source, node.Find("geometries"), node, "geometries"));
    for (const Node& member : members) RETURN_IF_ERROR(ReadGeometry(source, member, parts));
    return absl::OkStatus();
  }
  const bool several = absl::ConsumePrefix(&type, "multi");
  if (type != "point" && type != "linestring" && type != "polygon")
    return source.Error(node.line, Quoted(full_type) + " is not a type of geometry");
  const Node* coordinates = node.Find("coordinates");
  ASSIGN_OR_RETURN(auto members, List(source, coordinates, node, "coordinates"));
  if (!several && !members.empty()) members = {coordinates, 1};
  for (const Node& member : members) {
    Geometry part{Geometry::Kind::kPolygon, member.line};
    if (type == "point") {
      part.kind = Geometry::Kind::kPoint;
      ASSIGN_OR_RETURN(const Position position, ReadPosition(source, member));
      part.lines = {{position}};
    } else if (type == "linestring") {
      part.kind = Geometry::Kind::kLine;
      RETURN_IF_ERROR(ReadLine(source, member, part));
    } else {
      ASSIGN_OR_RETURN(const auto rings, List(source, &member, member, "a polygon"));
      for (const Node& ring : rings) RETURN_IF_ERROR(ReadLine(source, ring, part));
    }
    if (!part.lines.empty()) parts.push_back(std::move(part));
  }
  return absl::OkStatus();
}

// By the "crs" member of the 2008 specification, which GIS programs still write.
absl::StatusOr<Frame> NamedFrame(const Source& source, const Node& crs) {
  const Node* properties = crs.Find("properties");
  const absl::string_view given = properties != nullptr ? properties->TextOf("name") : crs.text;
  const std::string name = FoldName(given);
  for (const char* ending : {"crs84", ":4326", ":4979", "/4326"}) {
    if (absl::EndsWith(name, ending)) return Frame{{.degrees = true}};
  }
  if (name == "local" || name == "metres" || name == "meters") return Frame();
  Frame frame;
  if (absl::StrContains(name, "epsg") &&
      absl::SimpleAtoi(name.substr(name.find_last_of(":/") + 1), &frame.epsg) && frame.epsg > 0)
    return frame;
  return source.Error(crs.line, absl::StrCat("its reference system is ", Quoted(given),
                                             "; export it as WGS 84 (EPSG:4326)"));
}

absl::StatusOr<Frame> FrameOf(const Node& root, const std::vector<Feature>& features,
                              Reading& reading) {
  const Node* crs = root.Find("crs");
  if (crs != nullptr && (crs->is_scalar() || crs->Find("properties") != nullptr))
    return NamedFrame(reading.source, *crs);
  const LoadOptions& options = reading.options;
  const plane::Points numbers = AllCoordinates(features);
  // The options may be meant for another file.
  if (LikeDegrees(numbers, options.origin) == Likeness::kSurely) return Frame{{.degrees = true}};
  if (options.epsg != 0 || options.units) {
    reading.result.options_used.insert(options.epsg != 0 ? "crs" : "units");
    return Frame{options.units.value_or(Units()), options.epsg};
  }
  const bool is_off_earth = std::ranges::any_of(
      numbers, [](plane::Vec p) { return std::max(std::abs(p.real()), std::abs(p.imag())) > 360; });
  if (!is_off_earth && !LikeMetres(numbers)) return Frame{{.degrees = true}};
  return reading.source.Error(
      0,
      absl::StrCat(
          "its coordinates do not look like longitudes and latitudes; say --units=m if they are a "
          "site's own metres, or --crs=EPSG:CODE if they are projected",
          is_off_earth ? "" : ", or --units=degrees if it does span over 100 km"));
}

}  // namespace

absl::Status CollectGeoJson(const Node& root, Source& source, std::vector<Feature>& features) {
  absl::Span<const Node> nodes(&root, 1);
  if (TypeOf(root) == "featurecollection") {
    ASSIGN_OR_RETURN(nodes, List(source, root.Find("features"), root, "features"));
  }
  const size_t before = features.size();
  for (const Node& node : nodes) {
    if (!node.is_object())
      return source.Error(node.line, "a feature is " + node.Describe() + "; it must be an object");
    Feature feature{absl::StrCat("feature-", before + (&node - nodes.data()) + 1), node.line};
    if (const Node* properties = node.Find("properties")) feature.properties = *properties;
    feature.Name(feature.properties.TextOf("id"));
    feature.Name(node.TextOf("id"));
    feature.Name(feature.properties.TextOf("name"));
    feature.is_logged = feature.properties.Find("coordTimes") != nullptr;
    const bool bare = TypeOf(node) != "feature" && node.Find("geometry") == nullptr;
    if (const Node* geometry = bare ? &node : node.Find("geometry")) {
      feature.fault = ReadGeometry(source, *geometry, feature.parts);
      features.push_back(std::move(feature));
    } else {
      source.Warn(node.line, Quoted(feature.id) + " has no geometry, and is left out");
    }
  }
  return absl::OkStatus();
}

bool IsGeoJson(const Node& root) {
  const std::string type = TypeOf(root);
  return absl::StartsWith(type, "feature") ||
         (!type.empty() &&
          (root.Find("coordinates") || root.Find("geometries") || root.Find("features")));
}

absl::Status ReadGeoJson(const Node& root, Reading& reading) {
  std::vector<Feature> features;
  RETURN_IF_ERROR(CollectGeoJson(root, reading.source, features));
  ASSIGN_OR_RETURN(const Frame frame, FrameOf(root, features, reading));
  return ReadFeatures(std::move(features),
                      {.frame = frame,
                       .edges_follow_degrees = frame.units.degrees && frame.epsg == 0,
                       .names_give_roles = false},
                      reading);
}

}  // namespace fairway::formats
