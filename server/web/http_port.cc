#include "fairway/server/web/http_port.h"

#include "fairway/server/fleet/drive_runtime.h"

namespace fairway::server {
namespace {

// Connections that have not sent their head. A new one takes the place of the oldest.
constexpr size_t kMostArriving = 256;
constexpr double kHeadSeconds = 10;
// Requests that run or wait for a thread.
constexpr int kMostRequests = 256;
// So few are accepted in a round that each has several rounds before it can lose its place.
constexpr int kAcceptedInARound = 8;
constexpr int kRoundMilliseconds = 500;

}  // namespace

HttpPort::HttpPort(std::vector<std::string> urgent_paths)
    : urgent_paths_(std::move(urgent_paths)),
      requests_("requests to the web port", kMostRequests, nullptr),
      pool_("web", kThreads, DriveRuntime::kSlowNiceness) {}

HttpPort::~HttpPort() {
  if (!listener_.joinable()) return;
  stopping_ = true;
  shutdown(svr_sock_, SHUT_RDWR);  // wakes the listener
  listener_.join();
  close(svr_sock_.exchange(INVALID_SOCKET));  // at which httplib ends its streams
  pool_.Stop();
}

absl::Status HttpPort::Open(Address& address, const TlsFiles& tls) {
  if (tls.enabled()) {
    tls_.reset(SSL_CTX_new(TLS_server_method()));
    if (!tls_) return absl::UnavailableError("OpenSSL cannot start");
    FAIRWAY_RETURN_IF_ERROR(ConfigureTls(tls, *tls_));
  }
  set_tcp_nodelay(true).set_socket_options([](socket_t socket) {
    const int yes = 1;  // and not httplib's SO_REUSEPORT, which lets two servers share a port
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  const bool any_port = address.port == 0;
  if (any_port) address.port = std::max(0, bind_to_any_port(address.host));
  if (any_port ? address.port == 0 : !bind_to_port(address.host, address.port)) {
    return absl::UnavailableError(absl::StrCat("cannot listen on ", address.ToString(),
                                               "; if the port is in use, change --http"));
  }
  // httplib's own backlog is five, fewer than one browser opens.
  ::listen(svr_sock_, SOMAXCONN);
  fcntl(svr_sock_, F_SETFL, O_NONBLOCK);
  listener_ = std::thread([this] { Loop(); });
  return absl::OkStatus();
}

void HttpPort::Loop() {
  while (!stopping_) {
    std::vector<pollfd> sockets = {{.fd = svr_sock_, .events = POLLIN}};
    for (const Peer& peer : arriving_) sockets.push_back(peer->awaited());
    poll(sockets.data(), sockets.size(), kRoundMilliseconds);
    auto socket = sockets.begin();
    for (auto peer = arriving_.begin(); peer != arriving_.end();) {
      const bool stays = (++socket)->revents == 0 || Advance(*peer);
      peer = stays && (*peer)->age() < kHeadSeconds ? std::next(peer) : arriving_.erase(peer);
    }
    if (sockets.front().revents != 0) Accept();
  }
}

void HttpPort::Accept() {
  for (int i = 0; i < kAcceptedInARound; ++i) {
    const int socket = accept4(svr_sock_, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket < 0) {
      if (errno != EMFILE && errno != ENFILE) return;
      if (!arriving_.empty()) arriving_.pop_front();
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      return;
    }
    if (arriving_.size() == kMostArriving) arriving_.pop_front();
    arriving_.push_back(std::make_shared<PeerSocket>(socket, tls_.get()));
  }
}

bool HttpPort::Advance(const Peer& peer) {
  const PeerSocket::Head head = peer->ReadHead();
  if (head != PeerSocket::Head::kComplete) return head == PeerSocket::Head::kIncomplete;
  if (IsUrgent(peer->head())) {
    Answer(*peer);
  } else if (const absl::StatusOr<Quota::Ticket> place = requests_.Take(); place.ok()) {
    pool_.Run([this, peer, place = *place] {
      peer->AllowWaiting();
      Answer(*peer);
    });
  } else {
    peer->write(absl::StrCat("HTTP/1.1 429 Too Many Requests\r\nConnection: close\r\n\r\n",
                             place.status().message(), "\n"));
  }
  return false;
}

bool HttpPort::IsUrgent(std::string_view head) const {
  if (!head.starts_with("GET ") && !head.starts_with("HEAD ")) return false;
  head.remove_prefix(head.find(' ') + 1);
  return std::ranges::count(urgent_paths_, head.substr(0, head.find_first_of(" ?"))) > 0;
}

void HttpPort::Answer(PeerSocket& peer) {
  bool closed = false;
  process_request(peer, /*close_connection=*/true, closed,
                  [&](httplib::Request& request) { request.ssl = peer.ssl(); });
}

}  // namespace fairway::server
