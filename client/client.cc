#include "fairway/client/client.h"

#include <grpcpp/create_channel.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <random>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "fairway/client/connection.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::client {
namespace {

// Short enough that a vehicle misses one command when a proxy has another replica ready.
constexpr absl::Duration kFirstBackoff = absl::Milliseconds(20);
constexpr absl::Duration kLongestCallBackoff = absl::Seconds(1);
constexpr int kPageSize = 1000;  // the most that a server returns
// More than any bundle of certificates; keeps a wrong path such as /dev/zero harmless.
constexpr size_t kMaxCredentialBytes = 4 << 20;

absl::StatusOr<std::string> ReadCredential(const char* what, const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::string content(kMaxCredentialBytes, '\0');
  if (file) file.read(content.data(), std::ssize(content));
  if (!file.is_open() || file.bad()) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot read the ", what, " ", path, ": ", std::strerror(errno)));
  }
  content.resize(file.gcount());
  return content;
}

// Empty for an empty path.
absl::StatusOr<std::string> ReadPem(const char* what, const std::string& path, const char* label) {
  if (path.empty()) return "";
  ASSIGN_OR_RETURN(std::string pem, ReadCredential(what, path));
  if (!absl::StrContains(pem, absl::StrCat(label, "-----"))) {
    return absl::InvalidArgumentError(
        absl::StrCat("the ", what, " ", path, " holds no ", label, " in PEM form"));
  }
  return pem;
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> Credentials(
    const ClientOptions& options) {
  if (!options.tls) return grpc::InsecureChannelCredentials();
  if (options.tls_cert_file.empty() != options.tls_key_file.empty()) {
    return absl::InvalidArgumentError("mutual TLS needs both a certificate and its key");
  }
  grpc::SslCredentialsOptions ssl;
  ASSIGN_OR_RETURN(ssl.pem_root_certs,
                   ReadPem("TLS authority", options.tls_ca_file, "CERTIFICATE"));
  ASSIGN_OR_RETURN(ssl.pem_cert_chain,
                   ReadPem("TLS certificate", options.tls_cert_file, "CERTIFICATE"));
  ASSIGN_OR_RETURN(ssl.pem_private_key, ReadPem("TLS key", options.tls_key_file, "PRIVATE KEY"));
  return grpc::SslCredentials(ssl);
}

// Runs `attempt` until it succeeds or is refused, or `retry_for` has passed. That
// time starts again after an attempt that has set `was_answered`.
absl::Status Retry(Connection& connection, absl::Duration timeout,
                   const std::function<grpc::Status(Stub&, grpc::ClientContext&)>& attempt,
                   bool* was_answered = nullptr) {
  absl::Time give_up = absl::Now() + connection.options().retry_for;
  for (int failures = 1;; ++failures) {
    grpc::ClientContext context;
    connection.Authorize(context);
    context.set_deadline(absl::ToChronoTime(absl::Now() + timeout));
    const std::shared_ptr<Stub> stub = connection.stub();
    absl::Status status = FromGrpc(attempt(*stub, context));
    if (!IsTransient(status)) return status;
    connection.Discard(stub);
    if (was_answered != nullptr && std::exchange(*was_answered, false)) {
      give_up = absl::Now() + connection.options().retry_for;
      failures = 1;
    }
    if (absl::Now() >= give_up) return status;
    absl::SleepFor(Backoff(failures, kLongestCallBackoff));
  }
}

template <typename Request, typename Response>
absl::StatusOr<Response> Call(Connection& connection,
                              grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                           Response*),
                              const Request& request, absl::Duration extra_time = {}) {
  Response response;
  RETURN_IF_ERROR(Retry(connection, connection.options().timeout + extra_time,
                        [&](Stub& stub, grpc::ClientContext& context) {
                          return (stub.*method)(&context, request, &response);
                        }));
  return response;
}

