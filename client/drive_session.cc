#include "fairway/client/drive_session.h"

#include <grpcpp/completion_queue.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <optional>
#include <thread>

#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "fairway/client/backlog.h"
#include "fairway/client/connection.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::client {
namespace {

// Changes in one catching-up request; a server takes at least 10,000.
constexpr int kCatchUpBatch = 2000;
// How often Flush() asks; servers store in batches a few times slower than this.
constexpr absl::Duration kFlushPoll = absl::Milliseconds(10);
constexpr int kMaxStallDoublings = 5;
constexpr double kNever = std::numeric_limits<double>::infinity();

// A clock that setting the date does not move.
absl::Duration Uptime() {
  return absl::FromChrono(std::chrono::steady_clock::now().time_since_epoch());
}

// The index that a refusal names, as in "detections[3].circle.radius is -0.5".
std::optional<int> RefusedDetection(const absl::Status& status) {
  absl::string_view rest = status.message();
  int index = 0;
  if (absl::IsInvalidArgument(status) && absl::ConsumePrefix(&rest, "detections[") &&
      absl::SimpleAtoi(rest.substr(0, rest.find(']')), &index)) {
    return index;
  }
  return std::nullopt;
}

// One Drive call with at most one request under way, whose answer can be awaited bit by bit.
class Stream {
 public:
  enum class Progress { kWaiting, kAnswered, kEnded };

  explicit Stream(Connection& connection) : stub_(connection.stub()) {
    connection.Authorize(context_);
    context_.set_initial_metadata_corked(true);  // so that starting is no operation of its own
    call_ = stub_->PrepareAsyncDrive(&context_, &queue_);
    call_->StartCall(nullptr);
  }

  ~Stream() {
    context_.TryCancel();
    while (!ended_) {
      failed_ = true;
      Await(absl::InfiniteDuration());
    }
    queue_.Shutdown();
    void* tag = nullptr;
    bool ok = false;
    while (queue_.Next(&tag, &ok)) {
    }
  }

  void Send(const v1::DriveRequest& request) {
    call_->Write(request, this);
    call_->Read(&response_, this);
    operations_ = 2;
  }

  // Waits until `deadline` on Uptime().
  Progress Await(absl::Duration deadline) {
    while (operations_ > 0 || (failed_ && !finishing_)) {
      if (operations_ == 0) {
        call_->Finish(&status_, this);
        finishing_ = true;
        operations_ = 1;
      }
      void* tag = nullptr;
      bool ok = false;
      if (queue_.AsyncNext(&tag, &ok, ToGrpcDeadline(deadline)) != queue_.GOT_EVENT) {
        return Progress::kWaiting;
      }
      --operations_;
      failed_ = failed_ || !ok;
    }
    ended_ = failed_;
    return ended_ ? Progress::kEnded : Progress::kAnswered;
  }

  v1::DriveResponse& response() { return response_; }
  absl::Status status() const { return FromGrpc(status_); }
  const std::shared_ptr<Stub>& stub() const { return stub_; }

 private:
  static gpr_timespec ToGrpcDeadline(absl::Duration deadline) {
    const int64_t left = absl::ToInt64Microseconds(deadline - Uptime());
    return gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC), gpr_time_from_micros(left, GPR_TIMESPAN));
  }

  std::shared_ptr<Stub> stub_;
  grpc::CompletionQueue queue_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<v1::DriveRequest, v1::DriveResponse>> call_;
  v1::DriveResponse response_;
  grpc::Status status_;
  int operations_ = 0;
  bool failed_ = false;
  bool finishing_ = false;
  bool ended_ = false;
};

}  // namespace

class DriveSession::Impl {
 public:
  Impl(std::shared_ptr<Connection> connection, std::string vehicle_id, DriveOptions options)
      : connection_(std::move(connection)), vehicle_id_(std::move(vehicle_id)), options_(options) {}

