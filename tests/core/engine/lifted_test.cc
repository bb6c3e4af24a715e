// Lifted edges, alone and with triples, repulsion and limits.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/engine/engine.h"
#include "core/engine/run.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

InstanceData DrawLifted(uint32_t nodes, Dice& dice) {
  const int kind = dice.Between(0, 3);
  const InstanceData data = kind == 0   ? WithLifted(DrawAwkward(nodes, dice), dice)
                            : kind == 1 ? WithLifted(DrawRepelling(nodes, dice), dice)
                            : kind == 2 ? WithLifted(Draw({nodes, 2, 0.6, 0.5, 2, 6}, dice), dice)
                                        : DrawLiftedGrid((nodes + 1) / 2, 2, dice);
  return With(dice.Chance(0.3) ? dice.Between(1, 7) : 0, data, dice);
}

// Only all three together gain, though each edge repels.
InstanceData Bent() {
  InstanceData data = MakeData(3, {{{0, 1}, 1}, {{1, 2}, 1}});
  AddLifted(data, {{0, 2}, -5});
  return data;
}

uint64_t WorkOn(const InstanceData& data) {
  Budget budget;
  Collector collector;
  RunEngine(Checked(data), {}, collector, budget);
  return budget.work();
}

TEST(Lifted, EachRuleAloneAndAnyMixKeepThePromises) {
  std::array<uint64_t, kRuleCount> fixed = {};
  for (uint32_t seed : Seeds(4200)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawLifted(dice.Between(1, 8), dice);
    RuleSet rules = seed % 14 < kRuleCount ? RuleSet{static_cast<Rule>(seed % 14)} : RuleSet();
    for (size_t rule = 0; rule < kRuleCount && seed % 14 >= kRuleCount; ++rule) {
      if (seed % 14 == kRuleCount || dice.Chance(0.6)) rules.Add(static_cast<Rule>(rule));
    }
    const Result result = seed % 3 == 0 ? ReduceWith(data, rules) : ReduceSparsely(data, {rules});
    ExpectPromises(data, Price(data, SolveExhaustively(data)), result);
    // It counts only where the lifted edges have outlasted the rule.
    if (std::ranges::all_of(result.subproblems, [](const Subproblem& left) {
          return left.instance.lifted_costs.empty();
        })) {
      continue;
    }
    for (const RuleStats& stats : result.summary.rules) {
      fixed[std::ranges::find(kRuleNames, stats.name) - kRuleNames.begin()] +=
          stats.triples + stats.edges;
    }
  }
  for (Rule rule : {Rule::kSubsetJoin, Rule::kEdgeJoin, Rule::kPairSubgraph, Rule::kEdgeCut,
                    Rule::kTripleCut, Rule::kTwinJoin}) {
    EXPECT_GT(fixed[Index(rule)], 0) << RuleName(rule);
  }
}

TEST(Lifted, TheSearchAndAnyStopKeepThePromises) {
  for (uint32_t seed : Seeds(40)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data =
        seed % 2 == 0 ? DrawLifted(dice.Between(11, 12), dice) : DrawLiftedGrid(4, 3, dice);
    const double optimum = Price(data, SolveExhaustively(data));
    const Result solved = Reduce(Checked(data), {.solve = true});
    EXPECT_EQ(solved.summary.outcome, Outcome::kSolved);
    ExpectPromises(data, optimum, solved);
    ExpectPromises(data, optimum, ReduceSparsely(data, {.rules = {Rule::kExact}}));
    ExpectPromises(data, optimum, ReduceWith(data, {Rule::kBounds}), SolveWithProof);
    for (const int stop : {0, dice.Between(1, 20'000), dice.Between(1, 500'000)}) {
      ExpectPromises(data, optimum, ReduceSparsely(data, {.solve = true}, stop), SolveWithProof);
    }
  }
}

TEST(Lifted, TheBoundsKeepWhatTheSearchAloneFindsOnLargerGrids) {
  for (uint32_t seed : Seeds(4)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawLiftedGrid(12, 4, dice);
    const Result searched = ReduceWith(data, {Rule::kExact});
    ASSERT_EQ(searched.summary.outcome, Outcome::kSolved);
    ExpectPromises(data, searched.summary.offset, searched);
    ExpectPromises(data, searched.summary.offset, ReduceWith(data, {Rule::kBounds}),
                   SolveWithProof);
    ExpectPromises(data, searched.summary.offset, ReduceWith(data, RuleSet::Paper()),
                   SolveWithProof);
  }
}

TEST(Lifted, NoRuleCutsThePathThatTheyNeed) {
  const Result result = ReduceWith(Bent(), RuleSet::Paper());
  EXPECT_THAT(result.fixed.cut, ElementsAre());
  ExpectPromises(Bent(), -3, result);
  ExpectPromises(Bent(), -3, Reduce(Checked(Bent())));

  // Cutting node 0 from 3 and 4 looks free to `triangle-join`, which would then join 02.
  InstanceData data =
      MakeData(5, {{{0, 1, 2}, -10}, {{0, 2}, 1}, {{0, 3}, 0}, {{0, 4}, 0}, {{1, 3}, kInf}});
  AddLifted(data, {{3, 4}, -100});
  ExpectPromises(data, -100, ReduceWith(data, {Rule::kTriangleJoin}));
}

