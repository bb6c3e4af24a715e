// The heuristics, against exhaustive search.

#include "core/heuristics/heuristics.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "core/heuristics/insertion.h"
#include "core/heuristics/local_search.h"
#include "core/heuristics/scan_gains.h"
#include "core/heuristics/table_gains.h"
#include "core/search/enumerate.h"
#include "tests/core/support/problems.h"

namespace cubicut::testing {
namespace {

TEST(Heuristics, NeverLoseAndEachFindsSmallOptima) {
  std::array<size_t, kHeuristics.size()> optimal = {};
  const std::vector<uint32_t> seeds = Seeds(30);
  for (uint32_t seed : seeds) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = DrawAnyKind(10, dice);
    Labels labels(problem.node_count);
    const Cost optimum = Enumerate(problem, labels, budget);
    EXPECT_EQ(optimum, problem.Evaluate(labels, budget));
    for (NodeId& label : labels) label = static_cast<NodeId>(dice.Between(0, 3));
    const Cost start = problem.Evaluate(labels, budget);
    const Cost improved = Improve(problem, labels, budget);
    EXPECT_EQ(improved, problem.Evaluate(labels, budget));
    EXPECT_LE(improved, std::min<Cost>(start, 0));
    for (size_t k = 0; k < kHeuristics.size(); ++k) {
      const Heuristic& heuristic = kHeuristics[k];
      Labels best = labels;
      const Labels found = heuristic.run(problem, labels, heuristic.heat, 200'000, random, budget);
      const Cost cost = Combine(problem, best, found, budget);
      EXPECT_EQ(cost, problem.Evaluate(best, budget));
      EXPECT_LE(cost, improved);
      optimal[k] += cost == optimum ? 1 : 0;
    }
  }
  for (size_t count : optimal) EXPECT_GE(count, seeds.size() * 8 / 10);
}

TEST(Insertion, SeedsClustersWhereOnlyTriplesAttract) {
  Budget budget;
  const Problem problem = ExactProblem(MakeData(
      7, {{{0, 1, 2}, -1}, {{3, 4, 5}, -1}, {{3, 4, 6}, -1}, {{4, 5, 6}, -1}, {{2, 3, 4}, 5}}));
  EXPECT_EQ(problem.Evaluate(Insert(problem, budget), budget), -problem.TotalAttraction(budget));
}

TEST(Gains, TheTableAgreesWithTheScanAfterAnyMoves) {
  for (const double cubic : {0.0, 0.1, 1.0}) {  // No triples, lists of them, and the tensor.
    Dice dice(1);
    Budget budget;
    const Problem problem = ExactProblem(Draw({21, 3, 0.95, cubic, 0, 9}, dice));
    const Incidence incidence(problem, budget);
    Clusters clusters(problem, Insert(problem, budget));
    const double unit = TableGains::Unit(problem, incidence, budget);
    ASSERT_GT(unit, 0);
    TableGains table(incidence, clusters, unit, budget);
    ScanGains scan(incidence, clusters, budget);
    for (int move = 0; move < 300; ++move) {
      const auto v = static_cast<NodeId>(dice.Between(0, 20));
      const NodeId to =
          dice.Chance(0.2) ? clusters.Alone(v) : clusters[static_cast<NodeId>(dice.Between(0, 20))];
      const auto offers = [&](auto& gains) {
        std::map<NodeId, double> attractive;
        attractive[kNoNode] = gains.Offers(v, [&](NodeId label, double cost) {
          if (cost < 0) attractive[label] = cost;
        });
        return attractive;
      };
      ASSERT_EQ(offers(table), offers(scan));
      if (to == clusters[v]) continue;
      table.Moving(v, to);
      clusters.Move(v, to);
    }
  }
}

}  // namespace
}  // namespace cubicut::testing
