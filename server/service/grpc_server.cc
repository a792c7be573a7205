#include "fairway/server/service/grpc_server.h"

#include <unistd.h>

#include "absl/synchronization/mutex.h"
#include "fairway/server/messages/request_size.h"
#include "fairway/server/service/reflection.h"
#include "fairway/server/service/streams.h"
#include "fairway/v1/planner_service.grpc.pb.h"
#include "google/protobuf/stubs/logging.h"
#include "grpc/support/log.h"
#include "grpcpp/grpcpp.h"
#include "grpcpp/health_check_service_interface.h"

namespace fairway::server {
namespace {

// When stopping: the seconds that calls get to finish, and then the time for answers to go out.
constexpr double kCallGrace = 3;
constexpr auto kSendGrace = std::chrono::milliseconds(250);
// Clients may ping this often, in milliseconds.
constexpr int kLeastPingInterval = 500;
// These threads mostly wait for the store.
constexpr int kWaitingThreads = 8;

using Generated = v1::PlannerService;
template <typename Base, template <typename> class First, template <typename> class... Rest>
auto* Stack() {
  if constexpr (sizeof...(Rest) == 0) {
    return static_cast<First<Base>*>(nullptr);
  } else {
    return Stack<First<Base>, Rest...>();
  }
}
// The service with bytes in place of messages in every method.
using RawService = std::remove_pointer_t<
    decltype(Stack<
             Generated::Service, Generated::WithRawCallbackMethod_Plan,
             Generated::WithRawCallbackMethod_PutMap, Generated::WithRawCallbackMethod_GetMap,
             Generated::WithRawCallbackMethod_ListMaps, Generated::WithRawCallbackMethod_DeleteMap,
             Generated::WithRawCallbackMethod_PutVehicle,
             Generated::WithRawCallbackMethod_GetVehicle,
             Generated::WithRawCallbackMethod_ListVehicles,
             Generated::WithRawCallbackMethod_DeleteVehicle,
             Generated::WithRawCallbackMethod_SetMission,
             Generated::WithRawCallbackMethod_ForgetScans, Generated::WithRawCallbackMethod_Drive,
             Generated::WithRawCallbackMethod_Watch>())>;

std::string_view Authorization(const grpc::CallbackServerContext& context) {
  const auto& metadata = context.client_metadata();
  const auto header = metadata.find("authorization");
  if (header == metadata.end()) return {};
  return {header->second.data(), header->second.size()};
}

// The contents of TlsFiles.
struct Identity {
  std::string chain;
  std::string key;
  std::string client_ca;
};

// Lives until both gRPC and the job on the pool are done with it.
struct UnaryCall final : grpc::ServerUnaryReactor {
  void OnCancel() override { context.cancelled = true; }
  void OnDone() override { self.reset(); }

  CallContext context;
  Quota::Ticket place;
  Quota::Ticket bytes;
  std::shared_ptr<UnaryCall> self;
};

class Service final : public RawService {
 public:
  Service(int plan_threads, Api& api, const Tokens& tokens, const Identity& identity)
      : api_(api),
        tokens_(tokens),
        relays_(identity.chain, identity.key),
        plans_("plan", plan_threads, DriveRuntime::kPlanCallNiceness),
        maps_("put-map", plan_threads, DriveRuntime::kPlanCallNiceness),
        calls_("call", kWaitingThreads, DriveRuntime::kQuickNiceness),
        missions_("set-mission", kWaitingThreads),
        claims_("claim", kWaitingThreads),
        updates_("large-update", 2 * plan_threads, DriveRuntime::kQuickNiceness),
        watches_("watch", 2, DriveRuntime::kSlowNiceness) {}

