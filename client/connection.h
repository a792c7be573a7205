// The gRPC channel behind a Client and its sessions. Private to client/.
#pragma once

#include <grpcpp/client_context.h>
#include <grpcpp/security/credentials.h>

#include <memory>
#include <mutex>

#include "fairway/client/client.h"
#include "fairway/v1/planner_service.grpc.pb.h"

namespace fairway::client {

using Stub = v1::PlannerService::Stub;

class Connection {
 public:
  Connection(ClientOptions options, std::shared_ptr<grpc::ChannelCredentials> credentials)
      : options_(std::move(options)), credentials_(std::move(credentials)) {}

  const ClientOptions& options() const { return options_; }

  // The stub to start a call on.
  std::shared_ptr<Stub> stub();

  // Makes later calls open a new TCP connection, unless someone has seen to that since `failed` was
  // handed out. gRPC's own reconnection waits for seconds, and would stay with a replica that
  // hangs.
  void Discard(const std::shared_ptr<Stub>& failed);

  void Authorize(grpc::ClientContext& context) const;

 private:
  const ClientOptions options_;
  const std::shared_ptr<grpc::ChannelCredentials> credentials_;
  std::mutex mutex_;
  std::shared_ptr<Stub> stub_;
};

// The pause before the next attempt after `failures` (at least 1) in a row. It doubles up to
// `longest`, and is shortened at random so that a fleet does not return all at once.
absl::Duration Backoff(int failures, absl::Duration longest);

inline absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

}  // namespace fairway::client
