#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "core/engine/engine.h"
#include "core/model/exact_form.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

TEST(Scale, WholeCostsAreExactBesideHugeOnes) {
  const double big = 0x1p40 - 10;
  const Summary summary =
      ReduceWith(
          MakeData(4, {{{0, 1}, -big}, {{1, 2}, -3}, {{0, 2}, 2}, {{2, 3}, -1}, {{0, 3}, 1e30}}),
          RuleSet::All())
          .summary;
  EXPECT_EQ(summary.tolerance, 0);
  EXPECT_EQ(summary.offset, -big - 1);
}

TEST(Scale, DecimalsComeBackAsWrittenAndKeepTheirTies) {
  const InstanceData data = MakeData(3, {{{0, 1}, -0.1}, {{0, 2}, 0.05}, {{1, 2}, -0.7}});
  EXPECT_EQ(ReduceWith(data, {Rule::kSeparation}).subproblems.at(0).instance, data);
  // In doubles, 0.1 + 0.2 is above 0.3.
  const Result tie = ReduceWith(
      MakeData(4, {{{0, 1}, 0.3}, {{0, 2}, -0.1}, {{0, 3}, -0.2}, {{1, 2}, -5}, {{1, 3}, -5}}),
      {Rule::kEdgeCut});
  EXPECT_EQ(tie.fixed.cut, (std::vector<uint32_t>{0, 1}));
}

TEST(Scale, AnyMagnitudeWorks) {
  for (const double unit : {5e-324, 1e-300, 1e-20, M_PI, 1e20, 1e290}) {
    const InstanceData data =
        MakeData(3, {{{0, 1}, -2 * unit}, {{1, 2}, -3 * unit}, {{0, 2}, 5 * unit}});
    const Summary summary = ReduceWith(data, RuleSet::All()).summary;
    EXPECT_NEAR(summary.offset, -3 * unit, summary.tolerance) << unit;
    EXPECT_LE(summary.tolerance, 5 * unit / 1e9) << unit;
  }
}

TEST(Scale, TinyCostsKeepTheirSign) {
  const Result result =
      ReduceWith(MakeData(4, {{{0, 1}, -1}, {{1, 2}, 1e-40}, {{2, 3}, -1e-40}}), RuleSet::All());
  EXPECT_EQ(result.summary.clusters.sizes, (std::vector<uint32_t>{2, 2}));
  const Result repulsive = ReduceWith(MakeData(2, {{{0, 1}, 1e-300}}), {Rule::kEdgeJoin});
  EXPECT_EQ(repulsive.summary.tolerance, 0);
  EXPECT_TRUE(repulsive.fixed.joined.empty());
}

TEST(Scale, ToleranceCoversTheRoundingBesideHugeAttraction) {
  const InstanceData data = MakeData(4, {{{0, 1}, -1e18}, {{1, 2}, -3}, {{0, 2}, 2}, {{2, 3}, -7}});
  const Summary summary = ReduceWith(data, RuleSet::All()).summary;
  EXPECT_GT(summary.tolerance, 8);
  EXPECT_LE(summary.tolerance, 1e9);
  EXPECT_LE(std::abs(summary.offset - (-1e18L - 8)), summary.tolerance);
}

TEST(Scale, ManyLargeCostsDoNotOverflow) {
  Dice dice(1);
  InstanceData data = Draw({.nodes = 12, .cubic = 1, .signal = 0}, dice);
  for (double& cost : data.triple_costs) cost = cost > 0 ? 20'000 : 0;
  const double optimum = Price(data, SolveExhaustively(data));
  for (RuleSet rules :
       {RuleSet::Paper(), RuleSet{Rule::kBounds}, RuleSet{Rule::kEdgeJoin, Rule::kExact}}) {
    ExpectPromises(data, optimum, ReduceWith(data, rules));
  }
}

TEST(ExactForm, OwnsUpToWholeCostsThatRoundBeforeAMergerCancelsThem) {
  const Instance instance =
      Checked(MakeData(3, {{{0, 1}, -kInf}, {{0, 2}, 1e20}, {{1, 2}, -1e20}, {{1, 2}, -1}}));
  Budget budget;
  EXPECT_GE(ExactForm::Of(instance, budget).tolerance, 1);
}

// Two numbers as a user writes them, and their true sum.
struct Repeats {
  double first;
  double second;
  double sum;
};

