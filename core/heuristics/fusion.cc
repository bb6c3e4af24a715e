// Crosses the best clustering with a second one, found from a hot start. What both join is taken as
// right, and the much smaller problem that is left is searched again.

#include "core/heuristics/coarse.h"
#include "core/heuristics/heuristics.h"

namespace cubicut {

Labels Fuse(const Problem& problem, const Labels& start, double heat, uint64_t work, Random& random,
            Budget& budget) {
  const double mild = heat / 2;
  const Labels melted = Anneal(problem, start, heat, work / 3, random, budget);
  Labels other = Regroup(problem, melted, mild, work / 3, random, budget);
  if (budget.expired()) return other;
  Fixings both(problem);
  for (const auto [u, v] : problem.edges) {
    budget.Spend(3);
    if (start[u] == start[v] && other[u] == other[v]) both.joined.Unite(u, v);
  }
  const bool better = problem.Evaluate(other, budget) < problem.Evaluate(start, budget);
  return OnGroups(problem, both, better ? other : start, budget,
                  [&](const Problem& coarse, const Labels& own) {
                    return Regroup(coarse, own, mild, work / 6, random, budget);
                  });
}

}  // namespace cubicut