  // gRPC's own grace would also be spent on idle connections that do not answer its farewell.
  void Drain() {
    open_.Close(absl::UnavailableError("the server is stopping"));
    const Clock::time_point end = InSeconds(kCallGrace);
    while (api_.plans.used() + api_.calls.used() > 0 && Clock::now() < end) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  }

#define FAIRWAY_UNARY(Method, action, pool)                                                     \
  grpc::ServerUnaryReactor* Method(grpc::CallbackServerContext* context,                        \
                                   const grpc::ByteBuffer* request, grpc::ByteBuffer* response) \
      override {                                                                                \
    return Start({#Method, Action::action, pool}, Bind(&Api::Method, *request, *response),      \
                 *context, request->Length());                                                  \
  }
  // A cancel has a pool of its own, so that it never waits behind a large map.
  FAIRWAY_UNARY(Plan, kPlan, plans_)
  FAIRWAY_UNARY(PutMap, kChange, maps_)
  FAIRWAY_UNARY(GetMap, kRead, calls_)
  FAIRWAY_UNARY(ListMaps, kRead, calls_)
  FAIRWAY_UNARY(DeleteMap, kChange, calls_)
  FAIRWAY_UNARY(PutVehicle, kChange, calls_)
  FAIRWAY_UNARY(GetVehicle, kRead, calls_)
  FAIRWAY_UNARY(ListVehicles, kRead, calls_)
  FAIRWAY_UNARY(DeleteVehicle, kChange, calls_)
  FAIRWAY_UNARY(SetMission, kChange, missions_)
  FAIRWAY_UNARY(ForgetScans, kChange, missions_)
#undef FAIRWAY_UNARY

  DriveReactor* Drive(grpc::CallbackServerContext* context) override {
    const bool is_relayed = context->client_metadata().contains(kRelayedKey);
    return StartDrive({api_, claims_, updates_, open_}, Identify(*context, Action::kDrive),
                      {is_relayed ? nullptr : &relays_, std::string(Authorization(*context))});
  }

  WatchReactor* Watch(grpc::CallbackServerContext* context,
                      const grpc::ByteBuffer* request) override {
    return StartWatch({api_, watches_, watches_, open_}, Identify(*context, Action::kRead),
                      *request);
  }

 private:
  struct Route {
    const char* method;
    Action action;
    WorkPool& pool;
  };
  using Handler = std::function<absl::Status(const CallContext&)>;

  // Refuses at once a caller whose role rules out the action, whatever the request says.
  absl::StatusOr<Caller> Identify(const grpc::CallbackServerContext& context, Action action) const {
    FAIRWAY_ASSIGN_OR_RETURN(Caller caller, tokens_.Authenticate(Authorization(context)));
    FAIRWAY_RETURN_IF_ERROR(caller.May(action, caller.vehicle_id));
    return caller;
  }

  template <typename Request, typename Response>
  Handler Bind(Api::Result<Response> (Api::*method)(const CallContext&, const Request&),
               const grpc::ByteBuffer& in, grpc::ByteBuffer& out) {
    return [this, method, in = in, &out](const CallContext& call) mutable -> absl::Status {
      google::protobuf::Arena arena;
      Request& request = *google::protobuf::Arena::CreateMessage<Request>(&arena);
      FAIRWAY_RETURN_IF_ERROR(ParseRequest(View(TakeBytes(in)), api_.limits(), request));
      FAIRWAY_ASSIGN_OR_RETURN(const Response response, (api_.*method)(call, request));
      out = ToBytes(response);
      return absl::OkStatus();
    };
  }

  grpc::ServerUnaryReactor* Start(const Route& route, Handler handler,
                                  const grpc::CallbackServerContext& context, size_t bytes) {
    const auto call = std::make_shared<UnaryCall>();
    call->self = call;
    const auto admit = [&]() -> absl::Status {
      FAIRWAY_RETURN_IF_ERROR(open_.closed());
      FAIRWAY_ASSIGN_OR_RETURN(call->context.caller, Identify(context, route.action));
      FAIRWAY_ASSIGN_OR_RETURN(call->place,
                               (route.action == Action::kPlan ? api_.plans : api_.calls).Take());
      FAIRWAY_ASSIGN_OR_RETURN(call->bytes, api_.request_bytes.Take(bytes));
      return absl::OkStatus();
    };
    const auto finish = [this, call, method = route.method](const absl::Status& status) {
      call->place.reset();
      call->bytes.reset();
      call->Finish(Conclude(method, status, api_.metrics()));
    };
    if (const absl::Status status = admit(); !status.ok()) {
      finish(status);
    } else {
      route.pool.Run([call, finish, handler = std::move(handler)] {
        absl::Status status = absl::CancelledError();
        try {
          if (!call->context.cancelled) status = handler(call->context);
        } catch (const std::bad_alloc&) {
          status = absl::ResourceExhaustedError("the server's memory ran out during this call");
        }
        finish(status);
      });
    }
    return call.get();
  }

  Api& api_;
  const Tokens& tokens_;
  Relays relays_;
  OpenStreams open_;
  WorkPool plans_;
  WorkPool maps_;
  WorkPool calls_;
  WorkPool missions_;
  WorkPool claims_;
  WorkPool updates_;
  WorkPool watches_;
};

absl::StatusOr<Identity> ReadIdentity(const TlsFiles& tls) {
  Identity identity;
  if (!tls.enabled()) return identity;
  FAIRWAY_ASSIGN_OR_RETURN(identity.key, ReadSecretFile("--tls-key", tls.key));
  FAIRWAY_ASSIGN_OR_RETURN(identity.chain, ReadSecretFile("--tls-cert", tls.certificate));
  if (tls.mutual()) {
    FAIRWAY_ASSIGN_OR_RETURN(identity.client_ca, ReadSecretFile("--tls-client-ca", tls.client_ca));
  }
  return identity;
}

std::shared_ptr<grpc::ServerCredentials> Credentials(const TlsFiles& tls,
                                                     const Identity& identity) {
  if (!tls.enabled()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(
      tls.mutual() ? GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY
                   : GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE);
  options.pem_key_cert_pairs = {{identity.key, identity.chain}};
  options.pem_root_certs = identity.client_ca;
  return grpc::SslServerCredentials(options);
}

// `port` is the one that it listens on.
Address Advertised(const GrpcOptions& options, int port) {
  if (options.advertise)
    return {options.advertise->host, options.advertise->port != 0 ? options.advertise->port : port};
  const std::string& host = options.address.host;
  std::array<char, HOST_NAME_MAX + 1> name{};
  const bool is_everywhere = host == "0.0.0.0" || host == "::";
  return {is_everywhere && gethostname(name.data(), HOST_NAME_MAX) == 0 ? name.data() : host, port};
}

void Configure(grpc::ServerBuilder& builder, const GrpcOptions& options, const Limits& limits) {
  builder.SetMaxReceiveMessageSize(static_cast<int>(limits.max_message_bytes));
  // gRPC would inflate a compressed message in full before it checked the size.
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_GZIP, false);
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_DEFLATE, false);
  // Otherwise a second server on the same port would start, and take half of the connections.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Nobody reads these statistics, which would be counted for every message.
  builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);
  // gRPC would ping each connection to size its window, and thousands of those come in bursts. A
  // fixed window of 1 MiB carries 50 MB a second over a round trip of 20 ms.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, 1 << 20);

