// The edges and triples at each node of a problem, for the heuristics.

#ifndef CUBICUT_CORE_HEURISTICS_INCIDENCE_H_
#define CUBICUT_CORE_HEURISTICS_INCIDENCE_H_

#include "core/graph/buckets.h"
#include "core/model/problem.h"

namespace cubicut {

// The cost of an edge without the repulsion that Clusters charges for every pair.
inline Cost ListedCost(const Problem& problem, EdgeId e) {
  const Cost cost = problem.edge_costs[e];
  return cost == kForbidden || !problem.repels() ? cost
                                                 : cost - problem.unlisted.CostOf(problem.edges[e]);
}

struct Incidence {
  // Costs are rounded here: what a heuristic finds is evaluated exactly before it counts.
  struct Neighbour {
    NodeId node;
    float cost;
  };
  struct Pair {
    NodeId first;
    NodeId second;
    float cost;
  };

  Incidence(const Problem& problem, Budget& budget)
      : edges(problem.node_count, budget,
              [&](auto add) {
                for (EdgeId e : problem.edge_ids()) {
                  const auto cost = static_cast<float>(ListedCost(problem, e));
                  add(problem.edges[e].u, {problem.edges[e].v, cost});
                  add(problem.edges[e].v, {problem.edges[e].u, cost});
                }
              }),
        triples(problem.node_count, budget, [&](auto add) {
          for (TripleId t : problem.triple_ids()) {
            if (problem.triple_costs[t] == 0) continue;
            const auto cost = static_cast<float>(problem.triple_costs[t]);
            const auto [i, j, k] = problem.Nodes(problem.triples[t]);
            add(i, {j, k, cost});
            add(j, {i, k, cost});
            add(k, {i, j, cost});
          }
        }) {}

  Buckets<Neighbour> edges;
  Buckets<Pair> triples;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_INCIDENCE_H_
