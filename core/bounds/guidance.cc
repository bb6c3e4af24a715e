#include "core/bounds/guidance.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/bounds/local_search.h"
#include "core/bounds/tune.h"
#include "core/graph/bulk.h"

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
  Problem guide{problem.node_count, Copied(problem.edges, budget), {}, {}, {}};
  guide.edge_costs.reserve(problem.edges.size());
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(3);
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
    return (TUNE(BR, 0) == 1   ? std::min(value, 1 - value)
            : TUNE(BR, 0) == 2 ? value * value * (1 - value)
                               : value * (1 - value)) +
           1e-4;
  };
  std::vector<EdgeId> open;
  std::vector<double> doubt_at(groups.count, 1);
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(8);
    const NodeId u = groups.group[problem.edges[e].u];
    const NodeId v = groups.group[problem.edges[e].v];
    if (u == v || cut[e] || problem.edge_costs[e] == kForbidden) continue;
    open.push_back(e);
    const double at_stake = doubt(e) * (std::abs(static_cast<double>(problem.edge_costs[e])) +
                                        TUNE(BU, 0.25) * relaxation.unit());
    doubt_at[u] += at_stake;
    doubt_at[v] += at_stake;
  }
  const auto score = [&](EdgeId e) {
    return doubt(e) *
           std::min(doubt_at[groups.group[problem.edges[e].u]],
                    doubt_at[groups.group[problem.edges[e].v]]) *
           std::pow(std::abs(static_cast<double>(problem.edge_costs[e])) + relaxation.unit(),
                    TUNE(BP, 0));
  };
  return open.empty() ? kNoEdge : *std::ranges::max_element(open, {}, score);
}

}  // namespace cubicut
