// The heuristics, against exhaustive search.

#include "core/heuristics/heuristics.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "core/heuristics/local_search.h"
#include "core/search/enumerate.h"
#include "tests/core/support/problems.h"

namespace cubicut::testing {
namespace {

TEST(Heuristics, NeverLoseAndTabuSearchFindsSmallOptima) {
  int optimal = 0;
  const std::vector<uint32_t> seeds = Seeds(30);
  for (uint32_t seed : seeds) {
    Dice dice(seed);
    const InstanceData data = DrawFrustrated(10, dice);
    const Problem problem = ExactProblem(data);
    Budget budget;
    Labels labels(problem.node_count);
    for (NodeId& label : labels) label = static_cast<NodeId>(dice.Between(0, 3));
    const Cost start = problem.Evaluate(labels, budget);
    const Cost improved = Improve(problem, labels, budget);
    EXPECT_EQ(improved, problem.Evaluate(labels, budget));
    EXPECT_LE(improved, std::min<Cost>(start, 0));
    const Cost best =
        Combine(problem, labels, TabuSearch(problem, labels, 500'000, budget), budget);
    EXPECT_LE(best, improved);
    optimal += best == Enumerate(problem, labels, budget) ? 1 : 0;
  }
  EXPECT_GE(optimal, seeds.size() * 9 / 10);
}

}  // namespace
}  // namespace cubicut::testing
