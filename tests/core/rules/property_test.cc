// Every rule against exhaustive search, and the paper's rules against their literal version.

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "core/rules/paper.h"
#include "core/rules/rules.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/literal.h"
#include "tests/core/support/problems.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

uint64_t FixedBy(Rule rule, const Result& result) {
  for (const RuleStats& stats : result.summary.rules) {
    if (stats.name == RuleName(rule)) return stats.edges + stats.triples;
  }
  return 0;
}

std::string RuleInTestName(const ::testing::TestParamInfo<size_t>& info) {
  std::string name(kRuleNames[info.param]);
  std::ranges::replace(name, '-', '_');
  return name;
}

class EachRule : public ::testing::TestWithParam<size_t> {};
INSTANTIATE_TEST_SUITE_P(Rules, EachRule, ::testing::Range<size_t>(0, kRuleCount), RuleInTestName);

TEST_P(EachRule, KeepsThePromisesAlone) {
  const auto rule = static_cast<Rule>(GetParam());
  uint64_t fixed = 0;
  for (uint32_t seed : Seeds(400)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawAwkward(dice.Between(0, 8), dice);
    const Result result = ReduceWith(data, {rule});
    ExpectPromises(data, Price(data, SolveExhaustively(data)), result);
    fixed += FixedBy(rule, result);
  }
  EXPECT_GT(fixed, 0);
}

TEST(Rules, KeepThePromisesInAnyMix) {
  for (uint32_t seed : Seeds(1000)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    RuleSet rules;
    const double share = dice.OneOf({0.3, 0.6, 1.0});
    for (size_t rule = 0; rule < kRuleCount; ++rule) {
      if (rule == Index(Rule::kExact)) continue;
      if (dice.Chance(rule == Index(Rule::kBounds) ? 0.3 : share))
        rules.Add(static_cast<Rule>(rule));
    }
    const InstanceData data = DrawAwkward(dice.Between(3, 9), dice);
    ExpectPromises(data, Price(data, SolveExhaustively(data)), ReduceWith(data, rules));
  }
}

TEST(Rules, KeepAnOptimumWhereverTheyStop) {
  size_t fixed_when_stopped = 0;
  for (uint32_t seed : Seeds(150)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    InstanceData data = DrawAwkward(7, dice);
    if (dice.Chance(0.3)) data = WithLifted(data, dice);
    const Problem problem =
        ExactProblem(With(dice.Chance(0.3) ? dice.Between(1, 7) : 0, data, dice));
    const std::vector<Labels> optima = OptimaOf(problem);
    const RuleSet one = {kPaperRules[seed % kPaperRules.size()].rule};
    for (const RuleSet rules : {one, RuleSet::All()}) {
      Budget budget;
      ForEachStop(30, budget, [&] {
        PaperOutcome outcome = RunPaperRules(problem, rules, budget);
        EXPECT_FALSE(outcome.complete && budget.expired());
        EXPECT_TRUE(std::ranges::any_of(
            optima, [&](const Labels& labels) { return Obeys(problem, labels, outcome.fixings); }));
        fixed_when_stopped += budget.expired() && !outcome.fixings.empty() ? 1 : 0;
      });
    }
  }
  EXPECT_GT(fixed_when_stopped, 1000);
}

// Sparse, with many triangles, and with costs of all sizes so that some cuts are small.
InstanceData DrawForOracle(Dice& dice) {
  const uint32_t n = dice.Between(20, 60);
  const int lean = dice.OneOf({0, 3, 9});
  const auto cost = [&] { return (dice.Between(-9, 9) - lean) * dice.OneOf({1.0, 1.0, 1.0, 5.0}); };
  InstanceData data = MakeData(n, {});
  for (uint32_t v = 0; v < n; ++v) {
    const auto after = [&](int low, int high) { return (v + dice.Between(low, high)) % n; };
    AddTerm(data, {{v, after(1, 2)}, cost()});
    AddTerm(data, {{v, after(1, dice.Chance(0.2) ? 19 : 4)}, cost()});
    if (dice.Chance(0.5)) AddTerm(data, {{v, after(1, 2), after(3, 4)}, cost()});
  }
  return data;
}

std::vector<Nodes> SortedTuples(const std::vector<uint32_t>& flat, size_t arity) {
  std::vector<Nodes> tuples;
  for (auto at = flat.begin(); at != flat.end(); at += arity) tuples.emplace_back(at, at + arity);
  std::ranges::sort(tuples);
  return tuples;
}

class EachPaperRule : public EachRule {};
INSTANTIATE_TEST_SUITE_P(Rules, EachPaperRule, ::testing::Range<size_t>(0, Index(Rule::kBounds)),
                         RuleInTestName);

TEST_P(EachPaperRule, AgreesWithTheLiteralVersion) {
  const auto rule = static_cast<Rule>(GetParam());
  uint64_t fixed = 0;
  for (uint32_t seed : Seeds(12)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    InstanceData data = DrawForOracle(dice);
    if (rule == Rule::kSubsetJoin) {  // Its search is complete only without ties.
      for (double& cost : data.edge_costs) cost += dice.Between(1, 99'999) / 1e6;
    }
    const Result result = ReduceWith(data, {rule});
    fixed += FixedBy(rule, result);
    Literal literal(data);
    if (rule == Rule::kSeparation || rule == Rule::kEdgeCut) {
      EXPECT_EQ(SortedTuples(result.fixed.cut, 2), literal.CutToTheEnd(rule));
    } else if (rule == Rule::kTripleCut) {
      EXPECT_EQ(SortedTuples(result.fixed.cut_triples, 3), literal.CutToTheEnd(rule));
    } else {
      // Joins depend on their order, so compare where they start and where they end. The search for
      // subsets finds more than the paper's does.
      const bool applies = !literal.Certified(rule, 1).empty();
      const bool joined = !result.fixed.joined.empty();
      EXPECT_TRUE(joined == applies || (joined && rule == Rule::kSubsetJoin));
      for (const Subproblem& left : result.subproblems) {
        EXPECT_EQ(Literal(left.instance).Certified(rule, 1), std::vector<Nodes>());
      }
    }
    ExpectPromises(data, Price(data, SolveWithProof(data)), result, SolveWithProof);
  }
  EXPECT_GT(fixed, 0);
}

}  // namespace
}  // namespace cubicut::testing
