#include "fairway/server/fleet/scan_store.h"

#include "fairway/server/fleet/stored.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/to_proto.h"

namespace fairway::server {
namespace {

// Writes are at least this many seconds apart, and further if they would pass this many bytes a
// second.
constexpr double kLeastInterval = 5;
constexpr double kBytesPerSecond = 10'000;

}  // namespace

std::string EncodeScanMemory(const ScanMemory& memory) {
  v1::DriveRequest request;
  for (const Obstacle& outline : memory.outlines) *request.add_detections() = ToProto(outline);
  for (const std::string& id : memory.sensor_ids) request.add_scans()->set_sensor_id(id);
  return request.SerializeAsString();
}

absl::StatusOr<ScanMemory> DecodeScanMemory(const std::string& body) {
  FAIRWAY_ASSIGN_OR_RETURN(v1::DriveRequest request, ParseStored<v1::DriveRequest>(body));
  ScanMemory memory;
  for (const v1::Scan& scan : request.scans()) memory.sensor_ids.push_back(scan.sensor_id());
  request.clear_scans();
  absl::StatusOr<Observation> observation = FromProto(request);
  if (!observation.ok())
    return absl::DataLossError("the store is damaged: it has unreadable scans");
  memory.outlines = std::move(observation->detections);
  return memory;
}

void ScanSchedule::Stored(uint64_t version, size_t bytes) {
  stored_ = version;
  due_ = InSeconds(std::max(kLeastInterval, bytes / kBytesPerSecond));
}

}  // namespace fairway::server