template <typename Item, typename Request, typename Response>
absl::StatusOr<std::vector<Item>> ListAll(
    Connection& connection,
    grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
    const google::protobuf::RepeatedPtrField<Item>& (Response::*items)() const) {
  std::vector<Item> all;
  Request request;
  request.set_page_size(kPageSize);
  do {
    ASSIGN_OR_RETURN(const Response page, Call(connection, method, request));
    all.insert(all.end(), (page.*items)().begin(), (page.*items)().end());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return all;
}

// Every attempt at one call carries the same id, so a retry does not start the mission afresh.
v1::SetMissionRequest MissionRequest(const std::string& vehicle_id) {
  v1::SetMissionRequest request;
  request.set_vehicle_id(vehicle_id);
  std::random_device random;
  for (int i = 0; i < 4; ++i)
    absl::StrAppend(request.mutable_request_id(), absl::Hex(random(), absl::kZeroPad8));
  return request;
}

}  // namespace

absl::Duration Backoff(int failures, absl::Duration longest) {
  thread_local std::minstd_rand random(std::random_device{}());
  const absl::Duration full = kFirstBackoff * (int64_t{1} << std::clamp(failures - 1, 0, 20));
  return std::min(full, longest) * std::uniform_real_distribution(0.5, 1.0)(random);
}

std::shared_ptr<Stub> Connection::stub() {
  const std::lock_guard lock(mutex_);
  if (stub_) return stub_;
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  const int keepalive = std::min<int64_t>(absl::ToInt64Milliseconds(options_.keepalive), INT_MAX);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, keepalive);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, keepalive);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);  // a Watch sends no data
  if (!options_.tls_server_name.empty()) {
    arguments.SetSslTargetNameOverride(options_.tls_server_name);
  }
  stub_ = v1::PlannerService::NewStub(
      grpc::CreateCustomChannel(options_.server, credentials_, arguments));
  return stub_;
}

void Connection::Discard(const std::shared_ptr<Stub>& failed) {
  const std::lock_guard lock(mutex_);
  if (stub_ == failed) stub_.reset();
}

void Connection::Authorize(grpc::ClientContext& context) const {
  if (!options_.token.empty()) context.AddMetadata("authorization", "Bearer " + options_.token);
}

