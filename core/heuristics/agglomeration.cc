#include "core/heuristics/agglomeration.h"

#include <set>
#include <vector>

#include "core/heuristics/coarse.h"
#include "core/heuristics/local_search.h"

namespace cubicut {
namespace {

constexpr uint32_t kNodesPerLastJoin = 64;  // A level that joins fewer is left to a descent.
constexpr int kMostAgglomerations = 48;

// Joins each node along its most attractive edge, unless the other end has one a quarter better.
Fixings StrongestEdges(const Problem& problem, Budget& budget) {
  std::vector<Cost> best(problem.node_count);
  std::vector<NodeId> partner(problem.node_count, kNoNode);
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(2);
    for (NodeId v : {problem.edges[e].u, problem.edges[e].v}) {
      if (problem.edge_costs[e] >= best[v]) continue;
      best[v] = problem.edge_costs[e];
      partner[v] = problem.edges[e].Other(v);
    }
  }
  Fixings fixings(problem);
  std::vector<bool> taken(problem.node_count);
  for (NodeId v : problem.node_ids()) {
    const NodeId w = partner[v];
    if (w == kNoNode || taken[v] || best[v] > best[w] / 5 * 4) continue;
    fixings.joined.Unite(v, w);
    taken[v] = taken[w] = true;
  }
  return fixings;
}

Labels FromLevel(const Problem& problem, int levels, Budget& budget) {
  Labels labels = problem.Singletons();
  const Fixings strongest = levels > 0 ? StrongestEdges(problem, budget) : Fixings(problem);
  if (strongest.joined.unions() <= problem.node_count / kNodesPerLastJoin || budget.expired()) {
    Descend(problem, labels, budget);
    return labels;
  }
  labels = OnGroups(problem, strongest, labels, budget,
                    [&](const Problem& coarse, const Labels& /*alone*/) {
                      return FromLevel(coarse, levels - 1, budget);
                    });
  if (!budget.expired()) MoveSingleNodes(problem, labels, budget);
  return labels;
}

// Among many edges, among ties, or against all unlisted pairs, the strongest edge says little.
bool StrongestEdgesTell(const Problem& problem) {
  constexpr size_t kMostEdgesPerNode = 16;
  constexpr size_t kSample = 256;
  constexpr size_t kLeastDistinct = 16;
  if (problem.repels() || problem.edges.size() > kMostEdgesPerNode * problem.node_count)
    return false;
  std::set<Cost> distinct;
  for (size_t e = 0; e < problem.edges.size(); e += problem.edges.size() / kSample + 1) {
    distinct.insert(problem.edge_costs[e]);
  }
  return distinct.size() >= kLeastDistinct;
}

}  // namespace

Cost Agglomerate(const Problem& problem, Labels& labels, Budget& budget) {
  if (!StrongestEdgesTell(problem)) return Improve(problem, labels, budget);
  return Combine(problem, labels, FromLevel(problem, kMostAgglomerations, budget), budget);
}

}  // namespace cubicut
