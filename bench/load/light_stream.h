// A Drive stream on a connection of its own, at a third of the cost of gRPC's client.
//
// The load shares the cores with the server. With gRPC's client, 20,000 updates a second fill two
// cores even for an echo, and the round trips then measure only the queue.
#pragma once

#include <string>

#include "fairway/v1/drive.pb.h"

struct nghttp2_session;

namespace fairway::bench {

// Failures throw std::runtime_error.
class LightStream {
 public:
  // `address` is an IPv4 address and a port.
  explicit LightStream(const std::string& address);
  LightStream(const LightStream&) = delete;
  LightStream& operator=(const LightStream&) = delete;
  ~LightStream();

  int socket() const { return socket_; }
  void Send(const v1::DriveRequest& request);
  // Call it when the socket is readable. Returns whether `response` has come.
  bool Receive(v1::DriveResponse& response);

 private:
  void Flush();

  int socket_ = -1;
  nghttp2_session* session_ = nullptr;
  int32_t stream_ = 0;
  bool has_ended_ = false;
  std::string unsent_;
  std::string frames_;
  std::string received_;
};

}  // namespace fairway::bench
