// PlannerService over gRPC, with reflection and the standard health service.
#pragma once

#include <memory>
#include <optional>

#include "fairway/server/access/address.h"
#include "fairway/server/access/tls.h"
#include "fairway/server/service/api.h"

namespace fairway::server {

struct GrpcOptions {
  Address address;
  std::optional<Address> advertise;  // for other replicas, where it differs
  TlsFiles tls;
  int plan_threads = 1;
  // A peer is pinged after this many seconds, and dropped if it does not answer in as many again.
  double keepalive = 10;
};

class GrpcServer {
 public:
  // `api` and `tokens` must outlive the server.
  static absl::StatusOr<std::unique_ptr<GrpcServer>> Start(const GrpcOptions& options, Api& api,
                                                           const Tokens& tokens);
  // Ends the streams with Unavailable, gives other calls a few seconds, and then cancels them.
  virtual ~GrpcServer() = default;

  virtual int port() const = 0;
  // What the health service says of "" and of fairway.v1.PlannerService. Of "liveness" it always
  // says SERVING.
  virtual void SetReady(bool ready) = 0;
};

}  // namespace fairway::server
