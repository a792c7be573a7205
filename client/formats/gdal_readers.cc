// Shapefile, GeoPackage and DXF, as ogr2ogr converts them.

#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "fairway/client/formats/degrees.h"
#include "fairway/client/formats/features.h"
#include "fairway/client/formats/gdal.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

// A drawing without units that is larger than this is more likely in millimetres than in metres.
constexpr double kLargestUnstated = 1000;

bool IsShapefile(absl::string_view bytes) {
  return absl::StartsWith(bytes, absl::string_view("\0\0\x27\x0A", 4));
}

bool IsGeoPackage(absl::string_view bytes) {
  constexpr size_t kApplicationId = 68;
  return absl::StartsWith(bytes, "SQLite format 3") && bytes.size() > kApplicationId &&
         absl::StartsWith(bytes.substr(kApplicationId), "GP");
}

// A DXF is pairs of lines: a group code and a value.
std::vector<absl::string_view> FirstLines(absl::string_view text, int count) {
  std::vector<absl::string_view> lines = absl::StrSplit(text, absl::MaxSplits('\n', count));
  lines.resize(count);
  for (absl::string_view& line : lines) line = Trim(line);
  return lines;
}

bool IsDxf(absl::string_view bytes) {
  constexpr int kMostLines = 40;
  if (absl::StartsWith(bytes, "\xEF\xBB\xBF")) bytes.remove_prefix(3);
  const std::vector<absl::string_view> lines = FirstLines(bytes, kMostLines);
  size_t i = 0;
  while (i + 2 < lines.size() && lines[i] == "999") i += 2;  // comments
  return lines[i] == "0" && lines[i + 1] == "SECTION";
}

// By the header variable $INSUNITS, which ogr2ogr does not heed.
std::optional<Units> DxfUnits(absl::string_view bytes) {
  const size_t variable = bytes.find("$INSUNITS");
  int code = 0;
  if (variable == bytes.npos || !absl::SimpleAtoi(FirstLines(bytes.substr(variable), 3)[2], &code))
    return std::nullopt;
  for (const auto& [known, metres] : {std::pair(1, kFoot / 12),
                                      {2, kFoot},
                                      {4, 0.001},
                                      {5, 0.01},
                                      {6, 1.0},
                                      {7, 1000.0},
                                      {10, 3 * kFoot},
                                      {14, 0.1}}) {
    if (code == known) return Units{.metres = metres};
  }
  return std::nullopt;
}

class GdalReader {
 public:
  GdalReader(std::string what, Reading& reading)
      : what_(std::move(what)), reading_(reading), source_(reading.source) {}