// Puts the repeats on an edge, on a triple, on a lifted edge, on a lifted edge beside an edge, on
// self-loops, and beside a cost of -inf. Each time the optimum is their sum, if that is negative.
std::vector<InstanceData> WaysToRepeat(uint32_t nodes, const Repeats& repeats) {
  const auto [first, second, sum] = repeats;
  std::vector<InstanceData> ways = {
      MakeData(nodes, {{{0, 1}, first}, {{1, 0}, second}}),
      MakeData(nodes, {{{0, 1, 2}, first}, {{2, 0, 1}, second}}),
      MakeData(nodes, {{{0, 1}, 0}, {{1, 2}, 0}}),
      MakeData(nodes, {{{0, 1}, first}}),
      MakeData(nodes, {{{0, 0}, first}, {{1, 1}, second}}),
      MakeData(nodes, {{{0, 1}, first}, {{0, 1}, -kInf}, {{1, 0}, second}})};
  ways[2].lifted_nodes = {0, 2, 2, 0};
  ways[2].lifted_costs = {first, second};
  ways[3].lifted_nodes = {0, 1};
  ways[3].lifted_costs = {second};
  return ways;
}

TEST(Tolerance, CoversRepeatsThatCancel) {
  for (const Repeats repeats :
       {Repeats{1000000.1, -1000000.2, -0.1}, {1e16, -10000000000000001.0, -1}}) {
    for (const uint32_t nodes : {3, 1000}) {  // The engine sets many edgeless nodes aside.
      for (const InstanceData& data : WaysToRepeat(nodes, repeats)) {
        const Summary summary = ReduceWith(data, RuleSet::All()).summary;
        EXPECT_NE(summary.offset, repeats.sum);
        EXPECT_NEAR(summary.offset, repeats.sum, summary.tolerance);
        EXPECT_LE(summary.tolerance, repeats.first * 1e-14);
      }
    }
  }
}

TEST(Tolerance, StaysZeroForWholeRepeatsAndForThoseThatNoOptimumPays) {
  for (const InstanceData& data : WaysToRepeat(3, {4e15, -4e15 - 3, -3})) {
    const Summary summary = ReduceWith(data, RuleSet::All()).summary;
    EXPECT_EQ(summary.offset, -3);
    EXPECT_EQ(summary.tolerance, 0);
  }
  const InstanceData never =
      MakeData(3, {{{0, 1}, 1e30}, {{0, 1}, 1e30}, {{0, 1}, -5}, {{1, 2}, -2}, {{0, 2}, -1}});
  EXPECT_EQ(ReduceWith(never, RuleSet::All()).summary.tolerance, 0);
}

TEST(Tolerance, CoversRepeatsOfThousandthsOnAnyTerms) {
  std::mt19937_64 random(1);
  for (int round = 0; round < 300; ++round) {
    InstanceData written = MakeData(6, {});
    InstanceData thousandths = written;
    for (int term = 0; term < 10; ++term) {
      const auto u = static_cast<uint32_t>(random() % 6);
      const auto v = static_cast<uint32_t>(random() % 6);
      const auto large = static_cast<double>(random() % 1'000'000'000'000'000);
      for (const double cost : {large, static_cast<double>(random() % 9) - 4 - large}) {
        for (InstanceData* data : {&written, &thousandths}) {
          data->edge_nodes.insert(data->edge_nodes.end(), {u, v});
          data->edge_costs.push_back(data == &written ? cost / 1000 : cost);
        }
      }
    }
    const Summary exact = Reduce(Checked(thousandths), {.solve = true}).summary;
    ASSERT_EQ(exact.tolerance, 0);
    const Summary summary = Reduce(Checked(written), {.solve = true}).summary;
    ASSERT_NEAR(summary.offset, exact.offset / 1000, summary.tolerance) << round;
    ASSERT_LT(summary.tolerance, 0.01) << round;
  }
}

TEST(Tolerance, CoversTheErrorThatTheCallerStates) {
  InstanceData data = MakeData(2, {{{0, 1}, -1}});
  data.cost_error = 0.25;
  EXPECT_EQ(Checked(data).ToData().cost_error, 0.25);
  EXPECT_NEAR(ReduceWith(data, RuleSet::All()).summary.tolerance, 0.5, 0.001);
  data.cost_error = -1;
  EXPECT_TRUE(absl::IsInvalidArgument(Instance::Create(data).status()));
}

}  // namespace
}  // namespace cubicut::testing
