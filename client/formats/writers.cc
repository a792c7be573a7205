#include "fairway/client/formats/writers.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/substitute.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/sampling.h"
#include "fairway/client/formats/text.h"

namespace fairway::formats {
namespace {

constexpr double kLineTolerance = 0.005;  // m; below what a survey resolves
// In metres. An edge of GeoJSON is straight in degrees, and one this long bends by a millimetre.
constexpr double kLongestEdge = 150;

}  // namespace

std::string JoinNumbers(const std::vector<double>& numbers, absl::string_view separator) {
  return absl::StrJoin(numbers, separator,
                       [](std::string* out, double x) { *out += ExactNumber(x); });
}

std::string JsonString(absl::string_view text) {
  std::string json = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') json += '\\';
    const auto byte = static_cast<uint8_t>(c);
    json += byte < 0x20 ? absl::StrCat("\\u", absl::Hex(byte, absl::kZeroPad4)) : std::string(1, c);
  }
  return json + '"';
}

std::string TrajectoryCsv(const v1::Trajectory& trajectory, const std::optional<LatLon>& origin) {
  std::string csv = absl::StrCat("time,distance,x,y,heading,curvature,speed",
                                 origin ? ",latitude,longitude\n" : "\n");
  for (const v1::TrajectoryPoint& p : trajectory.points()) {
    std::vector<double> row = {p.time(),    p.distance(),  p.x(),    p.y(),
                               p.heading(), p.curvature(), p.speed()};
    if (origin) {
      const LatLon place = Unproject(*origin, plane::At(p));
      row.insert(row.end(), {place.latitude, place.longitude});
    }
    absl::StrAppend(&csv, JoinNumbers(row, ","), "\n");
  }
  return csv;
}

std::string TrajectoryGeoJson(const v1::Trajectory& trajectory, LatLon origin) {
  std::vector<std::string> positions;
  std::vector<double> times;
  std::vector<double> speeds;
  for (const Sample& sample : SampleDensely(trajectory, kLineTolerance, kLongestEdge)) {
    const LatLon place = Unproject(origin, sample.position);
    positions.push_back(
        absl::StrCat("[", JoinNumbers({place.longitude, place.latitude}, ", "), "]"));
    times.push_back(sample.time);
    speeds.push_back(sample.speed);
  }
  // A line needs two positions, and a vehicle that is at its goal has one.
  const bool point = positions.size() == 1;
  return absl::Substitute(
      R"({"type": "FeatureCollection", "features": [{
  "type": "Feature",
  "properties": {"role": "route", "length": $0, "duration": $1, "min_clearance": $2,
    "times": [$3],
    "speeds": [$4]},
  "geometry": {"type": "$5", "coordinates":
    $6}}]}
)",
      ExactNumber(trajectory.length()), ExactNumber(trajectory.duration()),
      ExactNumber(trajectory.certificate().min_clearance()), JoinNumbers(times, ", "),
      JoinNumbers(speeds, ", "), point ? "Point" : "LineString",
      point ? positions[0] : absl::StrCat("[", absl::StrJoin(positions, ",\n     "), "]"));
}

}  // namespace fairway::formats
