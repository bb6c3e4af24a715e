// Directed repulsion, max_size and apart, each alone and in every mix.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "core/engine/engine.h"
#include "core/engine/run.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

InstanceData DrawLoaded(uint32_t additions, uint32_t nodes, Dice& dice) {
  InstanceData data = dice.Chance(0.3) ? DrawAwkward(nodes, dice) : DrawRepelling(nodes, dice);
  if (dice.Chance(0.5)) data.repulsion = 0;
  return With(additions, data, dice);
}

void ExpectOnlyLimitsThatCanBeBroken(const Result& result) {
  for (const Subproblem& subproblem : result.subproblems) {
    const InstanceData& data = subproblem.instance;
    const std::vector<uint64_t>& sizes = data.node_sizes;
    const uint64_t total =
        sizes.empty() ? data.node_count : std::reduce(sizes.begin(), sizes.end());
    EXPECT_TRUE(data.max_size ? total > *data.max_size : sizes.empty());
    EXPECT_THAT(data.apart.sizes, ::testing::Each(::testing::Ge(2)));
    EXPECT_TRUE(data.in_weights.empty() || data.in_weights != data.node_weights);
  }
}

class EachMix : public ::testing::TestWithParam<uint32_t> {};
INSTANTIATE_TEST_SUITE_P(Loads, EachMix, ::testing::Range<uint32_t>(1, 8));

TEST_P(EachMix, EachRuleAloneAndAnyMixKeepThePromises) {
  std::array<uint64_t, kRuleCount> fixed = {};
  for (uint32_t seed : Seeds(700)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawLoaded(GetParam(), dice.Between(1, 8), dice);
    RuleSet rules = seed % 14 < kRuleCount ? RuleSet{static_cast<Rule>(seed % 14)} : RuleSet();
    for (size_t rule = 0; rule < kRuleCount && seed % 14 >= kRuleCount; ++rule) {
      if (seed % 14 == kRuleCount || dice.Chance(0.6)) rules.Add(static_cast<Rule>(rule));
    }
    const double optimum = Price(data, SolveExhaustively(data));
    if (data.repulsion > 0) ExpectPromises(data, optimum, ReduceWith(data, rules));
    const Result result = ReduceSparsely(data, {.rules = rules});
    ExpectPromises(data, optimum, result);
    ExpectOnlyLimitsThatCanBeBroken(result);
    for (const RuleStats& stats : result.summary.rules) {
      fixed[std::ranges::find(kRuleNames, stats.name) - kRuleNames.begin()] += stats.edges;
    }
  }
  for (Rule rule : {Rule::kSeparation, Rule::kSubsetJoin, Rule::kPairSubgraph, Rule::kBounds}) {
    EXPECT_GT(fixed[Index(rule)], 0) << RuleName(rule);
  }
}

TEST_P(EachMix, TheSearchAndAnyStopKeepThePromises) {
  for (uint32_t seed : Seeds(12)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawLoaded(GetParam(), dice.Between(11, 13), dice);
    const double optimum = Price(data, SolveExhaustively(data));
    const Result solved = Reduce(Checked(data), {.solve = true});
    EXPECT_EQ(solved.summary.outcome, Outcome::kSolved);
    ExpectPromises(data, optimum, solved);
    ExpectPromises(data, optimum, ReduceSparsely(data, {.rules = {Rule::kExact}}));
    for (const int stop : {0, dice.Between(1, 20'000), dice.Between(1, 500'000)}) {
      ExpectPromises(data, optimum, ReduceSparsely(data, {.solve = true}, stop), SolveWithProof);
    }
  }
}

TEST(Apart, HasTheOptimumThatItHasWrittenOut) {
  for (uint32_t seed : Seeds(6)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    // The grid is large enough for islands, and its lists take long paths.
    InstanceData data = seed % 2 == 0 ? DrawRecords(150, dice) : DrawGrid(30, seed % 3 == 0, dice);
    for (uint32_t v = 0; seed % 2 == 1 && v < 800; v += dice.Between(20, 100)) {
      data.apart.Add(std::array{v, v + 3, v + 62});
    }
    const double optimum = Price(data, SolveWithProof(WrittenOut(data)));
    ExpectPromises(data, optimum, Reduce(Checked(data), {.solve = true}));
    ExpectPromises(data, optimum, ReduceWith(data, {Rule::kBounds}), SolveWithProof);
    ExpectPromises(data, optimum, ReduceWith(data, RuleSet::Paper()), SolveWithProof);
  }
}

