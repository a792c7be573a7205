// An in-process server on loopback, whose Drive answers are a test's to choose.
#pragma once

#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <functional>
#include <mutex>
#include <vector>

#include "fairway/client/client.h"
#include "fairway/v1/planner_service.grpc.pb.h"

namespace fairway::test {

class MockServer final : public v1::PlannerService::Service {
 public:
  // Fills in the response, or ends the stream with an error.
  using Answer = std::function<grpc::Status(const v1::DriveRequest&, v1::DriveResponse&)>;

  explicit MockServer(Answer answer) : answer_(std::move(answer)) {
    grpc::ServerBuilder builder;
    builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port_);
    server_ = builder.RegisterService(this).BuildAndStart();
  }
  ~MockServer() override { server_->Shutdown(std::chrono::system_clock::now()); }

  client::Client Connect(client::ClientOptions options = {}) const {
    options.server = "127.0.0.1:" + std::to_string(port_);
    return client::Client::Create(options).value();
  }

  // The requests of each stream so far.
  std::vector<std::vector<v1::DriveRequest>> streams() {
    const std::lock_guard lock(mutex_);
    return streams_;
  }

  // Of each SetMission call so far.
  std::vector<std::string> request_ids() {
    const std::lock_guard lock(mutex_);
    return request_ids_;
  }

 private:
  // Every other answer is lost, as a proxy reports it.
  grpc::Status SetMission(grpc::ServerContext*, const v1::SetMissionRequest* request,
                          v1::SetMissionResponse*) override {
    const std::lock_guard lock(mutex_);
    request_ids_.push_back(request->request_id());
    return request_ids_.size() % 2 == 0 ? grpc::Status::OK : grpc::Status(grpc::INTERNAL, "reset");
  }

  grpc::Status Drive(
      grpc::ServerContext*,
      grpc::ServerReaderWriter<v1::DriveResponse, v1::DriveRequest>* stream) override {
    std::unique_lock lock(mutex_);
    const size_t index = streams_.size();
    streams_.emplace_back();
    lock.unlock();
    for (v1::DriveRequest request; stream->Read(&request);) {
      lock.lock();
      streams_[index].push_back(request);
      lock.unlock();
      v1::DriveResponse response;
      response.set_sequence(request.sequence());
      if (grpc::Status status = answer_(request, response); !status.ok()) return status;
      stream->Write(response);
    }
    return grpc::Status::OK;
  }

  // One response, and then the server is lost.
  grpc::Status Watch(grpc::ServerContext*, const v1::WatchRequest*,
                     grpc::ServerWriter<v1::WatchResponse>* stream) override {
    stream->Write({});
    return {grpc::UNAVAILABLE, "away"};
  }

  // Three pages, each of one map that is named after the call's authorization.
  grpc::Status ListMaps(grpc::ServerContext* context, const v1::ListMapsRequest* request,
                        v1::ListMapsResponse* response) override {
    const auto header = context->client_metadata().find("authorization");
    if (header == context->client_metadata().end()) return {grpc::UNAUTHENTICATED, "no token"};
    response->add_maps()->set_id(std::string(header->second.data(), header->second.size()) +
                                 request->page_token());
    if (request->page_token().size() < 2)
      response->set_next_page_token(request->page_token() + "+");
    return grpc::Status::OK;
  }

  const Answer answer_;
  std::mutex mutex_;
  std::vector<std::vector<v1::DriveRequest>> streams_;
  std::vector<std::string> request_ids_;
  int port_ = 0;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace fairway::test
