// The files of a request: reading them in one frame, and laying them over each other.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "fairway/client/command/commands.h"
#include "fairway/client/command/inputs.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/command/profile_flags.h"
#include "fairway/client/support/cells.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {
namespace {

using formats::Format;
using formats::LatLon;
using formats::Purpose;

constexpr const char* kFileFlags[] = {"map", "boundary", "keep-out", "speed-mask", "course"};

void WarnOfAll(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) Warn(warning);
}

void WarnOfUnused(const std::string& file, const formats::Loaded& loaded,
                  const std::set<std::string>& used) {
  const std::string unused = formats::UnusedParts(loaded, used);
  if (!unused.empty()) Warn(absl::StrCat(file, ": it is read without ", unused));
}

bool IsTable(Format format) {
  return format == Format::kDiscs || format == Format::kWaypoints || format == Format::kRddf ||
         format == Format::kTpcap;
}

// All that is blocked becomes obstacles, and nothing else is said.
void MakeKeepOut(const std::string& file, v1::Map& map) {
  if (!map.has_grid()) return;
  if (formats::HasShades(map.grid()))
    Warn(absl::StrCat(file, ": its cells under ", cells::kLeastBlocked, " keep nothing out"));
  const int before = map.obstacles_size();
  formats::AddBlockedCells(file, map.grid(), /*unknown_too=*/false, map);
  if (map.obstacles_size() == before) Warn(file + ": none of its cells is blocked");
  map.clear_grid();
}

}  // namespace

absl::StatusOr<std::optional<LatLon>> Inputs::Origin() {
  if (!map_id_.empty() && !frame_is_set_) {
    ASSIGN_OR_RETURN(const client::Client client, Connect(arguments_));
    ASSIGN_OR_RETURN(const v1::GetMapResponse stored, client.GetMap(map_id_));
    if (stored.map().has_geodetic_origin()) {
      const LatLon own = formats::LatLonOf(stored.map().geodetic_origin());
      if (origin_ && origin_ != own)
        return UsageError("--origin differs from that of the stored map");
      origin_ = own;
    }
    frame_is_set_ = true;
  }
  return origin_;
}

absl::StatusOr<formats::Loaded> Inputs::Load(const std::string& file, Purpose purpose) {
  ASSIGN_OR_RETURN(formats::LoadOptions options, FileOptions(arguments_));
  ASSIGN_OR_RETURN(options.origin, Origin());
  options.purpose = purpose;
  options.has_map = arguments_.Has("map") || !map_id_.empty();
  size_t count = main_file_.empty() ? 0 : 1;
  for (const char* flag : kFileFlags) count += arguments_.All(flag).size();
  // Among several files, an option is for those that it fits.
  options.filters_may_miss = count > 1;
  absl::StatusOr<formats::Loaded> loaded = formats::Load(file, options);
  if (loaded.ok()) return loaded;
  if (count > 1 && std::exchange(options.format, std::nullopt) && file != "-") {
    absl::StatusOr<formats::Loaded> plain = formats::Load(file, options);
    if (plain.ok() && !IsTable(plain->format)) return plain;
  }
  return AboutFile(loaded.status());
}

absl::Status Inputs::ShareFrame(const std::string& file, const v1::Map& map) {
  if (map.has_geodetic_origin()) {
    const LatLon own = formats::LatLonOf(map.geodetic_origin());
    if (frame_is_set_ && !origin_) {
      return UsageError(file +
                        " is read as latitude and longitude, but the map is not tied to the Earth; "
                        "--origin says where its (0, 0) is");
    }
    if (origin_ && origin_ != own) {
      return ExitWith(Exit::kFile,
                      file + ": its geodetic_origin differs from that of the map or of --origin");
    }
    origin_ = own;
  } else if (origin_ && formats::HasGeometry(map) && !arguments_.Has("origin")) {
    Warn(absl::StrCat(file, ": its metres are counted from ", formats::PlaceText(*origin_),
                      "; --origin says otherwise"));
  }
  frame_is_set_ = frame_is_set_ || formats::HasGeometry(map);
  return absl::OkStatus();
}

