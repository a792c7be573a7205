#include "fairway/server/fleet/journal.h"

#include <utility>

#include "absl/container/flat_hash_map.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/to_proto.h"
#include "fairway/server/runtime/status.h"
#include "google/protobuf/io/coded_stream.h"

namespace fairway::server {
namespace {

namespace io = google::protobuf::io;

// Entries may take this many bytes beyond the snapshot's size before another is made.
constexpr size_t kSlackBytes = 8 << 10;
// A snapshot this small is written in place, which touches fewer pages than a new row.
constexpr size_t kSmallBytes = 2 << 10;
// Bounds the rows that a restore reads.
constexpr int64_t kMostEntries = 256;
// Reports that are kept beyond those of the live detections.
constexpr size_t kSlackReports = 16;
// In seconds: for how long a detection with no id is known when it comes again.
constexpr double kNamelessMemory = 1;
// After this many batches without a repeat, no more are waited for.
constexpr int kQuietBatches = 3;

// No id, which is UTF-8, starts with this byte.
std::string KeyOfNameless(const Obstacle& obstacle) {
  return "\xff" + ToProto(obstacle).SerializeAsString();
}

void AppendWithLength(const v1::DriveRequest& request, std::string& out) {
  uint8_t length[5];
  out.append(length, io::CodedOutputStream::WriteVarint32ToArray(request.ByteSizeLong(), length));
  request.AppendToString(&out);
}

// Reads the entries of one journal, in their order.
class Reader {
 public:
  template <typename Visit>
  absl::Status ForEachObservation(const std::string& entry, Visit visit) {
    io::CodedInputStream input(reinterpret_cast<const uint8_t*>(entry.data()), entry.size());
    v1::DriveRequest request;
    std::string bytes;
    while (input.CurrentPosition() < entry.size()) {
      int length = 0;
      const bool parsed = input.ReadVarintSizeAsInt(&length) && input.ReadString(&bytes, length) &&
                          request.ParseFromString(bytes);
      CompleteRepeats(request);
      absl::StatusOr<Observation> observation = FromProto(request);
      if (!parsed || !observation.ok()) {
        return absl::DataLossError("the store is damaged: it has unreadable detections");
      }
      observation->pose.reset();
      visit(*observation);
    }
    return absl::OkStatus();
  }

 private:
  void CompleteRepeats(v1::DriveRequest& request) {
    for (v1::Obstacle& obstacle : *request.mutable_detections()) {
      v1::Obstacle& last = by_id_[obstacle.id()];
      if (obstacle.shape_case() == v1::Obstacle::SHAPE_NOT_SET) {
        obstacle = last;
      } else {
        last = obstacle;
      }
    }
  }

