#include <gtest/gtest.h>

#include <algorithm>

#include "core/engine/engine.h"
#include "core/heuristics/heuristics.h"
#include "core/relaxation/triple_factors.h"
#include "hwy/targets.h"
#include "tests/core/support/problems.h"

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
  // Runs and gathered blocks, each without and with variables for the triples.
  for (const auto& kind : {std::pair(1.0, false), {0.4, false}, {1.0, true}, {0.4, true}}) {
    Dice dice(1);
    const Problem problem = ExactProblem(Draw({37, 3, kind.first, 0.9}, dice));
    const float scale = 3.0F / static_cast<float>(*std::ranges::max_element(problem.triple_costs));
    std::vector<float> start(problem.edges.size());
    for (float& level : start) level = static_cast<float>(dice.Between(-1000, 2000)) / 997;
    const auto sweep = [&](TripleFactors::Kernel kernel) {
      Budget budget;
      TripleFactors factors(problem, budget);
      if (kind.second) factors.Extend();
      std::vector<float> state;
      for (size_t k = 0; k < factors.variable_slots(); ++k)
        state.push_back(start[k % start.size()]);
      state.insert(state.end(), start.begin(), start.end());
      for (int time = 0; time < 5; ++time)
        factors.Sweep(&state[factors.variable_slots()], scale, kernel);
      for (TripleId t : problem.triple_ids()) {
        for (float shift : factors.shifts(t)) state.push_back(shift);
      }
      return state;
    };
    const std::vector<float> expected = sweep(SweepBlocksScalar);
    ForEachInstructionSet([&] { EXPECT_TRUE(sweep(SweepBlocks) == expected); });
  }
}

// In three-index assignment, more triples in a row share an edge than there are open blocks.
TEST(TripleFactors, FillTheirBlocksAlthoughManyShareAnEdge) {
  constexpr uint32_t kFew = 12;
  InstanceData data = MakeData(2 * kFew + 300, {});
  for (uint32_t pair = 0; pair < kFew * kFew; ++pair) {
    for (uint32_t v = 2 * kFew; v < data.node_count; ++v) {
      AddTerm(data, {{pair / kFew, kFew + pair % kFew, v}, -1});
    }
  }
  const Problem problem = ExactProblem(data);
  Budget budget;
  TripleFactors factors(problem, budget);
  factors.Extend();
  EXPECT_LT(factors.variable_slots(), problem.triples.size() * 3 / 2);
}

TEST(RowKernel, GivesTheSameBitsWithEveryInstructionSet) {
  Dice dice(1);
  Budget budget;
  const Problem problem = ExactProblem(Draw({24, 3, 1, 0, 0, 9}, dice));
  Relaxation relaxation(problem, {}, budget);
  Ascend(relaxation, 4, 8, budget);
  const auto sweep = [&](RowBlocks::Kernel kernel) {
    Rows rows = relaxation.rows();
    PerVariable<uint8_t> scratch = relaxation.ForEachVariable<uint8_t>(0);
    RowBlocks blocks;
    blocks.Pack(rows, scratch, budget);
    std::vector<float> state(relaxation.levels(), relaxation.levels() + problem.edges.size());
    for (int time = 0; time < 5; ++time) blocks.Sweep(state.data(), budget, kernel);
    blocks.Unpack(rows);
    for (const Row& row : rows.rows) state.push_back(row.multiplier);
    return state;
  };
  const std::vector<float> expected = sweep(SweepRowsScalar);
  EXPECT_NE(expected, sweep([](const RowTask& /*task*/) {}));
  ForEachInstructionSet([&] { EXPECT_TRUE(sweep(SweepRows) == expected); });
}

TEST(ColumnKernel, MakesTheSameMovesWithEveryInstructionSet) {
  Dice dice(1);
  const Problem problem = ExactProblem(Draw({45, 3, 1, 0, 0, 50}, dice));
  Labels first;
  ForEachInstructionSet([&] {
    Budget budget;
    Random random;
    const Labels found =
        Anneal(Incidence(problem, budget), problem.Singletons(), 0.3, 30'000, random, budget);
    if (first.empty()) first = found;
    EXPECT_EQ(found, first);
  });
  EXPECT_NE(first, problem.Singletons());
}

TEST(Kernels, GiveTheSameResultWithEveryInstructionSet) {
  Dice dice(2);
  const Instance instance = Checked(Draw({20, 3, 1, 1, 0, 40}, dice));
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
    factors.Sweep(x.data(), cost / 2);
    const auto [a, b, c] = factors.shifts(TripleId{0});
    const float most = *std::ranges::min_element(x);
    const float least = std::max(0.0F, (x[0] + x[1] + x[2] - 1) / 2);
    ASSERT_LE(least, most + 1e-5);
    const float paid = a * x[0] + b * x[1] + c * x[2] + cost * (cost < 0 ? most : least);
    ASSERT_NEAR(paid, std::min({0.0F, a, b, c, a + b + c + cost}), 1e-4);
  }
}

// Likewise, where the triple's value is a fourth one that is to stay near.
TEST(TripleKernel, SolvesItsExtendedFactorExactly) {
  Dice dice(4);
  const Problem problem = ExactProblem(MakeData(3, {{{0, 1, 2}, 1}}));
  for (int round = 0; round < 5000; ++round) {
    Budget budget;
    TripleFactors factors(problem, budget);
    factors.Extend();
    std::vector<float> levels(factors.variable_slots() + 3);
    float* const x = &levels[factors.variable_slots()];
    float& level = x[factors.VariableOf(TripleId{0})];
    level = static_cast<float>(dice.Between(-40, 40)) / 20;
    for (size_t side = 0; side < 3; ++side) x[side] = static_cast<float>(dice.Between(0, 20)) / 20;
    factors.Sweep(x, 0);
    const auto [a, b, c] = factors.shifts(TripleId{0});
    const float y = std::max(level, 0.0F);
    const float own = factors.own_shift(TripleId{0}) + (y - level);
    ASSERT_LE(y, std::min({x[0], x[1], x[2]}) + 1e-5);
    ASSERT_LE(x[0] + x[1] + x[2] - 2 * y, 1 + 1e-5);
    ASSERT_NEAR(a * x[0] + b * x[1] + c * x[2] + own * y,
                std::min({0.0F, a, b, c, a + b + c + own}), 1e-4);
  }
}

}  // namespace
}  // namespace cubicut::testing