  absl::StatusOr<v1::DriveResponse> Update(v1::DriveRequest update, absl::Duration timeout) {
    if (absl::IsAborted(last_error_)) return last_error_;
    // The vehicle's clock has started again, and must not run into the last command's time.
    if (update.time() < commanded_at_) commanded_at_ = kNever;
    update.set_sequence(0);
    absl::Status status = Send(update, Uptime() + timeout);

    const bool refused = absl::IsInvalidArgument(status) || absl::IsResourceExhausted(status);
    if (refused && update.sequence() != 0) return status;
    time_ = update.time();
    if (!stream_) update.set_sequence(0);
    backlog_.Add(std::move(update));
    RETURN_IF_ERROR(status);
    backlog_.Confirm(stream_->response().stored_sequence());
    return std::move(stream_->response());
  }

 private:
  friend class DriveSession;

  // Sends every earlier change, and then `update`. It is left with the sequence that it went out
  // with, if any, and with those of its changes that the backlog does not yet have.
  absl::Status Send(v1::DriveRequest& update, absl::Duration deadline) {
    const bool is_link_slow = sent_at_.has_value();
    RETURN_IF_ERROR(Connect(deadline));
    // A cycle that has no time for a second round trip would never get to its pose.
    if (is_link_slow && backlog_.has_unsent()) {
      backlog_.Add(update);
      update.clear_detections();
      update.clear_removed_obstacle_ids();
      if (backlog_.has_unsent()) return CatchUp(update, deadline);
    }
    v1::DriveRequest no_pose;
    no_pose.set_time(update.time());
    RETURN_IF_ERROR(CatchUp(no_pose, deadline));
    return Exchange(update, deadline);
  }

  // Leaves a stream on which nothing is under way.
  absl::Status Connect(absl::Duration deadline) {
    if (sent_at_) RETURN_IF_ERROR(AwaitAnswer(deadline));
    if (stream_) return absl::OkStatus();
    if (Uptime() < next_attempt_) return last_error_;
    stream_ = std::make_unique<Stream>(*connection_);
    stream_answered_ = false;
    return absl::OkStatus();
  }

  // Sends the unsent changes in batches, the last of them together with `last`.
  absl::Status CatchUp(const v1::DriveRequest& last, absl::Duration deadline) {
    while (backlog_.has_unsent()) {
      v1::DriveRequest request;
      request.set_time(last.time());
      request.set_sequence(sequence_ + 1);
      backlog_.FillRequest(request, kCatchUpBatch);
      if (!backlog_.has_unsent()) request.MergeFrom(last);
      RETURN_IF_ERROR(Exchange(request, deadline));
    }
    return absl::OkStatus();
  }

  absl::Status Exchange(v1::DriveRequest& request, absl::Duration deadline) {
    request.set_vehicle_id(stream_answered_ ? "" : vehicle_id_);
    request.set_sequence(++sequence_);
    stream_->Send(request);
    sent_at_ = Uptime();
    sent_time_ = request.time();
    return AwaitAnswer(deadline);
  }

  absl::Status AwaitAnswer(absl::Duration deadline) {
    const absl::Duration stalled =
        sent_at_.value_or(Uptime()) +
        options_.stall_timeout * (1 << std::min(stalls_, kMaxStallDoublings));
    switch (stream_->Await(std::min(deadline, stalled))) {
      case Stream::Progress::kAnswered:
        Accept(stream_->response());
        return absl::OkStatus();
      case Stream::Progress::kEnded:
        return Fail(stream_->status());
      case Stream::Progress::kWaiting:
        break;
    }
    if (deadline < stalled) return absl::UnavailableError("the server has not answered yet");
    ++stalls_;
    return Fail(absl::UnavailableError("the server stopped answering"));
  }

