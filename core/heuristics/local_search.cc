#include "core/heuristics/local_search.h"

#include <algorithm>
#include <utility>

#include "core/heuristics/bridges.h"
#include "core/heuristics/coarse.h"
#include "core/heuristics/scan_gains.h"

namespace cubicut {
namespace {

// Returns whether anything moved.
bool MoveOnAllLevels(const Incidence& incidence, Labels& labels, int levels, Budget& budget) {
  bool any = MoveNodes(incidence, labels, budget);
  if (levels == 0 || budget.expired()) return any;
  const Partition clusters = Common(incidence, labels, labels, budget);
  if (clusters.count == incidence.node_count) return any;
  bool merged = false;
  labels = OnGroups(incidence, clusters, clusters.group, budget,
                    [&](const Incidence& coarse, Labels own) {
                      merged = MoveOnAllLevels(coarse, own, levels - 1, budget);
                      return own;
                    });
  if (merged) MoveNodes(incidence, labels, budget);
  return any || merged;
}

}  // namespace

bool MoveNodes(const Incidence& incidence, Labels& labels, Budget& budget) {
  constexpr int kMostPasses = 16;
  if (budget.expired()) return false;
  ScanGains gains(incidence, std::move(labels), budget);
  int pass = 0;
  while (pass < kMostPasses && !budget.expired() && gains.Descend().downhill > 0) ++pass;
  labels = gains.labels();
  return pass > 0;
}

void Descend(const Incidence& incidence, Labels& labels, Random& random, Budget& budget) {
  constexpr int kMostLevels = 24;
  MoveOnAllLevels(incidence, labels, kMostLevels, budget);
  Bridge(incidence, labels, random, budget);
}

Cost Improve(const Problem& problem, Labels& labels, Random& random, Budget& budget) {
  Labels moved = labels;
  Descend(Incidence(problem, budget), moved, random, budget);
  const Cost cost = Combine(problem, labels, moved, budget);
  return cost <= 0 ? cost : Combine(problem, labels, problem.Singletons(), budget);
}

Cost Combine(const Problem& problem, Labels& labels, const Labels& rival, Budget& budget) {
  Labels connected;
  if (problem.needs_links()) {
    labels = problem.ConnectedParts(labels, budget);
    connected = problem.ConnectedParts(rival, budget);
  }
  const Labels& other = problem.needs_links() ? connected : rival;
  UnionFind mine(problem.node_count);
  UnionFind theirs(problem.node_count);
  std::vector<uint8_t> joined_in(problem.edges.size());  // Bit 0: labels; bit 1: other.
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(6);
    const auto [u, v] = problem.edges[e];
    joined_in[e] = (labels[u] == labels[v] ? 1 : 0) | (other[u] == other[v] ? 2 : 0);
    if ((joined_in[e] & 1) != 0) mine.Unite(u, v);
    if ((joined_in[e] & 2) != 0) theirs.Unite(u, v);
  }
  UnionFind blocks = mine;
  for (NodeId v : problem.node_ids()) blocks.Unite(v, theirs.Find(v));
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
  for (int side = 0; side < 2 && problem.loaded(); ++side) {
    budget.Spend(3 * problem.size() + 2 * problem.loads.ListCount());
    const auto [cluster, count] = (side == 0 ? mine : theirs).Groups();
    std::vector<Cost> unlisted =
        problem.UnlistedCosts(cluster, problem.loads.Gathered(cluster, count), count);
    for (NodeId v : problem.node_ids()) {
      Cost& sum = cost[block.group[v]][side];
      sum = AddCosts(sum, std::exchange(unlisted[cluster[v]], 0));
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
