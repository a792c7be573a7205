// A request put together from files and flags, the same way for every command.
#pragma once

#include <optional>
#include <string>

#include "fairway/client/command/arguments.h"
#include "fairway/client/formats/load.h"

namespace fairway::command {

FlagGroup SiteFlags();     // --map, --map-id
FlagGroup StartFlags();    // --from, --start-speed
FlagGroup MissionFlags();  // --to, --via, --course, ...
FlagGroup FileFlags();     // how files are read

// Call ReadFiles(), then ApplyFlags(); defaults that flags may override go in between. Warnings
// about files go to standard error.
class Inputs {
 public:
  // With a `map_id`, positions are in that stored map's frame. `arguments` must outlive the object.
  explicit Inputs(const Arguments& arguments, const std::string& map_id = "");

  // Reads `file`, unless it is empty, and over it the files of --map, --course and --profile.
  absl::Status ReadFiles(const std::string& file,
                         formats::Purpose purpose = formats::Purpose::kAny);
  absl::Status ApplyFlags();

  // The place on the Earth of (0, 0), if it has one. For a stored map it asks the server.
  absl::StatusOr<std::optional<formats::LatLon>> Origin();

  v1::PlanRequest& request() { return loaded_.request; }
  formats::Simulation& simulation() { return loaded_.simulation; }
  // That of --map if it is given, and otherwise that of the file.
  formats::Format format() const { return loaded_.format; }

 private:
  absl::StatusOr<formats::Loaded> ReadFile(const std::string& file, formats::Purpose purpose);
  absl::Status ReadPose(const std::string& flag, const std::string& text, v1::Pose& pose);
  absl::Status ApplyMissionFlags();

  const Arguments& arguments_;
  formats::Loaded loaded_;
  std::string map_id_;
  std::optional<formats::LatLon> origin_;
  bool frame_is_set_ = false;  // by a map; a file in degrees can then no longer choose the origin
};

}  // namespace fairway::command