  // A late answer counts too: it may be the only one that carries a plan.
  void Accept(const v1::DriveResponse& response) {
    if (!stream_answered_) ++streams_answered_;
    stream_answered_ = true;
    sent_at_.reset();
    failures_ = stalls_ = 0;
    backlog_.Confirm(response.stored_sequence());
    state_ = response.state();
    if (response.has_command()) {
      command_ = response.command();
      commanded_at_ = sent_time_;
    }
    if (response.has_trajectory() || response.plan_id() == 0) trajectory_ = response.trajectory();
  }

  absl::Status Fail(const absl::Status& status) {
    last_error_ = status;
    if (status.ok() || IsTransient(status)) {
      last_error_ =
          absl::UnavailableError(status.ok() ? "the server ended the stream" : status.message());
      connection_->Discard(stream_->stub());
    }
    if (const std::optional<int> index = RefusedDetection(status)) {
      backlog_.DropIfNameless(sequence_, *index);
    }
    stream_.reset();
    sent_at_.reset();
    backlog_.MarkUnsent();
    // A stream that had been working is replaced without a pause.
    next_attempt_ = Uptime();
    if (failures_ > 0 || !stream_answered_)
      next_attempt_ += Backoff(failures_ + 1, options_.max_backoff);
    ++failures_;
    return last_error_;
  }

  const std::shared_ptr<Connection> connection_;
  const std::string vehicle_id_;
  const DriveOptions options_;

  std::unique_ptr<Stream> stream_;
  bool stream_answered_ = false;
  std::optional<absl::Duration> sent_at_;  // of the request that is under way
  double sent_time_ = 0;                   // the same, on the vehicle's clock
  uint64_t sequence_ = 0;
  double time_ = 0;  // of the last update that was kept
  Backlog backlog_;

  absl::Status last_error_;
  absl::Duration next_attempt_;
  int failures_ = 0;
  int stalls_ = 0;
  int streams_answered_ = 0;

  v1::DriveState state_ = v1::DRIVE_STATE_UNSPECIFIED;
  v1::Command command_;
  double commanded_at_ = kNever;  // the time of the pose that it answers
  v1::Trajectory trajectory_;
};

DriveSession::DriveSession(const Client& client, std::string vehicle_id, DriveOptions options)
    : impl_(std::make_unique<Impl>(client.connection_, std::move(vehicle_id), options)) {}
DriveSession::DriveSession(DriveSession&&) noexcept = default;
DriveSession& DriveSession::operator=(DriveSession&&) noexcept = default;
DriveSession::~DriveSession() = default;

absl::StatusOr<v1::DriveResponse> DriveSession::Update(v1::DriveRequest update,
                                                       absl::Duration timeout) {
  return impl_->Update(std::move(update), timeout);
}

absl::Status DriveSession::Flush(absl::Duration timeout) {
  const absl::Duration deadline = Uptime() + timeout;
  while (unconfirmed() > 0) {
    if (Uptime() >= deadline) {
      return absl::UnavailableError("the server has not confirmed every detection");
    }
    v1::DriveRequest nothing_new;
    nothing_new.set_time(impl_->time_);
    absl::Status status = Update(std::move(nothing_new), deadline - Uptime()).status();
    if (!status.ok() && !absl::IsUnavailable(status)) return status;
    if (unconfirmed() > 0) std::this_thread::sleep_for(absl::ToChronoNanoseconds(kFlushPoll));
  }
  return absl::OkStatus();
}

v1::Command DriveSession::CommandAt(double time) const {
  v1::Command command = impl_->command_;
  const bool is_valid = time >= impl_->commanded_at_ && time <= command.valid_until();
  if (!is_valid) {
    command.set_speed(0);
    command.set_yaw_rate(0);
  }
  return command;
}

v1::DriveState DriveSession::state() const { return impl_->state_; }
const v1::Trajectory& DriveSession::trajectory() const { return impl_->trajectory_; }
size_t DriveSession::unconfirmed() const { return impl_->backlog_.size(); }
int DriveSession::reconnections() const { return std::max(0, impl_->streams_answered_ - 1); }

}  // namespace fairway::client
