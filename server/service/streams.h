// The gRPC ends of the two streaming calls.
#pragma once

#include "fairway/server/service/relay.h"
#include "fairway/server/service/stream_call.h"

namespace fairway::server {

using DriveReactor = grpc::ServerBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer>;
using WatchReactor = grpc::ServerWriteReactor<grpc::ByteBuffer>;

// How a Drive stream is passed on, if another replica controls its vehicle's floor.
struct Onward {
  Relays* relays = nullptr;  // null: it has been passed on already, and is refused instead
  std::string authorization;
};

// The reactors live until gRPC is done with them. A caller that is an error ends the call with it.
DriveReactor* StartDrive(const StreamHost& host, const absl::StatusOr<Caller>& caller,
                         Onward onward);
WatchReactor* StartWatch(const StreamHost& host, const absl::StatusOr<Caller>& caller,
                         const grpc::ByteBuffer& request);

}  // namespace fairway::server
