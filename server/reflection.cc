#include "server/reflection.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/descriptor.pb.h>

#include <array>

#include "cubicut/v1/reducer.pb.h"
#include "grpc/health/v1/health.pb.h"
#include "grpc/reflection/v1/reflection.pb.h"

namespace cubicut {
namespace {

using google::protobuf::FileDescriptor;
using grpc::reflection::v1::ServerReflectionRequest;
using grpc::reflection::v1::ServerReflectionResponse;

void SetReflectionError(absl::StatusCode code, const std::string& message,
                        ServerReflectionResponse& response) {
  response.mutable_error_response()->set_error_code(static_cast<int>(code));
  response.mutable_error_response()->set_error_message(message);
}

// Adds the file and all that it imports.
void DescribeFile(const FileDescriptor* file, ServerReflectionResponse& response) {
  if (file == nullptr) {
    return SetReflectionError(absl::StatusCode::kNotFound, "no such file or symbol", response);
  }
  google::protobuf::FileDescriptorProto description;
  file->CopyTo(&description);
  file->CopyJsonNameTo(&description);
  response.mutable_file_descriptor_response()->add_file_descriptor_proto(
      description.SerializeAsString());
  for (int index = 0; index < file->dependency_count(); ++index) {
    DescribeFile(file->dependency(index), response);
  }
}

}  // namespace

bool IsReflectionMethod(const std::string& method) {
  return method == "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo" ||
         method == "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";
}

absl::StatusOr<std::string> Reflect(const std::string& request_bytes) {
  ServerReflectionRequest request;
  if (!request.ParseFromString(request_bytes)) {
    return absl::InvalidArgumentError("the request is not a ServerReflectionRequest message");
  }
  const std::array served = {v1::ReduceRequest::descriptor()->file(),
                             grpc::health::v1::HealthCheckRequest::descriptor()->file(),
                             ServerReflectionRequest::descriptor()->file()};
  const google::protobuf::DescriptorPool& pool = *served.front()->pool();

  ServerReflectionResponse response;
  response.set_valid_host(request.host());
  *response.mutable_original_request() = request;
  switch (request.message_request_case()) {
    case ServerReflectionRequest::kListServices:
      for (const FileDescriptor* file : served) {
        response.mutable_list_services_response()->add_service()->set_name(
            file->service(0)->full_name());
      }
      break;
    case ServerReflectionRequest::kFileByFilename:
      DescribeFile(pool.FindFileByName(request.file_by_filename()), response);
      break;
    case ServerReflectionRequest::kFileContainingSymbol:
      DescribeFile(pool.FindFileContainingSymbol(request.file_containing_symbol()), response);
      break;
    case ServerReflectionRequest::kAllExtensionNumbersOfType:
      response.mutable_all_extension_numbers_response()->set_base_type_name(
          request.all_extension_numbers_of_type());
      break;
    case ServerReflectionRequest::kFileContainingExtension:
      SetReflectionError(absl::StatusCode::kNotFound, "the API has no extensions", response);
      break;
    case ServerReflectionRequest::MESSAGE_REQUEST_NOT_SET:
      SetReflectionError(absl::StatusCode::kUnimplemented, "unknown kind of request", response);
      break;
  }
  return response.SerializeAsString();
}

}  // namespace cubicut
