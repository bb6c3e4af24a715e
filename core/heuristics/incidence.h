// A problem as the heuristics see it: the edges and triples at each node, with rounded costs. What
// they find is evaluated exactly before it counts.

#ifndef CUBICUT_CORE_HEURISTICS_INCIDENCE_H_
#define CUBICUT_CORE_HEURISTICS_INCIDENCE_H_

#include <vector>

#include "core/graph/buckets.h"
#include "core/graph/union_find.h"
#include "core/model/problem.h"

namespace cubicut {

// The cost of an edge without the repulsion that Clusters charges for every pair.
inline Cost ListedCost(const Problem& problem, EdgeId e) {
  const Cost cost = problem.edge_costs[e];
  return cost == kForbidden || !problem.repels()
             ? cost
             : cost - problem.loads.RepulsionOf(problem.edges[e]);
}

struct Incidence {
  struct Neighbour {
    NodeId node;
    float cost;
  };
  struct Pair {
    NodeId first;
    NodeId second;
    float cost;
  };

  Incidence(const Problem& problem, Budget& budget);
  // With one node for each group.
  Incidence(const Incidence& fine, const Partition& groups, Budget& budget);

  size_t size() const { return node_count + edges.size() / 2 + triples.size() / 3; }
  Ids<NodeId> node_ids() const { return Ids<NodeId>(node_count); }
  bool needs_links() const { return !link_count.empty(); }
  std::span<const Neighbour> links(NodeId v) const {
    return needs_links() ? edges[v].first(link_count[v]) : edges[v];
  }
  Labels Singletons() const;
  // What two nodes pay for their loads.
  double Between(NodeId u, NodeId v, Budget& budget) const {
    if (!loads.lists.empty()) budget.Spend(std::min(loads.ListCount(u), loads.ListCount(v)));
    return loads.Clash({u, v}) ? kForbidden : loads.RoughRepulsion(v, loads, u, false);
  }
  double Evaluate(const Labels& labels, Budget& budget) const;

  uint32_t node_count;
  Loads loads;
  std::vector<uint32_t> link_count;  // Empty if clusters need not be connected.
  Buckets<Neighbour> edges;          // The links first.
  // If a triple attracts, or if clusters need links, both of its pair's nodes are neighbours.
  Buckets<Pair> triples;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_INCIDENCE_H_
