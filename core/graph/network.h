// A graph with capacities as plain lists, and its contraction by connectivity.

#ifndef CUBICUT_CORE_GRAPH_NETWORK_H_
#define CUBICUT_CORE_GRAPH_NETWORK_H_

#include <cstdint>
#include <vector>

#include "core/graph/budget.h"
#include "core/graph/graph.h"
#include "core/graph/union_find.h"

namespace cubicut {

struct Network {
  uint32_t node_count = 0;
  std::vector<Edge> edges;
  std::vector<Capacity> capacity;

  void Add(NodeId u, NodeId v, Capacity amount) {
    if (amount <= 0) return;
    edges.push_back({u, v});
    capacity.push_back(amount);
  }
};

// The network with one node for each group. Parallel edges add up to one, of at most `most`.
Network MergeNodes(const Network& network, const Partition& partition, Capacity most,
                   Budget& budget);

enum class Thoroughness { kQuick, kWithFlows };

// The passes that have merged something, each with the first member of the nodes in its order.
using Orders = std::vector<std::vector<NodeId>>;

// Merges nodes that no cut below `threshold` parts, and returns the new node of each old one. All
// cuts below `threshold` survive with their values. It finds most such pairs, not all, in a few
// passes of the maximum adjacency order (Nagamochi and Ibaraki, 1992), and more with flows.
// Once the budget has expired it merges no more, and may have merged nothing.
// 0 < threshold <= 2^61.
Partition MergeWellConnected(Network& network, Capacity threshold, Budget& budget,
                             Thoroughness thoroughness = Thoroughness::kQuick,
                             Orders* orders = nullptr);

// Whether every cut is at least `threshold`. On a large network that resists contraction it gives
// up and returns false.
bool IsWellConnected(Network network, Capacity threshold, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_NETWORK_H_
