#include "core/search/guidance.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/graph/bulk.h"
#include "core/heuristics/insertion.h"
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

bool IsNearlyWhole(const Relaxation& relaxation, Budget& budget) {
  const Problem& problem = relaxation.problem();
  budget.Spend(problem.edges.size() / 2);
  size_t fractional = 0;
  for (EdgeId e : problem.edge_ids())
    fractional += std::abs(relaxation.level(e) - 0.5F) < 0.3F ? 1 : 0;
  return fractional < problem.node_count / 2;
}

Labels RoundValues(const Relaxation& relaxation, Random& random, Budget& budget) {
  const Problem& problem = relaxation.problem();
  UnionFind support(problem.node_count);
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(2);
    if (relaxation.value(e) > 0.49F) support.Unite(problem.edges[e].u, problem.edges[e].v);
  }
  const Partition parts = support.Groups();
  Problem guide{problem.node_count, {}, {}, {}, {}};
  if (problem.limited()) {
    guide.loads = problem.loads;
    guide.loads.DropRepulsion();
  }
  Reserve(guide.edges, problem.edges.size());
  Reserve(guide.edge_costs, problem.edges.size());
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(3);
    if (parts.group[problem.edges[e].u] != parts.group[problem.edges[e].v]) continue;
    guide.edges.push_back(problem.edges[e]);
    if (problem.needs_links()) guide.is_link.push_back(problem.is_link[e]);
    // A value of one half leans towards joining, or nothing would come of the commonest fraction.
    const auto cost = 2 * static_cast<Cost>(1024 * (0.49F - relaxation.value(e)));
    guide.edge_costs.push_back(problem.edge_costs[e] == kForbidden ? kForbidden : cost);
  }
  Labels labels = Insert(guide, budget);
  Descend(Incidence(guide, budget), labels, random, budget);
  return labels;
}

}  // namespace cubicut
