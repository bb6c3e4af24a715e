#include "core/graph/network.h"

#include <algorithm>
#include <utility>

#include "core/graph/buckets.h"
#include "core/graph/node_heap.h"

namespace cubicut {
namespace {

// Visits next the node most strongly attached to those visited. When the edge from v lifts the
// attachment of w to the threshold, no smaller cut parts v from w.
Partition WellConnectedPairs(const Network& network, Capacity threshold, Budget& budget) {
  const Buckets<Arc> arcs(network.node_count, budget, [&](auto add) {
    for (EdgeId e : Ids<EdgeId>(network.edges.size())) {
      add(network.edges[e].u, {network.edges[e].v, e});
      add(network.edges[e].v, {network.edges[e].u, e});
    }
  });
  constexpr Capacity kVisited = -1;
  std::vector<Capacity> attachment(network.node_count);
  UnionFind sets(network.node_count);
  NodeHeap<Capacity> heap(network.node_count);
  for (NodeId start : Ids<NodeId>(network.node_count)) {
    if (attachment[start] != kVisited) heap.Raise(start, 0);
    while (!heap.empty()) {
      const NodeId v = heap.Pop();
      attachment[v] = kVisited;
      budget.Spend(20 + 4 * arcs[v].size());
      for (const Arc& arc : arcs[v]) {
        Capacity& attached = attachment[arc.head];
        if (attached == kVisited) continue;
        if (attached < threshold) {
          attached = std::min(threshold, attached + network.capacity[arc.edge]);
          heap.Raise(arc.head, attached);
        }
        if (attached == threshold) sets.Unite(v, arc.head);
      }
    }
  }
  return sets.Groups();
}

// Parallel edges add up, to at most `most`.
Network MergeNodes(const Network& network, const Partition& partition, Capacity most,
                   Budget& budget) {
  const Buckets<Arc> arcs(partition.count, budget, [&](auto add) {
    for (EdgeId e : Ids<EdgeId>(network.edges.size())) {
      const auto [u, v] =
          Edge::Sorted(partition.group[network.edges[e].u], partition.group[network.edges[e].v]);
      if (u != v) add(u, {v, e});
    }
  });
  Network merged{partition.count, {}, {}};
  std::vector<uint32_t> edge_to(partition.count, kNone);
  for (NodeId u : Ids<NodeId>(partition.count)) {
    for (const Arc& arc : arcs[u]) {
      budget.Spend(4);
      uint32_t& e = edge_to[arc.head];
      if (e == kNone || merged.edges[e].u != u) {
        e = merged.edges.size();
        merged.Add(u, arc.head, network.capacity[arc.edge]);
      } else {
        merged.capacity[e] = std::min(most, merged.capacity[e] + network.capacity[arc.edge]);
      }
    }
  }
  return merged;
}

}  // namespace

Partition MergeWellConnected(Network& network, Capacity threshold, Budget& budget) {
  Partition all = UnionFind(network.node_count).Groups();
  while (!network.edges.empty() && !budget.expired()) {
    const size_t edges = network.edges.size();
    const Partition pass = WellConnectedPairs(network, threshold, budget);
    if (pass.count == network.node_count) break;
    network = MergeNodes(network, pass, threshold, budget);
    for (NodeId& group : all.group) group = pass.group[group];
    all.count = pass.count;
    if (network.edges.size() > edges - edges / 10) break;
  }
  return all;
}

bool IsWellConnected(Network network, Capacity threshold, Budget& budget) {
  if (threshold <= 0) return true;
  const uint64_t give_up = budget.work() + 100'000'000 + 1000 * network.edges.size();
  while (network.node_count > 1) {
    std::vector<Capacity> around(network.node_count);
    for (EdgeId e : Ids<EdgeId>(network.edges.size())) {
      for (NodeId v : {network.edges[e].u, network.edges[e].v}) {
        around[v] = std::min(threshold, around[v] + network.capacity[e]);
      }
    }
    if (*std::min_element(around.begin(), around.end()) < threshold || budget.expired() ||
        budget.work() > give_up) {
      return false;
    }
    // The last node of the order is attached with all its edges, so each pass merges something.
    const Partition pass = WellConnectedPairs(network, threshold, budget);
    network = MergeNodes(network, pass, threshold, budget);
  }
  return true;
}

}  // namespace cubicut
