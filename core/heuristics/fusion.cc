// Crosses the best clustering with one that owes it little. What both join is taken as right, and
// the much smaller problem that is left is searched again.

#include "core/heuristics/coarse.h"
#include "core/heuristics/heuristics.h"

namespace cubicut {
namespace {

Labels Cross(const Problem& problem, const Labels& one, const Labels& other, double heat,
             uint64_t work, Random& random, Budget& budget) {
  if (budget.expired()) return other;
  Fixings both(problem);
  for (const auto [u, v] : problem.edges) {
    budget.Spend(3);
    if (one[u] == one[v] && other[u] == other[v]) both.joined.Unite(u, v);
  }
  const bool better = problem.Evaluate(other, budget) < problem.Evaluate(one, budget);
  return OnGroups(problem, both, better ? other : one, budget,
                  [&](const Problem& coarse, const Labels& own) {
                    return Regroup(coarse, own, heat, work, random, budget);
                  });
}

// Starts from singletons. With work for several such starts, crosses them in pairs until one is
// left.
Labels Stranger(const Problem& problem, double heat, uint64_t work, Random& random,
                Budget& budget) {
  constexpr uint64_t kStartWorkPerTerm = 600;
  constexpr uint64_t kCrossWorkPerTerm = 200;
  if (work < 2 * kStartWorkPerTerm * problem.size() || budget.expired()) {
    return Regroup(problem, problem.Singletons(), heat, work, random, budget);
  }
  const uint64_t cross = kCrossWorkPerTerm * problem.size();
  const Labels one = Stranger(problem, heat, (work - cross) / 2, random, budget);
  const Labels other = Stranger(problem, heat, (work - cross) / 2, random, budget);
  return Cross(problem, one, other, heat, cross, random, budget);
}

// Triples make singletons a poor start, since no single move gains from them.
Labels Melted(const Problem& problem, const Labels& start, double heat, uint64_t work,
              Random& random, Budget& budget) {
  const Labels melted = Anneal(problem, start, 2 * heat, work / 2, random, budget);
  return Regroup(problem, melted, heat, work / 2, random, budget);
}

}  // namespace

Labels Fuse(const Problem& problem, const Labels& start, double heat, uint64_t work, Random& random,
            Budget& budget) {
  const Labels other = problem.triples.empty()
                           ? Stranger(problem, heat, work * 5 / 6, random, budget)
                           : Melted(problem, start, heat, work * 2 / 3, random, budget);
  return Cross(problem, start, other, heat, work / 6, random, budget);
}

}  // namespace cubicut