  absl::Status Read(absl::string_view bytes) {
    // Being absolute and real, the path is taken neither for a flag nor for an address.
    std::error_code error;
    path_ = std::filesystem::canonical(source_.name(), error);
    if (error || !reading_.options.may_run_gdal)
      return source_.Error(0, what_ + ", which ogr2ogr can read only from a file");
    const bool is_dxf = IsDxf(bytes);
    RETURN_IF_ERROR(IsGeoPackage(bytes) ? AddTables() : AddLayer("", !is_dxf));
    if (is_dxf) DropText();
    if (features_.empty())
      return source_.Error(0, what_ + " without any points, lines or polygons");
    Frame frame{{.degrees = true}};
    if (!is_on_earth_) {
      ASSIGN_OR_RETURN(frame, FlatFrame(is_dxf ? DxfUnits(bytes) : std::nullopt, is_dxf));
    }
    RETURN_IF_ERROR(ReadFeatures(std::move(features_),
                                 {.frame = frame, .lone_line_is_route = !is_dxf}, reading_));
    if (is_dxf) reading_.result.plain_polygons.clear();  // hatching marks what is solid
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<Node> Convert(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), path_);
    absl::StatusOr<std::string> json = Ogr2ogr(what_, std::move(arguments));
    if (absl::IsFailedPrecondition(json.status())) return json.status();
    if (!json.ok()) return source_.Error(0, json.status().message());
    // Its lines mean nothing to the user, so it is made one.
    std::erase(*json, '\n');
    ASSIGN_OR_RETURN(const Source text, Source::Decode(source_.name(), *std::move(json)));
    return ParseJson(text);
  }

  absl::Status AddTables() {
    ASSIGN_OR_RETURN(const Node tables,
                     Convert({"-sql", "SELECT table_name, srs_id FROM gpkg_geometry_columns"}));
    const Node* rows = tables.Find("features");
    for (const Node& row : rows != nullptr ? rows->items : std::vector<Node>()) {
      const Node* table = row.Find("properties");
      const std::string name(table != nullptr ? table->TextOf("table_name") : "");
      if (name.empty() || name[0] == '-' || name[0] == '@')
        return source_.Error(
            0, "the layer " + Quoted(name) + " cannot be named to ogr2ogr; rename it");
      // The ids 0 and -1 stand for systems that are not defined.
      RETURN_IF_ERROR(AddLayer(name, ParseNumber(table->TextOf("srs_id"), '.').value_or(0) > 0));
    }
    return absl::OkStatus();
  }

  absl::Status AddLayer(const std::string& name, bool may_be_on_earth) {
    const auto convert = [&](bool to_degrees) {
      std::vector<std::string> arguments = {"-nlt", "CONVERT_TO_LINEAR", "-dim", "XY"};
      if (to_degrees) arguments.insert(arguments.end(), {"-t_srs", "EPSG:4326"});
      if (!name.empty()) arguments.push_back(name);
      return Convert(std::move(arguments));
    };
    absl::StatusOr<Node> root = convert(may_be_on_earth);
    const bool is_on_earth = may_be_on_earth && !absl::IsFailedPrecondition(root.status());
    if (is_on_earth != may_be_on_earth) root = convert(false);
    RETURN_IF_ERROR(root.status());
    if (!features_.empty() && is_on_earth != is_on_earth_)
      return source_.Error(0, "only some of its layers have a reference system");
    is_on_earth_ = is_on_earth;
    const size_t first = features_.size();
    RETURN_IF_ERROR(CollectGeoJson(*root, source_, features_));
    for (size_t i = first; i < features_.size(); ++i)
      features_[i].AddProperty("layer", root->TextOf("name"));
    return absl::OkStatus();
  }

  void DropText() {
    const size_t count = std::erase_if(features_, [](const Feature& feature) {
      return feature.properties.Find("Text") != nullptr && feature.parts.size() == 1 &&
             feature.parts[0].kind == Geometry::Kind::kPoint;
    });
    if (count > 0)
      source_.Warn(0, absl::StrCat("its text is left out, in ", Counted(count, "place")));
  }

  absl::StatusOr<Frame> FlatFrame(const std::optional<Units>& stated, bool is_drawing) {
    const LoadOptions& options = reading_.options;
    if (options.epsg != 0 || options.units) {
      reading_.result.options_used.insert(options.epsg != 0 ? "crs" : "units");
      return Frame{options.units.value_or(Units()), options.epsg};
    }
    const plane::Points numbers = AllCoordinates(features_);
    plane::Box box;
    for (const plane::Vec point : numbers) box.Add(point);
    const plane::Vec size = box.size() * stated.value_or(Units()).metres;
    if (!stated && LikeDegrees(numbers, options.origin) != Likeness::kNo) {
      return source_.Error(0,
                           "it has no reference system, and its coordinates look like degrees; "
                           "say --units=degrees, or --units=m");
    }
    if (!stated && is_drawing && std::max(size.real(), size.imag()) > kLargestUnstated) {
      return source_.Error(0, absl::StrFormat("it states no units, and spans %g x %g of them; say "
                                              "--units=mm, cm, m, in or ft",
                                              size.real(), size.imag()));
    }
    source_.Warn(0, absl::StrFormat("%s it spans %.6g x %.6g m; --units or --crs says otherwise",
                                    stated ? "in the units that it states,"
                                           : "it states no units; taken as metres,",
                                    size.real(), size.imag()));
    return Frame{stated.value_or(Units())};
  }

  const std::string what_;
  Reading& reading_;
  Source& source_;
  std::string path_;
  std::vector<Feature> features_;
  bool is_on_earth_ = false;
};

}  // namespace

bool IsForGdal(absl::string_view bytes) {
  return IsShapefile(bytes) || IsGeoPackage(bytes) || IsDxf(bytes);
}

absl::StatusOr<Loaded> LoadWithGdal(const std::string& path, absl::string_view bytes,
                                    const LoadOptions& options) {
  ASSIGN_OR_RETURN(Source source, Source::Decode(path, ""));
  Reading reading{std::move(source), options, {.format = Format::kGdal}};
  const char* kind = IsShapefile(bytes)    ? "Shapefile"
                     : IsGeoPackage(bytes) ? "GeoPackage"
                                           : "DXF drawing";
  RETURN_IF_ERROR(GdalReader(absl::StrCat("it is a ", kind), reading).Read(bytes));
  return std::move(reading).Finish();
}

}  // namespace fairway::formats
