#include "fairway/server/fleet/maps.h"

#include <algorithm>

#include "absl/strings/str_replace.h"
#include "fairway/server/fleet/stored.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/request_size.h"

namespace fairway::server {
namespace {

// Maps that no vehicle uses are kept up to this total of their sizes as messages. Prepared, they
// are several times larger, so even a tiny one is charged a least size.
constexpr size_t kKeptBytes = 64 << 20;
constexpr size_t kLeastBytes = 256 << 10;

v1::MapSummary Summarize(const v1::Map& map) {
  v1::MapSummary summary;
  summary.set_id(map.id());
  summary.set_obstacle_count(map.obstacles_size());
  summary.set_bounded(map.has_boundary());
  summary.set_traffic_control(map.traffic_control());
  summary.set_grid_width(map.grid().width());
  summary.set_grid_height(map.grid().height());
  if (map.has_geodetic_origin()) *summary.mutable_geodetic_origin() = map.geodetic_origin();
  return summary;
}

absl::StatusOr<std::shared_ptr<const PreparedMap>> PrepareAnySize(const v1::Map& map) {
  FAIRWAY_ASSIGN_OR_RETURN(Map converted, FromProto(map));
  return PrepareMap(std::move(converted));
}

}  // namespace

absl::StatusOr<std::shared_ptr<const PreparedMap>> Prepare(const v1::Map& map, const Limits& limits,
                                                           const Deadline& deadline) {
  FAIRWAY_RETURN_IF_ERROR(CheckSize(map, limits));
  FAIRWAY_ASSIGN_OR_RETURN(Map converted, FromProto(map));
  auto prepared = PrepareMap(std::move(converted), {limits.max_crossings, deadline});
  if (!absl::IsResourceExhausted(prepared.status())) return prepared;
  return absl::ResourceExhaustedError(
      absl::StrReplaceAll(prepared.status().message(), {{"(max_crossings)", "(--max-crossings)"}}));
}

absl::StatusOr<Site> Maps::Put(const v1::Map& map, int64_t replaces, const Deadline& deadline) {
  Site site{.map_id = map.id(), .traffic_control = map.traffic_control()};
  FAIRWAY_ASSIGN_OR_RETURN(site.map, Prepare(map, limits_, deadline));
  const MapRecord record{map.id(), replaces, Summarize(map).SerializeAsString(),
                         map.SerializeAsString()};
  const KeyedMutex::Lock lock(changing_, map.id());
  FAIRWAY_ASSIGN_OR_RETURN(site.revision, store_.PutMap(record, limits_.max_maps));
  Remember(site, record.body.size());
  return site;
}

absl::StatusOr<Site> Maps::Get(const std::string& id) {
  if (id.empty()) return Site{};
  int64_t latest = 0;
  if (store_.shared()) {
    FAIRWAY_ASSIGN_OR_RETURN(latest, store_.GetMapRevision(id));
  }
  if (auto site = Cached(id); site && site->revision >= latest) return *site;

  const KeyedMutex::Lock lock(changing_, id);
  if (auto site = Cached(id); site && site->revision >= latest) return *site;
  FAIRWAY_ASSIGN_OR_RETURN(const MapRecord record, store_.GetMap(id));
  FAIRWAY_ASSIGN_OR_RETURN(const v1::Map map, ParseStored<v1::Map>(record.body));
  Site site{.map_id = id, .revision = record.revision, .traffic_control = map.traffic_control()};
  // A map that was once accepted stays usable when the limits are lowered.
  FAIRWAY_ASSIGN_OR_RETURN(site.map, PrepareAnySize(map));
  Remember(site, record.body.size());
  return site;
}

std::optional<Site> Maps::Cached(const std::string& id) {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(id);
  if (found == entries_.end()) return std::nullopt;
  Entry& entry = found->second;
  entry.last_use = ++uses_;
  auto map = entry.map.lock();
  if (!map) return std::nullopt;
  return Site{id, entry.revision, std::move(map), entry.traffic_control};
}

absl::Status Maps::Delete(const std::string& id) {
  const KeyedMutex::Lock changing(changing_, id);
  FAIRWAY_RETURN_IF_ERROR(store_.DeleteMap(id));
  const std::lock_guard lock(mutex_);
  entries_.erase(id);
  return absl::OkStatus();
}

void Maps::Remember(const Site& site, size_t bytes) {
  std::vector<std::shared_ptr<const PreparedMap>> dropped;  // freed after the lock is
  const std::lock_guard lock(mutex_);
  dropped.push_back(entries_[site.map_id].kept);
  entries_[site.map_id] = {site.revision, site.map,
                           site.map,      std::max(bytes, kLeastBytes),
                           ++uses_,       site.traffic_control};
  std::erase_if(entries_, [](const auto& entry) { return entry.second.map.expired(); });

  std::vector<Entry*> newest_first;
  newest_first.reserve(entries_.size());
  for (auto& [id, entry] : entries_) newest_first.push_back(&entry);
  std::ranges::sort(newest_first, std::greater(), &Entry::last_use);
  size_t total = 0;
  for (Entry* entry : newest_first) {
    if (total > kKeptBytes) dropped.push_back(std::move(entry->kept));
    total += entry->bytes;
  }
}

}  // namespace fairway::server
