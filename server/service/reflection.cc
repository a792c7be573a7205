#include "fairway/server/service/reflection.h"

#include <map>
#include <set>

#include "fairway/server/service/stream_call.h"
#include "google/protobuf/descriptor.pb.h"
#include "grpc/reflection/v1/reflection.pb.h"

namespace fairway::server {
namespace {

namespace pb = google::protobuf;
using grpc::reflection::v1::ServerReflectionRequest;
using grpc::reflection::v1::ServerReflectionResponse;

// Anyone may ask, and an answer repeats its question.
constexpr int kMostStreams = 64;
constexpr size_t kMostRequestBytes = 4096;

class Catalog {
 public:
  Catalog() {
    pb::FileDescriptorSet set;
    set.ParseFromString(std::string(ServedDescriptors()));
    for (const pb::FileDescriptorProto& proto : set.file()) {
      const pb::FileDescriptor* file = pool_.BuildFile(proto);
      bytes_[file] = proto.SerializeAsString();
      for (int i = 0; i < file->service_count(); ++i) {
        services_.insert(file->service(i)->full_name());
      }
    }
  }

  ServerReflectionResponse Answer(const ServerReflectionRequest& request) const {
    ServerReflectionResponse response;
    response.set_valid_host(request.host());
    *response.mutable_original_request() = request;
    const pb::FileDescriptor* file = nullptr;
    if (request.has_list_services()) {
      for (const std::string& name : services_) {
        response.mutable_list_services_response()->add_service()->set_name(name);
      }
    } else if (request.has_file_by_filename()) {
      file = pool_.FindFileByName(request.file_by_filename());
    } else if (request.has_file_containing_symbol()) {
      file = pool_.FindFileContainingSymbol(request.file_containing_symbol());
    } else if (const std::string& type = request.all_extension_numbers_of_type();
               pool_.FindMessageTypeByName(type) != nullptr) {
      response.mutable_all_extension_numbers_response()->set_base_type_name(type);  // it has none
    }
    if (file != nullptr) {
      std::set<const pb::FileDescriptor*> added;
      AddWithImports(file, added, response);
    }
    if (response.message_response_case() == ServerReflectionResponse::MESSAGE_RESPONSE_NOT_SET) {
      response.mutable_error_response()->set_error_code(grpc::NOT_FOUND);
      response.mutable_error_response()->set_error_message("there is no such file or symbol");
    }
    return response;
  }

 private:
  void AddWithImports(const pb::FileDescriptor* file, std::set<const pb::FileDescriptor*>& added,
                      ServerReflectionResponse& response) const {
    if (!added.insert(file).second) return;
    response.mutable_file_descriptor_response()->add_file_descriptor_proto(bytes_.at(file));
    for (int i = 0; i < file->dependency_count(); ++i) {
      AddWithImports(file->dependency(i), added, response);
    }
  }

  pb::DescriptorPool pool_;
  std::map<const pb::FileDescriptor*, std::string> bytes_;
  std::set<std::string> services_;
};

// Reads a question, writes its answer, and so on. It deletes itself.
class Dialogue final : public grpc::ServerGenericBidiReactor {
 public:
  Dialogue(const Catalog& catalog, absl::StatusOr<Quota::Ticket> place)
      : catalog_(catalog), place_(std::move(place)) {
    if (place_.ok()) {
      StartRead(&bytes_);
    } else {
      Finish({grpc::RESOURCE_EXHAUSTED, std::string(place_.status().message())});
    }
  }

  void OnReadDone(bool ok) override {
    if (!ok) return Finish(grpc::Status::OK);
    ServerReflectionRequest request;
    if (bytes_.Length() > kMostRequestBytes ||
        !request.ParseFromString(std::string(View(TakeBytes(bytes_))))) {
      return Finish({grpc::INVALID_ARGUMENT, "this is not a request for reflection"});
    }
    bytes_ = ToBytes(catalog_.Answer(request));
    StartWrite(&bytes_);
  }

  void OnWriteDone(bool ok) override { ok ? StartRead(&bytes_) : Finish(grpc::Status::CANCELLED); }
  void OnDone() override { delete this; }

 private:
  const Catalog& catalog_;
  absl::StatusOr<Quota::Ticket> place_;
  grpc::ByteBuffer bytes_;
};

class Reflection final : public grpc::CallbackGenericService {
 public:
  grpc::ServerGenericBidiReactor* CreateReactor(
      grpc::GenericCallbackServerContext* context) override {
    // The two versions have the same messages.
    for (const char* version : {"v1", "v1alpha"}) {
      if (context->method() ==
          absl::StrCat("/grpc.reflection.", version, ".ServerReflection/ServerReflectionInfo")) {
        return new Dialogue(catalog_, streams_.Take());
      }
    }
    return CallbackGenericService::CreateReactor(context);
  }

 private:
  Catalog catalog_;
  Quota streams_{"streams of reflection", kMostStreams, nullptr};
};

}  // namespace

std::unique_ptr<grpc::CallbackGenericService> MakeReflection() {
  return std::make_unique<Reflection>();
}

}  // namespace fairway::server
