// httplib's routing behind a listener that no client can hold up.
//
// httplib gives each connection a thread from its first byte. Here one thread reads the heads of
// all requests and never waits for any. It answers the urgent ones itself, and the rest go to a
// pool.
#pragma once

#include <httplib.h>

#include <list>
#include <memory>
#include <thread>

#include "fairway/server/access/address.h"
#include "fairway/server/access/tls.h"
#include "fairway/server/runtime/limits.h"
#include "fairway/server/web/peer_socket.h"

namespace fairway::server {

class HttpPort final : public httplib::Server {
 public:
  static constexpr int kThreads = 24;

  // The handlers for GET and HEAD of `urgent_paths` must not block, and must answer briefly.
  explicit HttpPort(std::vector<std::string> urgent_paths);
  // Waits for the handlers that run.
  ~HttpPort() override;

  // Call it once the routes are set. It fills in the port, if that is zero.
  absl::Status Open(Address& address, const TlsFiles& tls);

 private:
  using Peer = std::shared_ptr<PeerSocket>;

  void Loop();
  void Accept();
  // False once `peer` needs no more of the listener.
  bool Advance(const Peer& peer);
  bool IsUrgent(std::string_view head) const;
  void Answer(PeerSocket& peer);

  const std::vector<std::string> urgent_paths_;
  std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> tls_{nullptr, SSL_CTX_free};
  std::list<Peer> arriving_;  // the oldest first
  Quota requests_;
  WorkPool pool_;
  std::atomic<bool> stopping_ = false;
  std::thread listener_;
};

}  // namespace fairway::server
