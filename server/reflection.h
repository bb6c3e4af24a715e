// The standard reflection service, by which tools such as grpcurl discover the API.
//
// gRPC's own implementation cannot be put behind a bearer token, and knows only version v1alpha.
// Version v1 has the same messages, so one function answers both.

#ifndef CUBICUT_SERVER_REFLECTION_H_
#define CUBICUT_SERVER_REFLECTION_H_

#include <string>

#include "absl/status/statusor.h"

namespace cubicut {

bool IsReflectionMethod(const std::string& method);

// From an encoded ServerReflectionRequest to its encoded response.
absl::StatusOr<std::string> Reflect(const std::string& request_bytes);

}  // namespace cubicut

#endif  // CUBICUT_SERVER_REFLECTION_H_
