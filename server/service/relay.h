// Passes a Drive stream on to the replica that controls the vehicle's floor.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "fairway/server/store/records.h"
#include "grpcpp/channel.h"
#include "grpcpp/support/byte_buffer.h"

namespace fairway::server {

// A stream that has this metadata is not passed on again.
inline constexpr char kRelayedKey[] = "fairway-relayed";

// The first certificate in `pem`, as text without white space. Any key in there is left out.
std::string FirstCertificate(std::string pem);

// Thread safe. No call blocks.
class Relay {
 public:
  // Called on gRPC's threads. `on_end` is the last, and is called exactly once.
  struct Handlers {
    std::function<void(grpc::ByteBuffer)> on_response;
    std::function<void(const grpc::Status&)> on_end;
  };

  virtual ~Relay() = default;
  // Only once the last request has its response.
  virtual void Send(grpc::ByteBuffer request) = 0;
  virtual void Cancel() = 0;
};

// The connections to other replicas. Thread safe.
class Relays {
 public:
  // In PEM: what this replica shows to one that asks for a client's certificate. Empty without TLS.
  Relays(std::string chain, std::string key) : chain_(std::move(chain)), key_(std::move(key)) {}

  // `authorization` is the vehicle's own header, so its rights are checked there as here. With TLS
  // the peer must show the very certificate that it has put in the store.
  std::shared_ptr<Relay> Open(const Peer& peer, const std::string& authorization,
                              Relay::Handlers handlers);

 private:
  std::shared_ptr<grpc::Channel> ChannelTo(const Peer& peer);

  const std::string chain_;
  const std::string key_;
  std::mutex mutex_;
  std::map<Peer, std::weak_ptr<grpc::Channel>> channels_;
};

}  // namespace fairway::server
