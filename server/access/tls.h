// The server's TLS identity, for gRPC and for the web port.
#pragma once

#include <string>

#include "absl/status/status.h"

struct ssl_ctx_st;  // OpenSSL's SSL_CTX

namespace fairway::server {

// The paths of PEM files. All empty: no TLS.
struct TlsFiles {
  std::string certificate;  // with its chain
  std::string key;
  std::string client_ca;  // clients must have a certificate signed by one of these

  bool enabled() const { return !certificate.empty(); }
  bool mutual() const { return !client_ca.empty(); }
};

// Checks that the files make a whole, can be read, and belong together. The fault names the flag.
absl::Status ValidateTls(const TlsFiles& files);

// Loads the files into `context`. With mutual TLS a client is asked for its certificate, and a bad
// one ends the handshake; a client that shows none gets through, so that probes can read health.
absl::Status ConfigureTls(const TlsFiles& files, ssl_ctx_st& context);

}  // namespace fairway::server
