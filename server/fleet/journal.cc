#include "fairway/server/fleet/journal.h"

#include <utility>

#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/to_proto.h"
#include "fairway/server/runtime/status.h"
#include "google/protobuf/io/coded_stream.h"

namespace fairway::server {
namespace {

namespace io = google::protobuf::io;

// Updates may take this many bytes beyond the snapshot's size before another is made.
constexpr size_t kSlackBytes = 8 << 10;
// Bounds the rows that a restore reads.
constexpr int64_t kMostEntries = 256;

void AppendWithLength(std::string_view bytes, std::string& out) {
  uint8_t length[5];
  out.append(length, io::CodedOutputStream::WriteVarint32ToArray(bytes.size(), length));
  out.append(bytes);
}

template <typename Visit>
absl::Status ForEachObservation(const std::string& entry, Visit visit) {
  io::CodedInputStream input(reinterpret_cast<const uint8_t*>(entry.data()), entry.size());
  v1::DriveRequest request;
  std::string bytes;
  while (input.CurrentPosition() < entry.size()) {
    int length = 0;
    const bool parsed = input.ReadVarintSizeAsInt(&length) && input.ReadString(&bytes, length) &&
                        request.ParseFromString(bytes);
    absl::StatusOr<Observation> observation = FromProto(request);
    if (!parsed || !observation.ok()) {
      return absl::DataLossError("the store is damaged: it has unreadable detections");
    }
    observation->pose.reset();
    visit(*observation);
  }
  return absl::OkStatus();
}

}  // namespace

void Journal::Append(std::string_view request) {
  pending_ = true;
  bytes_since_snapshot_ += request.size();
  if (bytes_since_snapshot_ > snapshot_bytes_ + kSlackBytes || next_number_ >= kMostEntries) {
    Restart();
  }
  if (next_number_ > 0) AppendWithLength(request, updates_);
}

void Journal::Restart() {
  pending_ = true;
  next_number_ = 0;
  std::string().swap(updates_);
}

JournalEntry Journal::Take() {
  pending_ = false;
  if (next_number_ == 0) bytes_since_snapshot_ = 0;
  return {next_number_++, std::exchange(updates_, {})};
}

std::string EncodeSnapshot(const std::vector<Detection>& detections) {
  std::string entry;
  v1::DriveRequest request;
  for (size_t i = 0; i < detections.size(); ++i) {
    *request.add_detections() = ToProto(detections[i].obstacle);
    if (i + 1 == detections.size() || detections[i + 1].time != detections[i].time) {
      request.set_time(detections[i].time);
      AppendWithLength(request.SerializeAsString(), entry);
      request.Clear();
    }
  }
  return entry;
}

absl::Status Replay(const std::vector<std::string>& entries, double time, Navigator& navigator) {
  if (entries.empty()) return absl::OkStatus();
  std::vector<Detection> snapshot;
  FAIRWAY_RETURN_IF_ERROR(ForEachObservation(entries.front(), [&](Observation& observation) {
    time = std::max(time, observation.time);
    for (Obstacle& obstacle : observation.detections) {
      snapshot.push_back({std::move(obstacle), observation.time});
    }
  }));
  navigator.RestoreDetections(std::move(snapshot));
  for (size_t i = 1; i < entries.size(); ++i) {
    FAIRWAY_RETURN_IF_ERROR(ForEachObservation(entries[i], [&](Observation& observation) {
      time = std::max(time, observation.time);
      navigator.Observe(std::move(observation));
    }));
  }
  navigator.Observe({.time = time});
  return absl::OkStatus();
}

}  // namespace fairway::server
