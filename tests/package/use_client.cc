// Sends a job to the servers named on the command line, or else to the built-in service.

#include <iostream>

#include "client/rpc/client.h"

int main(int argc, char** argv) {
  cubicut::InstanceData instance;
  instance.node_count = 2;
  instance.edge_nodes = {0, 1};
  instance.edge_costs = {-7};

  const auto client = cubicut::Client::Connect({.servers = {argv + 1, argv + argc}});
  const auto result = client.ok() ? (*client)->Reduce(instance) : client.status();
  if (!result.ok()) {
    std::cerr << result.status() << "\n";
    return 1;
  }
  std::cout << result->summary.offset << "\n";
}