TEST(Lifted, ArePaidOnlyWhereAPathConnectsThem) {
  InstanceData data = Bent();
  EXPECT_EQ(Checked(data).Evaluate(Clustering{0, 1, 0}), 0);
  EXPECT_EQ(Checked(data).Evaluate(Clustering{0, 0, 0}), -3);
  data.edge_costs = {0, 0};
  ExpectPromises(data, -5, Reduce(Checked(data)));
  data.node_count = 1000;
  AddLifted(data, {{2, 900}, -100});
  ExpectPromises(data, -5, Reduce(Checked(data)));
}

// The weights have no exact form, so the repulsion of 02 is written out, and cancels its lifted
// cost.
TEST(Lifted, StayInASubproblemWhereTheyHideARepulsion) {
  InstanceData data = MakeData(3, {{{0, 1}, 1}, {{1, 2}, 1}});
  AddLifted(data, {{0, 2}, -2});
  data.repulsion = 2;
  data.node_weights = {1, 1e-9 / 7, 1};
  for (const double cost : {-2.0, -1.0}) {
    data.lifted_costs = {cost};
    const Result result = ReduceWith(data, {});
    ASSERT_EQ(result.subproblems.size(), 1);
    EXPECT_THAT(result.subproblems[0].instance.lifted_nodes, ElementsAre(0, 2));
  }
}

TEST(Lifted, HaveANormalForm) {
  InstanceData data = MakeData(5, {{{0, 1}, 2}, {{2, 3, 4}, 1}});
  for (const CostOn& term : std::vector<CostOn>{
           {{1, 0}, -3}, {{4, 2}, 7}, {{1, 1}, 9}, {{3, 0}, 1}, {{0, 3}, 1}, {{1, 4}, 0}}) {
    AddLifted(data, term);
  }
  const InstanceData normal = Checked(data).ToData();
  EXPECT_THAT(normal.edge_costs, ElementsAre(-1, 0, 7, 0));
  EXPECT_THAT(normal.lifted_nodes, ElementsAre(0, 3, 1, 4));
  EXPECT_THAT(normal.lifted_costs, ElementsAre(2, 0));
  EXPECT_EQ(normal.constant, 9);

  data = MakeData(2, {{{0, 1}, 1e20}});
  for (const double cost : {-1e20, -1.0}) AddLifted(data, {{0, 1}, cost});
  EXPECT_THAT(Checked(data).edge_costs(), ElementsAre(-1));
}

TEST(Lifted, BadValuesNameTheirPlace) {
  const auto complaint = [](const CostOn& term) {
    InstanceData data = MakeData(4, {{{0, 1}, -kInf}, {{1, 3}, -kInf}});
    AddLifted(data, term);
    return Instance::Create(data).status().ToString();
  };
  EXPECT_THAT(complaint({{0, 2}, -kInf}), HasSubstr("lifted_costs[0] is -inf"));
  EXPECT_THAT(complaint({{0, 2}, std::nan("")}), HasSubstr("lifted_costs[0] is nan"));
  EXPECT_THAT(complaint({{0, 4}, 1}), HasSubstr("lifted_nodes[1] is 4"));
  EXPECT_THAT(complaint({{0}, 1}), HasSubstr("lifted_nodes has 1 entries"));
  EXPECT_THAT(complaint({{2, 2}, kInf}), HasSubstr("inf on a self-loop"));
  EXPECT_THAT(complaint({{0, 3}, kInf}), HasSubstr("nodes 0, 3 cost inf together"));
}

TEST(Lifted, AStartCountsByItsConnectedParts) {
  InstanceData data = MakeData(4, {{{0, 1}, -1}, {{1, 2}, -1}, {{2, 3}, -2}});
  AddLifted(data, {{0, 3}, kInf});
  EXPECT_THAT(CheckOptions({.start = {7, 7, 7, 7}}, Checked(data)).ToString(),
              HasSubstr("start connects nodes 0 and 3, whose lifted cost is inf"));
  const Result result = ReduceSparsely(data, {.start = {7, 8, 7, 7}}, 0);
  EXPECT_EQ(result.summary.start_cost, -2);
  EXPECT_LE(result.summary.bounds.value().upper, -2);
  ExpectPromises(data, -3, result);
}

TEST(Lifted, ThatAllRepelTakeTheWorkOfOrdinaryEdges) {
  Dice dice(1);
  InstanceData lifted = DrawGrid(30, false, dice);
  InstanceData ordinary = lifted;
  for (uint32_t v = 0; v < 800; v += 5) {
    const CostOn term = {{v, v + 93}, 1.0 * dice.Between(1, 200)};
    AddLifted(lifted, term);
    AddTerm(ordinary, term);
  }
  ExpectPromises(lifted, Price(ordinary, SolveWithProof(ordinary)), Reduce(Checked(lifted)));
  EXPECT_LT(WorkOn(lifted), WorkOn(ordinary) * 5 / 4);
}

}  // namespace
}  // namespace cubicut::testing
