// GPX and KML.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "fairway/client/formats/features.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using Kind = Geometry::Kind;

constexpr Frame kDegrees = {{.degrees = true}};

bool Is(const Node& node, absl::string_view name) { return FoldName(node.key) == name; }

std::vector<const Node*> Children(const Node& parent, absl::string_view name) {
  std::vector<const Node*> found;
  for (const Node& child : parent.items) {
    if (Is(child, name)) found.push_back(&child);
  }
  return found;
}

Feature NamedFeature(const Node& element, size_t number) {
  Feature feature{absl::StrCat("feature-", number), element.line};
  feature.Name(Trim(element.TextOf("name")));
  feature.AddProperty("name", element.TextOf("name"));
  return feature;
}

// Adds a line through `points`, if there are any.
absl::Status AddGpxLine(const Source& source, const std::vector<const Node*>& points,
                        Feature& feature) {
  if (points.empty()) return absl::OkStatus();
  Geometry line{Kind::kLine, points[0]->line, {{}}};
  for (const Node* point : points) {
    const auto number = [&](const char* name) -> absl::StatusOr<double> {
      const Node* node = point->Find(name);
      if (const std::optional<double> value = node ? node->AsNumber() : std::nullopt) return *value;
      return source.Error(point->line,
                          absl::StrCat(name, " is ", node ? Quoted(node->text) : "missing",
                                       "; it must be a number of degrees"));
    };
    ASSIGN_OR_RETURN(const double latitude, number("lat"));
    ASSIGN_OR_RETURN(const double longitude, number("lon"));
    line.lines[0].push_back({{longitude, latitude}, point->line});
  }
  feature.parts.push_back(std::move(line));
  return absl::OkStatus();
}

// `kind` is "trk", "rte" or "wpt". All the waypoints together make one feature.
absl::StatusOr<std::vector<Feature>> GpxFeatures(const Source& source, const Node& root,
                                                 const std::string& kind) {
  std::vector<Feature> features;
  for (const Node* element : kind == "wpt" ? std::vector{&root} : Children(root, kind)) {
    Feature feature = NamedFeature(*element, features.size() + 1);
    feature.AddProperty("gpx", kind);
    feature.is_logged = kind == "trk";
    for (const Node* owner : kind == "trk" ? Children(*element, "trkseg") : std::vector{element})
      RETURN_IF_ERROR(
          AddGpxLine(source, Children(*owner, kind == "wpt" ? kind : kind + "pt"), feature));
    if (!feature.parts.empty()) features.push_back(std::move(feature));
  }
  return features;
}

class KmlReader {
 public:
  explicit KmlReader(Source& source) : source_(source) {}

  std::vector<Feature> Read(const Node& root) {
    Visit(root, "");
    return std::move(features_);
  }

 private:
  void Visit(const Node& element, absl::string_view folder) {
    if (Is(element, "placemark")) return AddPlacemark(element, folder);
    if (Is(element, "networklink") || Is(element, "groundoverlay"))
      return source_.Warn(element.line, "the " + element.key + " is not read");
    if (Is(element, "folder")) folder = element.TextOf("name");
    for (const Node& child : element.items) Visit(child, folder);
  }

  void AddPlacemark(const Node& placemark, absl::string_view folder) {
    Feature feature = NamedFeature(placemark, ++placemarks_);
    if (const Node* extended = placemark.Find("ExtendedData")) {
      for (const Node* data : Children(*extended, "data"))
        feature.AddProperty(std::string(data->TextOf("name")), data->TextOf("value"));
      for (const Node* schema : Children(*extended, "schemadata")) {
        for (const Node* data : Children(*schema, "simpledata"))
          feature.AddProperty(std::string(data->TextOf("name")), data->text);
      }
    }
    feature.AddProperty("layer", folder);
    feature.fault = AddGeometries(placemark, feature);
    if (feature.parts.empty() && feature.fault.ok())
      return source_.Warn(placemark.line, Quoted(feature.id) + " has no geometry, and is left out");
    features_.push_back(std::move(feature));
  }

  absl::Status AddGeometries(const Node& parent, Feature& feature) {
    for (const Node& element : parent.items) {
      Geometry part{Is(element, "point") ? Kind::kPoint : Kind::kLine, element.line};
      if (Is(element, "multigeometry") || Is(element, "multitrack")) {
        RETURN_IF_ERROR(AddGeometries(element, feature));
      } else if (Is(element, "point") || Is(element, "linestring") || Is(element, "linearring")) {
        RETURN_IF_ERROR(AddCoordinates(element, part));
      } else if (Is(element, "polygon")) {
        RETURN_IF_ERROR(AddRings(element, part));
      } else if (Is(element, "track")) {
        feature.is_logged = true;
        for (const Node* coord : Children(element, "coord")) {
          part.lines.resize(1);
          ASSIGN_OR_RETURN(part.lines[0].emplace_back(), ReadTuple(coord->text, ' ', coord->line));
        }
      }
      if (!part.lines.empty()) feature.parts.push_back(std::move(part));
    }
    return absl::OkStatus();
  }

