// One accepted connection to the web port, with or without TLS, as httplib reads and writes it.
#pragma once

#include <httplib.h>
#include <poll.h>

#include <string>
#include <string_view>

#include "fairway/server/runtime/work_pool.h"

namespace fairway::server {

// It never waits for its peer until AllowWaiting() is called.
class PeerSocket final : public httplib::Stream {
 public:
  enum class Head { kIncomplete, kComplete, kFailed };

  // Owns `socket`, which must not block. `tls` may be null.
  PeerSocket(int socket, SSL_CTX* tls);
  PeerSocket(const PeerSocket&) = delete;
  PeerSocket& operator=(const PeerSocket&) = delete;
  ~PeerSocket() override;

  // Takes what has arrived of the handshake, the request line and the headers.
  Head ReadHead();
  std::string_view head() const { return head_; }
  // What ReadHead() needs in order to go on.
  pollfd awaited() const { return {.fd = socket_, .events = awaited_}; }
  double age() const { return SecondsSince(accepted_); }
  const SSL* ssl() const { return ssl_; }

  void AllowWaiting();

  // Reading starts again at the head.
  ssize_t read(char* data, size_t size) override;
  ssize_t write(const char* data, size_t size) override;
  using Stream::write;
  bool is_readable() const override { return true; }
  bool is_writable() const override { return true; }
  void get_remote_ip_and_port(std::string&, int&) const override {}
  void get_local_ip_and_port(std::string&, int&) const override {}
  socket_t socket() const override { return socket_; }

 private:
  // These give a count of bytes, or zero if they must wait for `awaited_`, or -1.
  ssize_t Receive(char* data, size_t size);
  ssize_t Send(const char* data, size_t size);
  ssize_t Outcome(ssize_t result, short event);

  bool Wait() const;

  const int socket_;
  const Clock::time_point accepted_ = Clock::now();
  SSL* ssl_ = nullptr;
  short awaited_ = POLLIN;
  bool may_wait_ = false;
  Clock::time_point body_due_;
  std::string head_;  // and perhaps the start of the body
  size_t head_read_ = 0;
};

}  // namespace fairway::server
