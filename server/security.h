// Who may call: TLS, client certificates and bearer tokens.

#ifndef CUBICUT_SERVER_SECURITY_H_
#define CUBICUT_SERVER_SECURITY_H_

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_context.h>

#include <array>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "proto/endpoint.h"
#include "proto/tls.h"
#include "server/client_certificates.h"
#include "server/config.h"

namespace cubicut {

class Security {
 public:
  // Reads and checks the files.
  static absl::StatusOr<Security> Load(const SecurityConfig& config);

  // Refuses to expose a numeric address beyond loopback unless that is safe or was asked for.
  absl::Status CheckExposure(const Endpoint& endpoint) const;

  std::shared_ptr<grpc::ServerCredentials> Credentials() const;

  // Who calls: known by the place of its token in the file, else by the address that a proxy
  // forwarded, else by its connection. UNAUTHENTICATED unless the call brings all that is demanded.
  absl::StatusOr<std::string> Authenticate(const grpc::CallbackServerContext& context) const;

 private:
  using Digest = std::array<unsigned char, 32>;
  static Digest Hash(absl::string_view token);

  SecurityConfig config_;
  TlsFiles tls_;
  std::shared_ptr<ClientCertificates> client_certificates_;  // Null unless they are demanded.
  std::vector<Digest> tokens_;
};

}  // namespace cubicut

#endif  // CUBICUT_SERVER_SECURITY_H_
