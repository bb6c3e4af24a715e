// The engine's proofs, held against the checker.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "client/checker/check.h"
#include "core/engine/engine.h"
#include "core/engine/run.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

// The checker must verify the result's bounds. The run stops after `stop` steps.
Result ExpectProven(const InstanceData& data, Options options, uint64_t stop = UINT64_MAX,
                    const WorkLimits& limits = {}) {
  options.proof = true;
  Budget budget;
  if (stop != UINT64_MAX) budget.ExpireAt(stop);
  ProofRecorder recorder;
  const Summary summary = RunEngine(Checked(data), options, recorder, budget, limits);
  const checker::Verdict verdict = checker::Check(CccOf(data), recorder.proof);
  EXPECT_EQ(verdict.refusal, "");
  const Bounds bounds = summary.bounds.value();
  const double slack = 2 * summary.tolerance + 1e-15 * std::abs(bounds.lower);
  EXPECT_GE(verdict.lower_bound, bounds.lower - slack);
  EXPECT_LE(verdict.upper_bound, bounds.upper + slack);
  EXPECT_LE(verdict.lower_bound, verdict.upper_bound);
  return std::move(recorder).Finish(summary);
}

InstanceData DrawAnyModel(uint32_t nodes, Dice& dice) {
  InstanceData data = dice.Chance(0.5) ? DrawAwkward(nodes, dice) : DrawRepelling(nodes, dice);
  if (dice.Chance(0.3)) data = WithLifted(data, dice);
  return With(dice.Chance(0.5) ? dice.Between(1, 7) : 0, data, dice);
}

// Each kind needs other rows, and most need fixings and a search.
InstanceData DrawMidSized(uint32_t kind, Dice& dice) {
  switch (kind) {
    case 0:
      return Draw({24, 3, 1, 0, 0, 9}, dice);
    case 1:
      return Draw({14, 3, dice.OneOf({0.8, 1.0}), dice.OneOf({0.7, 1.0}), 0, 9}, dice);
    case 2:
      return Draw({40, 3, 0.17, 0, 0, 9}, dice);
    case 3:
      return DrawGrid(20, dice.Chance(0.5), dice);
    case 4:
      return DrawEditing(60, dice);
    case 5:
      return DrawRecords(150, dice);
    case 6:
      return DrawLiftedGrid(7, 5, dice);
    default:
      return With(dice.Between(1, 7), Draw({18, 2, 0.5, 0.2, 2, 9}, dice), dice);
  }
}

TEST(Proofs, CheckOnSmallInstancesOfTheWholeModel) {
  for (uint32_t seed : Seeds(2000)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawAnyModel(dice.Between(1, 9), dice);
    const RuleSet rules =
        dice.OneOf({RuleSet::All(), RuleSet{Rule::kBounds}, RuleSet{Rule::kExact}});
    const Result result = ExpectProven(data, {.rules = rules}, UINT64_MAX,
                                       {.pairs_per_edge = dice.OneOf<uint64_t>({0, 12})});
    ExpectPromises(data, Price(data, SolveExhaustively(data)), result);
  }
}

TEST(Proofs, CheckOnMidSizedInstancesWhereverTheyStop) {
  for (uint32_t seed : Seeds(24)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawMidSized(seed % 8, dice);
    const Result solved = ExpectProven(data, {.solve = true}, UINT64_MAX,
                                       {.pairs_per_edge = dice.OneOf<uint64_t>({0, 12})});
    EXPECT_EQ(solved.summary.outcome, Outcome::kSolved);
    ExpectPromises(data, solved.summary.offset, solved);
    ExpectProven(data, {.rules = {Rule::kExact}}, 20'000'000);
    for (const int stop : {0, dice.Between(1, 300'000), dice.Between(1, 10'000'000)}) {
      ExpectProven(data, {.solve = true}, stop);
    }
  }
}

TEST(Proofs, CheckWithTriplesUnderLimitsWhereverTheyStop) {
  for (uint32_t seed : Seeds(8)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = seed % 2 == 0 ? DrawAssignment(dice.Between(3, 4), 4, 0.9, dice)
                                            : With(kMaxSize, Draw({12, 1, 1, 1, 4, 4}, dice), dice);
    const Result solved = ExpectProven(data, {.solve = true});
    EXPECT_EQ(solved.summary.outcome, Outcome::kSolved);
    EXPECT_EQ(solved.summary.offset, Reduce(Checked(data), {.solve = true}).summary.offset);
    ExpectProven(data, {.solve = true}, dice.Between(1, 3'000'000));
  }
}

TEST(Proofs, CheckWhereTheSearchRunsOutOfMemory) {
  Dice dice(1);
  const Result result = ExpectProven(Draw({70, 3, 0.2, 0, 0, 9}, dice), {.rules = {Rule::kExact}},
                                     UINT64_MAX, {.room = 0});
  EXPECT_EQ(result.summary.outcome, Outcome::kReduced);
}

TEST(Proofs, NeedBounds) {
  const Instance instance = Checked(MakeData(2, {{{0, 1}, -1}}));
  EXPECT_THAT(CheckOptions({.rules = RuleSet::Paper(), .proof = true}, instance).ToString(),
              ::testing::HasSubstr("proof needs the rule bounds or exact"));
}

}  // namespace
}  // namespace cubicut::testing
