#include "core/heuristics/local_search.h"

#include <algorithm>
#include <utility>

#include "core/heuristics/incidence.h"
#include "core/model/quotient.h"

namespace cubicut {
namespace {

// Moves each node to its best cluster until none moves. Returns whether any did.
bool MoveNodes(const Incidence& incidence, Labels& labels, Budget& budget) {
  constexpr int kMostPasses = 16;
  const size_t n = labels.size();
  std::vector<uint32_t> size(n);
  for (NodeId label : labels) ++size[label];
  std::vector<NodeId> unused;
  for (NodeId label : Ids<NodeId>(n)) {
    if (size[label] == 0) unused.push_back(label);
  }
  std::vector<double> cost_with(n);
  std::vector<uint8_t> awake(n, 1);
  bool any = false;
  bool moved = true;
  for (int pass = 0; pass < kMostPasses && std::exchange(moved, false); ++pass) {
    for (NodeId v : Ids<NodeId>(n)) {
      if (std::exchange(awake[v], 0) == 0) continue;
      budget.Spend(10 + 4 * incidence.edges[v].size() + 2 * incidence.triples[v].size());
      for (const auto [node, cost] : incidence.edges[v]) cost_with[labels[node]] += cost;
      for (const auto [first, second, cost] : incidence.triples[v]) {
        if (labels[first] == labels[second]) cost_with[labels[first]] += cost;
      }
      const NodeId from = labels[v];
      NodeId to = cost_with[from] > 0 ? kNoNode : from;
      double least = std::min(cost_with[from], 0.0);
      for (const auto [node, cost] : incidence.edges[v]) {
        const double with = std::exchange(cost_with[labels[node]], 0);
        if (with < least) {
          least = with;
          to = labels[node];
        }
      }
      if (to == from) continue;
      if (to == kNoNode) {
        to = unused.back();
        unused.pop_back();
      }
      if (--size[from] == 0) unused.push_back(from);
      ++size[labels[v] = to];
      for (const auto [node, cost] : incidence.edges[v]) awake[node] = 1;
      any = moved = true;
    }
  }
  return any;
}

// Returns whether anything moved.
bool MoveOnAllLevels(const Problem& problem, Labels& labels, int levels, int cycles,
                     Budget& budget) {
  const Incidence incidence(problem, budget);
  bool any = MoveNodes(incidence, labels, budget);
  for (int cycle = 0; cycle < cycles && levels > 0; ++cycle) {
    Fixings clusters(problem);
    for (const Edge& edge : problem.edges) {
      budget.Spend(2);
      if (labels[edge.u] == labels[edge.v]) clusters.joined.Unite(edge.u, edge.v);
    }
    if (clusters.empty()) break;
    const Contraction coarse = Contract(problem, clusters, budget);
    Labels merged = coarse.problem.Singletons();
    if (!MoveOnAllLevels(coarse.problem, merged, levels - 1, 1, budget)) break;
    any = true;
    for (NodeId v : problem.node_ids()) labels[v] = merged[coarse.node[v]];
    if (!MoveNodes(incidence, labels, budget)) break;
  }
  return any;
}

}  // namespace

void Descend(const Problem& problem, Labels& labels, Budget& budget) {
  constexpr int kMostLevels = 24;
  constexpr int kMostCycles = 4;
  MoveOnAllLevels(problem, labels, kMostLevels, kMostCycles, budget);
}

Cost Improve(const Problem& problem, Labels& labels, Budget& budget) {
  Labels moved = labels;
  Descend(problem, moved, budget);
  const Cost cost = Combine(problem, labels, moved, budget);
  return cost <= 0 ? cost : Combine(problem, labels, problem.Singletons(), budget);
}

Cost Combine(const Problem& problem, Labels& labels, const Labels& other, Budget& budget) {
  UnionFind mine(problem.node_count);
  UnionFind theirs(problem.node_count);
  UnionFind blocks(problem.node_count);
  std::vector<uint8_t> joined_in(problem.edges.size());  // Bit 0: labels; bit 1: other.
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(6);
    const auto [u, v] = problem.edges[e];
    joined_in[e] = (labels[u] == labels[v] ? 1 : 0) | (other[u] == other[v] ? 2 : 0);
    if ((joined_in[e] & 1) != 0) mine.Unite(u, v);
    if ((joined_in[e] & 2) != 0) theirs.Unite(u, v);
    if (joined_in[e] != 0) blocks.Unite(u, v);
  }
  const Partition block = blocks.Groups();
  std::vector<std::array<Cost, 2>> cost(block.count);
  const auto pay = [&](EdgeId e, int in, Cost amount) {
    std::array<Cost, 2>& sums = cost[block.group[problem.edges[e].u]];
    if ((in & 1) != 0) sums[0] = AddCosts(sums[0], amount);
    if ((in & 2) != 0) sums[1] = AddCosts(sums[1], amount);
  };
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(3);
    pay(e, joined_in[e], problem.edge_costs[e]);
  }
  for (TripleId t : problem.triple_ids()) {
    budget.Spend(2);
    const Triple& triple = problem.triples[t];
    const int in = joined_in[triple.ij] & joined_in[triple.ik];
    if (in != 0) pay(triple.ij, in, problem.triple_costs[t]);
  }
  for (NodeId v : problem.node_ids()) {
    const std::array<Cost, 2>& sums = cost[block.group[v]];
    labels[v] = sums[1] < sums[0] ? theirs.Find(v) : mine.Find(v);
  }
  Cost total = 0;
  for (const std::array<Cost, 2>& sums : cost) total = AddCosts(total, std::min(sums[0], sums[1]));
  return total;
}

}  // namespace cubicut
