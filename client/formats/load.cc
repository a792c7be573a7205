#include "fairway/client/formats/load.h"

#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/foreign.h"
#include "fairway/client/formats/headings.h"
#include "fairway/client/formats/image.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

absl::Status ReadDocument(bool json, Reading& reading) {
  ASSIGN_OR_RETURN(Node root, json ? ParseJson(reading.source) : ParseYaml(reading.source));
  if (!reading.options.format) {
    const std::string foreign = DescribeForeignDocument(root);
    if (!foreign.empty()) return reading.source.Error(0, foreign);
    if (IsCarFleet(root)) return ReadCarFleet(root, reading);
    if (IsQgcPlan(root)) return ReadQgcPlan(root, reading);
    if (IsNav2Parameters(root)) return ReadNav2Parameters(root, reading);
  }
  reading.result.format = reading.options.format.value_or(IsGeoJson(root)  ? Format::kGeoJson
                                                          : IsRosMap(root) ? Format::kRosMap
                                                                           : Format::kRequest);
  if (reading.result.format == Format::kGeoJson) return ReadGeoJson(root, reading);
  if (reading.result.format == Format::kRosMap) return ReadRosMap(root, reading);
  return ReadRequest(std::move(root), reading);
}

absl::Status ReadXml(Reading& reading) {
  const absl::StatusOr<Node> root = ParseXml(reading.source);
  // A page is seldom well-formed.
  if (!root.ok() && absl::StartsWithIgnoreCase(Trim(reading.source.text()), "<!DOCTYPE html"))
    return reading.source.Error(0, DescribeForeignXml({.key = "html"}));
  RETURN_IF_ERROR(root.status());
  const std::string kind = FoldName(root->key);
  if (kind == "gpx") return ReadGpx(*root, reading);
  if (kind == "kml" || kind == "placemark") return ReadKml(*root, reading);
  return reading.source.Error(0, DescribeForeignXml(*root));
}

// A header, commented or not, beats the file's name, and that a guess from the numbers.
absl::Status ReadTable(Reading& reading) {
  ASSIGN_OR_RETURN(const Table table, Table::Parse(reading.source, reading.options.decimal_mark));
  std::optional<Format> format = reading.options.format;
  const Row* header = FindHeader(table);
  const bool is_named = absl::StrContains(
      absl::AsciiStrToLower(std::filesystem::path(reading.source.name()).filename().string()),
      "rddf");
  if (!format && header != nullptr && IsRddfHeader(*header, is_named)) format = Format::kRddf;
  if (!format && header == nullptr) {
    if (absl::EndsWithIgnoreCase(reading.source.name(), ".rddf")) {
      format = Format::kRddf;
    } else if (FindUnknownHeader(table) == nullptr) {
      if (IsTpcap(table)) format = Format::kTpcap;
      if (IsRddf(table)) format = Format::kRddf;
    }
    if (format == Format::kRddf && !is_named && !absl::StrContains(reading.source.text(), "####")) {
      reading.source.Warn(0,
                          "it has no header, and is taken for RDDF: a number, latitude, longitude, "
                          "half-width in feet and speed in mph; --input-format=rddf confirms that");
    }
  }
  if (format == Format::kRddf) return ReadRddf(table, reading);
  if (format == Format::kTpcap) return ReadTpcap(table, reading);
  return ReadColumns(table, reading);
}

// Whether the first line that is not a comment starts like YAML: "---", or a key and a colon.
bool StartsLikeYaml(absl::string_view text) {
  for (absl::string_view line : absl::StrSplit(text, '\n')) {
    line = Trim(line);
    if (line.empty() || line[0] == '#') continue;
    const size_t end = line.find_first_of(": ,;\t");
    return line == "---" || absl::StartsWith(line, "%YAML") ||
           (end != line.npos && line[end] == ':');
  }
  return false;
}

absl::Status Read(Reading& reading) {
  const Source& source = reading.source;
  const std::optional<Format> format = reading.options.format;
  const absl::string_view text = Trim(source.text());
  if (text.empty()) return source.Error(0, "it is empty");
  if (format == Format::kMovingAi || (!format && IsMovingAi(source))) return ReadMovingAi(reading);
  if (!format && text[0] == '<') return ReadXml(reading);
  if (!format && text[0] != '{' && IsWaypointList(source)) return ReadWaypointList(reading);

  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(source.name()).extension().string());
  if (!format && (extension == ".scen" || IsQueryList(source))) return ReadQueryList(reading);
  const bool yaml = extension == ".yaml" || extension == ".yml";
  const bool table = extension == ".csv" || extension == ".tsv" || extension == ".rddf";
  const bool json = !yaml && (text[0] == '{' || absl::EndsWith(extension, "json"));
  const bool document =
      format ? format == Format::kRequest || format == Format::kRosMap || format == Format::kGeoJson
             : yaml || json;
  if (document) return ReadDocument(json, reading);
  if (format || table || !StartsLikeYaml(text)) return ReadTable(reading);
  // A title such as "Route: north field" starts like YAML too.
  const absl::StatusOr<Table> rows = Table::Parse(source, reading.options.decimal_mark);
  const bool titled = rows.ok() && (FindHeader(*rows) != nullptr || IsRddf(*rows));
  return titled ? ReadTable(reading) : ReadDocument(/*json=*/false, reading);
}

}  // namespace

bool HasGeometry(const v1::Map& map) {
  return map.has_boundary() || map.has_grid() || !map.obstacles().empty() || !map.zones().empty();
}

bool HasMap(const v1::PlanRequest& request) {
  return request.has_map() && (HasGeometry(request.map()) || !request.has_mission());
}

std::string UnusedParts(const Loaded& loaded, const std::set<std::string>& used) {
  const v1::PlanRequest& request = loaded.request;
  std::vector<std::string> parts;
  for (const auto& [name, is_there] :
       {std::pair("map", HasGeometry(request.map()) || request.has_map_id()),
        {"mission", request.has_mission()},
        {"start", request.has_start() && !loaded.starts_on_course},
        {"profile", request.has_profile()},
        {"simulation", loaded.simulation.ByteSizeLong() > 0}}) {
    if (is_there && !used.contains(name)) parts.emplace_back(name);
  }
  if (parts.empty()) return "";
  const std::string last = parts.back();
  parts.pop_back();
  return absl::StrCat("its ", absl::StrJoin(parts, ", "), parts.empty() ? "" : " and ", last);
}

absl::StatusOr<Loaded> LoadBytes(const std::string& path, std::string bytes,
                                 const LoadOptions& options) {
  if (IsImage(bytes)) {
    return absl::InvalidArgumentError(
        path + ": an image has no scale or origin; give the YAML file that names it");
  }
  if (!options.format) {
    // A .shx starts as its .shp does.
    const bool is_index = absl::EndsWithIgnoreCase(path, ".shx");
    if (IsForGdal(bytes) && !is_index) return LoadWithGdal(path, bytes, options);
    const std::string foreign = DescribeForeignBytes(path, bytes);
    if (!foreign.empty()) return absl::InvalidArgumentError(absl::StrCat(path, ": ", foreign));
  }
  ASSIGN_OR_RETURN(Source source, Source::Decode(path, std::move(bytes)));
  Reading reading{std::move(source), options};
  RETURN_IF_ERROR(Read(reading));
  return std::move(reading).Finish();
}

absl::StatusOr<Loaded> Load(const std::string& path, const LoadOptions& options) {
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path));
  return LoadBytes(path == "-" ? "standard input" : path, std::move(bytes), options);
}

}  // namespace fairway::formats
