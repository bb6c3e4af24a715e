// A start, a gap to stop at, and what a run has to show at its first moment.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/engine/engine.h"
#include "core/engine/run.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

using ::testing::HasSubstr;

TEST(Start, IsPricedAndNeverLost) {
  int helped = 0;
  for (uint32_t seed : Seeds(100)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = seed % 2 == 0 ? DrawAwkward(9, dice) : DrawRepelling(9, dice);
    Clustering start = SolveExhaustively(data);
    for (uint32_t& label : start) label = 4'000'000'000U - 7 * label;
    const double optimum = Price(data, start);
    const Result result =
        Reduce(Checked(data), {.time_limit = absl::ZeroDuration(), .start = start});
    ExpectPromises(data, optimum, result);
    const double slack = result.summary.tolerance + 1e-12;
    EXPECT_NEAR(result.summary.start_cost.value(), optimum, slack);
    EXPECT_NEAR(result.summary.bounds.value().upper, optimum, slack);
    const Summary without = Reduce(Checked(data), {.time_limit = absl::ZeroDuration()}).summary;
    EXPECT_FALSE(without.start_cost);
    helped += without.bounds.value().upper > optimum + slack ? 1 : 0;
  }
  EXPECT_GT(helped, 0);
}

TEST(Start, ThatDoesNotFitIsRefusedWithItsCause) {
  const Instance instance =
      Checked(MakeData(5, {{{0, 1}, -kInf}, {{1, 2}, kInf}, {{2, 3, 4}, kInf}}));
  const auto complaint = [&](const Options& options) {
    Collector collector;
    return Reduce(instance, options, collector, Interrupts()).status().ToString();
  };
  EXPECT_THAT(complaint({.start = {0, 0}}), HasSubstr("start has 2 labels"));
  EXPECT_THAT(complaint({.start = {0, 1, 2, 3, 4}}), HasSubstr("parts nodes 0 and 1"));
  EXPECT_THAT(complaint({.start = {0, 0, 0, 3, 4}}), HasSubstr("joins nodes 1 and 2"));
  EXPECT_THAT(complaint({.start = {0, 0, 2, 2, 2}}), HasSubstr("joins nodes 2, 3 and 4"));
  EXPECT_THAT(complaint({.rules = RuleSet::Paper(), .start = {0, 0, 2, 3, 4}}), HasSubstr("needs"));
  EXPECT_THAT(complaint({.gap = -1}), HasSubstr("gap is -1"));
}

TEST(Gap, EndsARunRepeatablyWithThePromisesKept) {
  Dice dice(1);
  const InstanceData data = Draw({30, 3, 1, 0, 0, 50}, dice);
  const Result result = Reduce(Checked(data), {.solve = true, .gap = 0.2});
  EXPECT_EQ(result.summary.outcome, Outcome::kGap);
  EXPECT_LE(Gap(result.summary.bounds.value()), 0.2);
  EXPECT_EQ(result.summary.bounds,
            Reduce(Checked(data), {.solve = true, .gap = 0.2}).summary.bounds);
  ExpectPromises(data, Price(data, SolveWithProof(data)), result, SolveWithProof);
}

TEST(Progress, HasAClusteringFromTheFirstEventOn) {
  Dice dice(1);
  const Result result = Reduce(Checked(DrawGrid(80, false, dice)));
  ASSERT_FALSE(result.history.empty());
  EXPECT_LT(result.history[0].bounds.value().upper, result.summary.bounds.value().upper / 2);
}

TEST(Solve, SaysWhyItEndedUnfinished) {
  Dice dice(1);
  const Instance instance = Checked(Draw({70, 3, 0.2, 0, 6, 9}, dice));
  Budget budget;
  Collector collector;
  const Summary summary = RunEngine(instance, {.solve = true}, collector, budget, {.room = 0});
  EXPECT_EQ(summary.outcome, Outcome::kReduced);
  EXPECT_THAT(summary.reason, HasSubstr("memory"));
}

}  // namespace
}  // namespace cubicut::testing