TEST(MaxSize, CutsALongPathAsDynamicProgrammingDoes) {
  for (uint32_t seed : Seeds(3)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    InstanceData data = MakeData(600, {});
    data.max_size = dice.OneOf({6, 9, 20});
    std::vector<double> least = {0};  // For the first nodes.
    for (uint32_t v = 0; v < data.node_count; ++v) {
      data.node_sizes.push_back(dice.Between(1, 3));
      if (v > 0) AddTerm(data, {{v - 1, v}, -1.0 * dice.Between(1, 30)});
      least.push_back(least[v]);
      double cost = 0;
      uint64_t size = data.node_sizes[v];
      for (uint32_t u = v; u-- > 0 && (size += data.node_sizes[u]) <= data.max_size;) {
        cost += data.edge_costs[u];
        least.back() = std::min(least.back(), least[u] + cost);
      }
    }
    ExpectPromises(data, least.back(), Reduce(Checked(data), {.solve = true}));
  }
}

TEST(Apart, WorkStaysLinear) {
  const auto work = [](uint32_t nodes) {
    Dice dice(1);
    Budget budget;
    Collector collector;
    const Summary summary = RunEngine(Checked(DrawRecords(nodes, dice)), {}, collector, budget);
    EXPECT_EQ(summary.outcome, Outcome::kSolved);
    return budget.work();
  };
  // A larger part gets a few more turns of the heuristics. All pairs would take 256 times the work.
  EXPECT_LT(work(32'000), 40 * work(2'000));
}

TEST(Apart, ASubproblemHasItsListsAndNoneOfTheirPairs) {
  Dice dice(1);
  const Result result = ReduceWith(DrawRecords(200, dice), {Rule::kSeparation});
  ASSERT_FALSE(result.subproblems.empty());
  size_t edges = 0;
  size_t lists = 0;
  for (const Subproblem& subproblem : result.subproblems) {
    edges += subproblem.instance.edge_costs.size();
    lists = std::max(lists, subproblem.instance.apart.size());
  }
  EXPECT_EQ(edges, result.summary.open_edges);
  EXPECT_EQ(lists, 5);
}

// The attraction around the two ends keeps all other rules from joining.
TEST(Apart, ANodeInNoListStillJoinsItsStrongestEdge) {
  InstanceData data = MakeData(4, {{{0, 2}, -5}, {{1, 2}, -4}, {{0, 3}, -4}, {{1, 3}, -5}});
  data.apart.Add(std::array{0U, 1U});
  const Result result = ReduceSparsely(data, {.rules = {Rule::kEdgeJoin}});
  EXPECT_EQ(result.summary.outcome, Outcome::kSolved);
  ExpectPromises(data, -10, result);
}

// The triple fits until its node 0 has been joined with node 3.
TEST(MaxSize, TripleSubgraphCountsEarlierJoins) {
  // Without the limit the rule would join 12, the cheapest edge of the triple.
  InstanceData data = MakeData(
      5, {{{0, 3}, -100}, {{0, 1}, -1}, {{0, 2}, -1}, {{1, 2}, -2}, {{1, 4}, -4}, {{0, 1, 2}, -9}});
  data.max_size = 3;
  data.node_sizes = {1, 1, 1, 1, 2};
  ExpectPromises(data, -105, ReduceWith(data, {Rule::kPairSubgraph, Rule::kTripleSubgraph}));
}

TEST(Limits, HoldAmongEdgelessNodes) {
  InstanceData data = MakeData(1000, {{{10, 500}, -2}, {{500, 900}, -3}, {{20, 30}, -1}});
  data.apart.Add(std::array{3U, 900U, 10U});
  ExpectPromises(data, -4, Reduce(Checked(data)));
  data.max_size = 4;
  data.node_sizes.assign(1000, 2);
  data.node_sizes[900] = 3;
  ExpectPromises(data, -3, Reduce(Checked(data)));
}

