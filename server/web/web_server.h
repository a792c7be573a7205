// The web port: health, metrics and the live view.
//
//   GET  /healthz    200 when ready, 503 when draining or the store has failed; open to all
//   GET  /balancer   the same with 404 for 503, which HAProxy takes as "keep what is connected"
//   GET  /metrics    for Prometheus; needs the right to read
//   GET  /           the page, which holds no data
//   POST /api/NAME   the page's calls, with the same rights as over gRPC
#pragma once

#include <memory>
#include <set>
#include <string>

#include "fairway/server/access/address.h"
#include "fairway/server/access/tls.h"
#include "fairway/server/service/api.h"

namespace fairway::server {

struct WebOptions {
  Address address;
  TlsFiles tls;
  // In lower case. The page and its calls are refused under any other name but localhost and IP
  // addresses, so that a foreign site cannot reach them by pointing its own name here.
  std::set<std::string> hosts;
};

class WebServer {
 public:
  // `api` and `tokens` must outlive the server.
  static absl::StatusOr<std::unique_ptr<WebServer>> Start(const WebOptions& options, Api& api,
                                                          const Tokens& tokens);
  virtual ~WebServer() = default;

  virtual std::string url() const = 0;
  virtual void SetDraining() = 0;
};

// Asks the server that listens on `address` for /healthz, with or without TLS.
absl::Status ProbeHealth(const Address& address);

}  // namespace fairway::server
