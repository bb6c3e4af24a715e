// Repulsion between all pairs, and edges of cost -inf.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "core/engine/engine.h"
#include "core/engine/run.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

TEST(Repulsion, EachRuleAloneAndAnyMixKeepThePromises) {
  size_t joined_sparsely = 0;
  for (uint32_t seed : Seeds(1400)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawRepelling(dice.Between(1, 8), dice);
    RuleSet rules = seed % 14 < kRuleCount ? RuleSet{static_cast<Rule>(seed % 14)} : RuleSet();
    for (size_t rule = 0; rule < kRuleCount && seed % 14 >= kRuleCount; ++rule) {
      if (seed % 14 == kRuleCount || dice.Chance(0.6)) rules.Add(static_cast<Rule>(rule));
    }
    const double optimum = Price(data, SolveExhaustively(data));
    ExpectPromises(data, optimum, ReduceWith(data, rules));
    const Result sparse = ReduceSparsely(data, {.rules = rules});
    ExpectPromises(data, optimum, sparse);
    if (!rules.Meets({Rule::kBounds, Rule::kExact}) && data.repulsion > 0) {
      joined_sparsely += sparse.fixed.joined.size();
    }
  }
  EXPECT_GT(joined_sparsely, 0);
}

TEST(Repulsion, HasTheOptimumThatItHasWrittenOut) {
  for (uint32_t seed : Seeds(24)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    InstanceData data = seed % 2 == 0 ? DrawEditing(120, dice) : DrawRepelling(20, dice);
    if (seed % 8 == 0) data.repulsion = 1.0 / 64;  // Faint, as in modularity.
    const double optimum = Price(data, SolveWithProof(WrittenOut(data)));
    ExpectPromises(data, optimum, ReduceSparsely(data, {.solve = true}));
    ExpectPromises(data, optimum, ReduceSparsely(data, {.rules = {Rule::kBounds}}), SolveWithProof);
    ExpectPromises(data, optimum, ReduceWith(data, RuleSet::Paper()), SolveWithProof);
  }
}

// While a part repels faintly and is sparse, it gets no 2-partitions.
TEST(Repulsion, SolveListsAllPairsOfAFaintPartBeforeItSearches) {
  InstanceData tree = MakeData(150, {});
  tree.repulsion = 1;
  tree.node_weights.assign(tree.node_count, 1);
  Dice dice(1);
  for (uint32_t v = 1; v < tree.node_count; ++v) {
    const uint32_t parent = dice.Between(0, static_cast<int>(v) - 1);
    AddTerm(tree, {{parent, v}, -300});
    ++tree.node_weights[parent];
  }
  Budget budget;
  Collector collector;
  const Summary summary = RunEngine(Checked(tree), {.solve = true}, collector, budget,
                                    {.search = 0, .pairs_per_edge = 0});
  EXPECT_GT(budget.tallies()["2-partitions"].finds, 0);
  ExpectPromises(tree, Price(tree, SolveWithProof(WrittenOut(tree))),
                 std::move(collector).Finish(summary));
}

// Costs are multiples of 10 on edges, but not on unlisted pairs. Paths of 3 and 4 nodes cost −17
// and −21, and the optimum has 32 and 1 of them.
TEST(Repulsion, CountsInWhatABoundIsRoundedUpTo) {
  InstanceData ring = MakeData(100, {});
  ring.repulsion = 3;
  for (uint32_t v = 0; v < 100; ++v) AddTerm(ring, {{v, (v + 1) % 100}, -13});
  ExpectPromises(ring, -565, Reduce(Checked(ring), {.solve = true}));

  for (uint32_t seed : Seeds(200)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    InstanceData data = Draw({9, 1, 0.35, 0, 0, 0}, dice);
    data.repulsion = dice.Between(1, 4);
    std::ranges::fill(data.edge_costs, -dice.Between(5, 15));
    ExpectPromises(data, Price(data, SolveExhaustively(data)),
                   ReduceSparsely(data, {.rules = {Rule::kBounds}}));
  }
}

// Pairs in a chain, too long for its repulsion to be written out.
InstanceData ChainOfPairs(double repulsion, double weight) {
  InstanceData data = MakeData(1400, {});
  for (uint32_t v = 1; v < data.node_count; ++v)
    AddTerm(data, {{v - 1, v}, v % 2 == 1 ? -1.0 : 1.0});
  data.repulsion = repulsion;
  data.node_weights.assign(data.node_count, weight);
  return data;
}

TEST(Repulsion, HugeAndTinyValuesBlurNothing) {
  InstanceData heavy = ChainOfPairs(0.5, 1);
  heavy.node_weights[0] = 1e12;
  ExpectPromises(heavy, -0.5 * 699, Reduce(Checked(heavy)));
  const InstanceData never = ChainOfPairs(1e30, 1.0 / 3);
  ExpectPromises(never, 0, Reduce(Checked(never)));
  const InstanceData extreme = {2, 0, {0, 1}, {-1}, {}, {}, 1e300, {1e-151, 1e-151}};
  ExpectPromises(extreme, -0.99, Reduce(Checked(extreme)));

  InstanceData apart = ChainOfPairs(0.001, 1.0 / 7);
  apart.edge_nodes.clear();
  apart.edge_costs.clear();
  for (uint32_t v = 0; v < apart.node_count; v += 2) AddTerm(apart, {{v, v + 1}, -1});
  ExpectPromises(apart, 700 * (0.001 / 49 - 1), Reduce(Checked(apart)));
}