absl::StatusOr<formats::Loaded> Inputs::ReadFile(const std::string& file, Purpose purpose) {
  ASSIGN_OR_RETURN(formats::Loaded loaded, Load(file, purpose));
  WarnOfAll(loaded.warnings);
  files_.push_back(file);
  options_used_.merge(loaded.options_used);
  has_read_features_ = has_read_features_ || loaded.format == Format::kGeoJson ||
                       loaded.format == Format::kKml || loaded.format == Format::kGdal;
  if (purpose != Purpose::kAny && purpose != Purpose::kCourse && !formats::HasMap(loaded.request)) {
    return ExitWith(Exit::kFile,
                    absl::StrCat(file, ": it has no map",
                                 loaded.request.has_mission()   ? "; a course goes with --course"
                                 : loaded.request.has_profile() ? "; a profile goes with --profile"
                                                                : ""));
  }
  if (purpose == Purpose::kBoundary && !loaded.request.map().has_boundary())
    return ExitWith(Exit::kFile, file + ": it has no polygon to stay inside");
  if (purpose == Purpose::kCourse && formats::HasGeometry(loaded.request.map()) &&
      file != main_file_ && std::ranges::count(arguments_.All("map"), file) == 0) {
    Warn(file + ": only its course is used, not its obstacles, boundary or zones; --map adds them");
  }
  RETURN_IF_ERROR(ShareFrame(file, loaded.request.map()));
  return loaded;
}

absl::Status Inputs::ReadLayers(const std::string& flag, Purpose purpose) {
  for (const std::string& file : arguments_.All(flag)) {
    ASSIGN_OR_RETURN(formats::Loaded loaded, ReadFile(file, purpose));
    std::set<std::string> used = {"map"};
    if (file == arguments_.Text("course")) used.insert({"mission", "start"});
    if (file == arguments_.Text("profile")) used.insert("profile");
    if (file != main_file_) WarnOfUnused(file, loaded, used);
    map_formats_.insert(loaded.format);
    layers_.push_back(formats::TakeLayer(file, loaded));
    if (purpose == Purpose::kKeepOut) MakeKeepOut(file, layers_.back().map);
  }
  return absl::OkStatus();
}

absl::Status Inputs::ReadMainFile(const std::string& file, Purpose purpose) {
  ASSIGN_OR_RETURN(loaded_, ReadFile(file, purpose));
  if (purpose == Purpose::kCourse) {
    if (formats::HasGeometry(request().map()))
      Warn(file +
           ": only its course is used, not its obstacles, boundary or zones; map put stores them");
    WarnOfUnused(file, loaded_,
                 {"mission", request().has_map() || request().map_id() == map_id_ ? "map" : ""});
    return absl::OkStatus();
  }
  if (purpose == Purpose::kMap) WarnOfUnused(file, loaded_, {"map"});
  if (request().has_map_id() && (arguments_.Has("map") || !map_id_.empty())) {
    if (request().map_id() != map_id_)
      Warn(absl::StrCat(file, ": its map_id gives way to --map", map_id_.empty() ? "" : "-id"));
  } else if (request().has_map_id()) {
    map_id_ = request().map_id();
  }
  if ((formats::HasGeometry(request().map()) || request().map().traffic_control()) &&
      std::ranges::count(arguments_.All("map"), file) == 0) {
    map_formats_.insert(loaded_.format);
    layers_.push_back(formats::TakeLayer(file, loaded_));
  }
  return absl::OkStatus();
}

absl::Status Inputs::CombineLayers() {
  if (!map_id_.empty() && (!layers_.empty() || arguments_.Has("speed-mask"))) {
    RETURN_IF_ERROR(Origin().status());
    ASSIGN_OR_RETURN(const client::Client client, Connect(arguments_));
    ASSIGN_OR_RETURN(v1::GetMapResponse stored, client.GetMap(map_id_));
    Note("note: a copy of the stored map " + formats::Quoted(map_id_) +
         " is combined with the files' maps");
    map_formats_.insert(Format::kRequest);
    layers_.insert(layers_.begin(), {std::exchange(map_id_, ""), std::move(*stored.mutable_map())});
  }
  if (!map_id_.empty()) request().set_map_id(map_id_);
  if (layers_.empty()) return absl::OkStatus();
  std::vector<std::string> warnings;
  absl::StatusOr<formats::Layer> all = formats::Combine(std::exchange(layers_, {}), warnings);
  WarnOfAll(warnings);
  RETURN_IF_ERROR(AboutFile(all.status()));
  site_ = *std::move(all);
  *request().mutable_map() = std::exchange(site_.map, {});
  return absl::OkStatus();
}

