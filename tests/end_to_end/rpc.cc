#include "fairway/tests/end_to_end/rpc.h"

#include "fairway/tests/end_to_end/process.h"
#include "grpcpp/create_channel.h"
#include "grpcpp/generic/generic_stub.h"

namespace fairway::test {

Rpc::Rpc(const std::string& address, std::string token,
         const std::shared_ptr<grpc::ChannelCredentials>& credentials)
    : token_(std::move(token)) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  channel_ = grpc::CreateCustomChannel(
      address, credentials ? credentials : grpc::InsecureChannelCredentials(), arguments);
  stub_ = v1::PlannerService::NewStub(channel_);
}

std::unique_ptr<grpc::ClientContext> Rpc::Context(double seconds) const {
  auto context = std::make_unique<grpc::ClientContext>();
  context->set_deadline(std::chrono::system_clock::now() +
                        std::chrono::milliseconds(static_cast<int>(1000 * seconds)));
  if (!token_.empty()) context->AddMetadata("authorization", "Bearer " + token_);
  return context;
}

#define FAIRWAY_CALL(Method)                                                                   \
  absl::StatusOr<v1::Method##Response> Rpc::Method(const v1::Method##Request& request) const { \
    v1::Method##Response response;                                                             \
    const grpc::Status status = stub_->Method(Context().get(), request, &response);            \
    if (!status.ok()) return FromGrpc(status);                                                 \
    return response;                                                                           \
  }                                                                                            \
  absl::StatusOr<v1::Method##Response> Rpc::Method(const Text& request) const {                \
    return Method(request.As<v1::Method##Request>());                                          \
  }
FAIRWAY_UNARY_CALLS(FAIRWAY_CALL);
#undef FAIRWAY_CALL

DriveStream Rpc::Drive() const {
  auto context = Context();
  auto stream = stub_->Drive(context.get());
  return {std::move(context), std::move(stream)};
}

WatchStream Rpc::Watch(const Text& request) const {
  auto context = Context();
  auto stream = stub_->Watch(context.get(), request.As<v1::WatchRequest>());
  stream->WaitForInitialMetadata();
  return {std::move(context), std::move(stream)};
}

absl::StatusOr<std::string> Rpc::Raw(const std::string& path, const std::string& request) const {
  grpc::Slice slice(request);
  const auto context = Context();
  grpc::CompletionQueue queue;
  const auto call =
      grpc::GenericStub(channel_).PrepareUnaryCall(context.get(), path, {&slice, 1}, &queue);
  grpc::ByteBuffer response;
  grpc::Status status;
  call->StartCall();
  call->Finish(&response, &status, nullptr);
  void* tag = nullptr;
  bool ok = false;
  queue.Next(&tag, &ok);
  if (!status.ok()) return FromGrpc(status);
  response.DumpToSingleSlice(&slice);
  return std::string(slice.begin(), slice.end());
}

bool Rpc::Serving(const std::string& service) const {
  // Field 1 of the request is the name, and field 1 of the response is 1 for SERVING.
  const std::string request = std::string{'\x0a', static_cast<char>(service.size())} + service;
  return Raw("/grpc.health.v1.Health/Check", request).value_or("") == "\x08\x01";
}

void Rpc::Enrol(const std::string& id, const std::string& mission,
                const std::string& map_id) const {
  ASSERT_THAT(PutVehicle("vehicle { id: '" + id + "' map_id: '" + map_id +
                         "' profile { radius: 0.3 safety_margin: 0.05 } }"),
              Succeeds());
  if (mission.empty()) return;
  ASSERT_THAT(SetMission("vehicle_id: '" + id + "' mission { " + mission + " }"), Succeeds());
}

v1::GetVehicleResponse Rpc::Vehicle(const std::string& id) const {
  return GetVehicle("vehicle_id: '" + id + "'").value();
}

HttpReply Http(const std::string& url, const std::vector<std::string>& options) {
  std::vector<std::string> command = {
      "curl",       "--silent", "--noproxy",   "*",
      "--max-time", "60",       "--write-out", "%{stderr}%{http_code}",
      url};
  command.insert(command.end(), options.begin(), options.end());
  Process curl(command);
  curl.Wait();
  return {std::stoi(curl.errors()), curl.output()};
}

HttpReply Http(int port, const std::string& path, const std::vector<std::string>& options) {
  return Http("http://127.0.0.1:" + std::to_string(port) + path, options);
}

}  // namespace fairway::test
