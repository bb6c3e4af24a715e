#include "server/security.h"

#include <grpc/grpc_security_constants.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <tuple>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "proto/protocol.h"

namespace cubicut {

absl::StatusOr<Security> Security::Load(const SecurityConfig& config) {
  if (config.tls_cert_file.empty() != config.tls_key_file.empty()) {
    return absl::InvalidArgumentError("--tls-cert and --tls-key go together");
  }
  if (!config.tls_client_ca_file.empty() && config.tls_cert_file.empty()) {
    return absl::InvalidArgumentError("--tls-client-ca needs --tls-cert and --tls-key");
  }
  Security security;
  security.config_ = config;
  for (const auto& [path, label, text] :
       {std::tuple(config.tls_cert_file, "CERTIFICATE", &security.certificate_),
        std::tuple(config.tls_key_file, "PRIVATE KEY", &security.key_),
        std::tuple(config.tls_client_ca_file, "CERTIFICATE", &security.client_roots_)}) {
    absl::StatusOr<std::string> pem = ReadPemFile(path, label);
    if (!pem.ok()) return pem.status();
    *text = *std::move(pem);
  }
  if (!config.token_file.empty()) {
    const absl::StatusOr<std::vector<std::string>> tokens = ReadTokenFile(config.token_file);
    if (!tokens.ok()) return tokens.status();
    for (const std::string& token : *tokens) security.tokens_.push_back(Hash(token));
  }
  return security;
}

absl::Status Security::CheckExposure(const Endpoint& endpoint) const {
  if (endpoint.IsLoopback()) return absl::OkStatus();
  std::string missing;
  if (certificate_.empty() && !config_.allow_plaintext) {
    missing = "TLS (--tls-cert and --tls-key, or else --allow-plaintext)";
  }
  if (tokens_.empty() && client_roots_.empty() && !config_.allow_unauthenticated) {
    absl::StrAppend(
        &missing, missing.empty() ? "" : " and ",
        "authentication (--token-file or --tls-client-ca, or else --allow-unauthenticated)");
  }
  if (missing.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(endpoint.ToString(), " is beyond loopback, so it needs ", missing));
}

std::shared_ptr<grpc::ServerCredentials> Security::Credentials() const {
  if (certificate_.empty()) return grpc::InsecureServerCredentials();
  // The handshake verifies a client certificate but does not insist on one, so that probes get
  // through to health. Authenticate insists.
  grpc::SslServerCredentialsOptions options(client_roots_.empty()
                                                ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                                : GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = client_roots_;
  options.pem_key_cert_pairs.push_back({key_, certificate_});
  return grpc::SslServerCredentials(options);
}

absl::Status Security::Authenticate(const grpc::CallbackServerContext& context) const {
  if (!client_roots_.empty()) {
    const std::shared_ptr<const grpc::AuthContext> peer = context.auth_context();
    if (peer == nullptr || peer->FindPropertyValues(GRPC_X509_PEM_CERT_PROPERTY_NAME).empty()) {
      return absl::UnauthenticatedError("the server demands a client certificate that it trusts");
    }
  }
  if (tokens_.empty()) return absl::OkStatus();

  const auto header = context.client_metadata().find(kAuthorizationKey);
  absl::string_view value;
  if (header != context.client_metadata().end()) {
    value = {header->second.data(), header->second.size()};
  }
  if (!absl::StartsWithIgnoreCase(value, kBearerPrefix)) {
    return absl::UnauthenticatedError("the server demands a bearer token");
  }
  // Digests have one length, and all are compared in full: the time taken reveals nothing.
  const Digest given = Hash(value.substr(absl::string_view(kBearerPrefix).size()));
  bool known = false;
  for (const Digest& token : tokens_) {
    known |= CRYPTO_memcmp(given.data(), token.data(), given.size()) == 0;
  }
  return known ? absl::OkStatus()
               : absl::UnauthenticatedError("the server does not know this bearer token");
}

Security::Digest Security::Hash(absl::string_view token) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

}  // namespace cubicut
