// Calls to a server with nothing in between: no retries, no paging and no reconnection.
#pragma once

#include <memory>
#include <string>

#include "fairway/tests/end_to_end/messages.h"
#include "fairway/v1/planner_service.grpc.pb.h"
#include "grpcpp/security/credentials.h"

namespace fairway::test {

using Stub = v1::PlannerService::Stub;

inline absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

// Destroying a stream cancels it.
template <typename Stream, typename Response>
class Reader {
 public:
  Reader(std::unique_ptr<grpc::ClientContext> context, std::unique_ptr<Stream> stream)
      : context_(std::move(context)), stream_(std::move(stream)) {}
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;
  ~Reader() { context_->TryCancel(); }

  // The next response, or how the stream ended; a clean end is OutOfRange.
  absl::StatusOr<Response> Next() {
    Response response;
    if (ended_.ok() && stream_->Read(&response)) return response;
    if (ended_.ok()) ended_ = FromGrpc(stream_->Finish());
    if (ended_.ok()) ended_ = absl::OutOfRangeError("the stream has ended");
    return ended_;
  }

  Stream& stream() { return *stream_; }

 private:
  std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<Stream> stream_;
  absl::Status ended_;
};

using WatchStream = Reader<grpc::ClientReader<v1::WatchResponse>, v1::WatchResponse>;

class DriveStream : public Reader<grpc::ClientReaderWriter<v1::DriveRequest, v1::DriveResponse>,
                                  v1::DriveResponse> {
 public:
  using Reader::Reader;

  absl::StatusOr<v1::DriveResponse> Exchange(const v1::DriveRequest& request) {
    stream().Write(request);
    return Next();
  }
  absl::StatusOr<v1::DriveResponse> Exchange(const Text& request) {
    return Exchange(request.As<v1::DriveRequest>());
  }
};

// Has a TCP connection of its own.
class Rpc {
 public:
  explicit Rpc(const std::string& address, std::string token = "",
               const std::shared_ptr<grpc::ChannelCredentials>& credentials = nullptr);

  std::unique_ptr<grpc::ClientContext> Context(double seconds = 120) const;
  Stub& stub() const { return *stub_; }

// Each unary call takes a message or its text.
#define FAIRWAY_CALL(Method)                                                             \
  absl::StatusOr<v1::Method##Response> Method(const v1::Method##Request& request) const; \
  absl::StatusOr<v1::Method##Response> Method(const Text& request) const
#define FAIRWAY_UNARY_CALLS(CALL) \
  CALL(Plan);                     \
  CALL(PutMap);                   \
  CALL(GetMap);                   \
  CALL(ListMaps);                 \
  CALL(DeleteMap);                \
  CALL(PutVehicle);               \
  CALL(GetVehicle);               \
  CALL(ListVehicles);             \
  CALL(DeleteVehicle);            \
  CALL(ForgetScans);              \
  CALL(SetMission)
  FAIRWAY_UNARY_CALLS(FAIRWAY_CALL);
#undef FAIRWAY_CALL

  DriveStream Drive() const;
  WatchStream Watch(const Text& request) const;
  // Any unary method, by its path, with messages in their wire form.
  absl::StatusOr<std::string> Raw(const std::string& path, const std::string& request) const;
  // Whether the standard health service says SERVING.
  bool Serving(const std::string& service = "") const;

  // Puts a disc of 0.3 m, on `map_id`, with the mission `mission` unless that is empty.
  void Enrol(const std::string& id, const std::string& mission = "",
             const std::string& map_id = "") const;
  // Throws if there is no such vehicle.
  v1::GetVehicleResponse Vehicle(const std::string& id) const;

 private:
  std::string token_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<Stub> stub_;
};

struct HttpReply {
  int status = 0;  // zero: no answer
  std::string body;
};

// A request by curl, which takes `options` too.
HttpReply Http(const std::string& url, const std::vector<std::string>& options = {});
HttpReply Http(int port, const std::string& path, const std::vector<std::string>& options = {});

}  // namespace fairway::test
