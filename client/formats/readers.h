// One reader for each format. Private to this folder: load.h chooses among them.
#pragma once

#include <optional>
#include <vector>

#include "fairway/client/formats/document.h"
#include "fairway/client/formats/reading.h"
#include "fairway/client/formats/table.h"

namespace fairway::formats {

// A request, a part of one, or a scenario.
absl::Status ReadRequest(Node root, Reading& reading);

bool IsRosMap(const Node& root);
absl::Status ReadRosMap(const Node& root, Reading& reading);

bool IsNav2Parameters(const Node& root);
absl::Status ReadNav2Parameters(const Node& root, Reading& reading);

bool IsGeoJson(const Node& root);
absl::Status ReadGeoJson(const Node& root, Reading& reading);

absl::Status ReadGpx(const Node& root, Reading& reading);
absl::Status ReadKml(const Node& root, Reading& reading);

// QGroundControl's .plan, and the plain text that Mission Planner calls .waypoints.
bool IsQgcPlan(const Node& root);
absl::Status ReadQgcPlan(const Node& root, Reading& reading);
bool IsWaypointList(const Source& source);
absl::Status ReadWaypointList(Reading& reading);

// Shapefile, GeoPackage and DXF, which ogr2ogr reads from `path`.
bool IsForGdal(absl::string_view bytes);
absl::StatusOr<Loaded> LoadWithGdal(const std::string& path, absl::string_view bytes,
                                    const LoadOptions& options);

bool IsMovingAi(const Source& source);
absl::Status ReadMovingAi(Reading& reading);

// Moving AI's .scen.
bool IsQueryList(const Source& source);
absl::Status ReadQueryList(Reading& reading);

// The YAML of CL-CBS.
bool IsCarFleet(const Node& root);
absl::Status ReadCarFleet(const Node& root, Reading& reading);

// Discs or waypoints, by the names in a header, or by their order if the options name the format.
absl::Status ReadColumns(const Table& table, Reading& reading);

// The rows of a table without a header, after any title. Comments are left out.
std::vector<const Row*> DataRows(const Table& table);

// By its numbers alone.
bool IsRddf(const Table& table);
absl::Status ReadRddf(const Table& table, Reading& reading);

bool IsTpcap(const Table& table);
absl::Status ReadTpcap(const Table& table, Reading& reading);

}  // namespace fairway::formats
