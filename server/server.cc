#include "server/server.h"

#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <algorithm>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "proto/endpoint.h"
#include "proto/protocol.h"
#include "server/backend.h"
#include "server/machine.h"
#include "server/security.h"
#include "server/service.h"

namespace cubicut {

// One gRPC server, and the address at which it listens.
struct Listener {
  std::unique_ptr<grpc::Server> server;
  std::string address;
};

namespace {

// Limits what a connection can cost before any call is admitted, and finds vanished clients.
void GuardConnections(uint64_t message_bytes, grpc::ServerBuilder& builder) {
  grpc::ResourceQuota buffers;
  buffers.Resize(std::max<uint64_t>(128 << 20, 8 * message_bytes));
  builder.SetResourceQuota(buffers);
  // gRPC would inflate a compressed message whole before it looks at the size.
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_DEFLATE, false);
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_GZIP, false);
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 30'000);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 10'000);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_IDLE_MS, 600'000);
}

// Starts `service` at `address`, or with no port if that is empty.
absl::StatusOr<Listener> Listen(const std::string& address, const Security& security,
                                uint64_t message_bytes, grpc::CallbackGenericService& service) {
  static std::once_flag health_enabled;
  std::call_once(health_enabled, [] { grpc::EnableDefaultHealthCheckService(true); });
  grpc::ServerBuilder builder;
  builder.RegisterCallbackGenericService(&service);
  builder.SetMaxReceiveMessageSize(static_cast<int>(std::min<uint64_t>(message_bytes, INT32_MAX)));
  absl::StatusOr<Endpoint> endpoint;
  if (!address.empty()) {
    endpoint = Endpoint::Parse(address);
    if (!endpoint.ok()) return endpoint.status();
    // One numeric address: given a name, gRPC is content if any of its addresses is free.
    const absl::StatusOr<std::vector<Endpoint>> numeric = endpoint->Resolve();
    if (!numeric.ok()) return numeric.status();
    if (absl::Status safe = security.CheckExposure(numeric->front()); !safe.ok()) return safe;
    GuardConnections(message_bytes, builder);
    builder.AddListeningPort(numeric->front().ToString(), security.Credentials(), &endpoint->port);
  }
  std::unique_ptr<grpc::Server> server = builder.BuildAndStart();
  if (server == nullptr) {
    return absl::UnavailableError(absl::StrCat(
        "cannot listen on ", address, ": the port is in use, or the address is not open to us"));
  }
  server->GetHealthCheckService()->SetServingStatus(kServiceName, true);
  return Listener{std::move(server), address.empty() ? "" : endpoint->ToString()};
}

}  // namespace

struct Server::Parts {
  Parts(ServerConfig config, Security loaded)
      : security(std::move(loaded)), backend(std::move(config)), service(backend, security) {}

  ~Parts() {
    for (Listener* listener : {&main, &health}) {
      if (listener->server) listener->server->Shutdown(std::chrono::system_clock::now() + linger);
    }
  }

  const Security security;
  Backend backend;
  Service service;
  grpc::CallbackGenericService no_service;
  Listener main;
  Listener health;
  // The time that connections get to close by themselves.
  std::chrono::seconds linger{0};
};

absl::StatusOr<std::unique_ptr<Server>> Server::Start(ServerConfig config) {
  PrepareGrpc();
  if (config.workers < 0) return absl::InvalidArgumentError("the number of workers is negative");
  if (config.workers == 0) config.workers = UsableCores();
  absl::StatusOr<Security> security = Security::Load(config.security);
  if (!security.ok()) return security.status();
  auto parts = std::make_unique<Parts>(config, *std::move(security));

  absl::StatusOr<Listener> listener =
      Listen(config.listen, parts->security, config.limits.message_bytes, parts->service);
  if (!listener.ok()) return listener.status();
  parts->main = *std::move(listener);
  if (!config.health_listen.empty()) {
    SecurityConfig open;
    open.allow_plaintext = open.allow_unauthenticated = true;
    listener = Listen(config.health_listen, *Security::Load(open), 1 << 10, parts->no_service);
    if (!listener.ok()) return listener.status();
    parts->health = *std::move(listener);
  }
  return std::unique_ptr<Server>(new Server(std::move(parts)));
}

Server::Server(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

Server::~Server() {
  // The last results may still be on their way, and closing a socket early would lose them.
  if (!address().empty() && WaitUntilIdle(absl::ZeroDuration())) {
    parts_->linger = std::chrono::seconds(1);
  }
}

const std::string& Server::address() const { return parts_->main.address; }

const std::string& Server::health_address() const { return parts_->health.address; }

std::shared_ptr<grpc::Channel> Server::InProcessChannel() {
  return parts_->main.server->InProcessChannel({});
}

ServerInfo Server::Info() const { return parts_->backend.Info(); }

void Server::Drain() {
  parts_->backend.RefuseNewJobs();
  for (Listener* listener : {&parts_->main, &parts_->health}) {
    if (listener->server) listener->server->GetHealthCheckService()->Shutdown();
  }
}

void Server::WindUp() { parts_->backend.WindUpAll(); }

bool Server::WaitUntilIdle(absl::Duration patience) {
  return parts_->backend.WaitUntilIdle(patience);
}

}  // namespace cubicut