  const int keepalive = static_cast<int>(1000 * options.keepalive);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, keepalive);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, keepalive);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kLeastPingInterval);
}

// Both libraries would write to standard error in formats of their own.
void CaptureLibraryLogs() {
  gpr_set_log_function([](gpr_log_func_args* line) {
    Log(line->severity == GPR_LOG_SEVERITY_ERROR ? LogLevel::kWarning : LogLevel::kDebug,
        "gRPC: ", line->message);
  });
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& message) {
        Log(LogLevel::kDebug, "Protobuf: ", message);
      });
}

class RunningServer final : public GrpcServer {
 public:
  RunningServer(int plan_threads, Api& api, const Tokens& tokens, const Identity& identity)
      : service_(plan_threads, api, tokens, identity) {}

  ~RunningServer() override {
    if (!server_) return;
    service_.Drain();
    server_->Shutdown(std::chrono::system_clock::now() + kSendGrace);
  }

  absl::Status Listen(const GrpcOptions& options, const Limits& limits,
                      const std::shared_ptr<grpc::ServerCredentials>& credentials) {
    CaptureLibraryLogs();
    // Debian's Abseil tracks the order of all of gRPC's locks, under one lock for the process.
    absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
    grpc::EnableDefaultHealthCheckService(true);
    grpc::ServerBuilder builder;
    Configure(builder, options, limits);
    builder.AddListeningPort(options.address.ToString(), credentials, &port_);
    builder.RegisterCallbackGenericService(reflection_.get());
    server_ = builder.RegisterService(&service_).BuildAndStart();
    if (!server_) {
      return absl::UnavailableError(absl::StrCat("cannot listen on ", options.address.ToString(),
                                                 "; if the port is in use, change --listen"));
    }
    server_->GetHealthCheckService()->SetServingStatus("liveness", true);
    SetReady(true);
    return absl::OkStatus();
  }

  int port() const override { return port_; }

  void SetReady(bool ready) override {
    for (const char* name : {"", Generated::service_full_name()}) {
      server_->GetHealthCheckService()->SetServingStatus(name, ready);
    }
  }

 private:
  Service service_;
  std::unique_ptr<grpc::CallbackGenericService> reflection_ = MakeReflection();
  int port_ = 0;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<GrpcServer>> GrpcServer::Start(const GrpcOptions& options, Api& api,
                                                              const Tokens& tokens) {
  FAIRWAY_ASSIGN_OR_RETURN(const Identity identity, ReadIdentity(options.tls));
  auto server = std::make_unique<RunningServer>(options.plan_threads, api, tokens, identity);
  FAIRWAY_RETURN_IF_ERROR(
      server->Listen(options, api.limits(), Credentials(options.tls, identity)));
  api.fleet().floors().Advertise(
      {Advertised(options, server->port()).ToString(), FirstCertificate(identity.chain)});
  return server;
}

}  // namespace fairway::server
