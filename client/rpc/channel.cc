#include "client/rpc/channel.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "proto/endpoint.h"
#include "proto/protocol.h"
#include "server/machine.h"

namespace cubicut {
namespace {

bool WantsTls(const ConnectionOptions& options) {
  return options.tls || !options.tls_ca_file.empty() || !options.tls_cert_file.empty() ||
         !options.tls_key_file.empty() || !options.tls_server_name.empty();
}

absl::StatusOr<Connection> OpenInProcess(const ConnectionOptions& options) {
  // No limits on time: the caller is its own operator, and may be suspended at any moment.
  ServerConfig config;
  config.workers = options.workers;
  config.limits.memory_bytes = UsableMemory();
  absl::StatusOr<std::unique_ptr<Server>> server = Server::Start(std::move(config));
  if (!server.ok()) return server.status();
  Connection connection;
  connection.own_server = *std::move(server);
  connection.channel = connection.own_server->InProcessChannel();
  connection.name = "the built-in service";
  return connection;
}

absl::StatusOr<std::vector<Endpoint>> ParseServers(const std::vector<std::string>& servers) {
  std::vector<Endpoint> endpoints;
  for (const std::string& list : servers) {
    for (absl::string_view text : absl::StrSplit(list, ',')) {
      absl::StatusOr<Endpoint> endpoint =
          Endpoint::Parse(std::string(absl::StripAsciiWhitespace(text)));
      if (!endpoint.ok()) return endpoint.status();
      endpoints.push_back(*std::move(endpoint));
    }
  }
  return endpoints;
}

// One name is left to gRPC, which resolves it again when servers come and go. Several must be
// given to it as numeric addresses of one family.
absl::StatusOr<std::string> Target(const std::vector<Endpoint>& endpoints) {
  if (endpoints.size() == 1) return absl::StrCat("dns:///", endpoints.front().ToString());
  std::vector<std::string> addresses;
  for (const Endpoint& endpoint : endpoints) {
    const absl::StatusOr<std::vector<Endpoint>> resolved = endpoint.Resolve();
    if (!resolved.ok()) return resolved.status();
    for (Endpoint numeric : *resolved) {
      if (!numeric.IsIpv6()) numeric.host.insert(0, "::ffff:");
      addresses.push_back(numeric.ToString());
    }
  }
  return absl::StrCat("ipv6:", absl::StrJoin(addresses, ","));
}

absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> ChannelCredentials(
    const ConnectionOptions& options) {
  if (!WantsTls(options)) return grpc::InsecureChannelCredentials();
  if (options.tls_cert_file.empty() != options.tls_key_file.empty()) {
    return absl::InvalidArgumentError("a client certificate and its key go together");
  }
  grpc::SslCredentialsOptions ssl;
  for (const auto& [path, label, text] :
       {std::tuple(options.tls_ca_file, "CERTIFICATE", &ssl.pem_root_certs),
        std::tuple(options.tls_cert_file, "CERTIFICATE", &ssl.pem_cert_chain),
        std::tuple(options.tls_key_file, "PRIVATE KEY", &ssl.pem_private_key)}) {
    absl::StatusOr<std::string> pem = ReadPemFile(path, label);
    if (!pem.ok()) return pem.status();
    *text = *std::move(pem);
  }
  return grpc::SslCredentials(ssl);
}

grpc::ChannelArguments ChannelSettings(const std::string& authority, bool loopback) {
  grpc::ChannelArguments settings;
  settings.SetLoadBalancingPolicyName("round_robin");
  settings.SetString(GRPC_ARG_DEFAULT_AUTHORITY, authority);
  settings.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);  // It gives up on a call once a response has come.
  settings.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  settings.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, loopback ? 0 : 1);
  settings.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 4'000);  // In truth, the time to connect.
  settings.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  settings.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2'000);
  settings.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  settings.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 30'000);
  settings.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  return settings;
}

}  // namespace

absl::StatusOr<Connection> Connection::Open(const ConnectionOptions& options) {
  if (options.servers.empty()) return OpenInProcess(options);
  PrepareGrpc();
  const absl::StatusOr<std::vector<Endpoint>> endpoints = ParseServers(options.servers);
  if (!endpoints.ok()) return endpoints.status();
  const bool loopback = std::all_of(endpoints->begin(), endpoints->end(), [](const Endpoint& end) {
    return end.IsLoopback() || end.host == "localhost";
  });

  Connection connection;
  connection.name = absl::StrJoin(options.servers, ",");
  connection.server_count = static_cast<int>(endpoints->size());
  if (!options.token_file.empty()) {
    if (!WantsTls(options) && !loopback && !options.allow_plaintext_token) {
      return absl::InvalidArgumentError(absl::StrCat("the token would travel to ", connection.name,
                                                     " in the clear; turn TLS on"));
    }
    const absl::StatusOr<std::vector<std::string>> tokens = ReadTokenFile(options.token_file);
    if (!tokens.ok()) return tokens.status();
    connection.token = tokens->front();
  }
  const auto credentials = ChannelCredentials(options);
  if (!credentials.ok()) return credentials.status();
  const absl::StatusOr<std::string> target = Target(*endpoints);
  if (!target.ok()) return target.status();
  const std::string authority =
      options.tls_server_name.empty() ? endpoints->front().ToString() : options.tls_server_name;
  grpc::ChannelArguments settings = ChannelSettings(authority, loopback);
  if (WantsTls(options)) settings.SetSslTargetNameOverride(authority);
  connection.channel = grpc::CreateCustomChannel(*target, *credentials, settings);
  return connection;
}

void Connection::Authorize(grpc::ClientContext& context) const {
  if (!token.empty()) context.AddMetadata(kAuthorizationKey, kBearerPrefix + token);
}

}  // namespace cubicut
