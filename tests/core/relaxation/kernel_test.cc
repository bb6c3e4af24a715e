#include <gtest/gtest.h>

#include <algorithm>

#include "core/engine/engine.h"
#include "core/relaxation/triple_factors.h"
#include "hwy/targets.h"
#include "tests/core/support/instances.h"

namespace cubicut::testing {
namespace {

// Calls `body` with each instruction set that this processor has.
template <typename Body>
void ForEachInstructionSet(Body body) {
  for (int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    hwy::GetChosenTarget().Update(target);
    body();
  }
  hwy::SetSupportedTargetsForTest(0);
  hwy::GetChosenTarget().Update(hwy::SupportedTargets());
}

TEST(TripleKernel, GivesTheSameBitsWithEveryInstructionSet) {
  for (const double density : {1.0, 0.4}) {  // Runs, and gathered blocks.
    Dice dice(1);
    const Problem problem = ExactProblem(Draw({37, 3, density, 0.9}, dice));
    const float scale = 3.0F / static_cast<float>(*std::ranges::max_element(problem.triple_costs));
    std::vector<float> start(problem.edges.size());
    for (float& level : start) level = static_cast<float>(dice.Between(-1000, 2000)) / 997;
    const auto sweep = [&](TripleFactors::Kernel kernel) {
      Budget budget;
      TripleFactors factors(problem, budget);
      std::vector<float> state = start;
      for (int time = 0; time < 5; ++time) factors.Sweep(state, scale, kernel);
      for (TripleId t : problem.triple_ids()) {
        for (float shift : factors.shifts(t)) state.push_back(shift);
      }
      return state;
    };
    const std::vector<float> expected = sweep(SweepBlocksScalar);
    ForEachInstructionSet([&] { EXPECT_TRUE(sweep(SweepBlocks) == expected); });
  }
}

TEST(TripleKernel, GivesTheSameResultWithEveryInstructionSet) {
  Dice dice(2);
  const Instance instance = Checked(Draw({33, 3, 1, 0.5, 1, 4}, dice));
  const Result expected = Reduce(instance, {.rules = {Rule::kBounds}});
  ForEachInstructionSet([&] {
    const Result result = Reduce(instance, {.rules = {Rule::kBounds}});
    EXPECT_EQ(result.fixed, expected.fixed);
    EXPECT_EQ(result.summary.bounds, expected.summary.bounds);
  });
}

// The new values x minimise ½ |x − p|² + cost · y over the mixes of the five states exactly if they
// are such a mix, and one of states that are cheapest under the new shifts.
TEST(TripleKernel, SolvesItsFactorExactly) {
  Dice dice(3);
  const Problem problem = {3,
                           {{NodeId{0}, NodeId{1}}, {NodeId{0}, NodeId{2}}, {NodeId{1}, NodeId{2}}},
                           {0, 0, 0},
                           {{EdgeId{0}, EdgeId{1}, EdgeId{2}}},
                           {2}};
  const auto draw = [&](int low, int high) {
    return static_cast<float>(dice.Between(low, high)) / 20;
  };
  for (int round = 0; round < 5000; ++round) {
    Budget budget;
    TripleFactors factors(problem, budget);
    std::vector<float> x = {draw(0, 20), draw(0, 20), draw(0, 20)};
    for (size_t side = 0; side < 3; ++side) factors.AddShift(TripleId{0}, side, draw(-20, 20));
    const float cost = draw(-40, 40);
    factors.Sweep(x, cost / 2);
    const auto [a, b, c] = factors.shifts(TripleId{0});
    const float most = *std::ranges::min_element(x);
    const float least = std::max(0.0F, (x[0] + x[1] + x[2] - 1) / 2);
    ASSERT_LE(least, most + 1e-5);
    const float paid = a * x[0] + b * x[1] + c * x[2] + cost * (cost < 0 ? most : least);
    ASSERT_NEAR(paid, std::min({0.0F, a, b, c, a + b + c + cost}), 1e-4);
  }
}

}  // namespace
}  // namespace cubicut::testing
