#include "core/search/guidance.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/heuristics/local_search.h"

namespace cubicut {

bool AgreesWith(const Relaxation& relaxation, const Labels& labels, Budget& budget) {
  const Problem& problem = relaxation.problem();
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(2);
    const bool joined = labels[problem.edges[e].u] == labels[problem.edges[e].v];
    if (joined != (relaxation.value(e) > 0.5F)) return false;
  }
  return true;
}

Labels RoundValues(const Relaxation& relaxation, Budget& budget) {
  const Problem& problem = relaxation.problem();
  UnionFind support(problem.node_count);
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(2);
    if (relaxation.value(e) > 0.49F) support.Unite(problem.edges[e].u, problem.edges[e].v);
  }
  const Partition parts = support.Groups();
  Problem guide{problem.node_count, {}, {}, {}, {}};
  guide.edges.reserve(problem.edges.size());
  guide.edge_costs.reserve(problem.edges.size());
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(3);
    if (parts.group[problem.edges[e].u] != parts.group[problem.edges[e].v]) continue;
    guide.edges.push_back(problem.edges[e]);
    // A value of one half leans towards joining, or nothing would come of the commonest fraction.
    const auto cost = 2 * static_cast<Cost>(1024 * (0.49F - relaxation.value(e)));
    guide.edge_costs.push_back(problem.edge_costs[e] == kForbidden ? kForbidden : cost);
  }
  Labels labels = problem.Singletons();
  Descend(guide, labels, budget);
  return labels;
}

EdgeId MostDoubtful(const Relaxation& relaxation, const Fixings& fixings, Budget& budget) {
  const Problem& problem = relaxation.problem();
  const Partition groups = fixings.joined.Groups();
  std::vector<bool> cut(problem.edges.size());
  for (EdgeId e : fixings.cut) cut[e] = true;
  const auto doubt = [&](EdgeId e) {
    const double value = relaxation.value(e);
    return value * value * (1 - value) + 1e-4;  // Joining, which comes first, should be plausible.
  };
  const auto size = [&](EdgeId e) {
    return std::abs(static_cast<double>(problem.edge_costs[e])) + relaxation.unit();
  };
  std::vector<EdgeId> open;
  std::vector<double> at_stake(groups.count);
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(8);
    const NodeId u = groups.group[problem.edges[e].u];
    const NodeId v = groups.group[problem.edges[e].v];
    if (u == v || cut[e] || problem.edge_costs[e] == kForbidden) continue;
    open.push_back(e);
    at_stake[u] += doubt(e) * size(e);
    at_stake[v] += doubt(e) * size(e);
  }
  const auto score = [&](EdgeId e) {
    const auto [u, v] = problem.edges[e];
    return doubt(e) * size(e) * std::min(at_stake[groups.group[u]], at_stake[groups.group[v]]);
  };
  return open.empty() ? kNoEdge : *std::ranges::max_element(open, {}, score);
}

}  // namespace cubicut
