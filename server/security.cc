#include "server/security.h"

#include <grpc/grpc_security_constants.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <iterator>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "proto/protocol.h"

namespace cubicut {
namespace {

std::string TextOf(const grpc::string_ref& text) { return {text.begin(), text.end()}; }

// Checks each chain at the handshake, the one time that it is sure to be shown.
class ChainWitness final : public grpc::experimental::ExternalCertificateVerifier {
 public:
  using Request = grpc::experimental::TlsCustomVerificationCheckRequest;

  explicit ChainWitness(std::shared_ptr<ClientCertificates> certificates)
      : certificates_(std::move(certificates)) {}

  bool Verify(Request* request, std::function<void(grpc::Status)> /*later*/,
              grpc::Status* status) override {
    certificates_->Check(TextOf(request->peer_cert()), TextOf(request->peer_cert_full_chain()))
        .IgnoreError();
    *status = grpc::Status::OK;
    return true;
  }
  void Cancel(Request* /*request*/) override {}

 private:
  const std::shared_ptr<ClientCertificates> certificates_;
};

std::string PeerProperty(const grpc::CallbackServerContext& context, const char* name) {
  const std::shared_ptr<const grpc::AuthContext> peer = context.auth_context();
  if (peer == nullptr) return "";
  const std::vector<grpc::string_ref> values = peer->FindPropertyValues(name);
  return values.empty() ? "" : TextOf(values.front());
}

// Of the forwarded addresses, only the last comes from the proxy rather than from the client.
std::string AddressOf(const grpc::CallbackServerContext& context) {
  constexpr size_t kLongestAddress = 64;
  const auto [first, end] = context.client_metadata().equal_range(kForwardedForKey);
  if (first == end) return context.peer();
  const std::string list = TextOf(std::prev(end)->second);
  return std::string(absl::StripAsciiWhitespace(list.substr(list.rfind(',') + 1, kLongestAddress)));
}

}  // namespace

absl::StatusOr<Security> Security::Load(const SecurityConfig& config) {
  if (config.tls_cert_file.empty() != config.tls_key_file.empty()) {
    return absl::InvalidArgumentError("--tls-cert and --tls-key go together");
  }
  if (!config.tls_client_ca_file.empty() && config.tls_cert_file.empty()) {
    return absl::InvalidArgumentError("--tls-client-ca needs --tls-cert and --tls-key");
  }
  Security security;
  security.config_ = config;
  absl::StatusOr<TlsFiles> tls =
      TlsFiles::Read(config.tls_client_ca_file, config.tls_cert_file, config.tls_key_file);
  if (!tls.ok()) return tls.status();
  security.tls_ = *std::move(tls);
  if (!security.tls_.roots.empty()) {
    security.client_certificates_ = std::make_shared<ClientCertificates>(security.tls_.roots);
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
  if (tls_.chain.empty() && !config_.allow_plaintext) {
    missing = "TLS (--tls-cert and --tls-key, or else --allow-plaintext)";
  }
  if (tokens_.empty() && tls_.roots.empty() && !config_.allow_unauthenticated) {
    absl::StrAppend(
        &missing, missing.empty() ? "" : " and ",
        "authentication (--token-file or --tls-client-ca, or else --allow-unauthenticated)");
  }
  if (missing.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat(endpoint.ToString(), " is beyond loopback, so it needs ", missing));
}

std::shared_ptr<grpc::ServerCredentials> Security::Credentials() const {
  if (tls_.chain.empty()) return grpc::InsecureServerCredentials();
  if (client_certificates_ == nullptr) {
    grpc::SslServerCredentialsOptions options;
    options.pem_key_cert_pairs.push_back({tls_.key, tls_.chain});
    return grpc::SslServerCredentials(options);
  }
  // The handshake asks for a certificate and lets anyone through, so that probes reach health and
  // the others learn why they are refused. Authenticate insists.
  namespace tls = grpc::experimental;
  tls::TlsServerCredentialsOptions options(std::make_shared<tls::StaticDataCertificateProvider>(
      tls_.roots, std::vector<tls::IdentityKeyCertPair>{{tls_.key, tls_.chain}}));
  options.watch_identity_key_cert_pairs();
  options.watch_root_certs();
  options.set_cert_request_type(GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_BUT_DONT_VERIFY);
  options.set_certificate_verifier(
      tls::ExternalCertificateVerifier::Create<ChainWitness>(client_certificates_));
  return tls::TlsServerCredentials(options);
}

absl::StatusOr<std::string> Security::Authenticate(
    const grpc::CallbackServerContext& context) const {
  if (client_certificates_ != nullptr) {
    const absl::Status status =
        client_certificates_->Check(PeerProperty(context, GRPC_X509_PEM_CERT_PROPERTY_NAME),
                                    PeerProperty(context, GRPC_X509_PEM_CERT_CHAIN_PROPERTY_NAME));
    if (!status.ok()) return status;
  }
  if (tokens_.empty()) return AddressOf(context);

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
  size_t place = 0;
  for (size_t index = 0; index < tokens_.size(); ++index) {
    if (CRYPTO_memcmp(given.data(), tokens_[index].data(), given.size()) == 0) place = index + 1;
  }
  if (place == 0) return absl::UnauthenticatedError("the server does not know this bearer token");
  return absl::StrCat("token ", place);
}

Security::Digest Security::Hash(absl::string_view token) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

}  // namespace cubicut
