#include "fairway/server/web/web_server.h"

#include <httplib.h>

#include "absl/strings/ascii.h"
#include "fairway/server/web/http_port.h"
#include "fairway/server/web/json_calls.h"
#include "fairway/server/web/page_files.h"

namespace fairway::server {
namespace {

using httplib::Request;
using httplib::Response;

// A request holds a thread, so the streams of live views may take only some of them.
constexpr int kMostStreams = HttpPort::kThreads - 8;
constexpr size_t kMostBodyBytes = 4 << 20;
// A stream sends at least a blank line this often, in seconds, to learn that its reader has gone.
constexpr double kStreamPulse = 0.25;
// httplib compresses some types if they are spelt exactly, at Brotli's slowest setting.
constexpr char kText[] = "text/plain; charset=utf-8";
constexpr char kJson[] = "application/json; charset=utf-8";

int HttpStatus(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kFailedPrecondition:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kAborted:
      return 409;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    default:
      return 503;
  }
}

void Refuse(const absl::Status& status, Response& response) {
  response.status = HttpStatus(status.code());
  if (absl::IsUnauthenticated(status)) response.set_header("WWW-Authenticate", "Bearer");
  response.set_content(absl::StrCat(status.message(), "\n"), kText);
}

const char* TypeOf(std::string_view name) {
  if (name.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  return name.ends_with(".svg") ? "image/svg+xml" : "text/html; charset=utf-8";
}

class RunningServer final : public WebServer {
 public:
  RunningServer(WebOptions options, Api& api, const Tokens& tokens)
      : options_(std::move(options)), api_(api), tokens_(tokens) {}

  absl::Status Listen() {
    Configure();
    Route();
    return port_.Open(options_.address, options_.tls);
  }

  std::string url() const override {
    return absl::StrCat(options_.tls.enabled() ? "https://" : "http://",
                        options_.address.ToString());
  }

  void SetDraining() override { draining_ = true; }

 private:
  void Configure() {
    port_.set_payload_max_length(kMostBodyBytes);
    port_.set_default_headers(
        {{"Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'"},
         {"X-Content-Type-Options", "nosniff"},
         {"Cross-Origin-Resource-Policy", "same-origin"},
         {"Cache-Control", "no-store"}});
    port_.set_pre_routing_handler([this](const Request& request, Response& response) {
      const absl::Status status = Screen(request);
      if (status.ok()) return httplib::Server::HandlerResponse::Unhandled;
      Refuse(status, response);
      return httplib::Server::HandlerResponse::Handled;
    });
  }

  void Route() {
    const auto get = [&](const char* path, auto handler) { port_.Get(path, Checked(handler)); };
    get("/(healthz|balancer)", &RunningServer::Health);
    get("/metrics", &RunningServer::Metrics);
    get("/([a-z_]+\\.[a-z]+)?", &RunningServer::File);
    port_.Post("/api/Watch", Checked(&RunningServer::Watch));
    port_.Post("/api/([A-Za-z]+)", Checked(&RunningServer::Call));
  }

  httplib::Server::Handler Checked(absl::Status (RunningServer::*handler)(const Request&,
                                                                          Response&)) {
    return [this, handler](const Request& request, Response& response) {
      if (const absl::Status status = (this->*handler)(request, response); !status.ok()) {
        Refuse(status, response);
      }
    };
  }

  // What can be refused before the body is read.
  absl::Status Screen(const Request& request) const {
    // httplib bounds only a body of stated length, and buffers every range that is asked for.
    const bool has_body = request.method != "GET" && request.method != "HEAD";
    if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
        request.has_header("Range") || (has_body && !request.has_header("Content-Length"))) {
      return absl::InvalidArgumentError("send a plain body of stated length, and ask for no range");
    }
    const std::string& path = request.path;
    if (!has_body && (path == "/healthz" || path == "/balancer" || path == "/metrics")) {
      return absl::OkStatus();
    }
    const std::string host = absl::AsciiStrToLower(request.get_header_value("Host"));
    auto named = Address::Parse("Host", host);
    if (!named.ok()) named = Address::Parse("Host", host + ":80");
    if (!named.ok() ||
        !(named->IsNumeric() || named->IsLoopback() || options_.hosts.contains(named->host))) {
      return absl::PermissionDeniedError("the page is not served by this name; see --http-hosts");
    }
    // Either scheme, since a proxy in front may have added TLS.
    const std::string origin = absl::AsciiStrToLower(request.get_header_value("Origin"));
    if (request.has_header("Origin") && origin != "http://" + host && origin != "https://" + host) {
      return absl::PermissionDeniedError("requests from other origins are refused");
    }
    if (!has_body) return absl::OkStatus();
    // No browser sends this type across origins without asking first.
    if (!request.get_header_value("Content-Type").starts_with("application/json")) {
      return absl::InvalidArgumentError("the Content-Type must be application/json");
    }
    return Identify(request).status();
  }

  absl::StatusOr<Caller> Identify(const Request& request) const {
    if (options_.tls.mutual() && SSL_get0_peer_certificate(request.ssl) == nullptr) {
      return absl::PermissionDeniedError("this server needs a client certificate");
    }
    return tokens_.Authenticate(request.get_header_value("Authorization"));
  }

  absl::Status Health(const Request& request, Response& response) {
    // The cause is for the log, since anyone may ask.
    const bool stored = api_.fleet().store().health().ok();
    if (draining_ || !stored) response.status = request.path == "/healthz" ? 503 : 404;
    response.set_content(draining_ ? "draining\n"
                         : stored  ? "ok\n"
                                   : "the store has failed\n",
                         kText);
    return absl::OkStatus();
  }

  absl::Status Metrics(const Request& request, Response& response) {
    FAIRWAY_ASSIGN_OR_RETURN(const Caller caller, Identify(request));
    FAIRWAY_RETURN_IF_ERROR(caller.May(Action::kRead));
    response.set_content(api_.metrics().Render(api_.levels()), "text/plain; version=0.0.4");
    return absl::OkStatus();
  }

  absl::Status File(const Request& request, Response& response) {
    const auto file = PageFiles().find(request.path == "/" ? "index.html" : request.path.substr(1));
    if (file == PageFiles().end()) return absl::NotFoundError("there is no such file");
    response.set_content(file->second.data(), file->second.size(), TypeOf(file->first));
    return absl::OkStatus();
  }

  absl::Status Call(const Request& request, Response& response) {
    CallContext call;
    FAIRWAY_ASSIGN_OR_RETURN(call.caller, Identify(request));
    FAIRWAY_ASSIGN_OR_RETURN(const std::string json,
                             CallWithJson(api_, call, request.matches[1], request.body));
    response.set_content(json, kJson);
    return absl::OkStatus();
  }

  // A WatchResponse a line, and a blank line after each round.
  absl::Status Watch(const Request& request, Response& response) {
    CallContext call;
    FAIRWAY_ASSIGN_OR_RETURN(call.caller, Identify(request));
    FAIRWAY_ASSIGN_OR_RETURN(const Quota::Ticket thread, streams_.Take());
    FAIRWAY_ASSIGN_OR_RETURN(const Quota::Ticket place, api_.watches.Take());
    FAIRWAY_ASSIGN_OR_RETURN(Watcher watcher, WatchWithJson(api_, call, request.body));
    response.set_chunked_content_provider(
        "application/x-ndjson", [thread, place, watcher](size_t, httplib::DataSink& sink) mutable {
          std::this_thread::sleep_until(std::min(watcher.due(), InSeconds(kStreamPulse)));
          std::string lines;
          if (Clock::now() >= watcher.due()) {
            const auto responses = watcher.Next();
            if (!responses.ok()) return false;
            for (const v1::WatchResponse& news : *responses) lines += ToJson(news) + "\n";
          }
          lines += "\n";
          return sink.write(lines.data(), lines.size());
        });
    return absl::OkStatus();
  }

  WebOptions options_;
  Api& api_;
  const Tokens& tokens_;
  Quota streams_{"streams of live views", kMostStreams, nullptr};
  std::atomic<bool> draining_ = false;
  HttpPort port_{{"/healthz", "/balancer"}};  // last, since its threads use the rest
};

}  // namespace

absl::StatusOr<std::unique_ptr<WebServer>> WebServer::Start(const WebOptions& options, Api& api,
                                                            const Tokens& tokens) {
  auto server = std::make_unique<RunningServer>(options, api, tokens);
  FAIRWAY_RETURN_IF_ERROR(server->Listen());
  return server;
}

absl::Status ProbeHealth(const Address& address) {
  const bool everywhere = address.host == "0.0.0.0" || address.host == "::";
  const std::string target = (everywhere ? Address{"127.0.0.1", address.port} : address).ToString();
  for (const char* scheme : {"http://", "https://"}) {
    httplib::Client client(scheme + target);
    client.set_connection_timeout(2);
    // Nothing is sent, and the certificate is for the name that others know the server by.
    client.enable_server_certificate_verification(false);
    if (const httplib::Result result = client.Get("/healthz")) {
      if (result->status == 200) return absl::OkStatus();
      return absl::UnavailableError(absl::StripAsciiWhitespace(result->body));
    }
  }
  return absl::UnavailableError("no server answers at " + target);
}

}  // namespace fairway::server