  absl::flat_hash_map<std::string, v1::Obstacle> by_id_;
};

}  // namespace

void Journal::Note(const Observation& observation) {
  now_ = observation.time;
  for (const Obstacle& obstacle : observation.detections) reports_.prefetch(obstacle.id);
  if (untaken_.size() > 2 * navigator_.detection_count() + kSlackReports) Restart();
  if (reports_.size() > most_reports_) ForgetTheDead();

  for (const std::string& id : observation.removed_obstacle_ids) {
    const auto [found, is_new] = reports_.try_emplace(id);
    Report& report = found->second;
    if (!is_new && report.line.news == News::kRemoved) continue;
    report.line.detection.obstacle = {.id = id};
    Enqueue(report, News::kRemoved);
  }
  for (const Obstacle& obstacle : observation.detections) {
    const bool named = !obstacle.id.empty();
    const auto [found, is_new] =
        named ? reports_.try_emplace(obstacle.id) : reports_.try_emplace(KeyOfNameless(obstacle));
    Report& report = found->second;
    Line& line = report.line;
    if (is_new || line.news == News::kRemoved || line.detection.obstacle != obstacle) {
      line.detection.obstacle = obstacle;
      Enqueue(report, News::kWhole);
    } else if (!named || obstacle.lifetime > 0 || obstacle.moves()) {  // or its time means nothing
      Enqueue(report, News::kRepeated);
    }
  }
}

void Journal::Enqueue(Report& report, News news) {
  const bool repeats = news == News::kRepeated;
  (repeats ? repeated_ : changed_) = true;
  quiet_batches_ = 0;
  if (!repeats || report.order == 0) report.line.news = news;
  report.line.detection.time = now_;
  if (std::exchange(report.order, ++notes_) == 0) untaken_.push_back(&report);
}

// What remains is in the store or on its way there, so its id can stand for it.
void Journal::ForgetTheDead() {
  absl::erase_if(reports_, [&](const auto& entry) {
    const auto& [obstacle, time] = entry.second.line.detection;
    return entry.second.order == 0 && (obstacle.id.empty() ? std::abs(now_ - time) > kNamelessMemory
                                                           : !navigator_.HasDetection(obstacle.id));
  });
  most_reports_ = 2 * reports_.size() + kSlackReports;
}

void Journal::Restart() {
  changed_ = true;
  next_number_ = 0;
  for (Report* report : std::exchange(untaken_, {})) report->order = 0;
}

bool Journal::IsUrgent() { return changed_ || (repeated_ && ++quiet_batches_ > kQuietBatches); }

Journal::Draft Journal::Take() {
  if (snapshot_bytes_ <= kSmallBytes || bytes_since_snapshot_ > snapshot_bytes_ + kSlackBytes ||
      next_number_ >= kMostEntries) {
    next_number_ = 0;
  }
  Draft draft{next_number_++};
  std::ranges::sort(untaken_, {}, &Report::order);
  for (Report* report : untaken_) {
    report->order = 0;
    const Line& line = report->line;
    const auto& [obstacle, time] = line.detection;
    if (draft.number == 0) continue;
    if (obstacle.id.empty() && line.news == News::kRepeated) {
      draft.lines.push_back({line.detection, News::kWhole});
    } else {
      draft.lines.push_back(line.news == News::kWhole ? line
                                                      : Line{{{obstacle.id}, time}, line.news});
    }
  }
  untaken_.clear();
  changed_ = repeated_ = false;
  if (draft.number == 0) {
    for (Detection& detection : navigator_.detections())
      draft.lines.push_back({std::move(detection)});
    ForgetTheDead();
  }
  return draft;
}

void Journal::Count(const JournalEntry& entry) {
  if (entry.number == 0) snapshot_bytes_ = entry.body.size();
  bytes_since_snapshot_ = entry.number == 0 ? 0 : bytes_since_snapshot_ + entry.body.size();
}

JournalEntry Encode(const Journal::Draft& draft) {
  JournalEntry entry{draft.number};
  v1::DriveRequest request;
  for (size_t i = 0; i < draft.lines.size(); ++i) {
    const auto& [detection, news] = draft.lines[i];
    if (news == Journal::News::kWhole) {
      *request.add_detections() = ToProto(detection.obstacle);
    } else if (news == Journal::News::kRepeated) {
      request.add_detections()->set_id(detection.obstacle.id);
    } else {
      request.add_removed_obstacle_ids(detection.obstacle.id);
    }
    if (i + 1 == draft.lines.size() || draft.lines[i + 1].detection.time != detection.time) {
      request.set_time(detection.time);
      AppendWithLength(request, entry.body);
      request.Clear();
    }
  }
  return entry;
}

absl::Status Replay(const std::vector<std::string>& entries, double time, Navigator& navigator) {
  if (entries.empty()) return absl::OkStatus();
  Reader reader;
  std::vector<Detection> snapshot;
  FAIRWAY_RETURN_IF_ERROR(reader.ForEachObservation(entries.front(), [&](Observation& observation) {
    time = std::max(time, observation.time);
    for (Obstacle& obstacle : observation.detections) {
      snapshot.push_back({std::move(obstacle), observation.time});
    }
  }));
  navigator.RestoreDetections(std::move(snapshot));
  for (size_t i = 1; i < entries.size(); ++i) {
    FAIRWAY_RETURN_IF_ERROR(reader.ForEachObservation(entries[i], [&](Observation& observation) {
      time = std::max(time, observation.time);
      navigator.Observe(std::move(observation));
    }));
  }
  navigator.Observe({.time = time});
  return absl::OkStatus();
}

}  // namespace fairway::server
