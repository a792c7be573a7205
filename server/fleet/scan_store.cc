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
  // A vehicle at the edge of the plane sees beyond it. Such outlines are left out, since failing
  // would lock the vehicle out for good.
  v1::DriveRequest one;
  one.add_detections();
  for (v1::Obstacle& outline : *request.mutable_detections()) {
    *one.mutable_detections(0) = std::move(outline);
    if (absl::StatusOr<Observation> read = FromProto(one); read.ok())
      memory.outlines.push_back(std::move(read->detections.front()));
  }
  return memory;
}

void ScanSchedule::Stored(uint64_t version, size_t bytes) {
  stored_ = version;
  due_ = InSeconds(std::max(kLeastInterval, bytes / kBytesPerSecond));
}

}  // namespace fairway::server
