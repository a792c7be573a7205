// What every call has in common, and the streaming ones beyond that.
//
// Messages cross gRPC as bytes and are parsed here, so that a large one is counted before it is
// parsed, and is parsed away from the threads that answer vehicles.
#pragma once

#include <memory>
#include <mutex>
#include <set>

#include "fairway/server/runtime/log.h"
#include "fairway/server/service/api.h"
#include "grpcpp/server_context.h"
#include "grpcpp/support/byte_buffer.h"
#include "grpcpp/support/server_callback.h"

namespace fairway::server {

// Empties `buffer`. No copy is made if its bytes are in one piece.
inline grpc::Slice TakeBytes(grpc::ByteBuffer& buffer) {
  grpc::Slice slice;
  if (!buffer.TrySingleSlice(&slice).ok()) buffer.DumpToSingleSlice(&slice);
  buffer.Clear();
  return slice;
}

inline std::string_view View(const grpc::Slice& slice) {
  return {reinterpret_cast<const char*>(slice.begin()), slice.size()};
}

inline grpc::ByteBuffer ToBytes(const google::protobuf::MessageLite& message) {
  const grpc::Slice slice(message.ByteSizeLong());
  message.SerializeWithCachedSizesToArray(const_cast<uint8_t*>(slice.begin()));
  return {&slice, 1};
}

// Counts and logs the end of a call, and gives its status to gRPC.
inline grpc::Status Conclude(const char* method, const absl::Status& status, Metrics& metrics) {
  metrics.CountCall(method, status.code());
  if (!status.ok()) Log(LogLevel::kDebug, method, " ends with ", status.ToString());
  return {static_cast<grpc::StatusCode>(status.code()), std::string(status.message())};
}

// A call that the server may end at any time, from any thread. Only the first End() counts.
class Endable {
 public:
  virtual ~Endable() = default;
  virtual void End(const absl::Status& status) = 0;
};

// The streams that gRPC is not yet done with; it is what keeps them alive. Thread safe.
class OpenStreams {
 public:
  // After Close(), returns its reason, and the stream should end with that.
  absl::Status Add(std::shared_ptr<Endable> stream) {
    const std::lock_guard lock(mutex_);
    streams_.insert(std::move(stream));
    return closed_;
  }

  void Remove(const std::shared_ptr<Endable>& stream) {
    const std::lock_guard lock(mutex_);
    streams_.erase(stream);
  }

  absl::Status closed() {
    const std::lock_guard lock(mutex_);
    return closed_;
  }

  void Close(const absl::Status& reason) {
    std::unique_lock lock(mutex_);
    closed_ = reason;
    const auto streams = streams_;
    lock.unlock();
    for (const auto& stream : streams) stream->End(reason);
  }

 private:
  std::mutex mutex_;
  std::set<std::shared_ptr<Endable>> streams_;
  absl::Status closed_;
};

// What a streaming call needs of the server.
struct StreamHost {
  Api& api;
  WorkPool& waiting;  // for what may wait for the store
  WorkPool& working;  // for what only takes long, and must go on while the store hangs
  OpenStreams& open;
};

// gRPC forbids any operation after Finish(), and jobs on other threads may outlive the call, so
// every operation goes through WhileOpen().
template <typename Reactor>
class StreamCall : public Reactor,
                   public Endable,
                   public std::enable_shared_from_this<StreamCall<Reactor>> {
 public:
  void End(const absl::Status& status) override {
    const std::lock_guard lock(mutex_);
    if (std::exchange(ended_, true)) return;
    ticket_.reset();
    this->Finish(Conclude(method_, status, host_.api.metrics()));
  }

 protected:
  StreamCall(const char* method, const StreamHost& host) : host_(host), method_(method) {}

  // Takes a place in `quota`. False if the call has been ended instead.
  bool Admit(const absl::StatusOr<Caller>& caller, Quota& quota) {
    absl::Status status = host_.open.Add(this->shared_from_this());
    status.Update(caller.status());
    absl::StatusOr<Quota::Ticket> ticket = status.ok() ? quota.Take() : status;
    if (!ticket.ok()) {
      End(ticket.status());
      return false;
    }
    return WhileOpen([&] {
      context_.caller = *caller;
      ticket_ = *std::move(ticket);
    });
  }

  // Runs `operation` under the call's lock, unless the call has ended. Says whether it ran.
  template <typename Operation>
  bool WhileOpen(Operation operation) {
    const std::lock_guard lock(mutex_);
    if (!ended_) operation();
    return !ended_;
  }

  // Runs `step` on `pool` at `when`, if the call is open then. A failure ends the call.
  template <typename Step>
  void Later(WorkPool& pool, Step step, Clock::time_point when = Clock::now()) {
    pool.RunAt(when, [weak = this->weak_from_this(), step] {
      const auto self = weak.lock();
      if (!self || !self->WhileOpen([] {})) return;
      if (const absl::Status status = step(); !status.ok()) self->End(status);
    });
  }

  void OnCancel() override { End(absl::CancelledError("the client has gone")); }
  void OnDone() override { host_.open.Remove(this->shared_from_this()); }

  const StreamHost host_;
  CallContext context_;

 private:
  const char* const method_;
  std::mutex mutex_;
  bool ended_ = false;
  Quota::Ticket ticket_;
};

}  // namespace fairway::server