absl::StatusOr<std::string> ReadTokenFile(const std::string& path) {
  ASSIGN_OR_RETURN(std::string token, ReadCredential("token file", path));
  // PowerShell writes UTF-16. A token is ASCII, so in any encoding it is what is left of the bytes
  // without the zeros and the byte-order mark.
  std::erase(token, '\0');
  for (const absl::string_view mark : {"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}) {
    if (absl::StartsWith(token, mark)) token.erase(0, mark.size());
  }
  absl::StripAsciiWhitespace(&token);
  if (token.empty()) return absl::InvalidArgumentError("the token file " + path + " is empty");
  return token;
}

absl::StatusOr<ClientOptions> ClientOptions::FromEnvironment() {
  const auto take = [](const char* name, std::string& value) {
    const char* text = std::getenv(name);
    if (text != nullptr && *text != '\0') value = text;
  };
  ClientOptions options;
  std::string tls = "0";
  std::string token_file;
  take("FAIRWAY_SERVER", options.server);
  take("FAIRWAY_TLS", tls);
  take("FAIRWAY_TLS_CA", options.tls_ca_file);
  take("FAIRWAY_TLS_CERT", options.tls_cert_file);
  take("FAIRWAY_TLS_KEY", options.tls_key_file);
  take("FAIRWAY_TLS_SERVER_NAME", options.tls_server_name);
  take("FAIRWAY_TOKEN", options.token);
  take("FAIRWAY_TOKEN_FILE", token_file);
  if (!absl::SimpleAtob(tls, &options.tls)) {
    return absl::InvalidArgumentError("FAIRWAY_TLS is \"" + tls + "\"; it must be 1 or 0");
  }
  if (options.token.empty() && !token_file.empty()) {
    ASSIGN_OR_RETURN(options.token, ReadTokenFile(token_file));
  }
  return options;
}

absl::StatusOr<Client> Client::Create(ClientOptions options) {
  if (options.server.empty()) return absl::InvalidArgumentError("the server's address is empty");
  // gRPC aborts the process on a header value that is not printable.
  if (!std::all_of(options.token.begin(), options.token.end(), absl::ascii_isgraph)) {
    return absl::InvalidArgumentError("a token must be one word of printable ASCII");
  }
  options.tls = options.tls || !options.tls_ca_file.empty() || !options.tls_cert_file.empty() ||
                !options.tls_key_file.empty() || !options.tls_server_name.empty();
  ASSIGN_OR_RETURN(auto credentials, Credentials(options));
  return Client(std::make_shared<Connection>(std::move(options), std::move(credentials)));
}

const ClientOptions& Client::options() const { return connection_->options(); }

absl::StatusOr<v1::PlanResponse> Client::Plan(const v1::PlanRequest& request) const {
  const double time_limit = request.time_limit() > 0 ? request.time_limit() : 0;
  return Call(*connection_, &Stub::Plan, request, absl::Seconds(time_limit));
}

absl::Status Client::PutMap(v1::Map map) const {
  v1::PutMapRequest request;
  *request.mutable_map() = std::move(map);
  return Call(*connection_, &Stub::PutMap, request).status();
}

absl::StatusOr<v1::GetMapResponse> Client::GetMap(const std::string& map_id) const {
  v1::GetMapRequest request;
  request.set_map_id(map_id);
  return Call(*connection_, &Stub::GetMap, request);
}

absl::StatusOr<std::vector<v1::MapSummary>> Client::ListMaps() const {
  return ListAll<v1::MapSummary>(*connection_, &Stub::ListMaps, &v1::ListMapsResponse::maps);
}

absl::Status Client::DeleteMap(const std::string& map_id) const {
  v1::DeleteMapRequest request;
  request.set_map_id(map_id);
  return Call(*connection_, &Stub::DeleteMap, request).status();
}

absl::Status Client::PutVehicle(v1::Vehicle vehicle) const {
  v1::PutVehicleRequest request;
  *request.mutable_vehicle() = std::move(vehicle);
  return Call(*connection_, &Stub::PutVehicle, request).status();
}

absl::StatusOr<v1::GetVehicleResponse> Client::GetVehicle(const std::string& vehicle_id) const {
  v1::GetVehicleRequest request;
  request.set_vehicle_id(vehicle_id);
  return Call(*connection_, &Stub::GetVehicle, request);
}

absl::StatusOr<std::vector<v1::VehicleSummary>> Client::ListVehicles() const {
  return ListAll<v1::VehicleSummary>(*connection_, &Stub::ListVehicles,
                                     &v1::ListVehiclesResponse::vehicles);
}

absl::Status Client::DeleteVehicle(const std::string& vehicle_id) const {
  v1::DeleteVehicleRequest request;
  request.set_vehicle_id(vehicle_id);
  return Call(*connection_, &Stub::DeleteVehicle, request).status();
}

absl::Status Client::SetMission(const std::string& vehicle_id, v1::Mission mission) const {
  v1::SetMissionRequest request = MissionRequest(vehicle_id);
  *request.mutable_mission() = std::move(mission);
  return Call(*connection_, &Stub::SetMission, request).status();
}

absl::Status Client::CancelMission(const std::string& vehicle_id) const {
  return Call(*connection_, &Stub::SetMission, MissionRequest(vehicle_id)).status();
}

absl::Status Client::ForgetScans(const std::string& vehicle_id) const {
  v1::ForgetScansRequest request;
  request.set_vehicle_id(vehicle_id);
  return Call(*connection_, &Stub::ForgetScans, request).status();
}

absl::Status Client::Watch(const v1::WatchRequest& request,
                           const std::function<bool(const v1::WatchResponse&)>& on_change) const {
  bool was_answered = false;
  return Retry(
      *connection_, absl::InfiniteDuration(),
      [&](Stub& stub, grpc::ClientContext& context) {
        const auto stream = stub.Watch(&context, request);
        v1::WatchResponse response;
        bool wanted = true;
        while (stream->Read(&response)) {
          was_answered = true;
          wanted = wanted && on_change(response);
          if (!wanted) context.TryCancel();
        }
        const grpc::Status status = stream->Finish();
        return wanted ? status : grpc::Status::OK;
      },
      &was_answered);
}

}  // namespace fairway::client
