#include "fairway/server/service/streams.h"

#include <deque>

#include "fairway/planner/geometry/prefetch.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/request_size.h"
#include "google/protobuf/arena.h"

namespace fairway::server {
namespace {

// An update up to this size, some hundreds of detections, is handled on the thread that read it.
constexpr size_t kLightBytes = 16 << 10;
// Room on the stack for an ordinary update's parsed form.
constexpr size_t kArenaBytes = 8 << 10;

// Reads an update, answers it, and only when the answer is written reads the next. A vehicle that
// floods or stops reading is thus held back by HTTP/2's flow control, and delays nobody else.
class DriveCall final : public StreamCall<DriveReactor>, public Link {
 public:
  DriveCall(const StreamHost& host, Onward onward)
      : StreamCall("Drive", host), onward_(std::move(onward)) {}

  void Begin(const absl::StatusOr<Caller>& caller) {
    if (Admit(caller, host_.api.drives)) WhileOpen([&] { StartRead(&incoming_); });
  }

  bool IsOpen() override {
    return WhileOpen([] {});
  }

  void Send(const v1::DriveResponse& response) override {
    WhileOpen([&] {
      host_.api.metrics().CountUpdate(SecondsSince(context_.received));
      outgoing_ = ToBytes(response);
      StartWrite(&outgoing_);
    });
  }

  void End(const absl::Status& status) override { StreamCall::End(status); }

 private:
  void OnReadDone(bool ok) override {
    if (!ok) return End(absl::OkStatus());
    bool needs_store = true;
    std::shared_ptr<Relay> relay;
    const bool open = WhileOpen([&] {
      if (vehicle_) Prefetch(*vehicle_);
      relay = relay_;
      context_.received = Clock::now();
      needs_store = !vehicle_ || host_.api.fleet().InDoubt(*vehicle_);
    });
    if (!open) return;
    if (relay) return relay->Send(std::exchange(incoming_, {}));
    if (needs_store) return Later(host_.waiting, [this] { return Handle(/*may_block=*/true); });
    const auto handle = [this] { return Handle(/*may_block=*/false); };
    if (vehicle_->heavy() || incoming_.Length() > kLightBytes) return Later(host_.working, handle);
    if (const absl::Status status = handle(); !status.ok()) End(status);
  }

  void OnWriteDone(bool ok) override {
    if (!ok) return OnCancel();
    WhileOpen([&] {
      outgoing_.Clear();
      StartRead(&incoming_);
    });
  }

  void OnDone() override {
    WhileOpen([] {});  // after this, `vehicle_` and `relay_` have their last values
    if (vehicle_) vehicle_->Detach(*this);
    if (relay_) relay_->Cancel();
    StreamCall::OnDone();
  }

  absl::Status Handle(bool may_block) {
    alignas(std::max_align_t) char block[kArenaBytes];
    google::protobuf::Arena arena(block, sizeof block);
    auto& request = *google::protobuf::Arena::CreateMessage<v1::DriveRequest>(&arena);
    const grpc::Slice wire = TakeBytes(incoming_);
    FAIRWAY_RETURN_IF_ERROR(ParseRequest(View(wire), host_.api.limits(), request));
    FAIRWAY_RETURN_IF_ERROR(CheckId(request.vehicle_id()));
    FAIRWAY_RETURN_IF_ERROR(CheckSize(request, host_.api.limits()));
    FAIRWAY_ASSIGN_OR_RETURN(Observation observation, FromProto(request));

    // Only now, so that a malformed first request does not end the vehicle's older stream.
    if (!vehicle_) {
      absl::Status attached = Attach(request.vehicle_id());
      const std::optional<Peer> controller = ControllerIn(attached);
      if (controller && onward_.relays != nullptr) return PassOn(*controller, wire);
      if (!attached.ok()) return attached;
    }
    Fleet& fleet = host_.api.fleet();
    if (may_block && fleet.InDoubt(*vehicle_)) FAIRWAY_RETURN_IF_ERROR(fleet.Confirm(*vehicle_));
    return vehicle_->Update(*this, request, std::move(observation));
  }

  absl::Status CheckId(const std::string& id) const {
    if (vehicle_ && (id.empty() || id == vehicle_->id())) return absl::OkStatus();
    FAIRWAY_RETURN_IF_ERROR(ValidateId("vehicle_id", id));
    if (!vehicle_) return context_.caller.May(Action::kDrive, id);
    return absl::InvalidArgumentError(absl::StrCat(
        "vehicle_id is ", Quoted(id), "; this stream drives ", Quoted(vehicle_->id())));
  }

