#include "fairway/server/web/peer_socket.h"

#include <algorithm>
#include <array>

namespace fairway::server {
namespace {

constexpr size_t kMostHeadBytes = 64 << 10;
// In seconds: how long a peer may be silent or leave its answer unread, and take over a whole body.
constexpr int kSilence = 5;
constexpr double kBodyTime = 60;

}  // namespace

PeerSocket::PeerSocket(int socket, SSL_CTX* tls) : socket_(socket) {
  if (tls == nullptr) return;
  ssl_ = SSL_new(tls);
  if (ssl_ == nullptr || SSL_set_fd(ssl_, socket) != 1) {
    shutdown(socket_, SHUT_RDWR);  // so that it is not served in the clear
    return;
  }
  SSL_set_accept_state(ssl_);
}

PeerSocket::~PeerSocket() {
  if (ssl_ != nullptr && SSL_is_init_finished(ssl_)) SSL_shutdown(ssl_);
  SSL_free(ssl_);
  close(socket_);
}

PeerSocket::Head PeerSocket::ReadHead() {
  std::array<char, 4096> part{};
  while (head_.size() < kMostHeadBytes) {
    const ssize_t count = Receive(part.data(), part.size());
    if (count <= 0) return count == 0 ? Head::kIncomplete : Head::kFailed;
    const size_t from = head_.size() - std::min<size_t>(head_.size(), 2);
    head_.append(part.data(), count);
    for (const char* blank_line : {"\n\r\n", "\n\n"}) {
      if (head_.find(blank_line, from) != std::string::npos) return Head::kComplete;
    }
  }
  return Head::kFailed;
}

void PeerSocket::AllowWaiting() {
  may_wait_ = true;
  body_due_ = InSeconds(kBodyTime);
}

ssize_t PeerSocket::read(char* data, size_t size) {
  if (head_read_ < head_.size()) {
    const size_t count = head_.copy(data, size, head_read_);
    head_read_ += count;
    return static_cast<ssize_t>(count);
  }
  while (may_wait_ && Clock::now() < body_due_) {
    if (const ssize_t count = Receive(data, size); count != 0) return count;
    if (!Wait()) break;
  }
  return -1;
}

ssize_t PeerSocket::write(const char* data, size_t size) {
  if (size == 0) return 0;
  while (true) {
    if (const ssize_t count = Send(data, size); count != 0) return count;
    if (!may_wait_ || !Wait()) return -1;
  }
}

ssize_t PeerSocket::Receive(char* data, size_t size) {
  if (ssl_ == nullptr) return Outcome(recv(socket_, data, size, 0), POLLIN);
  ERR_clear_error();
  return Outcome(SSL_read(ssl_, data, static_cast<int>(std::min<size_t>(size, INT_MAX))), POLLIN);
}

ssize_t PeerSocket::Send(const char* data, size_t size) {
  if (ssl_ == nullptr) return Outcome(send(socket_, data, size, MSG_NOSIGNAL), POLLOUT);
  ERR_clear_error();
  return Outcome(SSL_write(ssl_, data, static_cast<int>(std::min<size_t>(size, INT_MAX))), POLLOUT);
}

ssize_t PeerSocket::Outcome(ssize_t result, short event) {
  if (result > 0) return result;
  if (ssl_ == nullptr) {
    awaited_ = event;
    return result < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : -1;
  }
  const int error = SSL_get_error(ssl_, static_cast<int>(result));
  awaited_ = error == SSL_ERROR_WANT_WRITE ? POLLOUT : POLLIN;
  return error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE ? 0 : -1;
}

bool PeerSocket::Wait() const {
  pollfd socket = awaited();
  return poll(&socket, 1, 1000 * kSilence) != 0;
}

}  // namespace fairway::server
