#include "fairway/server/service/relay.h"

#include <optional>

#include "absl/strings/ascii.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/generic/generic_stub.h"
#include "grpcpp/security/credentials.h"
#include "grpcpp/security/tls_credentials_options.h"

namespace fairway::server {
namespace {

namespace tls = grpc::experimental;

// A replica that does not answer a ping for this long is given up.
constexpr int kKeepaliveMilliseconds = 2000;

class Pin final : public tls::ExternalCertificateVerifier {
 public:
  explicit Pin(std::string certificate) : certificate_(std::move(certificate)) {}

  bool Verify(tls::TlsCustomVerificationCheckRequest* request, std::function<void(grpc::Status)>,
              grpc::Status* verdict) override {
    const grpc::string_ref shown = request->peer_cert();
    const bool is_pinned =
        !certificate_.empty() && FirstCertificate({shown.data(), shown.size()}) == certificate_;
    *verdict = is_pinned
                   ? grpc::Status::OK
                   : grpc::Status(grpc::UNAUTHENTICATED, "it is not the replica's certificate");
    return true;
  }
  void Cancel(tls::TlsCustomVerificationCheckRequest*) override {}

 private:
  const std::string certificate_;
};

// It keeps itself alive until gRPC is done with it.
class Upstream final : public Relay,
                       private grpc::ClientBidiReactor<grpc::ByteBuffer, grpc::ByteBuffer> {
 public:
  Upstream(std::shared_ptr<grpc::Channel> channel, Handlers handlers)
      : stub_(std::move(channel)), handlers_(std::move(handlers)) {}

  void Start(std::shared_ptr<Upstream> self, const std::string& authorization) {
    self_ = std::move(self);
    context_.AddMetadata(kRelayedKey, "1");
    if (!authorization.empty()) context_.AddMetadata("authorization", authorization);
    stub_.PrepareBidiStreamingCall(&context_, "/fairway.v1.PlannerService/Drive", {}, this);
    AddHold();  // for Send(), until reading fails
    StartRead(&response_);
    StartCall();
  }

  void Send(grpc::ByteBuffer request) override {
    const std::lock_guard lock(mutex_);
    next_ = std::move(request);
    WriteNext();
  }

  void Cancel() override { context_.TryCancel(); }

 private:
  // A response may come before gRPC says that its request is written.
  void WriteNext() {
    if (closed_ || writing_ || !next_) return;
    writing_ = std::exchange(next_, std::nullopt);
    StartWrite(&*writing_);
  }

  void OnWriteDone(bool ok) override {
    const std::lock_guard lock(mutex_);
    writing_.reset();
    closed_ |= !ok;
    WriteNext();
  }

  void OnReadDone(bool ok) override {
    if (ok) {
      handlers_.on_response(std::exchange(response_, {}));
      return StartRead(&response_);
    }
    std::unique_lock lock(mutex_);
    closed_ = true;
    lock.unlock();
    RemoveHold();
  }

  void OnDone(const grpc::Status& status) override {
    const std::shared_ptr<Upstream> last = std::move(self_);
    handlers_.on_end(status);
  }

  grpc::GenericStub stub_;
  const Handlers handlers_;
  grpc::ClientContext context_;
  std::shared_ptr<Upstream> self_;
  grpc::ByteBuffer response_;
  std::mutex mutex_;
  std::optional<grpc::ByteBuffer> writing_;
  std::optional<grpc::ByteBuffer> next_;
  bool closed_ = false;
};

}  // namespace

std::string FirstCertificate(std::string pem) {
  std::erase_if(pem, absl::ascii_isspace);
  const size_t begin = pem.find("-BEGINCERTIFICATE-");
  const size_t end = pem.find("-ENDCERTIFICATE-", begin);
  return end == pem.npos ? "" : pem.substr(begin, end - begin);
}

std::shared_ptr<Relay> Relays::Open(const Peer& peer, const std::string& authorization,
                                    Relay::Handlers handlers) {
  const auto upstream = std::make_shared<Upstream>(ChannelTo(peer), std::move(handlers));
  upstream->Start(upstream, authorization);
  return upstream;
}

std::shared_ptr<grpc::Channel> Relays::ChannelTo(const Peer& peer) {
  const std::lock_guard lock(mutex_);
  std::erase_if(channels_, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<grpc::Channel>& known = channels_[peer];
  if (auto channel = known.lock()) return channel;

  std::shared_ptr<grpc::ChannelCredentials> credentials = grpc::InsecureChannelCredentials();
  // A token that came over TLS never travels on without it.
  if (!chain_.empty() || !peer.certificate.empty()) {
    tls::TlsChannelCredentialsOptions options;
    options.set_verify_server_certs(false);
    options.set_check_call_host(false);
    options.set_certificate_verifier(
        tls::ExternalCertificateVerifier::Create<Pin>(peer.certificate));
    if (!chain_.empty()) {
      options.set_certificate_provider(std::make_shared<tls::StaticDataCertificateProvider>(
          chain_, std::vector<tls::IdentityKeyCertPair>{{key_, chain_}}));
      options.watch_root_certs();  // unused, but gRPC would otherwise need the system's
      options.watch_identity_key_cert_pairs();
    }
    credentials = tls::TlsCredentials(options);
  }
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);  // a new channel inherits no back-off
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMilliseconds);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kKeepaliveMilliseconds);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  auto channel = grpc::CreateCustomChannel(peer.address, credentials, arguments);
  known = channel;
  return channel;
}

}  // namespace fairway::server
