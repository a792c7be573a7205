#include "light_stream.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <nghttp2/nghttp2.h>
#include <unistd.h>

#include <array>
#include <cstring>
#include <stdexcept>

namespace fairway::bench {
namespace {

// Before each message: whether it is compressed, and its length in network order.
constexpr size_t kPrefixBytes = 5;
constexpr int32_t kWindowBytes = 16 << 20;

void Require(bool holds, const char* complaint) {
  if (!holds) throw std::runtime_error(complaint);
}

int Connect(const std::string& address) {
  const size_t colon = address.rfind(':');
  sockaddr_in peer{.sin_family = AF_INET, .sin_port = htons(std::stoi(address.substr(colon + 1)))};
  Require(inet_pton(AF_INET, address.substr(0, colon).c_str(), &peer.sin_addr) == 1,
          "the address is not IPv4");
  const int connection = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const int on = 1;
  Require(connection >= 0 &&
              setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) == 0 &&
              connect(connection, reinterpret_cast<const sockaddr*>(&peer), sizeof peer) == 0,
          "a stream did not connect");
  return connection;
}

nghttp2_nv Header(std::string_view name, std::string_view value) {
  const auto bytes = [](std::string_view text) {
    return reinterpret_cast<uint8_t*>(const_cast<char*>(text.data()));
  };
  return {bytes(name), bytes(value), name.size(), value.size(), NGHTTP2_NV_FLAG_NONE};
}

}  // namespace

LightStream::LightStream(const std::string& address) : socket_(Connect(address)) {
  nghttp2_session_callbacks* callbacks = nullptr;
  nghttp2_session_callbacks_new(&callbacks);
  nghttp2_session_callbacks_set_on_data_chunk_recv_callback(
      callbacks,
      [](nghttp2_session*, uint8_t, int32_t, const uint8_t* data, size_t size, void* self) {
        static_cast<LightStream*>(self)->received_.append(data, data + size);
        return 0;
      });
  nghttp2_session_callbacks_set_on_frame_recv_callback(
      callbacks, [](nghttp2_session*, const nghttp2_frame* frame, void* self) {
        static_cast<LightStream*>(self)->has_ended_ |=
            frame->hd.type == NGHTTP2_RST_STREAM ||
            (frame->hd.type == NGHTTP2_HEADERS && (frame->hd.flags & NGHTTP2_FLAG_END_STREAM) != 0);
        return 0;
      });
  nghttp2_session_client_new(&session_, callbacks, this);
  nghttp2_session_callbacks_del(callbacks);

  const nghttp2_settings_entry window{NGHTTP2_SETTINGS_INITIAL_WINDOW_SIZE, kWindowBytes};
  nghttp2_submit_settings(session_, NGHTTP2_FLAG_NONE, &window, 1);
  nghttp2_session_set_local_window_size(session_, NGHTTP2_FLAG_NONE, 0, kWindowBytes);
  const std::array headers = {Header(":method", "POST"),
                              Header(":scheme", "http"),
                              Header(":path", "/fairway.v1.PlannerService/Drive"),
                              Header(":authority", address),
                              Header("content-type", "application/grpc"),
                              Header("te", "trailers")};
  const nghttp2_data_provider body{{},
                                   [](nghttp2_session*, int32_t, uint8_t* out, size_t room,
                                      uint32_t*, nghttp2_data_source*, void* self) -> ssize_t {
                                     std::string& unsent = static_cast<LightStream*>(self)->unsent_;
                                     if (unsent.empty()) return NGHTTP2_ERR_DEFERRED;
                                     const size_t size =
                                         unsent.copy(reinterpret_cast<char*>(out), room);
                                     unsent.erase(0, size);
                                     return static_cast<ssize_t>(size);
                                   }};
  stream_ =
      nghttp2_submit_request(session_, nullptr, headers.data(), headers.size(), &body, nullptr);
  Flush();
}

LightStream::~LightStream() {
  nghttp2_session_del(session_);
  close(socket_);
}

void LightStream::Flush() {
  frames_.clear();
  const uint8_t* frame = nullptr;
  for (ssize_t size = 0; (size = nghttp2_session_mem_send(session_, &frame)) > 0;)
    frames_.append(frame, frame + size);
  Require(frames_.empty() ||
              send(socket_, frames_.data(), frames_.size(), MSG_NOSIGNAL) == std::ssize(frames_),
          "a stream has ended");
}

void LightStream::Send(const v1::DriveRequest& request) {
  const uint32_t length = htonl(request.ByteSizeLong());
  unsent_.push_back(0);
  unsent_.append(reinterpret_cast<const char*>(&length), sizeof length);
  request.AppendToString(&unsent_);
  nghttp2_session_resume_data(session_, stream_);
  Flush();
}

bool LightStream::Receive(v1::DriveResponse& response) {
  std::array<uint8_t, 16 << 10> bytes;
  const ssize_t size = recv(socket_, bytes.data(), bytes.size(), 0);
  Require(size > 0 && nghttp2_session_mem_recv(session_, bytes.data(), size) == size && !has_ended_,
          "a stream has ended");
  Flush();
  if (received_.size() < kPrefixBytes) return false;
  uint32_t length = 0;
  std::memcpy(&length, received_.data() + 1, sizeof length);
  length = ntohl(length);
  if (received_.size() < kPrefixBytes + length) return false;
  Require(response.ParseFromArray(received_.data() + kPrefixBytes, static_cast<int>(length)),
          "a response is damaged");
  received_.erase(0, kPrefixBytes + length);
  return true;
}

}  // namespace fairway::bench
