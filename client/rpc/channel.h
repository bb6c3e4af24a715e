// Opens the way to the servers that ConnectionOptions names.

#ifndef CUBICUT_CLIENT_RPC_CHANNEL_H_
#define CUBICUT_CLIENT_RPC_CHANNEL_H_

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "client/rpc/client.h"
#include "server/server.h"

namespace cubicut {

struct Connection {
  static absl::StatusOr<Connection> Open(const ConnectionOptions& options);

  // Adds the bearer token, if there is one.
  void Authorize(grpc::ClientContext& context) const;

  std::unique_ptr<Server> own_server;  // Only for the service inside this process.
  std::shared_ptr<grpc::Channel> channel;
  std::string name;  // For messages.
  std::string token;
  int server_count = 1;
};

}  // namespace cubicut

#endif  // CUBICUT_CLIENT_RPC_CHANNEL_H_
