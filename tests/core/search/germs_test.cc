// The germs against every clustering. Which of them draws which is left to chance.

#include "core/search/germs.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "tests/core/support/problems.h"

namespace cubicut::testing {
namespace {

using Claims = std::vector<std::pair<Germs::Nodes, Germs::Nodes>>;

// Of the clusterings that break the germ, and for which each claim is true.
Cost LeastSlackToBreak(const Germs::Nodes& germ, const Claims& claims, const Problem& problem) {
  Cost least = kForbidden;
  Labels labels(problem.node_count);
  const auto together = [&](const Germs::Nodes& nodes) {
    return std::ranges::all_of(nodes, [&](NodeId v) { return labels[v] == labels[nodes[0]]; });
  };
  const auto holds = [&](const Claims::value_type& claim) {
    return !together(claim.first) || together(claim.second);
  };
  ForEachClustering(labels, 0, 0, [&] {
    if (together(germ) || !std::ranges::all_of(claims, holds)) return;
    Cost slack = 0;
    for (EdgeId e : problem.edge_ids()) {
      const auto [u, v] = problem.edges[e];
      slack += labels[u] == labels[v] ? 0 : Attraction(problem.edge_costs[e]);
    }
    least = std::min(least, slack);
  });
  return least;
}

TEST(Germs, AreBrokenInNoClusteringBelowTheGap) {
  constexpr uint32_t kNodes = 8;
  size_t tight = 0;
  for (uint32_t seed : Seeds(3000)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    Problem problem = ExactProblem(Draw({kNodes, 1, dice.OneOf({0.4, 0.6}), 0, 0, 2}, dice));
    for (Cost& cost : problem.edge_costs) cost = dice.Between(-4, 1);
    const Graph variables(problem.node_count, problem.edges, budget);
    const Labels best(problem.node_count);
    Germs germs(variables, problem.edge_costs, best, dice.Between(3, 9), budget);
    const Cost gap = dice.Between(2, 9);
    Claims claims;
    const Germs::Nodes germ =
        germs.Sow(NodeId{0}, gap, [&](const Germs::Nodes& core, const Germs::Nodes& others) {
          if (dice.Chance(0.2)) return false;
          claims.emplace_back(core, others);
          return true;
        });
    if (germ.size() < 2) continue;
    const Cost least = LeastSlackToBreak(germ, claims, problem);
    EXPECT_GE(least, gap);
    tight += least == gap && !claims.empty() ? 1 : 0;
  }
  EXPECT_GT(tight, 0);
}

}  // namespace
}  // namespace cubicut::testing
