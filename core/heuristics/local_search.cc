#include "core/heuristics/local_search.h"

#include <algorithm>
#include <utility>

#include "core/heuristics/scan_gains.h"
#include "core/model/quotient.h"

namespace cubicut {
namespace {

// Moves each node to its best cluster until none moves. Returns whether any did.
bool MoveNodes(const Problem& problem, const Incidence& incidence, Labels& labels, Budget& budget) {
  constexpr int kMostPasses = 16;
  Clusters clusters(problem, std::move(labels));
  ScanGains gains(incidence, clusters, budget);
  std::vector<uint8_t> awake(problem.node_count, 1);
  bool any = false;
  bool moved = true;
  for (int pass = 0; pass < kMostPasses && std::exchange(moved, false); ++pass) {
    for (NodeId v : problem.node_ids()) {
      if (std::exchange(awake[v], 0) == 0 || budget.expired()) continue;
      NodeId to = kNoNode;
      double least = 0;
      const double own = gains.Offers(v, [&](NodeId label, double cost) {
        cost += clusters.Repulsion(v, label);
        to = cost < least ? label : to;
        least = std::min(least, cost);
      });
      if (own + clusters.Repulsion(v, clusters[v]) <= least) continue;
      clusters.Move(v, to == kNoNode ? clusters.Alone(v) : to);
      for (const auto [node, cost] : incidence.edges[v]) awake[node] = 1;
      any = moved = true;
    }
  }
  labels = clusters.labels();
  return any;
}

// Returns whether anything moved.
bool MoveOnAllLevels(const Problem& problem, Labels& labels, int levels, int cycles,
                     Budget& budget) {
  const Incidence incidence(problem, budget);
  bool any = MoveNodes(problem, incidence, labels, budget);
  for (int cycle = 0; cycle < cycles && levels > 0 && !budget.expired(); ++cycle) {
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
    if (!MoveNodes(problem, incidence, labels, budget)) break;
  }
  return any;
}

}  // namespace

void MoveSingleNodes(const Problem& problem, Labels& labels, Budget& budget) {
  MoveNodes(problem, Incidence(problem, budget), labels, budget);
}

void Descend(const Problem& problem, Labels& labels, Budget& budget) {
  constexpr int kMostLevels = 24;
  constexpr size_t kLargeSize = 50'000;
  // Later cycles gain little, and on a large problem the other heuristics use the time better.
  const int cycles = problem.size() < kLargeSize ? 4 : 1;
  MoveOnAllLevels(problem, labels, kMostLevels, cycles, budget);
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
  if (problem.repels()) {
    std::vector<std::array<Mass, 2>> mass(block.count);
    std::vector<std::array<Weight, 2>> so_far(problem.node_count);
    const Unlisted& unlisted = problem.unlisted;
    for (int side = 0; side < 2; ++side) {
      budget.Spend(3 * problem.size());
      for (NodeId v : problem.node_ids()) {
        Weight& others = so_far[(side == 0 ? mine : theirs).Find(v)][side];
        mass[block.group[v]][side] += Mass{others} * unlisted.weight[v];
        others += unlisted.weight[v];
      }
      for (EdgeId e : problem.edge_ids()) {
        if ((joined_in[e] >> side & 1) == 0) continue;
        mass[block.group[problem.edges[e].u]][side] -= unlisted.MassOf(problem.edges[e]);
      }
      for (size_t k = 0; k < block.count; ++k) {
        cost[k][side] = AddCosts(cost[k][side], unlisted.Price(mass[k][side]));
      }
    }
  }
  for (NodeId v : problem.node_ids()) {
    const std::array<Cost, 2>& sums = cost[block.group[v]];
    labels[v] = sums[1] <= sums[0] ? theirs.Find(v) : mine.Find(v);
  }
  Cost total = 0;
  for (const std::array<Cost, 2>& sums : cost) total = AddCosts(total, std::min(sums[0], sums[1]));
  return total;
}

}  // namespace cubicut
