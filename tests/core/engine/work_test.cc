// Counted work is repeatable, so a change that makes the engine much slower fails here. Each limit
// is about twice what three instances of a kind take together.

#include <gtest/gtest.h>

#include <functional>

#include "core/engine/run.h"
#include "tests/core/support/instances.h"

namespace cubicut::testing {
namespace {

void ExpectSolvedWithin(uint64_t steps, const std::function<InstanceData(Dice&)>& draw) {
  Budget budget;
  const WorkCap cap(budget, steps);
  for (uint32_t seed = 1; seed <= 3; ++seed) {
    Dice dice(seed);
    Collector collector;
    const Summary summary = RunEngine(Checked(draw(dice)), {.solve = true}, collector, budget);
    EXPECT_EQ(summary.outcome, Outcome::kSolved) << seed;
  }
}

TEST(Work, OnEasyCubicInstances) {
  ExpectSolvedWithin(5'000'000, [](Dice& dice) { return Draw({40, 4, 1, 1, 2, 4}, dice); });
}

TEST(Work, OnNoisyTriples) {
  ExpectSolvedWithin(40'000'000, [](Dice& dice) { return Draw({18, 3, 1, 1, 0, 50}, dice); });
}

TEST(Work, OnDenseNoise) {
  ExpectSolvedWithin(240'000'000, [](Dice& dice) { return Draw({34, 3, 1, 0, 0, 50}, dice); });
}

TEST(Work, OnSparseNoise) {
  ExpectSolvedWithin(320'000'000, [](Dice& dice) { return Draw({50, 3, 0.18, 0, 0, 50}, dice); });
}

TEST(Work, OnGrids) {
  ExpectSolvedWithin(50'000'000, [](Dice& dice) { return DrawGrid(70, false, dice); });
}

TEST(Work, OnClusterEditing) {
  ExpectSolvedWithin(200'000'000, [](Dice& dice) { return DrawEditing(3000, dice); });
}

}  // namespace
}  // namespace cubicut::testing
