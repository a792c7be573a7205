#include "fairway/server/fleet/floors.h"

#include <bit>

#include "absl/strings/cord.h"
#include "fairway/server/fleet/stored.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/runtime/log.h"
#include "fairway/v1/vehicle.pb.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/io/zero_copy_stream_impl_lite.h"

namespace fairway::server {
namespace {

namespace io = google::protobuf::io;

// The payloads of the error that names another replica.
constexpr char kAddress[] = "fairway/address";
constexpr char kCertificate[] = "fairway/certificate";

// Each line is its number of poses, and then x, y and heading of each, as in Protobuf.
std::string Encode(const Whereabouts& whereabouts) {
  std::string bytes;
  io::StringOutputStream sink(&bytes);
  io::CodedOutputStream output(&sink);
  for (const std::vector<Pose>& line : whereabouts) {
    output.WriteVarint32(line.size());
    for (const Pose& pose : line) {
      for (const double value : {pose.position.x, pose.position.y, pose.heading})
        output.WriteLittleEndian64(std::bit_cast<uint64_t>(value));
    }
  }
  output.Trim();
  return bytes;
}

absl::StatusOr<Whereabouts> Decode(const std::string& bytes) {
  io::CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
  bool is_whole = true;
  const auto number = [&] {
    uint64_t bits = 0;
    is_whole =
        is_whole && input.ReadLittleEndian64(&bits) && std::isfinite(std::bit_cast<double>(bits));
    return std::bit_cast<double>(bits);
  };
  Whereabouts whereabouts;
  while (is_whole && input.CurrentPosition() < bytes.size()) {
    uint32_t count = 0;
    is_whole = input.ReadVarint32(&count);
    for (auto& line = whereabouts.emplace_back(); is_whole && line.size() < count;)
      line.push_back({{number(), number()}, number()});
  }
  if (is_whole) return whereabouts;
  return absl::DataLossError("the store is damaged: it has an unreadable path");
}

}  // namespace

void ControlledFloor::Remove(const std::string& id) {
  floor_.Remove(id);
  const std::lock_guard lock(mutex_);
  reserved_.erase(id);
}

std::vector<std::string> ControlledFloor::Changes(std::vector<std::string> stored) {
  const std::vector<std::string> seated = floor_.vehicle_ids();
  std::unique_lock lock(mutex_);
  std::set<std::string> known = reserved_;
  lock.unlock();
  known.insert(seated.begin(), seated.end());
  std::ranges::sort(stored);
  std::vector<std::string> changes;
  std::ranges::set_symmetric_difference(known, stored, std::back_inserter(changes));
  return changes;
}

bool ControlledFloor::IsLost() {
  if (!lost_ && store_.ReadFloorFence(map_id_).value_or(fence_) != fence_) lost_ = true;
  return lost_;
}

absl::Status ControlledFloor::Reserve(const std::string& id) {
  FAIRWAY_ASSIGN_OR_RETURN(const std::vector<Occupant> occupants,
                           store_.ListOccupants(map_id_, id));
  for (const Occupant& occupant : occupants) {
    FAIRWAY_ASSIGN_OR_RETURN(const auto vehicle, ParseStored<v1::Vehicle>(occupant.body));
    FAIRWAY_ASSIGN_OR_RETURN(const VehicleProfile profile, FromProto(vehicle.profile()));
    FAIRWAY_ASSIGN_OR_RETURN(const auto status, ParseStored<v1::VehicleStatus>(occupant.status));
    FAIRWAY_ASSIGN_OR_RETURN(Whereabouts whereabouts, Decode(occupant.path));
    if (const v1::Pose& pose = status.pose(); status.has_pose())
      whereabouts.push_back({{{pose.x(), pose.y()}, pose.heading()}});
    floor_.Reserve(occupant.id, profile, whereabouts);
    const std::lock_guard lock(mutex_);
    reserved_.insert(occupant.id);
  }
  return absl::OkStatus();
}

absl::Status ControlledFloor::StorePath(PathRecord path, const Whereabouts& whereabouts) {
  FAIRWAY_RETURN_IF_ERROR(store_.health());  // rather than wait for it
  path.body = Encode(whereabouts);
  return store_.WritePath(map_id_, fence_, path);
}

void Floors::Advertise(Peer self) {
  const std::lock_guard lock(mutex_);
  self_ = std::move(self);
}

absl::StatusOr<Site> Floors::Control(Site site) {
  if (!site.traffic_control) return site;
  const std::string& id = site.map_id;
  const KeyedMutex::Lock claiming(claiming_, id);
  std::unique_lock lock(mutex_);
  std::erase_if(floors_, [](const auto& entry) { return entry.second.expired(); });
  if (const auto known = floors_.find(id); known != floors_.end())
    site.floor = known->second.lock();
  const Peer self = self_;
  lock.unlock();
  if (site.floor && !site.floor->IsLost()) return site;

  if (store_.shared() && self.address.empty())
    return absl::UnavailableError("the server is still starting");
  FAIRWAY_ASSIGN_OR_RETURN(const FloorLease lease, store_.ClaimFloor(id, self));
  if (lease.fence == 0) {
    absl::Status elsewhere =
        absl::UnavailableError("another replica controls the traffic on map " + Quoted(id));
    elsewhere.SetPayload(kAddress, absl::Cord(lease.owner.address));
    elsewhere.SetPayload(kCertificate, absl::Cord(lease.owner.certificate));
    return elsewhere;
  }
  site.floor = std::make_shared<ControlledFloor>(store_, id, lease.fence);
  FAIRWAY_RETURN_IF_ERROR(site.floor->Reserve());
  Log(LogLevel::kInfo, "controlling the traffic on map ", Quoted(id));
  lock.lock();
  floors_[id] = site.floor;
  return site;
}

std::vector<std::shared_ptr<ControlledFloor>> Floors::All() {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<ControlledFloor>> all;
  for (const auto& [id, weak] : floors_) {
    if (auto floor = weak.lock()) all.push_back(std::move(floor));
  }
  return all;
}

Replanner::Deliver StoringFirst(PathContext context, WorkPool& pool,
                                const Replanner::Deliver& deliver) {
  const auto store = [context = std::move(context), deliver](uint64_t ticket, PlanResult result) {
    const absl::Status stored = context.floor->StorePath(
        context.record, {context.present, PosesAlong(*result.trajectory, context.profile)});
    if (!stored.ok()) {
      result = {
          Outcome::kNotFound,
          absl::StrCat("under traffic control a path must be stored first: ", stored.message())};
    }
    deliver(ticket, std::move(result));
  };
  return [store, deliver, &pool](uint64_t ticket, PlanResult result) {
    if (!result.trajectory) return deliver(ticket, std::move(result));
    pool.Run([store, ticket, result = std::move(result)]() mutable {
      store(ticket, std::move(result));
    });
  };
}

std::optional<Peer> ControllerIn(const absl::Status& status) {
  const auto address = status.GetPayload(kAddress);
  if (!address) return std::nullopt;
  return Peer{std::string(*address),
              std::string(status.GetPayload(kCertificate).value_or(absl::Cord()))};
}

}  // namespace fairway::server
