// What the order of the work promises. Stops are at counted steps, so no clock enters.

#include <gtest/gtest.h>

#include "core/engine/run.h"
#include "core/heuristics/heuristics.h"
#include "tests/core/support/instances.h"

namespace cubicut::testing {
namespace {

Summary StoppedAt(uint64_t steps, const Instance& instance, bool solve, Budget& budget) {
  const WorkCap cap(budget, steps);
  Collector collector;
  return RunEngine(instance, {.solve = solve}, collector, budget, {2'000'000, 2'000'000, 0});
}

void Append(InstanceData& data, const InstanceData& more) {
  for (CostOn term : TermsOf(more)) {
    for (uint32_t& v : term.nodes) v += data.node_count;
    AddTerm(data, term);
  }
  data.node_count += more.node_count;
}

TEST(Schedule, SolveHasNeverFixedLessThanReduce) {
  for (uint32_t seed : Seeds(2)) {
    Dice dice(seed);
    // The smallest part is too hard, so it would hold the others up.
    InstanceData data = Draw({50, 3, 1, 0, 0, 50}, dice);
    Append(data, DrawGrid(30, false, dice));
    Append(data, DrawGrid(24, true, dice));
    const Instance instance = Checked(data);
    Budget whole;
    ASSERT_EQ(StoppedAt(UINT64_MAX, instance, false, whole).outcome, Outcome::kReduced);
    for (uint64_t eighths = 3; eighths <= 10; ++eighths) {
      const auto open_edges = [&](bool solve) {
        Budget budget;
        return StoppedAt(whole.work() * eighths / 8, instance, solve, budget).open_edges;
      };
      EXPECT_LE(open_edges(true), open_edges(false)) << seed << " " << eighths;
    }
  }
}

TEST(Schedule, AllPartsHaveBoundsBeforeOneIsSearched) {
  Dice dice(1);
  InstanceData data;
  for (int k = 0; k < 4; ++k) Append(data, Draw({56, 3, 1, 0, 0, 50}, dice));
  const Instance instance = Checked(data);
  const auto gap_at = [&](uint64_t steps, Budget& budget) {
    const WorkCap cap(budget, steps);
    Collector collector;
    const Summary summary =
        RunEngine(instance, {}, collector, budget, {.bounds = 20'000'000, .search = 50'000'000});
    return Gap(summary.bounds.value_or(Bounds()));
  };
  Budget whole;
  Budget half;
  const double last = gap_at(UINT64_MAX, whole);
  EXPECT_LT(gap_at(whole.work() / 2, half), 3 * last);
}

TEST(Schedule, TheBoundGoesBeforeTheHeuristicsOnManyTriples) {
  Dice dice(1);
  Budget budget;
  Collector collector;
  const Instance instance = Checked(Draw({200, 4, 1, 1, 4, 6}, dice));
  EXPECT_EQ(RunEngine(instance, {}, collector, budget).outcome, Outcome::kSolved);
  EXPECT_GT(budget.tallies()["sweeps"].calls, 0);
  for (const Heuristic& heuristic : kHeuristics) {
    EXPECT_EQ(budget.tallies()[heuristic.name].calls, 0) << heuristic.name;
  }
}

TEST(Schedule, TheHeuristicsGetMostOfTheWorkWhereNoProofIsInSight) {
  Dice dice(1);
  const Instance instance = Checked(Draw({200, 3, 1, 0, 0, 50}, dice));
  Budget budget;
  StoppedAt(300'000'000, instance, true, budget);
  uint64_t work = 0;
  for (const Heuristic& heuristic : kHeuristics) {
    EXPECT_GT(budget.tallies()[heuristic.name].calls, 0) << heuristic.name;
    work += budget.tallies()[heuristic.name].work;
  }
  EXPECT_GT(work, budget.work() / 2);
}

}  // namespace
}  // namespace cubicut::testing
