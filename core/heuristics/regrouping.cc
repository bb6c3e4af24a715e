// Moves whole groups of nodes. Each cluster is broken at random into small connected groups, those
// into groups of groups, and so on. Then every level is annealed, the coarsest first.

#include <algorithm>
#include <vector>

#include "core/heuristics/coarse.h"
#include "core/heuristics/heuristics.h"
#include "core/heuristics/local_search.h"
#include "core/heuristics/scan_gains.h"

namespace cubicut {
namespace {

// In random order, each node that is still alone joins the group of its cluster that it likes best.
Fixings Groups(const Problem& problem, const Labels& labels, Random& random, Budget& budget) {
  const Incidence incidence(problem, budget);
  Clusters groups(problem, problem.Singletons());
  ScanGains gains(incidence, groups, budget);
  Labels order = problem.Singletons();
  random.Shuffle(order);
  Fixings fixings(problem);
  for (NodeId v : order) {
    if (groups.size(groups[v]) > 1) continue;
    NodeId to = kNoNode;
    double least = 1;
    gains.Offers(v, [&](NodeId group, double cost) {
      // A little noise breaks the ties, and makes each call differ.
      cost = (cost + groups.Repulsion(v, group)) * (8 + random.Below(4));
      if (labels[group] != labels[v] || cost >= least) return;
      least = cost;
      to = group;
    });
    if (to == kNoNode) continue;
    groups.Move(v, to);
    fixings.joined.Unite(v, to);
  }
  return fixings;
}

Labels UpAndDown(const Problem& problem, Labels labels, double heat, uint64_t work, Random& random,
                 Budget& budget) {
  const Fixings groups = Groups(problem, labels, random, budget);
  if (groups.joined.unions() > problem.node_count / 16 && !budget.expired()) {
    labels = OnGroups(problem, groups, labels, budget, [&](const Problem& coarse, Labels own) {
      return UpAndDown(coarse, std::move(own), heat, work * 2 / 3, random, budget);
    });
  }
  return budget.expired() ? labels : Anneal(problem, labels, heat, work / 3, random, budget);
}

}  // namespace

Labels Regroup(const Problem& problem, const Labels& start, double heat, uint64_t work,
               Random& random, Budget& budget) {
  // Many short passes with different groups find more than a long one.
  constexpr uint64_t kWorkPerTerm = 150;
  Labels best = start;
  for (const uint64_t end = budget.work() + work; budget.work() < end && !budget.expired();) {
    const double now = heat * (1 + random.Below(4)) / 2;
    const uint64_t some = std::min(work, kWorkPerTerm * problem.size());
    Combine(problem, best, UpAndDown(problem, best, now, some, random, budget), budget);
  }
  return best;
}

}  // namespace cubicut
