// gRPC's reflection, v1 and v1alpha, with the comments of the .proto files. gRPC's own serves the
// descriptors that are compiled in, which have none.
#pragma once

#include <memory>
#include <string_view>

#include "grpcpp/generic/async_generic_service.h"

namespace fairway::server {

// It takes every call that no other service does, and says Unimplemented of the rest.
std::unique_ptr<grpc::CallbackGenericService> MakeReflection();

// A FileDescriptorSet of the server's services, made by the build. A file follows its imports.
std::string_view ServedDescriptors();

}  // namespace fairway::server