  absl::Status AddRings(const Node& polygon, Geometry& part) const {
    part.kind = Kind::kPolygon;
    for (const char* side : {"outerboundaryis", "innerboundaryis"}) {
      for (const Node* boundary : Children(polygon, side)) {
        for (const Node* ring : Children(*boundary, "linearring"))
          RETURN_IF_ERROR(AddCoordinates(*ring, part));
      }
      if (side == absl::string_view("outerboundaryis") && part.lines.size() != 1)
        return source_.Error(polygon.line,
                             "a Polygon must have one outerBoundaryIs, with a LinearRing");
    }
    return absl::OkStatus();
  }

  // Tuples are apart by white space, which some programs put beside their commas too.
  absl::Status AddCoordinates(const Node& owner, Geometry& part) const {
    const Node* coordinates = owner.Find("coordinates");
    if (coordinates == nullptr || Trim(coordinates->text).empty())
      return source_.Error(owner.line, "the " + owner.key + " has no coordinates");
    std::vector<std::pair<std::string, int>> tuples;
    int line = coordinates->line;
    for (const absl::string_view row : absl::StrSplit(coordinates->text, '\n')) {
      for (const absl::string_view word :
           absl::StrSplit(row, absl::ByAnyChar(" \t"), absl::SkipEmpty())) {
        if (tuples.empty() || (word[0] != ',' && tuples.back().first.back() != ','))
          tuples.emplace_back("", line);
        absl::StrAppend(&tuples.back().first, word);
      }
      ++line;
    }
    if (part.kind == Kind::kPoint && tuples.size() > 1)
      return source_.Error(coordinates->line, "a Point has more than one position");
    std::vector<Position>& positions = part.lines.emplace_back();
    for (const auto& [tuple, at] : tuples) {
      ASSIGN_OR_RETURN(positions.emplace_back(), ReadTuple(tuple, ',', at));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Position> ReadTuple(absl::string_view text, char separator, int line) const {
    const std::vector<absl::string_view> words =
        absl::StrSplit(Trim(text), separator, absl::SkipEmpty());
    if (words.size() == 2 || words.size() == 3) {
      const std::optional<double> longitude = ParseNumber(words[0], '.');
      const std::optional<double> latitude = ParseNumber(words[1], '.');
      if (longitude && latitude) return Position{{*longitude, *latitude}, line};
    }
    return source_.Error(line,
                         Quoted(text) + " is not a longitude, a latitude and perhaps an altitude");
  }

  Source& source_;
  std::vector<Feature> features_;
  size_t placemarks_ = 0;
};

}  // namespace

absl::Status ReadGpx(const Node& root, Reading& reading) {
  reading.result.format = Format::kGpx;
  const LoadOptions& options = reading.options;
  std::vector<Feature> features;
  for (const auto& [kind, words] :
       {std::pair("rte", "routes"), {"trk", "tracks"}, {"wpt", "waypoints"}}) {
    ASSIGN_OR_RETURN(std::vector<Feature> found, GpxFeatures(reading.source, root, kind));
    if (!features.empty() && !found.empty() && options.route_where.empty()) {
      reading.source.Warn(
          found[0].parts[0].line,
          absl::StrCat("its ", words, " are not used; --route-where gpx=", kind, " chooses them"));
      continue;
    }
    std::ranges::move(found, std::back_inserter(features));
  }
  if (features.empty()) return reading.source.Error(0, "it has no route, track or waypoints");
  if (options.purpose != Purpose::kBoundary && options.purpose != Purpose::kKeepOut) {
    for (Feature& feature : features) feature.AddProperty("role", "route");
    // What a filter does not choose is no wall.
    RETURN_IF_ERROR(AssignRoles({}, features, reading));
    std::erase_if(features, [](const Feature& feature) { return feature.role != Role::kRoute; });
  }
  return ReadFeatures(std::move(features), {.frame = kDegrees, .names_give_roles = false}, reading);
}

absl::Status ReadKml(const Node& root, Reading& reading) {
  reading.result.format = Format::kKml;
  std::vector<Feature> features = KmlReader(reading.source).Read(root);
  if (features.empty())
    return reading.source.Error(0, "it has no Placemark with a point, a line or a polygon");
  return ReadFeatures(std::move(features), {.frame = kDegrees}, reading);
}

}  // namespace fairway::formats