  absl::Status Attach(const std::string& id) {
    FAIRWAY_ASSIGN_OR_RETURN(
        const std::shared_ptr<LiveVehicle> vehicle,
        host_.api.fleet().Attach(id, std::static_pointer_cast<DriveCall>(shared_from_this())));
    if (!WhileOpen([&] { vehicle_ = vehicle; })) {
      vehicle->Detach(*this);
      return absl::CancelledError();
    }
    Log(LogLevel::kInfo, "vehicle ", Quoted(id), " is connected");
    return absl::OkStatus();
  }

  absl::Status PassOn(const Peer& controller, const grpc::Slice& first) {
    const std::weak_ptr weak = std::static_pointer_cast<DriveCall>(shared_from_this());
    const auto answer = [weak](grpc::ByteBuffer response) {
      const auto self = weak.lock();
      if (!self) return;
      self->WhileOpen([&] {
        self->outgoing_.Swap(&response);
        self->StartWrite(&self->outgoing_);
      });
    };
    const auto end = [weak](const grpc::Status& status) {
      if (const auto self = weak.lock())
        self->End({static_cast<absl::StatusCode>(status.error_code()), status.error_message()});
    };
    const auto relay = onward_.relays->Open(controller, onward_.authorization, {answer, end});
    if (WhileOpen([&] { relay_ = relay; })) {
      host_.api.metrics().CountRelay();
      relay->Send({&first, 1});
    } else {
      relay->Cancel();
    }
    return absl::OkStatus();
  }

  const Onward onward_;
  grpc::ByteBuffer incoming_;
  grpc::ByteBuffer outgoing_;
  std::shared_ptr<LiveVehicle> vehicle_;  // set once, under the call's lock
  std::shared_ptr<Relay> relay_;          // likewise, in its place
};

// Asks its watcher for more only when all that it had is written.
class WatchCall final : public StreamCall<WatchReactor> {
 public:
  WatchCall(const StreamHost& host, const grpc::ByteBuffer& request)
      : StreamCall("Watch", host), request_(request) {}

  void Begin(const absl::StatusOr<Caller>& caller) {
    if (Admit(caller, host_.api.watches)) Later(host_.waiting, [this] { return Open(); });
  }

 private:
  absl::Status Open() {
    v1::WatchRequest request;
    FAIRWAY_RETURN_IF_ERROR(ParseRequest(View(TakeBytes(request_)), host_.api.limits(), request));
    FAIRWAY_ASSIGN_OR_RETURN(Watcher watcher, host_.api.Watch(context_, request));
    watcher_ = std::make_unique<Watcher>(std::move(watcher));
    // So that a client knows that it is watching, even while there are no vehicles.
    WhileOpen([&] { StartSendInitialMetadata(); });
    return Fetch();
  }

  absl::Status Fetch() {
    FAIRWAY_ASSIGN_OR_RETURN(const std::vector<v1::WatchResponse> responses, watcher_->Next());
    WhileOpen([&] {
      for (const v1::WatchResponse& response : responses) unsent_.push_back(ToBytes(response));
      Continue();
    });
    return absl::OkStatus();
  }

  void OnWriteDone(bool ok) override {
    if (!ok) return OnCancel();
    WhileOpen([&] {
      unsent_.pop_front();
      Continue();
    });
  }

  void Continue() {
    if (unsent_.empty())
      return Later(
          host_.waiting, [this] { return Fetch(); }, watcher_->due());
    StartWrite(&unsent_.front());
  }

  grpc::ByteBuffer request_;
  std::unique_ptr<Watcher> watcher_;
  std::deque<grpc::ByteBuffer> unsent_;
};

}  // namespace

DriveReactor* StartDrive(const StreamHost& host, const absl::StatusOr<Caller>& caller,
                         Onward onward) {
  const auto call = std::make_shared<DriveCall>(host, std::move(onward));
  call->Begin(caller);
  return call.get();
}

WatchReactor* StartWatch(const StreamHost& host, const absl::StatusOr<Caller>& caller,
                         const grpc::ByteBuffer& request) {
  const auto call = std::make_shared<WatchCall>(host, request);
  call->Begin(caller);
  return call.get();
}

}  // namespace fairway::server
