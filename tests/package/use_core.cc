// Runs the engine on the calling thread.

#include <iostream>

#include "core/engine/engine.h"

int main() {
  const absl::StatusOr<cubicut::Instance> instance = cubicut::Instance::Create({
      .node_count = 3,
      .edge_nodes = {0, 1, 0, 2, 1, 2},
      .edge_costs = {-3, -1, -1},
      .triple_nodes = {0, 1, 2},
      .triple_costs = {4},
  });
  if (!instance.ok()) {
    std::cerr << instance.status() << "\n";
    return 1;
  }
  std::cout << cubicut::Reduce(*instance).summary.offset << "\n";
}