TEST(AlwaysTogether, AddsManyWeightsWithinTheTolerance) {
  InstanceData data = MakeData(20'002, {{{20'000, 20'001}, -1}});
  for (uint32_t v = 1; v < 20'000; ++v) AddTerm(data, {{v - 1, v}, -kInf});
  data.repulsion = 1e-6;
  data.node_weights.assign(data.node_count, 0.1);
  const Summary summary = Reduce(Checked(data)).summary;
  EXPECT_NEAR(summary.offset, 1e-8 * (199'990'000 + 1) - 1, summary.tolerance);
}

TEST(Repulsion, SubproblemsListNoMorePairsThanTheInstanceAndTheirHints) {
  Dice dice(1);
  const Result result = ReduceWith(DrawEditing(30, dice), {Rule::kSeparation});
  ASSERT_FALSE(result.subproblems.empty());
  size_t edges = 0;
  for (const Subproblem& subproblem : result.subproblems) {
    EXPECT_EQ(subproblem.instance.repulsion, 1);
    EXPECT_THAT(subproblem.instance.edge_costs, ::testing::Each(-2));
    edges += subproblem.instance.edge_costs.size();
  }
  EXPECT_EQ(edges, result.summary.open_edges);
}

TEST(Repulsion, WeightsThatAreNoDecimalsWidenTheToleranceTruly) {
  Dice dice(1);
  InstanceData data = DrawEditing(1500, dice);
  for (uint32_t v = 1; v < data.node_count; ++v) AddTerm(data, {{v - 1, v}, 0});
  for (uint32_t v = 0; v < data.node_count; ++v)
    data.node_weights.push_back(dice.Between(5, 9) / 7.0);
  const Result result = Reduce(Checked(data));
  Clustering labels(data.node_count);
  for (const auto members : result.summary.clusters.Views()) {
    for (uint32_t v : members) labels[v] = members[0];
  }
  EXPECT_NEAR(result.summary.bounds.value().upper, Price(data, labels), result.summary.tolerance);
  EXPECT_LT(result.summary.tolerance, 0.01);
}

TEST(Repulsion, WorkStaysLinear) {
  const auto work = [](uint32_t nodes) {
    Dice dice(1);
    Budget budget;
    Collector collector;
    const Summary summary = RunEngine(Checked(DrawEditing(nodes, dice)), {}, collector, budget);
    EXPECT_EQ(summary.outcome, Outcome::kSolved);
    EXPECT_EQ(summary.tolerance, 0);
    return budget.work();
  };
  EXPECT_LT(work(12'000), 7 * work(3'000));
}

TEST(AlwaysTogether, BlursNothingAndPaysWhatItForces) {
  const InstanceData data =
      MakeData(4, {{{0, 1}, -kInf}, {{1, 2}, -kInf}, {{0, 2}, 1e12}, {{2, 3}, -3}, {{0, 1, 3}, 2}});
  const Result result = Reduce(Checked(data));
  EXPECT_EQ(result.summary.tolerance, 0);
  EXPECT_EQ(result.summary.offset, 1e12 - 1);
  ExpectPromises(data, 1e12 - 1, result);
  EXPECT_EQ(Checked(MakeData(2, {{{0, 1}, -kInf}, {{0, 1}, 5}})).Evaluate(Clustering{0, 0}), 5);
  EXPECT_EQ(Checked(data).Evaluate(Clustering{0, 0, 1, 1}), kInf);
}

TEST(AlwaysTogether, AContradictionNamesItsNodes) {
  const InstanceData data = MakeData(5, {{{0, 3}, -kInf}, {{3, 4}, -kInf}, {{4, 0}, kInf}});
  EXPECT_THAT(Instance::Create(data).status().ToString(), ::testing::HasSubstr("nodes 4, 0"));
  EXPECT_EQ(FindContradiction(data).value().chain, (std::vector<uint32_t>{4, 3, 0}));
  EXPECT_TRUE(
      FindContradiction(MakeData(3, {{{0, 1}, -kInf}, {{1, 2}, -kInf}, {{0, 1, 2}, kInf}})));
  EXPECT_FALSE(FindContradiction(MakeData(3, {{{0, 1}, -kInf}, {{0, 1, 2}, kInf}})));
}

TEST(Repulsion, BadValuesAreNamed) {
  const auto complaint = [](double repulsion, std::vector<double> weights) {
    return Instance::Create({2, 0, {}, {}, {}, {}, repulsion, std::move(weights)})
        .status()
        .ToString();
  };
  EXPECT_THAT(complaint(-1, {}), ::testing::HasSubstr("repulsion is -1"));
  EXPECT_THAT(complaint(1, {1}), ::testing::HasSubstr("node_weights has 1"));
  EXPECT_THAT(complaint(1, {1, kInf}), ::testing::HasSubstr("node_weights[1]"));
  EXPECT_THAT(complaint(1e200, {1e60, 1}), ::testing::HasSubstr("scale them down"));
}

}  // namespace
}  // namespace cubicut::testing