absl::Status Inputs::ReadCourse(const std::string& file) {
  ASSIGN_OR_RETURN(const formats::Loaded course, ReadFile(file, Purpose::kCourse));
  const v1::Mission& given = course.request.mission();
  if (!course.request.has_mission()) return ExitWith(Exit::kFile, file + ": it has no course");
  v1::Mission& mission = *request().mutable_mission();
  if (file != main_file_) {
    if (mission.has_corridor() || !mission.via().empty() ||
        (mission.has_goal() && given.has_goal()))
      Warn(absl::StrCat(main_file_, ": its own course or goal gives way to --course"));
    if (request().has_start() && course.request.has_start() && !loaded_.starts_on_course)
      Warn(absl::StrCat(file, ": its first point gives way to the start of ", main_file_));
    WarnOfUnused(file, course,
                 {"map", "mission", "start", file == arguments_.Text("profile") ? "profile" : ""});
  }
  // The ends of a list of points go with it.
  if (loaded_.starts_on_course) {
    request().clear_start();
    mission.clear_via_tolerance();
  }
  if (given.has_goal() || loaded_.starts_on_course) mission.clear_goal();
  mission.clear_corridor();
  mission.clear_via();
  mission.MergeFrom(given);
  loaded_.starts_on_course = false;
  if (course.request.has_start() && !request().has_start()) {
    *request().mutable_start() = course.request.start();
    loaded_.starts_on_course = course.format != Format::kMavlink || course.starts_on_course;
  }
  return absl::OkStatus();
}

absl::Status Inputs::CheckOptionsWereUsed() const {
  for (const std::string flag :
       {"where", "boundary-where", "route-where", "zone-where", "lap", "width", "units", "crs"}) {
    if (!arguments_.Has(flag) || options_used_.contains(flag)) continue;
    // A mistyped filter must not leave an empty world to drive through.
    if (flag.ends_with("where") && has_read_features_ && files_.size() > 1)
      return ExitWith(Exit::kFile, "no feature of any file meets the filter " +
                                       formats::Quoted(arguments_.Text(flag)));
    Warn("--" + flag + " has no effect on these files");
  }
  for (const std::string flag : {"speed-percent", "speed-absolute"}) {
    if (arguments_.Has(flag) && !arguments_.Has("speed-mask"))
      return UsageError("--" + flag + " goes with --speed-mask");
  }
  return absl::OkStatus();
}

absl::Status Inputs::ReadFiles(const std::string& file, Purpose purpose) {
  main_file_ = file;
  if (arguments_.Has("origin")) {
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(arguments_.Text("origin"), absl::MaxSplits(',', 1));
    origin_ = ParseLatLon(parts.first, parts.second);
    if (!origin_)
      return arguments_.Wrong("origin", "a latitude and a longitude, as in 51.82N,5.86E");
  }
  // Maps come first, because the first sets the frame.
  RETURN_IF_ERROR(ReadLayers("map", Purpose::kMap));
  RETURN_IF_ERROR(ReadLayers("boundary", Purpose::kBoundary));
  if (!file.empty()) RETURN_IF_ERROR(ReadMainFile(file, purpose));
  RETURN_IF_ERROR(ReadLayers("keep-out", Purpose::kKeepOut));
  RETURN_IF_ERROR(CombineLayers());
  if (arguments_.Has("course")) RETURN_IF_ERROR(ReadCourse(arguments_.Text("course")));
  if (arguments_.Has("profile")) {
    const bool has_another_use = std::ranges::count(files_, arguments_.Text("profile")) > 0;
    RETURN_IF_ERROR(ReplaceProfile(arguments_, has_another_use, *request().mutable_profile()));
  }
  return CheckOptionsWereUsed();
}

absl::Status Inputs::FinishMap() {
  std::vector<std::string> warnings;
  if (!site_.plain_polygons.empty()) {
    site_.map = std::move(*request().mutable_map());
    formats::ChooseField(formats::EndsOf(request()), site_, warnings);
    *request().mutable_map() = std::move(site_.map);
  }
  for (const std::string& file : arguments_.All("speed-mask")) {
    const v1::VehicleProfile& profile = request().profile();
    ASSIGN_OR_RETURN(
        const formats::SpeedScale scale,
        SpeedScaleOf(arguments_,
                     profile.has_max_speed() ? std::optional(profile.max_speed()) : std::nullopt));
    ASSIGN_OR_RETURN(const formats::Loaded mask, ReadFile(file, Purpose::kMap));
    if (mask.format != Format::kRosMap)
      return ExitWith(Exit::kFile,
                      file + ": a speed mask is a ROS map's YAML file, with its image");
    RETURN_IF_ERROR(AboutFile(formats::AddSpeedZones(file, mask.request.map().grid(), scale,
                                                     *request().mutable_map(), warnings)));
  }
  WarnOfAll(warnings);
  if (origin_ && !request().has_map_id())
    formats::PutLatLon(*origin_, request().mutable_map()->mutable_geodetic_origin());
  return absl::OkStatus();
}

}  // namespace fairway::command
