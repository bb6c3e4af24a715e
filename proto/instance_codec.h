// An instance as the bytes of a cubicut.v1.Instance message, for code that needs no protobuf.
// Parsing checks the encoding alone; Instance::Create checks the content.

#ifndef CUBICUT_PROTO_INSTANCE_CODEC_H_
#define CUBICUT_PROTO_INSTANCE_CODEC_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/model/instance.h"

namespace cubicut {

// Both refuse unknown fields, which are the sign of some other kind of file.
absl::StatusOr<InstanceData> ParseInstanceBinary(std::string_view bytes);
absl::StatusOr<InstanceData> ParseInstanceJson(std::string_view text);

// Both fail for an instance above protobuf's limit of 2 GiB.
absl::StatusOr<std::string> SerializeInstanceBinary(const InstanceData& instance);
absl::StatusOr<std::string> SerializeInstanceJson(const InstanceData& instance);

}  // namespace cubicut

#endif  // CUBICUT_PROTO_INSTANCE_CODEC_H_
