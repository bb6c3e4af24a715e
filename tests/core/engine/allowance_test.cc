// The memory that a run is allowed, and runs that have next to none.

#include "core/engine/allowance.h"

#include <gtest/gtest.h>

#include "core/engine/engine.h"
#include "core/engine/run.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/problems.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

constexpr InstanceSize kMiddling = {.nodes = 6000, .edges = 20'000, .repels = true};

TEST(Allowance, AMiddlingJobWithRepulsionLeavesRoomForOthers) {
  EXPECT_LT(Allowance::For(kMiddling, {.rules = RuleSet::Paper()}).total(), 100'000'000);
  EXPECT_LT(Allowance::For(kMiddling, {}).total(), 350'000'000);
  EXPECT_LT(Allowance::For(kMiddling, {.solve = true}).total(), 620'000'000);
}

TEST(Allowance, RepulsionAddsToTheEstimate) {
  for (const Options& options : {Options{}, {.solve = true}, {.rules = RuleSet::Paper()}}) {
    EXPECT_GT(Allowance::For(kMiddling, options).total(),
              EstimateMemory(kMiddling.nodes, kMiddling.edges, 0, options));
  }
}

TEST(Allowance, ThePapersRulesHaveRoomForAllPairsOfADensePart) {
  const InstanceSize dense = {.nodes = 1000, .edges = 50'000, .repels = true};
  EXPECT_GE(Allowance::For(dense, {.rules = RuleSet::Paper()}).room / 2,
            Allowance::kPerListedPair * 1000 * 999 / 2);
}

TEST(Allowance, RowsAndChordsKeepToTheirRoom) {
  constexpr size_t kRoom = 100'000;
  Dice dice(1);
  InstanceData data = DrawEditing(400, dice);
  data.repulsion = 1.0 / 64;
  const Problem problem = ExactProblem(data);
  Budget budget;
  const auto bytes_in = [&](WarmStart warm, size_t room, int rounds) {
    warm.room = room;
    Relaxation relaxation(problem, std::move(warm), budget);
    Ascend(relaxation, rounds, 4, budget);
    return std::pair(relaxation.bytes(), relaxation.Save([](EdgeId /*e*/) { return true; }));
  };
  const auto [unlimited, warm] = bytes_in({}, SIZE_MAX, 5);
  ASSERT_GT(unlimited, 4 * kRoom);
  // A family looks at its room between two nodes.
  EXPECT_LT(bytes_in({}, kRoom, 5).first, kRoom + kRoom / 10);
  EXPECT_LT(bytes_in(warm, kRoom, 0).first, bytes_in(warm, SIZE_MAX, 0).first);
}

TEST(Allowance, NoPartListsPairsThatDoNotFit) {
  Dice dice(1);
  InstanceData data = Draw({40, 3, 0.4, 0, 0, 9}, dice);
  data.repulsion = 1;
  const auto work = [&](const WorkLimits& limits) {
    Budget budget;
    Collector collector;
    RunEngine(Checked(data), {.rules = RuleSet::Paper()}, collector, budget, limits);
    return budget.work();
  };
  const uint64_t never_listing = work({.pairs_per_edge = 0});
  EXPECT_NE(work({}), never_listing);
  EXPECT_EQ(work({.room = 0}), never_listing);
}

TEST(Allowance, AnyRoomKeepsThePromises) {
  for (uint32_t seed : Seeds(24)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = seed % 2 == 0 ? DrawEditing(20, dice) : DrawRepelling(14, dice);
    const uint64_t room = dice.OneOf({0, 3000, 30'000});
    Budget budget;
    Collector collector;
    const Summary summary = RunEngine(Checked(data), {.solve = seed % 4 < 2}, collector, budget,
                                      {.search = 100'000, .room = room});
    ExpectPromises(data, Price(data, SolveWithProof(data)), std::move(collector).Finish(summary),
                   SolveWithProof);
  }
}

}  // namespace
}  // namespace cubicut::testing
