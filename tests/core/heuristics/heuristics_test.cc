// The heuristics, against exhaustive search.

#include "core/heuristics/heuristics.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "core/heuristics/bridges.h"
#include "core/heuristics/insertion.h"
#include "core/heuristics/list_gains.h"
#include "core/heuristics/local_search.h"
#include "core/heuristics/scan_gains.h"
#include "core/heuristics/table_gains.h"
#include "core/search/enumerate.h"
#include "tests/core/support/problems.h"

namespace cubicut::testing {
namespace {

// Random triples, which attract if their nodes are alike modulo `clusters`, and else mostly repel.
InstanceData DrawSampledTriples(uint32_t nodes, uint32_t clusters, uint32_t triples, Dice& dice) {
  InstanceData data = MakeData(nodes, {});
  while (data.triple_costs.size() < triples) {
    std::array<uint32_t, 3> drawn = {};
    for (uint32_t& v : drawn) v = dice.Between(0, static_cast<int>(nodes) - 1);
    const auto [a, b, c] = drawn;
    if (a == b || a == c || b == c) continue;
    const bool alike = a % clusters == b % clusters && a % clusters == c % clusters;
    AddTerm(data, {{a, b, c}, alike || dice.Between(0, 49) == 0 ? -1.0 : 1.0});
  }
  return data;
}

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
    const Cost improved = Improve(problem, labels, random, budget);
    EXPECT_EQ(improved, problem.Evaluate(labels, budget));
    EXPECT_LE(improved, std::min<Cost>(start, 0));
    for (size_t k = 0; k < kHeuristics.size(); ++k) {
      const Heuristic& heuristic = kHeuristics[k];
      if (heuristic.run == Exchange) continue;  // It moves only the nodes of lists.
      Labels best = labels;
      const Labels found = heuristic.run(Incidence(problem, budget), labels, heuristic.heat,
                                         200'000, random, budget);
      const Cost cost = Combine(problem, best, found, budget);
      EXPECT_EQ(cost, problem.Evaluate(best, budget));
      EXPECT_LE(cost, improved);
      optimal[k] += cost == optimum ? 1 : 0;
    }
  }
  for (size_t k = 0; k < kHeuristics.size(); ++k) {
    EXPECT_GE(optimal[k], kHeuristics[k].run == Exchange ? 0 : seeds.size() * 8 / 10);
  }
}

TEST(Heuristics, ObeyTheLimitsAndRepairAStartThatDoesNot) {
  for (uint32_t seed : Seeds(40)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = DrawWithLoads(24, dice);
    const Incidence incidence(problem, budget);
    const Labels start = Insert(problem, budget);
    EXPECT_LE(problem.Evaluate(start, budget), 0);
    EXPECT_LT(problem.Evaluate(Agglomerate(incidence, random, budget), budget), kForbidden);
    for (const Heuristic& heuristic : kHeuristics) {
      const Labels found = heuristic.run(incidence, start, heuristic.heat, 100'000, random, budget);
      EXPECT_LT(problem.Evaluate(found, budget), kForbidden) << heuristic.name;
    }
    Labels one(problem.node_count, NodeId{0});
    Descend(incidence, one, random, budget);
    EXPECT_LT(problem.Evaluate(one, budget), kForbidden);
  }
}

TEST(Heuristics, KeepClustersConnected) {
  for (uint32_t seed : Seeds(20)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = ExactProblem(With(seed % 8, DrawLiftedGrid(9, 8, dice), dice));
    const Incidence incidence(problem, budget);
    Labels start = Insert(problem, budget);
    const Cost inserted = problem.Evaluate(start, budget);
    EXPECT_LE(inserted, 0);
    EXPECT_LT(problem.Evaluate(Agglomerate(incidence, random, budget), budget), kForbidden);
    for (const Heuristic& heuristic : kHeuristics) {
      if (!heuristic.MayRun(kLiftedEdges, budget)) continue;
      const Labels found = heuristic.run(incidence, start, heuristic.heat, 100'000, random, budget);
      EXPECT_LT(problem.Evaluate(found, budget), kForbidden) << heuristic.name;
    }
    Bridge(incidence, start, random, budget);
    EXPECT_LE(problem.Evaluate(start, budget), inserted);
  }
}

TEST(Bridge, PaysForAPathThatNoSingleMoveWouldStart) {
  InstanceData data = MakeData(5, {{{0, 1}, 1}, {{1, 2}, 1}, {{2, 3}, 1}, {{3, 4}, 1}});
  AddLifted(data, {{0, 4}, -5});
  const Problem problem = ExactProblem(data);
  Budget budget;
  Random random;
  const Incidence incidence(problem, budget);
  Labels labels = problem.Singletons();
  EXPECT_FALSE(MoveNodes(incidence, labels, budget));
  Bridge(incidence, labels, random, budget);
  EXPECT_EQ(std::ranges::count(labels, labels[0]), 5);
}

TEST(Bridge, FindsAPathOfAnyLengthThatPays) {
  constexpr uint32_t kNodes = 500;
  InstanceData data = MakeData(kNodes, {});
  for (uint32_t v = 1; v < kNodes; ++v) AddTerm(data, {{v - 1, v}, 1});
  AddLifted(data, {{0, kNodes - 1}, -2.0 * kNodes});
  const Problem problem = ExactProblem(data);
  Budget budget;
  Random random;
  Labels labels = problem.Singletons();
  Bridge(Incidence(problem, budget), labels, random, budget);
  EXPECT_EQ(std::ranges::count(labels, labels[0]), kNodes);
}

TEST(Gains, TheTableCountsItsMovesUnderAnyLoads) {
  for (uint32_t additions = 1; additions < 8; ++additions) {
    SCOPED_TRACE(additions);
    Dice dice(additions);
    Random random;
    Budget budget;
    const Problem problem = ExactProblem(With(additions, Draw({24, 2, 0.9, 0, 5, 9}, dice), dice));
    const Incidence incidence(problem, budget);
    const Labels start = Insert(problem, budget);
    const double unit = TableGains::Unit(incidence, start, budget);
    ASSERT_GT(unit, 0);
    TableGains table(incidence, start, unit, budget);
    const auto warm = static_cast<double>(problem.TotalAttraction(budget)) / 40;
    size_t uphill = 0;
    for (int sweep = 0; sweep < 20; ++sweep) {
      const Cost before = problem.Evaluate(table.labels(), budget);
      const Moves moves = table.Sweep(warm, random);
      ASSERT_NEAR(moves.cost, problem.Evaluate(table.labels(), budget) - before, warm / 500);
      uphill += moves.uphill;
    }
    EXPECT_GT(uphill, 0);
  }
}

// At a temperature of 0, and from a local optimum, only a bump can gain.
TEST(Gains, TheScanBumpsMembersOfFullClustersAndCountsThat) {
  size_t bumps = 0;
  for (uint32_t seed : Seeds(40)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const InstanceData data = Draw({30, 1, 0.3, dice.OneOf({0.0, 0.5}), 9, 9}, dice);
    const Problem problem = ExactProblem(With(kMaxSize | dice.Between(0, 7), data, dice));
    const Incidence incidence(problem, budget);
    Labels labels = problem.Singletons();
    while (MoveNodes(incidence, labels, budget)) {
    }
    ScanGains scan(incidence, labels, budget);
    const auto typical = static_cast<double>(problem.TotalAttraction(budget)) / 200;
    for (int sweep = 0; sweep < 16; ++sweep) {
      const Cost before = problem.Evaluate(scan.labels(), budget);
      const Moves moves = scan.Sweep(sweep < 8 ? 0 : typical, random);
      ASSERT_NEAR(moves.cost, problem.Evaluate(scan.labels(), budget) - before, typical / 100);
      bumps += sweep < 8 ? moves.downhill : 0;
    }
  }
  EXPECT_GT(bumps, 0);
}

TEST(Gains, TheTableCountsItsMovesOnManyNodesWithSparseTriples) {
  constexpr uint32_t kNodes = kNoiseSize + 100;
  Dice dice(1);
  Random random;
  Budget budget;
  const Problem problem = ExactProblem(DrawSampledTriples(kNodes, 4, 7 * kNodes, dice));
  const Incidence incidence(problem, budget);
  Labels start(kNodes);
  for (NodeId& label : start) label = static_cast<NodeId>(dice.Between(0, 5));
  EXPECT_EQ(TableGains::Unit(incidence, problem.Singletons(), budget), 0);
  const double unit = TableGains::Unit(incidence, start, budget);
  ASSERT_GT(unit, 0);
  TableGains table(incidence, start, unit, budget);
  const Moves moves =
      table.Sweep(static_cast<double>(std::ranges::max(problem.triple_costs)), random);
  EXPECT_GT(moves.uphill, 0);
  EXPECT_EQ(moves.cost, problem.Evaluate(table.labels(), budget) - problem.Evaluate(start, budget));
}

TEST(Agglomerate, FindsClustersAmongTriplesThatShareNoPairs) {
  constexpr uint32_t kNodes = 600;
  for (uint32_t seed : Seeds(3)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = ExactProblem(DrawSampledTriples(kNodes, 4, 40 * kNodes, dice));
    Labels planted(kNodes);
    for (NodeId v : problem.node_ids()) planted[v] = NodeId{v % 4};
    const Cost best = problem.Evaluate(planted, budget);
    EXPECT_GT(problem.Evaluate(Insert(problem, budget), budget), best / 2);
    const Labels found = Agglomerate(Incidence(problem, budget), random, budget);
    EXPECT_LE(problem.Evaluate(found, budget), best - best / 20);
  }
}

TEST(Agglomerate, FillsAClusterWithTheNodesThatGainMost) {
  Dice dice(1);
  Random random;
  Budget budget;
  InstanceData data = MakeData(500, {});
  data.max_size = 21;
  for (uint32_t v = 1; v < data.node_count; ++v)
    AddTerm(data, {{0, v}, -1.0 * dice.Between(1, 1000)});
  const Problem problem = ExactProblem(data);
  std::vector<Cost> costs = problem.edge_costs;
  std::ranges::sort(costs);
  EXPECT_EQ(problem.Evaluate(Agglomerate(Incidence(problem, budget), random, budget), budget),
            std::accumulate(costs.begin(), costs.begin() + 20, Cost{0}));
}

TEST(Matching, IsTheBestOfAllPermutations) {
  constexpr uint32_t kRows = 5;
  Budget budget;
  Matching matching(2 * kRows, budget);
  for (uint32_t seed : Seeds(100)) {
    Dice dice(seed);
    // A cost of 0 stands for a missing offer, in place of which a row takes its own column.
    std::array<std::array<int, kRows>, kRows> costs = {};
    std::array<std::vector<Matching::Offer>, kRows> offers;
    matching.Clear();
    for (uint32_t row = 0; row < kRows; ++row) {
      offers[row] = {{NodeId{kRows + row}, 0}};
      for (NodeId column : Ids<NodeId>(kRows)) {
        if (dice.Chance(0.3)) continue;
        costs[row][column] = -dice.Between(1, 9);
        offers[row].push_back({column, 1.0 * costs[row][column]});
      }
      matching.AddRow(offers[row]);
    }
    std::array<uint32_t, kRows> order = {0, 1, 2, 3, 4};
    int least = 0;
    do {
      int sum = 0;
      for (uint32_t row = 0; row < kRows; ++row) sum += costs[row][order[row]];
      least = std::min(least, sum);
    } while (std::ranges::next_permutation(order).found);
    double found = 0;
    Marks taken(2 * kRows);
    for (uint32_t row = 0; row < kRows; ++row) {
      found += offers[row][matching.Choice(row)].cost;
      EXPECT_TRUE(taken.Add(offers[row][matching.Choice(row)].column)) << seed;
    }
    EXPECT_EQ(found, least) << seed;
  }
}

TEST(Gains, TheListsCountTheirMovesUnderAnyLoadsWhereverTheyStop) {
  size_t uphill = 0;
  for (uint32_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem =
        ExactProblem(With(kApart | dice.Between(0, 3), Draw({16, 2, 0.7, 0.5, 5, 9}, dice), dice));
    const Incidence incidence(problem, budget);
    ListGains lists(incidence, Insert(problem, budget), budget);
    const auto warm = static_cast<double>(problem.TotalAttraction(budget)) / 100;
    for (int sweep = 0; sweep < 10; ++sweep) {
      const Cost before = problem.Evaluate(lists.labels(), budget);
      const WorkCap cap(budget, dice.Between(1, 8000));
      const Moves moves = lists.Sweep(warm, random);
      ASSERT_NEAR(moves.cost, problem.Evaluate(lists.labels(), budget) - before, warm / 100);
      uphill += moves.uphill;
    }
  }
  EXPECT_GT(uphill, 0);
}

TEST(Exchange, FindsTheOptimumWhereNoSingleNodeCanMove) {
  size_t improved = 0;
  for (uint32_t seed : Seeds(10)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = ExactProblem(DrawAssignment(3, 3, 1, dice));
    const Incidence incidence(problem, budget);
    Labels start = Insert(problem, budget);
    Descend(incidence, start, random, budget);
    Labels best(problem.node_count);
    const Cost optimum = Enumerate(problem, best, budget);
    improved += problem.Evaluate(start, budget) > optimum ? 1 : 0;
    EXPECT_EQ(problem.Evaluate(Exchange(incidence, start, 0.2, 500'000, random, budget), budget),
              optimum);
  }
  EXPECT_GT(improved, 0);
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
    Random random;
    Budget budget;
    const Problem problem = ExactProblem(Draw({21, 3, 0.95, cubic, 0, 9}, dice));
    const Incidence incidence(problem, budget);
    const Labels start = Insert(problem, budget);
    const double unit = TableGains::Unit(incidence, start, budget);
    ASSERT_GT(unit, 0);
    TableGains table(incidence, start, unit, budget);
    const auto hot = static_cast<double>(*std::ranges::max_element(problem.edge_costs));
    for (int sweep = 0; sweep < 20; ++sweep) {
      const Cost before = problem.Evaluate(table.labels(), budget);
      const Moves moves = table.Sweep(hot, random);
      ASSERT_EQ(moves.cost, problem.Evaluate(table.labels(), budget) - before);
      ScanGains scan(incidence, table.labels(), budget);
      for (NodeId v : problem.node_ids()) {
        const double own = scan.Offers(
            v, [&](NodeId label, double cost) { EXPECT_EQ(cost, table.CostWith(v, label)); });
        ASSERT_EQ(own, table.CostWith(v, v));
      }
    }
  }
}

TEST(Gains, TheScanCountsItsMovesAndDescendsToALocalOptimum) {
  for (uint32_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = ExactProblem(Draw({30, 3, 0.3, dice.OneOf({0.0, 0.5}), 0, 9}, dice));
    const Incidence incidence(problem, budget);
    ScanGains scan(incidence, problem.Singletons(), budget);
    const auto warm = static_cast<double>(*std::ranges::max_element(problem.edge_costs)) / 4;
    double cost = 0;
    for (int sweep = 0; sweep < 10; ++sweep) cost += scan.Sweep(warm, random).cost;
    for (int sweep = 0; sweep < 50; ++sweep) cost += scan.Descend().cost;
    ASSERT_EQ(cost, problem.Evaluate(scan.labels(), budget));
    // A fresh scan skips no node.
    EXPECT_EQ(ScanGains(incidence, scan.labels(), budget).Descend().downhill, 0);
  }
}

TEST(Incidence, PricesGroupsAsTheProblemDoesButForAConstant) {
  for (uint32_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    InstanceData data = Draw({12, 3, 0.7, dice.OneOf({0.0, 0.6}), 0, 9}, dice);
    data.repulsion = dice.OneOf({0, 1});
    const Problem problem = ExactProblem(data);
    Partition groups{{}, 5};
    for (uint32_t v = 0; v < 12; ++v) groups.group.push_back(NodeId{v % 5});
    const Incidence coarse(Incidence(problem, budget), groups, budget);
    Labels own(5);
    for (NodeId& label : own) label = static_cast<NodeId>(dice.Between(0, 2));
    Labels labels;
    for (NodeId group : groups.group) labels.push_back(own[group]);
    EXPECT_NEAR(coarse.Evaluate(own, budget) - coarse.Evaluate(coarse.Singletons(), budget),
                problem.Evaluate(labels, budget) - problem.Evaluate(groups.group, budget),
                1e-6 * problem.TotalAttraction(budget));
  }
}

}  // namespace
}  // namespace cubicut::testing
