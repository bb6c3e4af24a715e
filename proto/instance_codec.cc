#include "proto/instance_codec.h"

#include <google/protobuf/util/json_util.h>

#include <climits>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "proto/convert.h"

namespace cubicut {

absl::StatusOr<InstanceData> ParseInstanceBinary(std::string_view bytes) {
  if (bytes.size() > INT_MAX) {
    return absl::InvalidArgumentError("a protobuf message cannot be larger than 2 GiB");
  }
  v1::Instance message;
  if (!message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
    return absl::InvalidArgumentError("not a cubicut.v1.Instance message, or one that is cut off");
  }
  const auto& unknown = v1::Instance::GetReflection()->GetUnknownFields(message);
  if (!unknown.empty()) {
    return absl::InvalidArgumentError(absl::StrCat("not a cubicut.v1.Instance message: field ",
                                                   unknown.field(0).number(),
                                                   " is unknown or has another type"));
  }
  return FromProto(message);
}

absl::StatusOr<InstanceData> ParseInstanceJson(std::string_view text) {
  v1::Instance message;
  const auto status =
      google::protobuf::util::JsonStringToMessage({text.data(), text.size()}, &message);
  if (!status.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat("not a cubicut.v1.Instance in JSON: ",
                     absl::StripAsciiWhitespace(std::string(status.message()))));
  }
  return FromProto(message);
}

absl::StatusOr<std::string> SerializeInstanceBinary(const InstanceData& instance) {
  const v1::Instance message = ToProto(instance);
  if (message.ByteSizeLong() > INT_MAX) {
    return absl::OutOfRangeError("the instance is above protobuf's limit of 2 GiB");
  }
  return message.SerializeAsString();
}

absl::StatusOr<std::string> SerializeInstanceJson(const InstanceData& instance) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  std::string text;
  const auto status =
      google::protobuf::util::MessageToJsonString(ToProto(instance), &text, options);
  if (!status.ok()) return absl::OutOfRangeError(std::string(status.message()));
  // Version 0.1 refuses these keys, so they stand only where they say something.
  return absl::StrReplaceAll(text, {{R"(,"repulsion":0,"node_weights":[])", ""}}) + "\n";
}

}  // namespace cubicut
