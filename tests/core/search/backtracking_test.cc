// Backtracking, in whole runs in which no rule takes anything from it, against exhaustive search.

#include "core/search/backtracking.h"

#include <gtest/gtest.h>

#include "core/engine/run.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

// Returns the tally of backtracking. The run stops after `stop` steps.
Tally RunExact(const InstanceData& data, double optimum, const Solver& solver, uint64_t stop,
               Budget& budget) {
  if (stop != UINT64_MAX) budget.ExpireAt(stop);
  Collector collector;
  const Summary summary =
      RunEngine(Checked(data), {.rules = {Rule::kExact}}, collector, budget, {.pairs_per_edge = 0});
  EXPECT_TRUE(stop != UINT64_MAX || summary.outcome == Outcome::kSolved);
  ExpectPromises(data, optimum, std::move(collector).Finish(summary), solver);
  return budget.tallies()[kBacktracking.name];
}

// Returns the tally of the run that is not stopped.
Tally ExpectPromisesAtEveryStop(const InstanceData& data, const Solver& solver) {
  constexpr uint64_t kStops = 4;
  const double optimum = Price(data, solver(data));
  Budget whole;
  const Tally tally = RunExact(data, optimum, solver, UINT64_MAX, whole);
  for (uint64_t stop = 1; stop < kStops; ++stop) {
    Budget budget;
    RunExact(data, optimum, solver, whole.work() * stop / kStops, budget);
  }
  return tally;
}

TEST(Backtracking, FindsTheOptimumWithEveryKindOfTerm) {
  uint64_t solved = 0;
  const std::vector<uint32_t> seeds = Seeds(300);
  for (uint32_t seed : seeds) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const auto nodes = static_cast<uint32_t>(dice.Between(2, 9));
    InstanceData data = dice.Chance(0.5) ? DrawAwkward(nodes, dice) : DrawRepelling(nodes, dice);
    if (dice.Chance(0.5)) data = With(dice.Between(1, 7), data, dice);
    if (dice.Chance(0.3)) data = WithLifted(data, dice);
    solved += ExpectPromisesAtEveryStop(data, SolveExhaustively).finds;
  }
  EXPECT_GT(solved, seeds.size() / 3);
}

// A path that attracts, with a few terms of either sign over two and three steps.
InstanceData DrawBand(uint32_t nodes, Dice& dice) {
  InstanceData data = MakeData(nodes, {});
  for (uint32_t v = 1; v < nodes; ++v) {
    AddTerm(data, {{v - 1, v}, -1.0 * dice.Between(3, 9)});
    if (v >= 3 && dice.Chance(0.15)) AddTerm(data, {{v - 3, v}, 1.0 * dice.Between(-3, 5)});
    if (v >= 2 && dice.Chance(0.1)) AddTerm(data, {{v - 2, v - 1, v}, 1.0 * dice.Between(-3, 5)});
  }
  return data;
}

TEST(Backtracking, SolvesSparsePiecesOfUpTo32Nodes) {
  uint64_t solved = 0;
  const std::vector<uint32_t> seeds = Seeds(20);
  for (uint32_t seed : seeds) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    solved += ExpectPromisesAtEveryStop(DrawBand(32, dice), SolveStrip).finds;
    EXPECT_EQ(ExpectPromisesAtEveryStop(DrawBand(33, dice), SolveStrip).calls, 0);
  }
  EXPECT_GT(solved, seeds.size() / 2);
}

TEST(Backtracking, LeavesAHardPieceToBranchAndBound) {
  Dice dice(Seeds(1)[0]);
  const InstanceData data = Draw({18, 3, 1, 0, 0, 50}, dice);
  const Tally tally = ExpectPromisesAtEveryStop(data, SolveWithProof);
  EXPECT_EQ(tally.calls, 1);
  EXPECT_EQ(tally.finds, 0);
  EXPECT_LT(tally.work, 100'000);
}

}  // namespace
}  // namespace cubicut::testing
