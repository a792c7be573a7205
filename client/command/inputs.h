// A request put together from files and flags, the same way for every command.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "fairway/client/command/arguments.h"
#include "fairway/client/command/file_flags.h"
#include "fairway/client/formats/layers.h"

namespace fairway::command {

FlagGroup MapFlags();      // --map, --boundary and the masks
FlagGroup SiteFlags();     // those and --map-id
FlagGroup StartFlags();    // --from, --start-speed
FlagGroup MissionFlags();  // --to, --via, --course, ...

// Call ReadFiles(), then ApplyFlags(); defaults that flags may override go in between. Whatever a
// file or a flag gives and the request then lacks is an error, or a warning on standard error.
class Inputs {
 public:
  // With a `map_id`, positions are in that stored map's frame. `arguments` must outlive the object.
  explicit Inputs(const Arguments& arguments, const std::string& map_id = "");

  // Reads `file`, unless it is empty, combines its map with all others, and lays the files of
  // --course and --profile over it.
  absl::Status ReadFiles(const std::string& file,
                         formats::Purpose purpose = formats::Purpose::kAny);
  absl::Status ApplyFlags();

  // The place on the Earth of (0, 0), if it has one. For a stored map it asks the server.
  absl::StatusOr<std::optional<formats::LatLon>> Origin();

  v1::PlanRequest& request() { return loaded_.request; }
  formats::Simulation& simulation() { return loaded_.simulation; }
  // Of the first file that was read; empty if none was.
  std::string first_file() const { return files_.empty() ? "" : files_[0]; }
  formats::Format format() const { return loaded_.format; }
  // Whether the whole map is from tables of discs.
  bool has_only_discs() const { return map_formats_ == std::set{formats::Format::kDiscs}; }
  // Whether the start is the first of a list of points to pass.
  bool starts_on_course() const { return loaded_.starts_on_course; }

 private:
  // In input_files.cc.
  absl::StatusOr<formats::Loaded> Load(const std::string& file, formats::Purpose purpose);
  absl::StatusOr<formats::Loaded> ReadFile(const std::string& file, formats::Purpose purpose);
  absl::Status ShareFrame(const std::string& file, const v1::Map& map);
  absl::Status ReadLayers(const std::string& flag, formats::Purpose purpose);
  absl::Status ReadMainFile(const std::string& file, formats::Purpose purpose);
  absl::Status CombineLayers();
  absl::Status ReadCourse(const std::string& file);
  absl::Status CheckOptionsWereUsed() const;
  absl::Status FinishMap();

  absl::Status ReadPose(const std::string& flag, const std::string& text, v1::Pose& pose);
  absl::Status CheckIsInMetres(const std::string& flag, const std::string& text, plane::Vec point);
  absl::Status ApplyMissionFlags();

  const Arguments& arguments_;
  formats::Loaded loaded_;
  std::string map_id_;
  std::optional<formats::LatLon> origin_;
  bool frame_is_set_ = false;  // by a map; a file in degrees can then no longer choose the origin

  std::string main_file_;
  std::vector<std::string> files_;
  std::vector<formats::Layer> layers_;  // until they are combined
  formats::Layer site_;                 // then, all but the map, which is in the request
  std::set<formats::Format> map_formats_;
  std::set<std::string> options_used_;
  bool has_read_features_ = false;
};

}  // namespace fairway::command