TEST(Limits, AStartMustObeyThem) {
  InstanceData data = MakeData(4, {{{0, 1}, -1}, {{1, 2}, -2}, {{2, 3}, -4}});
  data.max_size = 2;
  data.apart.Add(std::array{2U, 0U});
  const Instance instance = Checked(data);
  EXPECT_THAT(CheckOptions({.start = {7, 8, 7, 9}}, instance).ToString(),
              HasSubstr("start joins nodes 0 and 2, which stand in apart[0]"));
  EXPECT_THAT(CheckOptions({.start = {7, 8, 8, 8}}, instance).ToString(),
              HasSubstr("node 1 a cluster of size 3"));
  EXPECT_EQ(instance.Evaluate(Clustering{7, 8, 8, 8}), kInf);
  EXPECT_EQ(instance.Evaluate(Clustering{7, 8, 7, 9}), kInf);
  const Result result = Reduce(instance, {.start = {7, 8, 8, 9}});
  EXPECT_EQ(result.summary.start_cost, -2);
  ExpectPromises(data, -5, result);
}

TEST(Limits, BadValuesAndContradictionsNameTheirNodes) {
  const auto complaint = [](auto change) {
    InstanceData data = MakeData(4, {{{0, 1}, -kInf}, {{1, 3}, -kInf}});
    change(data);
    return Instance::Create(data).status().ToString();
  };
  using Data = InstanceData;
  EXPECT_THAT(complaint([](Data& d) { d.in_weights = {1}; }), HasSubstr("in_weights has 1"));
  EXPECT_THAT(complaint([](Data& d) { d.in_weights = {1, -1, 1, 1}; }), HasSubstr("in_weights[1]"));
  EXPECT_THAT(complaint([](Data& d) { d.node_sizes = {1}; }), HasSubstr("node_sizes has 1"));
  EXPECT_THAT(complaint([](Data& d) {
                d.node_sizes = {1, UINT64_MAX, 1, 1};
              }),
              HasSubstr("node_sizes[1]"));
  EXPECT_THAT(complaint([](Data& d) { d.apart = {{0, 2}, {3}}; }), HasSubstr("add up to 3"));
  EXPECT_THAT(complaint([](Data& d) { d.apart = {{0, 4}, {2}}; }), HasSubstr("[0] has node 4"));
  EXPECT_THAT(complaint([](Data& d) {
                d.apart = {{2, 2, 2}, {1, 2}};
              }),
              HasSubstr("apart[1] repeats node 2"));
  EXPECT_THAT(complaint([](Data& d) { d.max_size = 0; }), HasSubstr("node 0 has size 1"));
  EXPECT_THAT(complaint([](Data& d) { d.max_size = 2; }), HasSubstr("nodes 0, 1, 3 have size 3"));
  EXPECT_THAT(complaint([](Data& d) {
                d.apart = {{3, 2, 0}, {3}};
              }),
              HasSubstr("nodes 0, 3 stand in apart[0]"));

  InstanceData data = MakeData(4, {{{0, 1}, -kInf}, {{1, 3}, -kInf}});
  data.apart = {{0, 2, 3, 0}, {2, 2}};
  const Conflict found = FindConflict(data).value();
  EXPECT_EQ(found.list, 1);
  EXPECT_THAT(found.chain, ElementsAre(0, 1, 3));
}

// Pairs in a chain, too long for its repulsion to be written out.
TEST(Directed, WeightsOfAnySizeBlurNothing) {
  const auto chain = [](double repulsion, double out, double in) {
    InstanceData data = MakeData(1400, {});
    for (uint32_t v = 1; v < 1400; ++v) AddTerm(data, {{v - 1, v}, v % 2 == 1 ? -1.0 : 1.0});
    data.repulsion = repulsion;
    data.node_weights.assign(1400, out);
    data.in_weights.assign(1400, in);
    return data;
  };
  InstanceData halves = chain(1, 1, 0);
  for (uint32_t v = 0; v < 1400; v += 2) halves.in_weights[v] = 1;
  const Result result = Reduce(Checked(halves));
  EXPECT_EQ(result.summary.tolerance, 0);
  ExpectPromises(halves, -350, result);

  const InstanceData tilted = chain(0.5, 1e9, 1e-9);
  ExpectPromises(tilted, -350, Reduce(Checked(tilted)));
  InstanceData heavy = chain(0.25, 1, 2);
  heavy.in_weights[0] = 1e12;
  ExpectPromises(heavy, -0.5 * 699, Reduce(Checked(heavy)));

  // These have no exact form, and the tolerance must own up to that.
  const InstanceData thirds = chain(1.0 / 7, 1e20 / 3, 1e-20 / 3);
  const Summary summary = Reduce(Checked(thirds)).summary;
  EXPECT_NEAR(summary.offset, 700 * (1.0 / 63 - 1), summary.tolerance);
  EXPECT_LT(summary.tolerance, 0.01);
}

}  // namespace
}  // namespace cubicut::testing
